"""Copernicus Marine's moorings and other in situ platforms, in NetCDF."""

from ..producer import BUOY_HEIGHT
from ..product import Product, Rule

PRODUCT = Product(
    "Copernicus Marine in situ",
    "Copernicus Marine In Situ NetCDF format manual",
    wind="WSP[DEN]",
    rules=(Rule("{wind}_QC", keep_values=(0, 1, 2)),),  # not checked, good, and probably good
    if_no_height=BUOY_HEIGHT,
)
