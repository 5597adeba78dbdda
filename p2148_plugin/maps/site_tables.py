"""Adding a query's answers to a file of sites or zones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Callable

import numpy as np

from ..basics.i18n import translatable
from ..basics.progress import Progress, collector_paused
from ..files.decoding import Json
from ..files.raster.unprojecting import to_degrees
from ..files.tables.cells import append_column, as_text, column_of, set_column
from ..files.tables.columns import Column
from ..files.tables.field_plan import Plan, plan_fields
from ..files.tables.layers import DRIVERS
from ..files.tables.sites.batch import GEOJSON_SUFFIXES, Sites, TableOptions
from ..files.tables.sites.projected import count_far_from
from ..files.tables.sites.site_file import GUESSED_ENCODING, SiteFile
from ..files.tables.sites.writing import check_sites_name, longest_name, write_sites
from ..files.tables.table import find_column
from .earlier_runs import warn_of_other_meanings
from .pages.site_report import NamedSite
from .queries import PointQuery, answer
from .zones import ZoneQuery

_NO_POSITION = translatable("{count} [row has|rows have] no readable position and got no value. {advice}")
_NO_POINT = translatable("{count} [feature has|features have] no geometry, or several points, and got NULL.")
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
    """Copy a file of points with a query's answers added. With `replace`, an earlier run's fields are overwritten."""
    file = SiteFile(source, options)
    tally = file.faults
    input_columns = [find_column(file.header, (), name) or 0 for name in query.input_fields]

    def answers(sites: Sites) -> list[list[object]]:
        _count_faults(sites, file, options)
        inputs = [column_of(sites.rows, column) for column in input_columns]
        return answer(query, sites.lat, sites.lon, inputs, tally)

    count = _enrich(file, target, query, answers, progress, replace)
    tally.report(progress)
    progress.info("{count} [point|points] written.", count=count)


def enrich_zones(
    source: Path, target: Path, query: ZoneQuery, options: TableOptions, progress: Progress, replace: bool = False
) -> None:
    """Copy a file of lines or polygons with a query's answers added. Links follow great circles."""
    check_sites_name(target)
    file = SiteFile(source, options, zones=True)
    tally = file.faults
    if file.link_columns:
        progress.info("Each row is a link, whose ends are in {names}.", names=", ".join(file.link_columns))
        query.follow_geodesics()

    def answers(zones: Sites) -> Sequence[Sequence[object]]:
        move = to_degrees(zones.crs)
        rows: list[list[object]] = []
        for done, shape in enumerate(zones.shapes or []):
            progress.step(done / len(zones.rows))
            if shape is None and file.advice:
                tally.add(_NO_POSITION, advice=file.advice)
                rows.append([None] * len(query.columns))
            else:
                rows.append(query.answer(shape, move, tally))
        return list(zip(*rows))

    _enrich(file, target, query, answers, progress, replace)
    tally.report(progress)


def named_sites(
    source: Path, name_field: str | None, options: TableOptions, progress: Progress, usual: Sequence[str] = ()
) -> Iterator[NamedSite]:
    """Yield each site of a file. Without a `name_field`, its name is in the first column that has a `usual` name."""
    file = SiteFile(source, options)
    tally = file.faults
    name_column = find_column(file.header, (), name_field or usual_field(file.header, usual))
    for sites in file.batches():
        _count_faults(sites, file, options)
        for row, lat, lon in zip(sites.rows, sites.lat.tolist(), sites.lon.tolist()):
            name = "" if name_column is None else as_text(row[name_column])
            yield NamedSite(name, lat, lon)
    tally.report(progress)


def usual_field(header: Sequence[str], usual: Sequence[str]) -> str:
    """Return the field that has the first of these names, in any letter case, or "" if there is none."""
    for wanted in usual:
        for name in header:
            if name.strip().lower() == wanted:
                return name
    return ""


def _enrich(
    file: SiteFile,
    target: Path,
    query: PointQuery | ZoneQuery,
    answers: Callable[[Sites], Sequence[Sequence[object]]],
    progress: Progress,
    replace: bool,
) -> int:
    """Write the file's rows with the columns that `answers` gives for each batch, and return the number of rows."""
    is_recoded = target.suffix.lower() in (*GEOJSON_SUFFIXES, *DRIVERS)
    if file.encoding_is_guessed and is_recoded:
        file.faults.add(GUESSED_ENCODING, encoding=file.dialect.encoding)

    def could_be_ours(index: int, column: Column) -> bool:
        return all(map(column.could_hold, column_of(file.sample, index)))

    warn_of_other_meanings(query.tags, file.tags, progress)
    plan = plan_fields(
        query.columns,
        query.tags,
        existing=file.header,
        earlier=file.tags,
        progress=progress,
        longest=longest_name(target),
        could_be_ours=could_be_ours if replace else None,
    )
    old_width = len(file.header)
    count = 0

    def batches() -> Iterator[Sites]:
        nonlocal count
        for sites in file.batches():
            progress.step(file.share_of(count))
            _fill_in(sites, answers(sites), plan, old_width)
            count += len(sites.rows)
            yield sites

    added = [name for name, place in zip(plan.columns, plan.places) if place >= old_width]
    write_sites(target, file.header + added, batches(), plan.tags, progress, file.dialect)
    return count


def _fill_in(sites: Sites, columns: Sequence[Sequence[object]], plan: Plan, old_width: int) -> None:
    """Put each new column in its planned place, over an old one or after them."""
    for place, values in zip(plan.places, columns):
        if place < old_width:
            set_column(sites.rows, place, values)
        else:
            append_column(sites.rows, values)
    if sites.kinds:
        for name, column in plan.columns.items():
            sites.kinds[name] = "text" if column.is_text else "real"


def _count_faults(sites: Sites, file: SiteFile, options: TableOptions) -> None:
    tally = file.faults
    unplaced = int(np.isnan(sites.lat).sum())
    zones = 0
    if unplaced and sites.shapes:
        zones = sum(map(_is_line_or_polygon, sites.shapes))
    tally.add(NOT_POINTS, zones)
    if file.advice:
        tally.add(_NO_POSITION, unplaced - zones, advice=file.advice)
    else:
        tally.add(_NO_POINT, unplaced - zones)
    if options.crs:
        tally.add(_FAR_FROM_CRS, count_far_from(options.crs, sites.lat, sites.lon), crs=options.crs[:40])


def _is_line_or_polygon(shape: Json) -> bool:
    return shape is not None and shape["type"].endswith(("LineString", "Polygon"))
