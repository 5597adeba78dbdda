"""The Copernicus Climate Data Store's ERA5 time series for one point."""

from __future__ import annotations

from ....basics.i18n import translatable
from ..producer import Producer

COPERNICUS_CREDIT = translatable(
    "Contains modified Copernicus Climate Change Service information. Neither the European Commission nor ECMWF is "
    "responsible for any use of it."
)
FORMATS = (
    Producer(
        "ERA5 time series (Climate Data Store)",
        "ERA5 hourly time-series data on single levels from 1940 to present",
        marks=("valid_time", "u100?", "v100?", "latitude", "longitude"),
        unit="m/s",
        same_unit="[uv]100?",
        time=("valid_time",),
        zone="UTC",
        is_model=True,
        model="ERA5",
        credits=(COPERNICUS_CREDIT,),
    ),
)
