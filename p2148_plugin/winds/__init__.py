"""Finding the wind, its height, its times and its flags in NetCDF and GRIB, by one set of rules for every job.

`contents` opens a file, `grib` makes GRIB look like NetCDF, and `finder` picks the wind among the variables.
"""
