"""One map in ITU's text format: 721 rows of 1440 numbers, from 90° N and 0° E."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...basics.grid import ITU_GRID
from ...basics.units import IMPOSSIBLE_SPEED
from ...files.decoding import marked_encoding
from .fixed_decimals import parse_fixed_decimals

SHAPE = (ITU_GRID.rows, ITU_GRID.columns)
_LONGEST_TITLE = 60  # words
_LONGEST_LINE = 1 << 20  # characters; a row of 17-digit numbers has 36,000
_MOST_LINES = 20_000
_LINE = re.compile(r"[^\r\n]+")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?(nan|inf)", re.ASCII | re.IGNORECASE)
_BLANKED = str.maketrans(',;"\x1a\ufeff', "     ")


def parse_map(content: bytes, name: str, shape: tuple[int, int] = SHAPE) -> Floats:
    values = _parse_plain(content, shape)
    if values is None:
        text = content.decode(marked_encoding(content) or "utf-8", errors="replace")
        values = _parse_any(text, name, shape)
    if not (values.min() >= 0 and values.max() < IMPOSSIBLE_SPEED):
        row, column = np.argwhere(~((values >= 0) & (values < IMPOSSIBLE_SPEED)))[0]
        raise InputError(
            "{name}, row {row}, column {column}: {value:g} is not a wind speed in m/s. ITU's maps have no negative, "
            "NaN or fill values: get the archive again.",
            name=name,
            row=row + 1,
            column=column + 1,
            value=values[row, column],
        )
    return values


def format_map(values: Floats) -> bytes:
    """Write a map with three decimals, single spaces and CR LF. The values must be from 0 to below 100."""
    thousandths = np.rint(values.astype(np.float64) * 1000).astype(np.int32)
    cells = np.full((*values.shape, 7), ord(" "), np.uint8)
    for place, power in zip((0, 1, 3, 4, 5), (10000, 1000, 100, 10, 1)):
        cells[..., place] = thousandths // power % 10 + ord("0")
    cells[..., 2] = ord(".")
    cells[..., 0][thousandths < 10000] = 0
    return b"".join(row.tobytes()[:-1] + b"\r\n" for row in cells).replace(b"\0", b"")


def _parse_plain(content: bytes, shape: tuple[int, int]) -> Floats | None:
    """Parse a file of nothing but numbers and blanks quickly. Return None for any other."""
    if not content.endswith(b"\n") or len(content) > 30 * shape[0] * shape[1]:
        return None
    values = parse_fixed_decimals(content, shape)
    if values is not None:
        return values
    if not re.match(rb" *\d", content):
        return None
    try:
        values = np.loadtxt(io.BytesIO(content), np.float32, comments=None, ndmin=2, encoding="ascii")
    except ValueError:
        return None
    return values if values.shape == shape else None


def _parse_any(text: str, name: str, shape: tuple[int, int]) -> Floats:
    values = np.empty(shape, np.float32)
    widths: list[int] = []
    cells: list[str] = []
    for cells in _data_rows(text, name, shape[1]):
        if len(widths) < shape[0] and len(cells) == shape[1]:
            values[len(widths)] = _numbers(cells, name, len(widths) + 1)
        widths.append(len(cells))
    _check_shape(widths, name, shape)
    if not text[-1].isspace() and _last_number_is_cut(cells):
        raise _cut_short(name, shape[0], shape)
    return values


def _data_rows(text: str, name: str, columns: int) -> Iterator[list[str]]:
    in_title = True
    for count, match in enumerate(_LINE.finditer(text)):
        if count > _MOST_LINES or match.end() - match.start() > _LONGEST_LINE:
            raise InputError(
                "{name} has far more rows or columns than a map, which has 721 rows × 1440 columns. "
                "Is it from the archive of ITU-R P.2148?",
                name=name,
            )
        cells = _cells(match.group())
        if in_title:
            numbers = sum(1 for cell in cells if _NUMBER.fullmatch(cell))
            in_title = numbers <= min(_LONGEST_TITLE, columns // 2)
        if cells and not in_title:
            yield cells


def _cells(line: str) -> list[str]:
    # A comma is a decimal mark only where something else separates the numbers.
    if "," in line and "." not in line and len(line.replace(";", " ").replace('"', " ").split(None, 2)) > 2:
        line = _DECIMAL_COMMA.sub(".", line)
    return line.translate(_BLANKED).split()


def _numbers(cells: list[str], name: str, row: int) -> Floats:
    joined = "".join(cells)
    try:
        # Python's own conversion also takes underscores and other scripts' digits.
        if joined.isascii() and "_" not in joined:
            return np.clip(np.array(cells, np.float64), -3e38, 3e38)
    except ValueError:
        pass
    column, word = next((i, cell) for i, cell in enumerate(cells, 1) if not _NUMBER.fullmatch(cell))
    raise InputError(
        "{name}, row {row}, column {column}: '{word}' is text among the numbers. Get the archive again.",
        name=name,
        row=row,
        column=column,
        word=word[:30],
    )


def _check_shape(widths: list[int], name: str, shape: tuple[int, int]) -> None:
    rows, columns = shape
    if not widths:
        raise InputError("{name} holds no rows of numbers. Get the archive again.", name=name)
    if len(widths) <= rows and set(widths[:-1]) == {columns} and widths[-1] <= columns:
        if (len(widths), widths[-1]) != shape:
            raise _cut_short(name, len(widths), shape)
        return
    usual = max(set(widths), key=widths.count)
    if len(set(widths)) > 1:
        row = next(row for row, width in enumerate(widths) if width != usual)
        raise InputError(
            "{name} is ragged: row {row} has {found} values and most rows have {usual}. Get the archive again.",
            name=name,
            row=row + 1,
            found=widths[row],
            usual=usual,
        )
    raise InputError(
        "{name} has {found_rows} rows × {found_columns} columns, but a P.2148 map has {rows} rows × {columns} "
        "columns. Use the files as ITU publishes them.",
        name=name,
        found_rows=len(widths),
        found_columns=usual,
        rows=rows,
        columns=columns,
    )


def _last_number_is_cut(cells: list[str]) -> bool:
    """Return whether the last number has fewer decimals than all the others in its row, which agree."""
    *others, last = (len(cell.partition(".")[2]) for cell in cells)
    return len(set(others)) == 1 and last < others[0]


def _cut_short(name: str, row: int, shape: tuple[int, int]) -> InputError:
    return InputError(
        "{name} is cut short: it ends at row {row}, and a map has {rows} full rows × {columns} columns. "
        "Get the archive again.",
        name=name,
        row=row,
        rows=shape[0],
        columns=shape[1],
    )
