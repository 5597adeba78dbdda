"""Environment and Climate Change Canada: historical hourly data, from the bulk download and from its API."""

from dataclasses import replace

from ..producer import Producer

_BULK = Producer(
    "Environment and Climate Change Canada",
    "Historical Climate Data, Glossary",
    marks=("Date/Time.*", r"Wind Spd \(km/h\)", r"Wind Dir \(10s deg\)"),
    speed=(r"Wind Spd \(km/h\)",),
    unit="km/h",
    time=("Date/Time.*",),  # local standard time, unless the name says UTC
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
