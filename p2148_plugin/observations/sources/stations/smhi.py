"""The Swedish Meteorological and Hydrological Institute. Its qualities G and Y both mark usable values."""

from ..producer import Producer

FORMATS = (
    Producer(
        "SMHI",
        "the preamble of each file of SMHI's open meteorological observations",
        marks=("Datum", r"Tid \(UTC\)", "Vindhastighet|Byvind"),
        speed=("Vindhastighet",),
        unit="m/s",
        gust="Byvind",
        averaging={"Vindhastighet": 600},
        time=("Datum", r"Tid \(UTC\)"),
        direction="Vindriktning",
        no_direction=(0,),
        preamble=(
            r"^(?P<name>[^;\n]+);(?P<station>\d+);(?:[^;\d\n]+;)?(?P<height>[\d.]+);*$",
            r"^\d{4}-[^;]+;\d{4}-[^;]+;[^;]*;(?P<lat>[\d.]+);(?P<lon>[\d.]+)",
        ),
        ragged=True,
    ),
)
