"""From the options' values to what the map jobs take. The algorithms and the command share these."""

from __future__ import annotations

from ..basics.options import Values, filled
from ..basics.progress import Progress
from ..basics.units import SpeedScale
from .cyclone_winds.use import CycloneUse, sea_scale
from .framing import MapRequest
from .sets.mapset import MapSet
from .use import MapUse


def map_use(values: Values, progress: Progress) -> MapUse:
    return MapUse(
        maps=MapSet(values["maps"]),
        scale=filled(SpeedScale, values),
        all_levels=values["all_levels"],
        progress=progress,
        height_field=values.get("height_field"),
    )


def cyclone_use(values: Values, progress: Progress) -> CycloneUse:
    scale = sea_scale(values["unit"], values["height"], values["gust"])
    return CycloneUse(values["return_periods"], scale, progress)


def map_request(values: Values) -> MapRequest:
    derived = {"from_greenwich": values["longitudes"] == "360"}
    return filled(MapRequest, {**values, **derived}, cloud_optimized="cog")
