"""Meteostat's exports, whose speeds are in km/h, though nothing in them says so."""

from dataclasses import replace

from ..producer import Producer

_HOURLY = Producer(
    "Meteostat",
    "Meteostat Developers, Formats and Units",
    marks=("wdir", "wspd", "wpgt"),
    speed=("wspd",),
    unit="km/h",
    same_unit="wpgt",
    direction="wdir",
)
FORMATS = (_HOURLY, replace(_HOURLY, marks=("wspd", "prcp", "dwpt|rhum|coco|tavg|tsun")))
