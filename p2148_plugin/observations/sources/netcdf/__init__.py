"""Observations in NetCDF and GRIB: one node's series, stations' series, or tracks, swaths and grids.

`selection` finds the variables to read, and `screening` the flags that drop records. `places` chooses the node or the
stations, and `reader` reads them.
"""

from .reader import guess_series, read_scattered, read_series

__all__ = ["guess_series", "read_scattered", "read_series"]
