"""Adding a query's answers to a table or a GeoJSON file of sites."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Callable

import numpy as np

from ..basics.i18n import translatable
from ..basics.progress import Progress, Tally, collector_paused
from ..files.tables.cells import as_text, column_of
from ..files.tables.columns import free_names
from ..files.tables.layers import DRIVERS
from ..files.tables.sites import GEOJSON_SUFFIXES, SiteFile, Sites, TableOptions, longest_name, write_sites
from ..files.tables.table import find_column
from .queries import PointQuery, answer
from .report import NamedSite

NO_POSITION = translatable(
    "{count} [row has|rows have] no readable position and got no value. Write degrees as 51.5, −0.12 or 51°30'N."
)


NOT_POINTS = translatable(
    "{count} [feature is a line or a polygon|features are lines or polygons] and got NULL. Use 'Wind along lines or "
    "over areas' (samplezones, p2148 sample-zones)."
)


@collector_paused()
def enrich_sites(source: Path, target: Path, query: PointQuery, options: TableOptions, progress: Progress) -> None:
    sites = SiteFile(source, options)
    if sites.encoding_is_guessed and target.suffix.lower() in (*GEOJSON_SUFFIXES, *DRIVERS):
        progress.warn(
            "{path} is not UTF-8 and was read as {encoding}. If text looks wrong, give --encoding.",
            path=source,
            encoding=sites.dialect.encoding,
        )
    header = sites.header + free_names(query.columns, sites.header, progress, longest_name(target))
    own_columns = [find_column(sites.header, (), name) or 0 for name in query.input_fields]
    write_sites(
        target,
        header,
        answered(sites.batches(), query, own_columns, progress, sites.share_of),
        query.tags,
        sites.dialect,
    )


def answered(
    batches: Iterable[Sites],
    query: PointQuery,
    own_columns: list[int],
    progress: Progress,
    share_of: Callable[[int], float] = lambda rows: 0,
) -> Iterator[Sites]:
    tally, count = Tally(), 0
    for sites in batches:
        progress.step(share_of(count))
        unplaced = np.flatnonzero(np.isnan(sites.lat))
        shapes = sites.geometries() if len(unplaced) and (sites.features or sites.layer) else []
        zones = sum(
            isinstance(shape, dict) and bool(re.search("Line|Polygon", str(shape.get("type")))) for shape in shapes
        )
        tally.add(NOT_POINTS, zones)
        tally.add(NO_POSITION, len(unplaced) - zones)
        own = [column_of(sites.rows, column) for column in own_columns]
        for values in answer(query, sites.lat, sites.lon, own, tally):
            deque(map(list.append, sites.rows, values), 0)  # `map` keeps this loop in C
        count += len(sites.rows)
        yield sites
    tally.report(progress)
    progress.info("{count} [point|points] written.", count=count)


def named_sites(source: Path, name_field: str | None, options: TableOptions) -> Iterator[NamedSite]:
    file = SiteFile(source, options)
    name = find_column(file.header, (), name_field)
    for sites in file.batches():
        for row, lat, lon in zip(sites.rows, sites.lat.tolist(), sites.lon.tolist()):
            yield NamedSite("" if name is None else as_text(row[name]), lat, lon)
