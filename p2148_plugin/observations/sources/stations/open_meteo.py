"""Open-Meteo. Its columns name their own unit and height."""

from ..producer import Producer

FORMATS = (
    Producer(
        "Open-Meteo",
        "Open-Meteo, Historical Weather API",
        marks=("time", r"wind_?(speed|gusts)_\d+m.* \(.*\)"),
        preamble_mark="utc_offset_seconds",
        time=("time",),
        station="location_id",
        preamble=(r"^(?:(?P<station>\d+),)?(?P<lat>-?[\d.]+),(?P<lon>-?[\d.]+),[^,]*,(?P<offset>-?\d+),[A-Za-z]",),
        sectioned=True,
        is_model=True,
    ),
)
