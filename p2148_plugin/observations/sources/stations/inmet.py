"""Brazil's Instituto Nacional de Meteorologia: automatic stations' yearly files."""

from __future__ import annotations

from ..producer import Producer

FORMATS = (
    Producer(
        "INMET",
        "the header of each file",
        marks=("DATA.*", "HORA.*UTC.?", "VENTO, VELOCIDADE.*"),
        speed=("VENTO, VELOCIDADE.*",),
        unit="m/s",
        gust="VENTO, RAJADA.*",
        missing=(-9999,),
        time=("DATA.*", "HORA.*UTC.?"),
        direction="VENTO, DIRE.*",
    ),
)
