"""The Iowa Environmental Mesonet's archive of airport (ASOS and METAR) reports. M is missing."""

from dataclasses import replace

from ..producer import Producer

_KNOTS = Producer(
    "Iowa Environmental Mesonet ASOS",
    "ASOS-AWOS-METAR Data Download, variable descriptions",
    marks=("station", "valid(.UTC.)?", "sknt"),
    speed=("sknt",),
    unit="knots",
    same_unit="gust|peak_wind_gust",
    time=("valid(.UTC.)?",),
    direction="drct",
    no_direction=(0,),
    station="station",
)
FORMATS = (_KNOTS, replace(_KNOTS, marks=(*_KNOTS.marks[:2], "sped"), speed=("sped",), unit="mph", same_unit=""))
