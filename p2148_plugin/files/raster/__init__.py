"""GeoTIFF and coordinate systems. `adapter` chooses between the back ends `osgeo` and `rasterio`."""
