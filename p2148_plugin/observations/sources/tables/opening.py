"""Finding a table of records in a file: its header, and its producer if we know it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Callable

from ....basics.i18n import tr
from ....files.decoding import marked_encoding
from ....files.inputs import head_of
from ....files.tables.cells import as_text, column_of
from ....files.tables.layers import is_layer_file, layer_tables
from ....files.tables.sites.batch import GEOJSON_SUFFIXES, TableOptions
from ....files.tables.sites.site_file import SiteFile
from ....files.tables.table import (
    CellTable,
    Fit,
    HeaderTest,
    NoHeader,
    Rows,
    ShapeTest,
    Table,
    in_batches,
    matching_columns,
    with_positions,
)
from ....files.tables.text.delimited import TextTable, lines_of
from ....files.unpacking import InputFile
from ....winds.refusals import NoWind
from ..producer import Producer, column_named
from ..records import ReadOptions
from ..stations import PRODUCERS
from .choosing import speed_candidates
from .clocks import find_clock, year_clock
from .names import speed_rank


class _Unpacked(Table):
    """A table with a producer's packed fields as further columns."""

    def __init__(
        self, label: str, header: list[str], batches: Callable[[], Iterator[Rows]], column: int, pattern: str
    ) -> None:
        self._pattern, self._batches, self._column = re.compile(pattern), batches, column
        self.label, self.header = label, [*header, *self._pattern.groupindex]

    def batches(self) -> Iterator[Rows]:
        blank = [""] * self._pattern.groups
        for rows in self._batches():
            matches = map(self._pattern.match, column_of(rows, self._column))
            yield [[*row, *(match.groups() if match else blank)] for row, match in zip(rows, matches)]


def open_tables(file: InputFile, options: ReadOptions) -> list[tuple[Table, Producer | None]]:
    """One, or for a workbook or a GeoPackage each that holds records."""
    test, wanted = header_test(options), tr("a time and a wind speed (or u and v)")
    try:
        if is_layer_file(file.path):
            return [recognised(table) for table, _ in layer_tables(file, test, wanted)]
        if file.path.suffix.lower() in GEOJSON_SUFFIXES:
            return [recognised(_geojson_table(file, test))]
        shape_test = ShapeTest(_is_known, lambda rows: bool(options.time) or _has_times(rows))
        return [_without_header(file) or recognised(TextTable(file, test, wanted, options.encoding, shape_test))]
    except NoHeader as error:
        raise NoWind("{causes}", causes=error) from error


def recognised(table: Table) -> tuple[Table, Producer | None]:
    producer = next((producer for producer in PRODUCERS if producer.fits(table)), None)
    if producer:
        table.sectioned = producer.sectioned
        if producer.packed:
            column = column_named(table.header, producer.packed[0]) or 0
            table = _Unpacked(table.label, table.header, table.batches, column, producer.packed[1])
    return table, producer


def header_test(options: ReadOptions) -> HeaderTest:
    def test(cells: list[str], below: Callable[[], Rows]) -> Fit:
        names = [cell for cell in cells if cell.strip()]
        if (
            len(names) < 2
            or len(cells) > 2000
            or 2 * sum(bool(re.match(r"\W*\d[\d\W]*$|\W*\d+\W\d", name)) for name in names) >= len(names)
        ):
            return Fit.NONE
        if _is_known(cells):
            return Fit.CERTAIN
        rows = below()
        if 2 * sum(abs(len(row) - len(cells)) <= len(cells) // 4 for row in rows[:6]) < len(rows[:6]):
            return Fit.NONE
        if options.speed:
            has_speed = options.speed.startswith("#") or any(
                matching_columns(cells, (), name.strip()) for name in (options.speed, *options.speed.split(","))
            )
        else:
            has_speed = bool(speed_candidates(cells, options))
        if sum(not re.search(r"\d", "".join(row)) or not any(map(_is_value, row)) for row in rows[:4]) > 3:
            return Fit.NONE  # more of a preamble follows
        clock = year_clock(cells, rows, ()) if options.annual_maxima else None
        clock = clock or find_clock(cells, rows)
        has_time = bool(options.time or (clock and clock.readable))
        if has_speed and has_time and not _is_a_title(names, rows):
            return Fit.GOOD
        return Fit.PARTIAL if has_speed or has_time else Fit.POOR

    return test


def _is_known(cells: list[str]) -> bool:
    return 2 < len(cells) <= 2000 and any(producer.speed and producer.fits_header(cells) for producer in PRODUCERS)


def _has_times(rows: Rows) -> bool:
    clock = find_clock([f"#{number + 1}" for number in range(len(rows[0]))], rows) if len(rows[0]) <= 2000 else None
    return bool(clock and clock.readable)


def _is_value(cell: str) -> bool:
    return bool(re.match(r"\s*[-+.]?\d", cell))


def _is_a_title(names: list[str], rows: Rows) -> bool:
    """As in "Parameter, Wind speed", with the real header beneath it."""
    return any(
        any(map(speed_rank, row)) and not any(map(_is_value, row)) and len(row) >= len(names) for row in rows[:3]
    )


def _without_header(file: InputFile) -> tuple[Table, Producer] | None:
    encoding = marked_encoding(head_of(file.path)) or "latin-1"
    head = list(islice(filter(str.strip, lines_of(file, encoding)), 10))

    def batches(skipped: int) -> Iterator[Rows]:
        lines = islice(filter(str.strip, lines_of(file, encoding)), skipped, None)
        return in_batches([line] for line in lines if line not in head[:skipped])

    for producer in PRODUCERS:
        above = producer.lines_above
        if (
            producer.packed
            and not producer.packed[0]
            and len(head) > above
            and re.match(producer.packed[1], head[above])
        ):
            preamble = "".join(head[:above])
            if re.search(producer.preamble_mark, preamble):
                table = _Unpacked(file.label, ["line"], partial(batches, above), 0, producer.packed[1])
                table.preamble = preamble
                return table, producer
    return None


def _geojson_table(file: InputFile, test: HeaderTest) -> Table:
    sites = SiteFile(file.path, TableOptions())
    (whole,) = sites.batches()
    rows = [[*map(as_text, (*row, *place))] for row, *place in zip(whole.rows, whole.lat.tolist(), whole.lon.tolist())]
    return CellTable(file.label, lambda: iter([with_positions(sites.header), *rows]), test)
