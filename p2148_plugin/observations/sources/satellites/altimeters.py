"""Jason and Sentinel altimeters. The radiometer's flags (rad_…) and the echo type say nothing of this wind."""

from ..product import Product, Rule

_AT_1_HZ = "(_01(_ku)?)?"
PRODUCT = Product(
    "Jason or Sentinel altimeter",
    "the flag meanings in EUMETSAT's Sentinel-6 Level 2 files",
    wind="wind_speed_alt.*",
    rules=(
        Rule(f"(surface_classification_flag|surface_type|surf_type){_AT_1_HZ}", keep="^(open_)?ocean"),
        Rule(f"ice_flag{_AT_1_HZ}", keep="^no_ice"),
        Rule(f"rain_flag{_AT_1_HZ}", keep="no_rain"),
    ),
)
