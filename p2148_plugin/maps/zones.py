"""What to add to each line or polygon: the least, the mean and the greatest wind on it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.progress import Tally
from ..files.decoding import Json
from ..files.tables.columns import Column
from ..files.tables.geojson import outlines_of
from .method.tracing import ToDegrees, traced
from .method.zones import Overlapping, winds_in
from .queries import number_list, wind_field
from .use import MapUse

NO_ZONE = translatable(
    "{count} [feature has|features have] no line or polygon and got NULL. For points, use 'Wind at points'."
)
_OFF_EARTH = translatable(
    "{count} [feature lies|features lie] partly off the Earth and got NULL. Check the CRS and the axes' order."
)
_OVERLAPPING = translatable(
    "{count} [polygon crosses or overlaps itself|polygons cross or overlap themselves] and got NULL. Run "
    "'Fix geometries' first."
)
_UNCOVERED = translatable("{count} [feature lies|features lie] outside the map set, or in a gap in it, and got NULL.")
_PARTLY = translatable("{count} [feature is|features are] only partly in the map set: see the field covered.")
_REPAIRED = translatable(
    "{count} [polygon was|polygons were] slightly invalid, and [was|were] repaired for the calculation. That changed "
    "the area by under 1 %."
)
_WIDE = translatable(
    "{count} [feature has|features have] an edge over 180° wide, which was measured as drawn, round the Earth. For "
    "the shortest path, turn on --geodesic (GEODESIC)."
)
_MIXED = translatable(
    "{count} [feature has|features have] lines or points beside an area. They count for the least and the greatest "
    "wind, but the mean is the area's."
)
_TOLERANCE = 1e-4  # of a cell: 0.01 m/s if neighbouring nodes differ by 100


class ZoneQuery:
    def __init__(
        self, use: MapUse, probabilities: Sequence[float], geodesic: bool = False, locate: bool = False
    ) -> None:
        if not probabilities:
            raise InputError("Give a probability in percent, from 0.01 to 99.")
        self._use, self._probabilities, self._locate = use, probabilities, locate
        self._geodesic = False
        self.title = use.source.titled(use.wording.wind_title(number_list(probabilities)))
        self.tags = {**use.tags, "PROBABILITY_PERCENT": number_list(probabilities)}
        kinds = {"min": tr("least"), "mean": tr("mean"), "max": tr("greatest")}
        self.columns = [
            Column(
                f"{wind_field(p)}_{suffix}",
                f"{use.wording.wind_title(p)}: {kind}",
                prefix="W_",
                graded=use.scale.unit * (suffix == "max"),
                quantity=use.wording.wind_title(p),
            )
            for p in probabilities
            for suffix, kind in kinds.items()
        ]
        self.columns.append(Column("covered", tr("Share that has values, from 0 to 1")))
        axes = {"lat": tr("latitude of the greatest"), "lon": tr("longitude of the greatest")}
        self.columns += [
            Column(f"{wind_field(p)}_{suffix}", f"{use.wording.wind_title(p)}: {axis}", prefix="W_")
            for p in (probabilities if locate else ())
            for suffix, axis in axes.items()
        ]
        if geodesic:
            self.follow_geodesics()

    def follow_geodesics(self) -> None:
        self._geodesic, self.tags["EDGES"] = True, "shortest paths on the Earth"

    def answer(self, geometry: Json, to_degrees: ToDegrees | None, tally: Tally) -> list[object]:
        """The columns' values, with None for NULL."""
        field, nothing = self._use.field, list[object]([None] * len(self.columns))
        try:
            outlines = list(outlines_of(geometry))
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError):
            outlines = []
        tolerance = _TOLERANCE * min(field.grid.lat_step, field.grid.lon_step)
        zone = outlines and traced(outlines, to_degrees, tolerance, self._geodesic)
        if not zone:
            tally.add(_OFF_EARTH if outlines else NO_ZONE)
            return nothing
        if self._use.terrain.is_pending:
            lon, lat = zone.edges[:, :2].T
            if self._use.scale.gust:  # there may be land anywhere among the vertices
                lon, lat = np.meshgrid(
                    *(np.linspace(axis.min(), axis.max(), 40) for axis in (zone.edges[:, ::2], zone.edges[:, 1::2]))
                )
            self._use.terrain.check(lat, lon)
        tally.add(_WIDE, zone.has_wide_edge)
        try:
            found = winds_in(field, zone, self._probabilities)
        except Overlapping:
            tally.add(_OVERLAPPING)
            return nothing
        tally.add(_PARTLY if found.covered else _UNCOVERED, found.covered < 1)
        tally.add(_REPAIRED, found.is_repaired)
        tally.add(_MIXED, len(zone.beside) > 0)
        winds = [wind * self._use.scale.factor for three in found.least_mean_most for wind in three]
        places = [degrees for place in found.windiest for degrees in place] if self._locate else []
        return [None if math.isnan(value) else value for value in (*winds, found.covered, *places)]
