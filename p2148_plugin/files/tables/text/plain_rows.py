"""Rows with no quotes and one width, split in their bytes by NumPy. Only the wanted columns ever become text."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ....basics.arrays import Array, Ints
from ..blocks import Block, Coded, combined

_WORD = 8  # bytes
_WIDEST_CELL = 64  # bytes; wider ones are not compared, but all taken as different
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(_WORD + 1)], np.uint64)  # keep a word's first bytes
_NEWLINE, _RETURN = ord("\n"), ord("\r")


class PlainRows(Block):
    """Some rows, held as their bytes and the positions of their separators."""

    def __init__(self, content: bytes, starts: Ints, ends: Ints, encoding: str) -> None:
        """Take where the rows begin (`starts`), and where each cell's separator is (`ends`, rows by columns)."""
        self.count = len(ends)
        self._content = content
        self._starts = starts
        self._ends = ends
        self._encoding = encoding
        self._bytes = np.frombuffer(content + bytes(_WIDEST_CELL + _WORD), np.uint8)
        # The eight bytes from each position, as one number.
        self._words = np.ndarray(len(content) + _WIDEST_CELL, "<u8", self._bytes, strides=(1,))

    def column(self, number: int) -> Coded:
        return self._coded(*self._bounds(number))

    def subset(self, index: Ints) -> Block:
        return PlainRows(self._content, self._starts[index], self._ends[index], self._encoding)

    def first_rows(self, count: int) -> list[list[str]]:
        first = self.subset(np.arange(min(count, self.count)))
        rows, codes = first.combinations(range(self._ends.shape[1]))
        return [list(rows[code]) for code in codes.tolist()]

    def halves(self, number: int) -> tuple[Coded, Coded] | None:
        starts, stops = self._bounds(number)
        first_date = re.match(rb" *[^ T]+([ T])", self._content[starts[0] : stops[0]])
        if not first_date:
            return None
        separators = starts + first_date.start(1)
        if (separators >= stops).any() or (self._bytes[separators] != ord(first_date[1])).any():
            return None
        return self._coded(starts, separators), self._coded(separators + 1, stops)

    def _bounds(self, number: int) -> tuple[Ints, Ints]:
        """Return where a column's cells start and stop."""
        starts = self._ends[:, number - 1] + 1 if number else self._starts
        stops = self._ends[:, number]
        if number == self._ends.shape[1] - 1:
            stops = stops - (self._bytes[stops - 1] == _RETURN)
        return starts, stops

    def _coded(self, starts: Ints, stops: Ints) -> Coded:
        sizes = stops - starts
        widest = int(sizes.max())
        if widest > _WIDEST_CELL:
            examples = codes = np.arange(len(sizes))
        else:
            offsets = range(0, max(widest, 1), _WORD)
            words = [self._words[starts + offset] & _MASKS[np.clip(sizes - offset, 0, _WORD)] for offset in offsets]
            examples, codes = combined(words)
        spans = map(slice, starts[examples].tolist(), stops[examples].tolist())
        cells = b"\n".join(map(self._content.__getitem__, spans))
        return Coded(cells.decode(self._encoding, "surrogateescape").split("\n"), codes)


def split_plainly(content: bytes, delimiter: str, header: Sequence[str], encoding: str) -> PlainRows | None:
    """Split whole lines that have no quotes. Return None if any is ragged, empty, a comment or the header again."""
    if b"\0" in content or b"\x1a" in content:
        return None
    if not content.isascii() and encoding not in ("utf-8", "cp1252"):  # a character's bytes may hold a separator's
        return None
    text = np.frombuffer(content, np.uint8)
    ends = _cell_ends(text, delimiter, len(header))
    if ends is None or (b"\r" in content and _has_stray_returns(text, ends[:, -1])):
        return None

    # The first cell tells a record from an empty row, a comment or a header.
    starts = np.append(0, ends[:-1, -1] + 1)
    last_bytes = text[ends[:, 0] - 1]
    if (ends[:, 0] == starts).any() or (last_bytes == ord(" ")).any() or (text[starts] == ord("#")).any():
        return None
    first_name = header[0].strip().encode(encoding, "replace")
    if first_name and (last_bytes == first_name[-1]).any() and first_name in content:
        return None
    return PlainRows(content, starts, ends, encoding)


def _cell_ends(text: Array, delimiter: str, width: int) -> Ints | None:
    """Return the separators' positions as rows by columns, or None unless every line has `width` cells."""
    is_end = text == _NEWLINE
    rows = int(np.count_nonzero(is_end))
    is_end |= text == ord(delimiter)
    ends: Ints = np.flatnonzero(is_end)
    if not rows or len(ends) != rows * width:
        return None
    ends = ends.reshape(rows, width)
    if (text[ends[:, -1]] != _NEWLINE).any():
        return None
    return ends


def _has_stray_returns(text: Array, newlines: Ints) -> bool:
    return np.count_nonzero(text == _RETURN) != np.count_nonzero(text[newlines - 1] == _RETURN)
