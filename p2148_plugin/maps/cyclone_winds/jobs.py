"""The cyclone wind for the machinery that adds fields to points, and for the one that writes maps."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...basics.arrays import Floats
from ...basics.grid import Grid
from ...basics.i18n import tr
from ...basics.progress import Tally
from ...files.raster.adapter import TILE
from ...files.raster.types import Band
from ...files.sidecars import Ramp
from ...files.tables.columns import Column
from ..queries import number_list, wind_field
from ..render import Product
from . import wording
from .use import CycloneUse

_PREFIX = "cyc_"
_USUAL_GRID = Grid(north=90, west=0, lat_step=0.5, lon_step=0.5, rows=361, columns=720)


class CycloneQuery:
    """The count of cyclones at each point, and the cyclone wind for each period."""

    input_fields: Sequence[str] = ()

    def __init__(self, use: CycloneUse) -> None:
        self._use = use
        self.title = wording.credited(use.title(*use.periods))
        self.tags = use.tags
        self.columns = [Column("cyclones", wording.count_title())]
        for period in use.periods:
            name = wind_field(period, _PREFIX)
            self.columns.append(Column(name, use.title(period), prefix=_PREFIX, graded=use.scale.unit))

    def evaluate(self, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally) -> list[Floats]:
        return [self._use.counts(lat, lon), *self._use.winds(lat, lon)]


def cyclone_product(use: CycloneUse) -> Product:
    """Return a map with a band for each period."""
    unit = use.scale.unit
    bands = [Band(use.title(period), unit, {"RETURN_PERIOD_YEARS": number_list([period])}) for period in use.periods]

    def at_points(lat: Floats, lon: Floats) -> list[Floats]:
        return list(use.winds(lat, lon))

    def on_lattice(lat: Floats, lon: Floats) -> list[Floats]:
        winds = use.winds(np.repeat(lat, len(lon)), np.tile(lon, len(lat)))
        return list(winds.reshape(-1, len(lat), len(lon)))

    return Product(
        title=bands[0].name,
        layer_name=wording.credited(bands[0].name),
        credited=wording.credited,
        grid=_USUAL_GRID,
        bands=bands,
        tags=use.tags,
        on_lattice=on_lattice,
        at_points=at_points,
        ramp=lambda low, high: Ramp(low, high, unit),
        empty_warning=tr("The map is empty: cyclones give under 15 m/s all over it, or it lies off the Earth."),
        working_values=TILE,  # a pixel is slow, so the blocks are kept small, and the progress bar moves
    )
