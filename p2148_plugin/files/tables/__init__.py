"""Rows under a header, and points with attributes: delimited text, GeoJSON, and `layers` on two back ends."""
