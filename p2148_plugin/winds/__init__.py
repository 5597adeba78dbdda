"""Finding the wind, its height, its times and its flags in NetCDF and GRIB."""
