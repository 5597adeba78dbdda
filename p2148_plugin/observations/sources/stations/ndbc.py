"""NOAA's National Data Buoy Center: standard meteorological files, in all four header styles."""

from dataclasses import replace

from ..producer import BUOY_HEIGHT, Producer

_TO_THE_HOUR = Producer(
    "NOAA NDBC",
    "NDBC, Measurement Descriptions and Units",
    marks=("YY(YY)?", "(?-i:MM)", "DD", "(?-i:hh)", "W?SPD"),
    speed=("W?SPD",),
    unit="m/s",
    same_unit="GST|GSP",
    missing=(99.0,),
    time=("YY(YY)?", "(?-i:MM)", "DD", "hh"),
    direction="WDIR|WD|DIR",
    station_in_file_name=r"^((?=[a-z]*\d)[a-z0-9]{5})(?:[hc]\d{4}|[1-9abc]\d{4})?\.",
    if_no_height=BUOY_HEIGHT,
    ragged=True,
)
FORMATS = (
    replace(_TO_THE_HOUR, marks=(*_TO_THE_HOUR.marks, "(?-i:mm)"), time=(*_TO_THE_HOUR.time, "(?-i:mm)")),
    _TO_THE_HOUR,
)
