"""What to add to each line or polygon: the least, the mean and the greatest wind on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.progress import Progress, Tally
from ..files.decoding import Json
from ..files.inputs import split_layer
from ..files.tables.columns import Column, free_names
from ..files.tables.geojson import outlines_of
from ..files.tables.sites import GEOJSON_SUFFIXES, SiteFile, TableOptions, check_sites_name, longest_name, write_sites
from .method.tracing import ToDegrees, traced
from .method.zones import Overlapping, winds_in
from .queries import MapUse, number_list, wind_field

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
_TOLERANCE = 1e-4  # of a cell: 0.01 m/s if neighbouring nodes differ by 100


class ZoneQuery:
    def __init__(self, use: MapUse, probabilities: Sequence[float]) -> None:
        if not probabilities:
            raise InputError("Give a probability in percent, from 0.01 to 99.")
        self._use, self._probabilities = use, probabilities
        self.title = use.source.titled(tr("Wind along lines or over areas"))
        self.tags = {**use.tags, "PROBABILITY_PERCENT": number_list(probabilities)}
        kinds = {"min": tr("least"), "mean": tr("mean"), "max": tr("greatest")}
        self.columns = [
            Column(
                f"{wind_field(p)}_{suffix}",
                f"{use.wind_title(p)}: {kind}",
                prefix="W_",
                graded=use.scale.unit * (suffix == "max"),
            )
            for p in probabilities
            for suffix, kind in kinds.items()
        ]
        self.columns.append(Column("covered", tr("Share that has values, from 0 to 1")))

    def answer(self, geometry: Json, to_degrees: ToDegrees | None, tally: Tally) -> list[object]:
        """The columns' values, with None for NULL."""
        field, nothing = self._use.field, [None] * (len(self.columns) - 1)
        try:
            outlines = list(outlines_of(geometry))
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError):
            outlines = []
        zone = outlines and traced(outlines, to_degrees, _TOLERANCE * min(field.grid.lat_step, field.grid.lon_step))
        if not zone:
            tally.add(_OFF_EARTH if outlines else NO_ZONE)
            return [*nothing, None]
        try:
            winds, covered = winds_in(field, zone, self._probabilities)
        except Overlapping:
            tally.add(_OVERLAPPING)
            return [*nothing, None]
        tally.add(_PARTLY if covered else _UNCOVERED, covered < 1)
        return [
            *(None if math.isnan(wind) else wind * self._use.scale.factor for three in winds for wind in three),
            covered,
        ]


def enrich_zones(source: Path, target: Path, query: ZoneQuery, progress: Progress) -> None:
    if source.suffix.lower() not in (*GEOJSON_SUFFIXES, ".gpkg", ".shp") and not split_layer(source)[1]:
        raise InputError("{path}: give lines or polygons as GeoJSON, a GeoPackage or a Shapefile.", path=source)
    check_sites_name(target)
    file, tally = SiteFile(source, TableOptions()), Tally()
    (zones,) = file.batches()
    to_degrees = zones.layer.to_degrees() if zones.layer else None
    for done, (row, geometry) in enumerate(zip(zones.rows, zones.geometries())):
        progress.step(done / len(zones.rows))
        row += query.answer(geometry, to_degrees, tally)
    header = file.header + free_names(query.columns, file.header, progress, longest_name(target))
    write_sites(target, header, [zones], query.tags, file.dialect)
    tally.report(progress)
