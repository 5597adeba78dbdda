"""Which of a file's first lines is its table's header, and what separates its cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from ..table import HEAD_ROWS, SAMPLE_ROWS, Fit, HeaderTest, Rows, ShapeTest

if TYPE_CHECKING:
    from _csv import Reader

_DELIMITERS = (",", ";", "\t", "|", " ")
_WITHIN_VALUES = " ,"  # these also occur within dates and numbers, so the other delimiters are likelier
_MOST_HEADER_LINES = 4  # such as names, units and statistics
_MOST_LINES_BETWEEN = 10  # two records of one table
_LONGEST_PREAMBLE_RUN = 20  # lines of a preamble that look like records
_VALUE = re.compile(r"\s*([-+]?[.,]?\d|(?i:calm)\s*$)")
_DATE = re.compile(r"\s*(\d{1,4}([-/.])\d\d?\2\d{1,4}|\d{8})")


class Header(NamedTuple):
    """A line that could be the header, and how well it would do."""

    fit: Fit
    cells: list[str]
    delimiter: str
    line: int  # its number; where the rows begin, if there is no header
    is_absent: bool = False

    def beats(self, other: Header) -> bool:
        """Tell whether this fits better, or as well with more columns."""
        return self.fit > Fit.NONE and (self.fit, len(self.cells)) > (other.fit, len(other.cells))


NO_HEADER = Header(fit=Fit.NONE, cells=[], delimiter=",", line=0)


def find_header(lines: list[str], test: HeaderTest, shape_test: ShapeTest | None) -> Header:
    """Find the line whose names `test` likes. With `shape_test`, look first just above the long run of regular rows."""
    if shape_test is None:
        return _by_names(lines, test)
    known = _known_header(lines, shape_test)
    if known.fit:
        return known
    shaped = _by_shape(lines, test, shape_test)
    if shaped.fit >= Fit.GOOD:
        return shaped
    last = shaped.line + _MOST_HEADER_LINES if shaped.fit else HEAD_ROWS  # a header is not among the records
    named = _by_names(["\n" if _is_comment(line) else line for line in lines], test, last)
    is_far_above_the_rows = named.line < shaped.line - _MOST_HEADER_LINES
    if shaped.fit and (named.fit < Fit.GOOD or is_far_above_the_rows):
        return shaped
    return named


def reader_of(lines: Iterable[str], delimiter: str, strict: bool) -> Reader:
    """Return a reader of rows. A blank as the delimiter stands for any number of them."""
    if delimiter == " ":
        lines = map(str.strip, lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " ", strict=strict)


def cells_of(line: str, delimiter: str) -> list[str]:
    """Split one line alone, so that a stray quotation mark in a title spoils no other. An empty one has no cells."""
    cells = next(reader_of([line[:100_000]], delimiter, strict=False), [])
    return cells if "".join(cells).strip() else []


def is_record(cells: Sequence[str]) -> bool:
    """Tell whether the cells are mostly numbers and dates, unlike those of a header or a sentence."""
    if len(cells) < 2 or _is_comment(cells[0]):
        return False
    filled = [cell for cell in cells if cell.strip()]
    values = sum(bool(_VALUE.match(cell)) for cell in filled)
    fewest_values = max(min(2, len(filled)), len(filled) / 4, 1)
    return values >= fewest_values or bool(_DATE.match(cells[0]))


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//", "!"))


def _names(line: str, delimiter: str) -> list[str]:
    cells = cells_of(line, delimiter)
    if delimiter == " " and cells[:1] == ["#"]:
        return cells[1:]
    return cells


def _rows(lines: list[str], delimiter: str) -> Rows:
    split = (cells_of(line, delimiter) for line in lines)
    return [cells for cells in split if cells]


def _known_header(lines: list[str], shape_test: ShapeTest) -> Header:
    """Find the first line whose names settle the matter."""
    for (number, line), delimiter in product(enumerate(lines[:HEAD_ROWS]), _DELIMITERS):
        if delimiter in line and not _VALUE.match(line):
            cells = _names(line, delimiter)
            if len(cells) > 1 and shape_test.is_known(cells):
                return Header(fit=Fit.CERTAIN, cells=cells, delimiter=delimiter, line=number)
    return NO_HEADER


def _by_names(lines: list[str], test: HeaderTest, last: int = HEAD_ROWS) -> Header:
    """Find the first line before the `last` that `test` calls good, or else the best."""
    best = NO_HEADER
    for (number, line), delimiter in product(enumerate(lines[:last]), _DELIMITERS):
        cells = _names(line, delimiter) if delimiter in line else []
        if len(cells) < 2:
            continue
        below = cache(partial(_rows, lines[number + 1 : number + 1 + SAMPLE_ROWS], delimiter))
        header = Header(fit=test(cells, below), cells=cells, delimiter=delimiter, line=number)
        could_be_a_sentence = delimiter == " " and header.fit < Fit.CERTAIN
        if header.beats(best) and not (could_be_a_sentence and _is_a_sentence(cells, below())):
            best = header
        if best.fit >= Fit.GOOD:
            break
    return best


def _is_a_sentence(cells: list[str], below: Rows) -> bool:
    """Tell a title such as "Sites by latitude and longitude", which splits at blanks into what looks like a header."""
    for row in below[:3]:
        if len(row) != len(cells):
            return True
        if re.search(r"\d", "".join(row)):
            return False
    return True


def _by_shape(lines: list[str], test: HeaderTest, shape_test: ShapeTest) -> Header:
    """Find the header above the long run of regular rows, with the delimiter that makes the best table."""
    best, best_merit = NO_HEADER, None
    for delimiter in _DELIMITERS:
        last_lines = lines[-20:]
        if 2 * sum(delimiter in line for line in last_lines) < len(last_lines) // 2:
            continue
        split = [cells_of(line, delimiter) for line in lines]
        run = _longest_run(split)
        if len(run) < 2:
            continue
        rows = [split[number] for number in run[:SAMPLE_ROWS]]
        header = _above(lines, run[0], rows, delimiter, test)
        if header.fit < Fit.PARTIAL and not shape_test.has_records(rows):
            continue
        merit = (header.fit, len(run) // 2, delimiter not in _WITHIN_VALUES, len(rows[0]))
        if best_merit is None or merit > best_merit:
            best, best_merit = header, merit
    return best


def _longest_run(split: Rows) -> list[int]:
    """Return the line numbers of the most records of one width, with at most a few other lines between any two."""
    runs: dict[int, list[int]] = {}  # the latest for each width
    longest: list[int] = []
    for number, cells in enumerate(split):
        if not is_record(cells):
            continue
        width = len(cells)
        run = runs.get(width, [])
        if run and _ends_a_run(split[run[-1] + 1 : number], width, len(run)):
            run = []
        runs[width] = [*run, number]
        if len(runs[width]) >= len(longest):
            longest = runs[width]
    return longest


def _ends_a_run(between: Rows, width: int, run_length: int) -> bool:
    if len(between) > _MOST_LINES_BETWEEN:
        return True
    # A line of words of that width is a header: what came before it was a preamble.
    has_header = any(len(cells) == width and _is_words(cells) for cells in between)
    return has_header and run_length < _LONGEST_PREAMBLE_RUN


def _is_words(cells: list[str]) -> bool:
    """Tell a line of words from a record whose values are missing, which still has its date."""
    return not (is_record(cells) or _is_comment(cells[0]) or any(map(_DATE.match, cells)))


def _above(lines: list[str], first: int, rows: Rows, delimiter: str, test: HeaderTest) -> Header:
    """Choose the header among the last lines before the `first` record. With none, the columns are #1, #2…"""
    width = len(rows[0])
    numbered = [f"#{number + 1}" for number in range(width)]
    best, best_merit = Header(fit=Fit.POOR, cells=numbered, delimiter=delimiter, line=first, is_absent=True), None
    spare_cells = 0 if delimiter == " " else 1  # a line may end with its delimiter
    filled = [number for number in range(first) if re.search(r"\w", lines[number])]
    for number in filled[-_MOST_HEADER_LINES:]:
        cells = _names(lines[number], delimiter)
        names = [cell for cell in cells if cell.strip()]
        if abs(len(cells) - width) > spare_cells or len(names) < 2:
            continue
        # A line behind a # serves only if no other does, and `test` is sure of it.
        is_comment = _is_comment(lines[number])
        fit = test(cells, rows.copy)
        if fit < (Fit.GOOD if is_comment else Fit.POOR):
            continue
        merit = (not is_comment, fit, len(set(cells)))
        if best_merit is None or merit > best_merit:
            best, best_merit = Header(fit=fit, cells=cells, delimiter=delimiter, line=number), merit
    return best
