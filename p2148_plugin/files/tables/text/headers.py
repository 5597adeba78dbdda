"""Which of a file's first lines is its table's header, and what separates its cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import product
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from ..table import HEAD_ROWS, SAMPLE_ROWS, Fit, HeaderTest, Rows, ShapeTest

if TYPE_CHECKING:
    from _csv import Reader

_DELIMITERS = (",", ";", "\t", "|", " ")
_MOST_HEADER_LINES = 4  # such as names, units and statistics
_VALUE = re.compile(r"\s*([-+]?[.,]?\d|(?i:calm)\s*$)")
_DATE = re.compile(r"\s*(\d{1,4}([-/.])\d\d?\2\d{1,4}|\d{8})")


class Header(NamedTuple):
    fit: Fit
    cells: list[str]
    delimiter: str
    line: int  # its number; where the rows begin, if there is no header
    is_absent: bool = False


_NONE = Header(Fit.NONE, [], ",", 0)


def find_header(lines: list[str], test: HeaderTest, shape_test: ShapeTest | None) -> Header:
    """By the names that `test` likes. With `shape_test`, just above the long run of regular rows, if any."""
    if shape_test is None:
        return _by_names(lines, test, Fit.GOOD)
    known = _by_names(lines, lambda cells, _: Fit.CERTAIN if shape_test.is_known(cells) else Fit.NONE, Fit.CERTAIN)
    if known.fit:
        return known
    shaped = _by_shape(lines, test, shape_test)
    if shaped.fit >= Fit.GOOD:
        return shaped
    named = _by_names(["\n" if _is_comment(line) else line for line in lines], test, Fit.GOOD)
    return shaped if shaped.fit and (named.fit < Fit.GOOD or named.line < shaped.line - _MOST_HEADER_LINES) else named


def reader_of(lines: Iterable[str], delimiter: str, strict: bool) -> Reader:
    if delimiter == " ":
        lines = map(str.strip, lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " ", strict=strict)


def cells_of(line: str, delimiter: str) -> list[str]:
    """Line by line, so that a stray quotation mark in a title spoils no other."""
    cells = next(reader_of([line[:100_000]], delimiter, strict=False), [])
    return cells if "".join(cells).strip() else []


def is_record(cells: Sequence[str]) -> bool:
    """Mostly numbers and dates, unlike a header or a sentence."""
    filled = [cell for cell in cells if cell.strip()]
    values = sum(bool(_VALUE.match(cell)) for cell in filled)
    if len(cells) < 2 or _is_comment(cells[0]):
        return False
    return values >= max(min(2, len(filled)), len(filled) / 4, 1) or bool(_DATE.match(cells[0]))


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//", "!"))


def _names(line: str, delimiter: str) -> list[str]:
    cells = cells_of(line, delimiter)
    return cells[1:] if delimiter == " " and cells[:1] == ["#"] else cells


def _rows(lines: list[str], delimiter: str) -> Rows:
    return [cells for line in lines if (cells := cells_of(line, delimiter))]


def _by_names(lines: list[str], test: HeaderTest, enough: Fit) -> Header:
    best = _NONE
    for number, delimiter in product(range(min(len(lines), HEAD_ROWS)), _DELIMITERS):
        if best.fit >= enough:
            break
        if delimiter not in lines[number] or (enough == Fit.CERTAIN and _VALUE.match(lines[number])):
            continue
        cells = _names(lines[number], delimiter)
        below = cache(partial(_rows, lines[number + 1 : number + 1 + SAMPLE_ROWS], delimiter))
        fit = test(cells, below) if len(cells) > 1 else Fit.NONE
        if fit and delimiter == " " and fit < Fit.CERTAIN and _is_a_sentence(cells, below()):
            continue
        if fit and (fit, len(cells)) > (best.fit, len(best.cells)):
            best = Header(fit, cells, delimiter, number)
    return best


def _is_a_sentence(cells: list[str], below: Rows) -> bool:
    """A title such as "Sites by latitude and longitude" splits at blanks into what looks like a header."""
    data = next((row for row in below[:3] if len(row) != len(cells) or re.search(r"\d", "".join(row))), [])
    return len(data) != len(cells)


def _by_shape(lines: list[str], test: HeaderTest, shape_test: ShapeTest) -> Header:
    found = []
    for delimiter in _DELIMITERS:
        if 2 * sum(delimiter in line for line in lines[-20:]) < min(len(lines), 20) // 2:
            continue
        split = [cells_of(line, delimiter) for line in lines]
        if len(run := _longest_run(split)) > 1:
            rows = [split[number] for number in run[:SAMPLE_ROWS]]
            header = _above(lines, run[0], rows, delimiter, test)
            if header.fit >= Fit.PARTIAL or shape_test.has_records(rows):
                # Blanks and commas also occur within dates and numbers.
                found.append(((header.fit, len(run) // 2, -" ,".count(delimiter), len(rows[0])), header))
    return max(found, key=itemgetter(0))[1] if found else _NONE


def _longest_run(split: Rows) -> list[int]:
    """The numbers of records of one width, with at most a few other lines between any two."""
    runs: dict[int, list[int]] = {}
    longest: list[int] = []
    for number, cells in enumerate(split):
        if is_record(cells):
            run = runs.get(len(cells), [])
            between = split[run[-1] + 1 : number] if run else []
            # A line of words of that width is a header: what came before it was a preamble.
            is_broken = len(between) > 10 or any(
                len(other) == len(cells) and _is_words(other) and len(run) < 20 for other in between
            )
            runs[len(cells)] = run = [number] if is_broken or not run else [*run, number]
            longest = run if len(run) >= len(longest) else longest
    return longest


def _is_words(cells: list[str]) -> bool:
    """Unlike a record whose values are missing, which still has its date."""
    return not (is_record(cells) or _is_comment(cells[0]) or any(map(_DATE.match, cells)))


def _above(lines: list[str], first: int, rows: Rows, delimiter: str, test: HeaderTest) -> Header:
    """A line behind a # serves only if no other does, it has a name for each column, and `test` is sure of them."""
    width, candidates = len(rows[0]), []
    filled = [number for number in range(first) if re.search(r"\w", lines[number])][-_MOST_HEADER_LINES:]
    for number in filled:
        cells = _names(lines[number], delimiter)
        if abs(len(cells) - width) <= (delimiter != " ") and sum(map(bool, map(str.strip, cells))) > 1:
            fit, is_comment = test(cells, rows.copy), _is_comment(lines[number])
            if fit >= Fit.GOOD or (fit and not is_comment):
                candidates.append(
                    ((not is_comment, fit, len(set(cells)), -number), Header(fit, cells, delimiter, number))
                )
    if candidates:
        return max(candidates, key=itemgetter(0))[1]
    return Header(Fit.POOR, [f"#{number + 1}" for number in range(width)], delimiter, first, is_absent=True)
