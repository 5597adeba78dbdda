"""The one choice of back end: `osgeo` where there is one, as in QGIS, and else the adapter's package from pip.

The choice never tries an import that fails, since another thread could be given the half-imported module.
"""

from __future__ import annotations

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from ..basics.errors import P2148Error
from ..basics.i18n import translatable

_FROM_PIP = {"raster": ("rasterio", "rasterio"), "netcdf": ("netcdf4", "netCDF4"), "tables": ("pyogrio", "pyogrio")}
_HOW_TO_INSTALL = {
    "raster": translatable("Maps need GDAL or rasterio. Install it with: pip install rasterio"),
    "netcdf": translatable("Reading NetCDF needs the extra 'netcdf'. Install it with: pip install netCDF4"),
    "tables": translatable(
        "Workbooks, GeoPackages and Shapefiles need the extra 'vector'. Install it with: pip install pyogrio"
    ),
}


@cache
def backend_of(adapter: str) -> ModuleType:
    """Import the back end of an adapter, which is the name of a folder beside this file."""
    if find_spec("osgeo"):
        return import_module(f".{adapter}.osgeo", __package__)
    module, library = _FROM_PIP[adapter]
    if not find_spec(library):
        raise P2148Error(_HOW_TO_INSTALL[adapter])
    return import_module(f".{adapter}.{module}", __package__)
