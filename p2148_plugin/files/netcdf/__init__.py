"""NetCDF variables as arrays. `adapter` chooses between the back ends `osgeo` and `netcdf4`."""
