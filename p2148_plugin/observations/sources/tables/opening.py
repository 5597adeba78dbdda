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
from .choosing import winds_named
from .clocks.clock import is_date
from .clocks.head import Head
from .clocks.searching import has_clock, year_clock
from .clues import Clues
from .names import speed_rank

_MOST_COLUMNS = 2000
_NUMBER_OR_DATE = re.compile(r"\W*\d[\d\W]*$|\W*\d+\W\d")
_VALUE = re.compile(r"\s*[-+.]?\d")


class _Unpacked(Table):
    """A table with a producer's packed fields as further columns."""

    def __init__(
        self, label: str, header: list[str], batches: Callable[[], Iterator[Rows]], column: int, pattern: str
    ) -> None:
        self._pattern = re.compile(pattern)
        self._batches = batches
        self._column = column
        self.label = label
        self.header = [*header, *self._pattern.groupindex]

    def batches(self) -> Iterator[Rows]:
        blank = [""] * self._pattern.groups
        for rows in self._batches():
            matches = map(self._pattern.match, column_of(rows, self._column))
            yield [[*row, *(match.groups() if match else blank)] for row, match in zip(rows, matches)]


def open_tables(file: InputFile, options: ReadOptions) -> list[Clues]:
    """Open a file's table, or each sheet or layer that holds records."""
    test = _header_test(options)
    wanted = tr("a time and a wind speed (or u and v)")

    def has_records(rows: Rows) -> bool:
        return bool(options.time) or _has_times(rows)

    try:
        if is_layer_file(file.path):
            return [
                _recognised(table, options) for table, _ in layer_tables(file, test, wanted, encoding=options.encoding)
            ]
        if file.path.suffix.lower() in GEOJSON_SUFFIXES:
            return [_geojson_table(file, options)]
        headless = _without_header(file, options)
        if headless:
            return [headless]
        shape_test = ShapeTest(is_known=_is_known, has_records=has_records)
        return [_recognised(TextTable(file, test, wanted, options.encoding, shape_test), options)]
    except NoHeader as error:
        raise NoWind("{causes}", causes=error) from error


def open_cells(label: str, cells: Callable[[], Iterator[list[str]]], options: ReadOptions) -> Clues:
    """Open a layer. `cells` gives its fields' names, and then its rows."""
    return _recognised(CellTable(label, cells, _header_test(options)), options)


def _recognised(table: Table, options: ReadOptions) -> Clues:
    producer = next((producer for producer in PRODUCERS if producer.fits(table)), None)
    if producer:
        table.sectioned = producer.sectioned
        if producer.packed:
            name, pattern = producer.packed
            table = _Unpacked(table.label, table.header, table.batches, column_named(table.header, name) or 0, pattern)
    return Clues(table, producer, options)


def _header_test(options: ReadOptions) -> HeaderTest:
    return partial(_fit_as_header, options)


def _fit_as_header(options: ReadOptions, cells: list[str], below: Callable[[], Rows]) -> Fit:
    """Judge a line as the header of a table of times and winds."""
    names = [cell for cell in cells if cell.strip()]
    if len(names) < 2 or len(cells) > _MOST_COLUMNS:
        return Fit.NONE
    if 2 * sum(bool(_NUMBER_OR_DATE.match(name)) for name in names) >= len(names):
        return Fit.NONE
    if _is_known(cells):
        return Fit.CERTAIN
    if any(map(_is_a_time, names)):  # a record, which may name its element as a wind
        return Fit.NONE
    rows = below()
    if not _could_be_records(rows, len(cells)):
        return Fit.NONE
    has_speed = _names_a_speed(cells, rows, options)
    has_time = _names_a_time(cells, rows, options)
    if has_speed and has_time and not _is_a_title(names, rows):
        return Fit.GOOD
    return Fit.PARTIAL if has_speed or has_time else Fit.POOR


def _could_be_records(rows: Rows, width: int) -> bool:
    """Tell whether the first rows are about as wide as the header, and are not more of a preamble."""
    about_as_wide = [row for row in rows[:6] if abs(len(row) - width) <= width // 4]
    if 2 * len(about_as_wide) < len(rows[:6]):
        return False
    return len(rows) < 4 or any(map(_has_values, rows[:4]))


def _names_a_speed(cells: list[str], rows: Rows, options: ReadOptions) -> bool:
    if not options.speed:
        # A title such as "Wind speed data" may stand above the dates.
        winds = winds_named(cells, options.annual_maxima)
        return any(not Head(cells, rows[:12]).mostly(wind[0], _is_a_time) for wind in winds)
    if options.speed.startswith("#"):
        return True
    return any(matching_columns(cells, (), name.strip()) for name in (options.speed, *options.speed.split(",")))


def _names_a_time(cells: list[str], rows: Rows, options: ReadOptions) -> bool:
    head = Head(cells, rows)
    if options.time or (options.annual_maxima and year_clock(head)):
        return True
    return has_clock(head)


def _is_known(cells: list[str]) -> bool:
    if not 2 < len(cells) <= _MOST_COLUMNS:
        return False
    return any(producer.speed and producer.fits_header(cells) for producer in PRODUCERS)


def _has_times(rows: Rows) -> bool:
    width = len(rows[0])
    return width <= _MOST_COLUMNS and has_clock(Head([f"#{number + 1}" for number in range(width)], rows))


def _is_a_time(cell: str) -> bool:
    return bool(re.match(r"\s*\d{8}", cell) or (_VALUE.match(cell) and is_date(cell)))


def _has_values(row: list[str]) -> bool:
    return any(map(_VALUE.match, row))


def _is_a_title(names: list[str], rows: Rows) -> bool:
    """Tell a line such as "Parameter, Wind speed", which has the real header beneath it."""
    return any(len(row) >= len(names) and not _has_values(row) and any(map(speed_rank, row)) for row in rows[:3])


def _without_header(file: InputFile, options: ReadOptions) -> Clues | None:
    """Open a file whose producer writes no header, by the shape of its first record."""
    encoding = marked_encoding(head_of(file.path)) or "latin-1"

    def filled_lines() -> Iterator[str]:
        return filter(str.strip, lines_of(file, encoding))

    def batches(above: list[str]) -> Iterator[Rows]:
        return in_batches([line] for line in filled_lines() if line not in above)

    head = list(islice(filled_lines(), 10))
    for producer in PRODUCERS:
        pattern = _line_pattern(producer)
        above = head[: producer.lines_above]
        if not pattern or len(head) == len(above):
            continue
        preamble = "".join(above)
        if re.match(pattern, head[len(above)]) and re.search(producer.preamble_mark, preamble):
            table = _Unpacked(file.label, ["line"], partial(batches, above), 0, pattern)
            table.preamble = preamble
            return Clues(table, producer, options)
    return None


def _line_pattern(producer: Producer) -> str:
    """Return the pattern of a whole line, for a producer whose files have no header."""
    column, pattern = producer.packed or ("", "")
    return "" if column else pattern


def _geojson_table(file: InputFile, options: ReadOptions) -> Clues:
    sites = SiteFile(file.path, TableOptions())
    (whole,) = sites.batches()
    rows = [with_positions(sites.header)]
    for row, lat, lon in zip(whole.rows, whole.lat.tolist(), whole.lon.tolist()):
        rows.append([as_text(value) for value in (*row, lat, lon)])
    return open_cells(file.label, lambda: iter(rows), options)
