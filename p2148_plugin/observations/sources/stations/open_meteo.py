"""Open-Meteo. Its columns name their own unit and height."""

import re

from ....basics.i18n import translatable
from ..producer import Producer
from .climate_data_store import COPERNICUS_CREDIT

FETCHED_MARK = "ERA5 hourly wind through Open-Meteo (fetched by P.2148 Wind)"
_CREDIT = translatable(
    "We derived these statistics from weather data by Open-Meteo (https://open-meteo.com/) under CC BY 4.0 "
    "(https://creativecommons.org/licenses/by/4.0/)."
)
CREDITS = (_CREDIT, COPERNICUS_CREDIT)
FORMATS = (
    Producer(
        "ERA5 through Open-Meteo",
        "our own manual, Any site's record from ERA5",
        marks=("time", r"wind_speed_10m \(m/s\)"),
        preamble_mark=re.escape(FETCHED_MARK),
        time=("time",),
        zone="UTC",
        preamble=tuple(
            rf"^\W*{key}: (?P<{fact}>.*?)[\s,;\x22]*$"
            for key, fact in (("source", "source"), ("warning", "warning"), ("latitude", "lat"), ("longitude", "lon"))
        ),
        is_model=True,
        model="ERA5",
        credits=CREDITS,
    ),
    Producer(
        "Open-Meteo",
        "Open-Meteo, Historical Weather API",
        marks=("time", r"wind_?(speed|gusts)_\d+m.* \(.*\)"),
        preamble_mark="utc_offset_seconds",
        time=("time",),
        station="location_id",
        preamble=(r"^(?:(?P<station>\d+),)?(?P<lat>-?[\d.]+),(?P<lon>-?[\d.]+),[^,]*,(?P<offset>-?\d+),[A-Za-z]",),
        sectioned=True,
        credits=(_CREDIT,),
        is_model=True,
    ),
)
