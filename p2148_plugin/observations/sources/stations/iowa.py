"""The Iowa Environmental Mesonet's archive of airport (ASOS and METAR) reports. M is missing."""

from dataclasses import replace

from ..producer import Producer

_KNOTS = Producer(
    "Iowa Environmental Mesonet ASOS",
    "ASOS-AWOS-METAR Data Download, variable descriptions",
    marks=("station", "valid(.UTC.)?", "sknt"),
    speed=("sknt",),
    unit="knots",
    gust="gust",
    same_unit="peak_wind_gust",
    averaging={"sknt|sped": "2 – 10 min"},
    time=("valid(.UTC.)?",),
    direction="drct",
    no_direction=(0,),
    station="station",
)
FORMATS = (
    _KNOTS,
    replace(_KNOTS, marks=(*_KNOTS.marks[:2], "sped"), speed=("sped",), unit="mph", gust="gust_mph", same_unit=""),
)
