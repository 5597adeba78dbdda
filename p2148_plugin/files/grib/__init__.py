"""GRIB editions 1 and 2, as in WMO's Manual on Codes. `fields` lists what a file holds, and `values` decodes it."""
