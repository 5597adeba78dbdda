"""NOAA's National Data Buoy Center: standard meteorological files, in all four header styles."""

from dataclasses import replace

from ....basics.i18n import translatable
from ..producer import BUOY_HEIGHT, Producer

_TO_THE_HOUR = Producer(
    "NOAA NDBC",
    "NDBC, Measurement Descriptions and Units",
    marks=("YY(YY)?", "(?-i:MM)", "DD", "(?-i:hh)", "W?SPD"),
    speed=("W?SPD",),
    unit="m/s",
    gust="GST",
    same_unit="GSP",
    averaging={"WSPD": "2 – 8 min"},  # on land, and on buoys
    zone="UTC",
    missing=(99.0,),
    time=("YY(YY)?", "(?-i:MM)", "DD", "hh"),
    direction="WDIR|WD|DIR",
    station_in_file_name=r"^((?=[a-z]*\d)[a-z0-9]{5})(?:[hc]\d{4}|[1-9abc]\d{4})?\.",
    if_no_height=BUOY_HEIGHT,
    is_marine=True,
    ragged=True,
)
_TO_THE_MINUTE = replace(_TO_THE_HOUR, marks=(*_TO_THE_HOUR.marks, "(?-i:mm)"), time=(*_TO_THE_HOUR.time, "(?-i:mm)"))
FORMATS = (
    replace(
        _TO_THE_MINUTE,
        name="NOAA NDBC supplemental",
        marks=(*_TO_THE_MINUTE.marks, "WTIME"),
        averaging={"WSPD": 60},
        refusal=translatable(
            "beside WTIME, WSPD is each period's highest wind, not its mean. Get the standard meteorological file, "
            "or name it, as in {option}."
        ),
    ),
    _TO_THE_MINUTE,
    _TO_THE_HOUR,
)
