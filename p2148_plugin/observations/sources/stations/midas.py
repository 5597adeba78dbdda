"""The Met Office's MIDAS Open, in BADC-CSV: the table lies between the lines "data" and "end data"."""

from __future__ import annotations

from ..producer import Producer

_MEAN_WIND = Producer(
    "Met Office MIDAS",
    "the long names in each file's preamble",
    marks=("ob_end_time", "mean_wind_speed"),
    speed=("mean_wind_speed",),
    unit="knots",
    gust="max_gust_speed",
    averaging={"mean_wind_speed": 3600},
    averaging_hours="ob_hour_count",
    time=("ob_end_time",),
    zone="UTC",
    direction="mean_wind_dir",
    no_direction=(0,),
)
FORMATS = (_MEAN_WIND,)
