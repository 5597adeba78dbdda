"""Finding the wind, its height, its times and its flags in NetCDF and GRIB, by one set of rules for every job.

`contents` opens a file, and `grib` makes GRIB look like NetCDF. `finder` lists the winds among the variables, by their
`names` and `levels`, and `choosing` picks the one to use.
"""
