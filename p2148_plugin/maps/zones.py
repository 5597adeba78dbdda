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
from .method.zones import Overlapping, Zone, winds_in
from .queries import number_list, wind_field
from .use import MapUse

NO_ZONE = translatable(
    "{count} [feature has|features have] no line or polygon and got NULL. For points, use 'Wind at points' "
    "(p2148 sample)."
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
_TERRAIN_PROBES = 40  # along each side of a zone's box


class ZoneQuery:
    """The fields that each line or polygon gets. With `locate`, they include where the greatest wind lies."""

    def __init__(
        self, use: MapUse, probabilities: Sequence[float], geodesic: bool = False, locate: bool = False
    ) -> None:
        if not probabilities:
            raise InputError("Give a probability in percent, from 0.01 to 99.")
        self._use = use
        self._probabilities = probabilities
        self._locate = locate
        self._geodesic = False
        self.title = use.source.titled(use.wording.wind_title(number_list(probabilities)))
        self.tags = {**use.tags, "PROBABILITY_PERCENT": number_list(probabilities)}
        self.columns = [column for p in probabilities for column in self._wind_columns(p)]
        self.columns.append(Column("covered", tr("Share that has values, from 0 to 1")))
        if locate:
            self.columns += [column for p in probabilities for column in self._place_columns(p)]
        if geodesic:
            self.follow_geodesics()

    def _wind_columns(self, p: float) -> list[Column]:
        stem = wind_field(p)
        wind = self._use.wording.wind_title(p)
        unit = self._use.scale.unit
        return [
            Column(f"{stem}_min", f"{wind}: {tr('least')}", prefix="W_", quantity=wind),
            Column(f"{stem}_mean", f"{wind}: {tr('mean')}", prefix="W_", quantity=wind),
            Column(f"{stem}_max", f"{wind}: {tr('greatest')}", prefix="W_", quantity=wind, graded=unit),
        ]

    def _place_columns(self, p: float) -> list[Column]:
        stem = wind_field(p)
        wind = self._use.wording.wind_title(p)
        return [
            Column(f"{stem}_lat", f"{wind}: {tr('latitude of the greatest')}", prefix="W_"),
            Column(f"{stem}_lon", f"{wind}: {tr('longitude of the greatest')}", prefix="W_"),
        ]

    def follow_geodesics(self) -> None:
        """Take each edge as the shortest path on the Earth, not as it is drawn."""
        self._geodesic = True
        self.tags["EDGES"] = "shortest paths on the Earth"

    def answer(self, geometry: Json, to_degrees: ToDegrees | None, tally: Tally) -> list[object]:
        """Return one feature's value for each column, with None for NULL, and count its faults in `tally`."""
        nothing: list[object] = [None] * len(self.columns)
        zone = self._zone_of(geometry, to_degrees, tally)
        if zone is None:
            return nothing
        if self._use.terrain.is_pending:
            self._check_terrain(zone)
        tally.add(_WIDE, zone.has_wide_edge)
        try:
            found = winds_in(self._use.field, zone, self._probabilities)
        except Overlapping:
            tally.add(_OVERLAPPING)
            return nothing
        tally.add(_PARTLY if found.covered else _UNCOVERED, found.covered < 1)
        tally.add(_REPAIRED, found.is_repaired)
        tally.add(_MIXED, len(zone.beside) > 0)

        factor = self._use.scale.factor
        values = [wind * factor for winds in found.least_mean_most for wind in winds]
        values.append(found.covered)
        if self._locate:
            values += [degrees for place in found.windiest for degrees in place]
        return [None if math.isnan(value) else value for value in values]

    def _zone_of(self, geometry: Json, to_degrees: ToDegrees | None, tally: Tally) -> Zone | None:
        outlines = list(outlines_of(geometry))
        if not outlines:
            tally.add(NO_ZONE)
            return None
        grid = self._use.field.grid
        tolerance = _TOLERANCE * min(grid.lat_step, grid.lon_step)
        zone = traced(outlines, to_degrees, tolerance, self._geodesic)
        if zone is None:
            tally.add(_OFF_EARTH)
        return zone

    def _check_terrain(self, zone: Zone) -> None:
        lons = zone.edges[:, 0::2]
        lats = zone.edges[:, 1::2]
        if self._use.scale.gust:  # there may be land anywhere among the vertices
            lon, lat = np.meshgrid(
                np.linspace(lons.min(), lons.max(), _TERRAIN_PROBES),
                np.linspace(lats.min(), lats.max(), _TERRAIN_PROBES),
            )
            self._use.terrain.check(lat, lon)
        else:
            self._use.terrain.check(lats[:, 0], lons[:, 0])
