"""The framing of GRIB messages, read without a library."""
