"""A map sheet: `drawing` writes its layers' files, `layers` styles them, and `page` lays them out."""
