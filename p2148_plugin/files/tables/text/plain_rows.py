"""Rows with no quotes and one width, split in their bytes by NumPy. Only the wanted columns ever become text."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ....basics.arrays import Ints
from ..blocks import Block, Coded, combined

_WORD = 8  # bytes
_WIDEST_CELL = 64
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(_WORD + 1)], np.uint64)
_NEWLINE, _RETURN = ord("\n"), ord("\r")


class PlainRows(Block):
    def __init__(self, content: bytes, ends: Ints, encoding: str) -> None:
        """`ends` are rows by columns: where each cell's separator is."""
        self._content, self._ends, self._encoding, self.count = content, ends, encoding, len(ends)
        self._bytes = np.frombuffer(content + bytes(_WIDEST_CELL + _WORD), np.uint8)
        # The eight bytes from each position, as one number.
        self._words = np.ndarray(len(content) + _WIDEST_CELL, "<u8", self._bytes, strides=(1,))

    def column(self, number: int) -> Coded:
        return self._coded(*self._bounds(number))

    def halves(self, number: int) -> tuple[Coded, Coded] | None:
        starts, stops = self._bounds(number)
        date = re.match(rb" *[^ T]+[ T]", self._content[starts[0] : stops[0]])
        if (
            not date
            or (stops - starts).min() < date.end()
            or (self._bytes[starts + date.end() - 1] != date[0][-1]).any()
        ):
            return None
        return self._coded(starts, starts + date.end() - 1), self._coded(starts + date.end(), stops)

    def _bounds(self, number: int) -> tuple[Ints, Ints]:
        starts = self._ends[:, number - 1] + 1 if number else np.append(0, self._ends[:-1, -1] + 1)
        stops = self._ends[:, number]
        return starts, stops - (self._bytes[stops - 1] == _RETURN) if number == self._ends.shape[1] - 1 else stops

    def _coded(self, starts: Ints, stops: Ints) -> Coded:
        sizes = stops - starts
        examples = codes = np.arange(len(sizes))
        if (widest := int(sizes.max())) <= _WIDEST_CELL:
            offsets = range(0, max(widest, 1), _WORD)
            examples, codes = combined(
                [self._words[starts + at] & _MASKS[np.clip(sizes - at, 0, _WORD)] for at in offsets]
            )
        cells = map(self._content.__getitem__, map(slice, starts[examples].tolist(), stops[examples].tolist()))
        return Coded(b"\n".join(cells).decode(self._encoding, "surrogateescape").split("\n"), codes)


def split_plainly(content: bytes, delimiter: str, header: Sequence[str], encoding: str) -> PlainRows | None:
    """For whole lines with no quotes. None if any is ragged, empty, a comment or the header again."""
    if b"\0" in content or b"\x1a" in content or not (content.isascii() or encoding in ("utf-8", "cp1252")):
        return None
    text = np.frombuffer(content, np.uint8)
    is_end = text == _NEWLINE
    rows = int(np.count_nonzero(is_end))
    is_end |= text == ord(delimiter)
    ends: Ints = np.flatnonzero(is_end)
    if not rows or len(ends) != rows * len(header):
        return None
    ends = ends.reshape(rows, -1)
    if (text[ends[:, -1]] != _NEWLINE).any():
        return None
    if b"\r" in content and np.count_nonzero(text == _RETURN) != np.count_nonzero(text[ends[:, -1] - 1] == _RETURN):
        return None
    # What the first cell ends with tells a record from an empty row or a header.
    starts = np.append(0, ends[:-1, -1] + 1)
    last, name = text[ends[:, 0] - 1], header[0].strip().encode(encoding, "replace")
    if (ends[:, 0] == starts).any() or (last == ord(" ")).any() or (text[starts] == ord("#")).any():
        return None
    if name and (last == name[-1]).any() and name in content:
        return None
    return PlainRows(content, ends, encoding)
