"""Met Éireann: daily and hourly historical data."""

from ..producer import Producer

FORMATS = (
    Producer(
        "Met Éireann",
        "the legend at the head of each file",
        marks=("date", "ind", "wdsp"),
        speed=("wdsp",),
        unit="knots",
        gust="hg",
        same_unit="hm",
        zone="UTC",
        time=("date",),
        direction="wddir",
        no_direction=(0,),
        preamble=(r"^Station Name:\s*(?P<station>[^,\n]*[^,\s])",),
    ),
)
