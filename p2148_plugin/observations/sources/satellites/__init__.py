"""A file for each family of satellite products whose flags need more than their stated meanings."""

from . import altimeters, ghrsst, imos, knmi

PRODUCTS = (knmi.PRODUCT, imos.ALTIMETER, imos.PRODUCT, ghrsst.PRODUCT, altimeters.PRODUCT)
