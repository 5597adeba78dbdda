"""Map sets on disk: their format, where they are, and replacing one safely."""
