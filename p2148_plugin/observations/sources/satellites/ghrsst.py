"""The winds in GHRSST's Level 2 files from microwave radiometers, such as AMSR2."""

from ....basics.i18n import translatable
from ..product import Product, Rule

PRODUCT = Product(
    "GHRSST radiometer",
    "the flag meanings in Remote Sensing Systems' L2P files",
    wind="wind_speed",
    rules=(Rule("l2p_flags", drop=r"^(\d+_)?(observation_)?(is_)?(over_)?(land|ice)$|is_bad"),),
    time_offset="sst_dtime",
    caveat=translatable(
        "A radiometer's flags also drop winds over 20 m/s, and radiometers are unfit for extremes: do not use the "
        "return values."
    ),
)
