"""A file for each family of satellite products whose flags need more than their stated meanings."""

from . import altimeters, ghrsst, imos, jpl, knmi

PRODUCTS = (knmi.PRODUCT, imos.ALTIMETER, imos.PRODUCT, imos.SHIPS, jpl.PRODUCT, ghrsst.PRODUCT, altimeters.PRODUCT)
