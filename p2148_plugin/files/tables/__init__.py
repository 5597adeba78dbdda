"""Rows under a header, and points with attributes: delimited text and GeoJSON."""
