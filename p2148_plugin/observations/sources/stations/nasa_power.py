"""NASA's POWER project: daily and hourly series at a point. WS10M and its kin name their own height."""

from ..producer import Producer

FORMATS = (
    Producer(
        "NASA POWER",
        "the header of each file",
        marks=("YEAR", "DY|DOY", r"WS\d+M.*"),
        unit="m/s",
        same_unit=r"WS\d+M.*",
        missing=(-999,),
        is_model=True,
    ),
)
