"""Deutscher Wetterdienst, Climate Data Center: hourly, ten-minute and daily products."""

from ..producer import Producer

FORMATS = (
    Producer(
        "DWD Climate Data Center",
        "the data set description (BESCHREIBUNG) of each product",
        marks=("STATIONS_ID", "MESS_DATUM"),
        speed=("F", "FF", "FF_10", "FM", "WINDGESCHWINDIGKEIT"),
        gust="FX|FX_10|FX_911|WINDSPITZE_MAXIMUM",
        averaging={"F": 3600, "FF|FF_10": 600, "FM": 86400},
        zone="UTC",
        unit="m/s",
        same_unit="FMX_10|FNX_10",
        missing=(-999,),
        time=("MESS_DATUM",),
        direction="D|DD|DD_10|WINDRICHTUNG",
        no_direction=(0,),
        station="STATIONS_ID",
    ),
)
