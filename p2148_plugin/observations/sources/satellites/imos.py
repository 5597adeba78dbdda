"""Australia's Integrated Marine Observing System: altimeter, SAR and scatterometer winds, and its ships'."""

from dataclasses import replace

from ..product import Product, Rule

_GOOD = (1, 2)  # good, and probably good
PRODUCT = Product(
    "IMOS", "IMOS NetCDF Conventions", "WSPD(_CAL)?", (Rule("{wind}_quality_control", keep_values=_GOOD),)
)
# These winds have no flag of their own. That of the backscatter, from which they come, serves.
ALTIMETER = replace(PRODUCT, name="IMOS altimeter", rules=(Rule("SIG0_K[UA]_quality_control", keep_values=_GOOD),))


SHIPS = Product(
    "IMOS ships",
    "IMOS Reference Table F",
    r"WSPD(_\d)?",
    (Rule("{wind}_quality_control", keep_letters="Z"),),
)
