"""Recommendation ITU-R P.2148: the wind at points and as rasters.

`method` is the mathematics, `archive` the files that ITU publishes, and `sets` the maps as we store them.
"""
