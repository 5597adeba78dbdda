"""Adding a query's answers to a file of sites or zones."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import repeat
from pathlib import Path
from typing import Callable

import numpy as np

from ..basics.i18n import translatable
from ..basics.progress import Progress, Tally, collector_paused
from ..files.raster.unprojecting import to_degrees
from ..files.tables.cells import as_text, column_of
from ..files.tables.columns import Column
from ..files.tables.field_plan import plan_fields
from ..files.tables.layers import DRIVERS
from ..files.tables.sites.batch import GEOJSON_SUFFIXES, Sites, TableOptions
from ..files.tables.sites.placing import count_far_from
from ..files.tables.sites.site_file import SiteFile
from ..files.tables.sites.writing import check_sites_name, longest_name, write_sites
from ..files.tables.table import find_column
from .pages.site_report import NamedSite
from .queries import PointQuery, answer
from .zones import ZoneQuery

NO_POSITION = translatable(
    "{count} [row has|rows have] no readable position and got no value. Write degrees as 51.5, −0.12 or 51°30'N."
)


NOT_POINTS = translatable(
    "{count} [feature is a line or a polygon|features are lines or polygons] and got NULL. Use 'Wind along lines or "
    "over areas' (p2148 sample-zones)."
)


_FAR_FROM_CRS = translatable(
    "{count} [point lies|points lie] far outside the area of {crs}. The CRS may be wrong, or x and y may be swapped."
)


@collector_paused()
def enrich_sites(
    source: Path, target: Path, query: PointQuery, options: TableOptions, progress: Progress, replace: bool = False
) -> None:
    file, tally = SiteFile(source, options), Tally()
    own_columns = [find_column(file.header, (), name) or 0 for name in query.input_fields]

    def answers(sites: Sites) -> list[list[object]]:
        _count_faults(sites, options, tally)
        return answer(query, sites.lat, sites.lon, [column_of(sites.rows, column) for column in own_columns], tally)

    count = _enrich(file, target, query, answers, progress, replace)
    tally.report(progress)
    progress.info("{count} [point|points] written.", count=count)


def enrich_zones(
    source: Path, target: Path, query: ZoneQuery, options: TableOptions, progress: Progress, replace: bool = False
) -> None:
    check_sites_name(target)
    file, tally = SiteFile(source, options, zones=True), Tally()
    if file.are_links:
        query.follow_geodesics()

    def answers(zones: Sites) -> Sequence[Sequence[object]]:
        move, rows = to_degrees(zones.crs), []
        for done, shape in enumerate(zones.shapes or []):
            progress.step(done / len(zones.rows))
            rows.append(query.answer(shape, move, tally))
        return list(zip(*rows))

    _enrich(file, target, query, answers, progress, replace)
    tally.report(progress)


def named_sites(
    source: Path, name_field: str | None, options: TableOptions, progress: Progress, usual: Sequence[str] = ()
) -> Iterator[NamedSite]:
    """Without a `name_field`, the names are in the first column that has a `usual` name."""
    file, tally = SiteFile(source, options), Tally()
    name = find_column(file.header, (), name_field or usual_field(file.header, usual))
    for sites in file.batches():
        _count_faults(sites, options, tally)
        for row, lat, lon in zip(sites.rows, sites.lat.tolist(), sites.lon.tolist()):
            yield NamedSite("" if name is None else as_text(row[name]), lat, lon)
    tally.report(progress)


def usual_field(header: Sequence[str], usual: Sequence[str]) -> str:
    return next((name for wanted in usual for name in header if name.strip().lower() == wanted), "")


def _enrich(
    file: SiteFile,
    target: Path,
    query: PointQuery | ZoneQuery,
    answers: Callable[[Sites], Sequence[Sequence[object]]],
    progress: Progress,
    replace: bool,
) -> int:
    """Returns the number of rows."""
    if file.encoding_is_guessed and target.suffix.lower() in (*GEOJSON_SUFFIXES, *DRIVERS):
        progress.warn(
            "The table is not UTF-8 and was read as {encoding}. If text looks wrong, give --encoding.",
            encoding=file.dialect.encoding,
        )

    def could_be_ours(index: int, column: Column) -> bool:
        return all(map(column.could_hold, column_of(file.sample, index)))

    width, count = len(file.header), 0
    plan = plan_fields(
        query.columns,
        query.tags,
        file.header,
        file.tags,
        progress,
        longest_name(target),
        could_be_ours if replace else None,
    )

    def batches() -> Iterator[Sites]:
        nonlocal count
        for sites in file.batches():
            progress.step(file.share_of(count))
            for place, values in zip(plan.places, answers(sites)):  # `map` keeps these loops in C
                if place < width:
                    deque(map(list.__setitem__, sites.rows, repeat(place), values), 0)
                else:
                    deque(map(list.append, sites.rows, values), 0)
            sites.kinds.update(
                {name: "text" if column.is_text else "real" for name, column in plan.columns.items() if sites.kinds}
            )
            count += len(sites.rows)
            yield sites

    added = [name for name, place in zip(plan.columns, plan.places) if place >= width]
    write_sites(target, file.header + added, batches(), plan.tags, progress, file.dialect)
    return count


def _count_faults(sites: Sites, options: TableOptions, tally: Tally) -> None:
    unplaced = int(np.isnan(sites.lat).sum())
    shapes = sites.shapes or [] if unplaced else []
    zones = sum(isinstance(shape, dict) and bool(re.search("Line|Polygon", str(shape.get("type")))) for shape in shapes)
    tally.add(NOT_POINTS, zones)
    tally.add(NO_POSITION, unplaced - zones)
    if options.crs:
        tally.add(_FAR_FROM_CRS, count_far_from(options.crs, sites), crs=options.crs[:40])
