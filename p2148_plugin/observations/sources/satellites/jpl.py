"""The Jet Propulsion Laboratory's scatterometers: QuikSCAT, RapidScat and OceanSat."""

from __future__ import annotations

from ..product import Product, Rule

_BITS = {8: "ice_edge_flag", 9: "wind_retrieval_flag", 13: "rain_impact_flag"}
PRODUCT = Product(
    "JPL scatterometer",
    "QuikSCAT Level 2B Version 3 Guide Document",
    "retrieved_wind_speed",
    (Rule("flags", drop=f"^({'|'.join(_BITS.values())})$", drop_bits=_BITS),),
)
