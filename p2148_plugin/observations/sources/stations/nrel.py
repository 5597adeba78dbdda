"""The US National Renewable Energy Laboratory: its solar radiation database (NSRDB) and its stations (MIDC)."""

from __future__ import annotations

from ..producer import Producer

FORMATS = (
    Producer(
        "NREL NSRDB",
        "pvlib-python, issue 1814: from version 3 the wind is at 2 m, and nothing in the file says so",
        marks=("Year", "Month", "Day", "Hour", "Wind Speed"),
        preamble_mark=r"(?m)^NSRDB,.*,v?[3-9]\.\d",
        speed=("Wind Speed",),
        unit="m/s",
        height=2,
        direction="Wind Direction",
        is_model=True,
    ),
    Producer(
        "NREL MIDC",
        "the header of each file",
        marks=("Year", "DOY", "[ECMPH]ST", ".*Wind Speed.*"),
        missing=(-7999, -99999),
    ),
)
