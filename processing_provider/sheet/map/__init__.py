"""The layers of a sheet: `drawing` and `sites` write their files, and `layers` styles them."""
