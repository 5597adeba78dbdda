"""Meteostat's exports, whose speeds are in km/h, though nothing in them says so."""

from dataclasses import replace

from ..producer import Flag, Producer

_FORECAST = r"(.* )?(metno_forecast|dwd_mosmix)( .*)?"  # a day may have several sources, with blanks between
_HOURLY = Producer(
    "Meteostat",
    "Meteostat Developers, Formats and Units",
    marks=("wdir", "wspd", "wpgt"),
    speed=("wspd",),
    unit="km/h",
    gust="wpgt",
    direction="wdir",
)
FORMATS = (
    replace(
        _HOURLY,
        name="Meteostat bulk",
        marks=("wspd", "wspd_source"),
        flags=(Flag("{name}_source", "forecast", _FORECAST),),
        zone="UTC",
    ),
    _HOURLY,
    replace(_HOURLY, marks=("wspd", "prcp", "rhum")),
    # Others write WSPD too, but in capitals.
    replace(_HOURLY, marks=("(?-i:wspd)", "(?-i:dwpt|coco|tavg|tsun)")),
    replace(_HOURLY, marks=("(?-i:wspd)", "(?-i:temp)", "(?-i:rhum)")),
)
