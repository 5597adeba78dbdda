"""The Royal Netherlands Meteorological Institute: hourly and daily files."""

from dataclasses import replace

from ....basics.units import TENTHS
from ..producer import Producer

_HOURLY = Producer(
    "KNMI hourly",
    "the legend at the head of each file",
    marks=("STN", "YYYYMMDD", "HH?"),
    speed=("FH", "FF"),
    unit=TENTHS,
    gust="FX|FXX",
    same_unit="FHVEC|FHX|FHN",
    averaging={"FH": 3600, "FF": 600, "FG": 86400},
    zone="UTC",
    time=("YYYYMMDD", "HH?"),  # hours run from 1 to 24
    direction="DD|DDVEC",
    no_direction=(0,),  # calm; north is 360
    station="STN",
    preamble=(r"^#\s*(?P<station>\d{3}):?\s+(?P<lon>-?\d+\.\d+)\s+(?P<lat>\d+\.\d+)\s+\S+\s+(?P<name>.*\S)",),
)
FORMATS = (_HOURLY, replace(_HOURLY, name="KNMI daily", marks=("STN", "YYYYMMDD"), speed=("FG",), time=("YYYYMMDD",)))
