"""The Korea Meteorological Administration. Its files are in code page 949."""

from __future__ import annotations

from ..producer import LOCAL_TIME, Producer

FORMATS = (
    Producer(
        "KMA",
        "the header of each file",
        marks=("일시", r"(평균 ?)?풍속(\(.*)?"),
        speed=(r"(평균 ?)?풍속(\(.*)?",),
        unit="m/s",
        gust=r"최대 ?순간 ?풍속(\(.*)?",
        same_unit=r"최대 ?풍속(\(.*)?",
        averaging={"평균.*": 86400},
        time=("일시",),
        zone=LOCAL_TIME,
        direction=r"풍향(\(.*)?",
        no_direction=(0,),
        station="지점",
    ),
)
