"""Environment and Climate Change Canada: historical hourly data, from the bulk download and from its API."""

from dataclasses import replace

from ..producer import LOCAL_TIME, Producer

_BULK = Producer(
    "Environment and Climate Change Canada",
    "Historical Climate Data, Glossary",
    marks=("Date/Time.*", r"Wind Spd \(km/h\)", r"Wind Dir \(10s deg\)"),
    speed=(r"Wind Spd \(km/h\)",),
    unit="km/h",
    time=("Date/Time.*",),
    zone=LOCAL_TIME,  # unless the column's name says UTC
    averaging={".*": "1 – 10 min"},
    direction=r"Wind Dir \(10s deg\)",
    direction_step=10,
    no_direction=(0,),
    station="Climate ID",
    station_name="Station.Name",
)
FORMATS = (
    _BULK,
    replace(
        _BULK,
        marks=("CLIMATE_IDENTIFIER", "LOCAL_DATE", "WIND_SPEED"),
        speed=("WIND_SPEED",),
        time=("LOCAL_DATE",),
        direction="WIND_DIRECTION",
        station="CLIMATE_IDENTIFIER",
    ),
)
