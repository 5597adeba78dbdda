"""Deutscher Wetterdienst, Climate Data Center: hourly, ten-minute and daily products."""

from ..producer import Producer

FORMATS = (
    Producer(
        "DWD Climate Data Center",
        "the data set description (BESCHREIBUNG) of each product",
        marks=("STATIONS_ID", "MESS_DATUM"),
        speed=("F", "FF", "FF_10", "FM"),
        unit="m/s",
        same_unit="FX|FX_10|FX_911|FMX_10|FNX_10",
        missing=(-999,),
        time=("MESS_DATUM",),
        direction="D|DD|DD_10",
        no_direction=(0,),
        station="STATIONS_ID",
    ),
)
