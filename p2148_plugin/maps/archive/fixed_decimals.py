"""A fast parser for the usual case of a map: every number is d.ddd or dd.ddd, with the same count of decimals.

`numpy.loadtxt` holds the GIL. This does not, so several maps can be parsed at once.
"""

from __future__ import annotations

import re

import numpy as np

from ...basics.arrays import Floats


def parse_fixed_decimals(content: bytes, shape: tuple[int, int]) -> Floats | None:
    """Parse the map, or return None unless the content is exactly such numbers, blanks and line ends, in this shape."""
    first = re.match(rb" *\d\d?\.(\d{1,7})\s", content)
    if not first or not content.endswith(b"\n"):
        return None
    decimals = len(first[1])
    # Room to look back from the first point and on from the last.
    text = np.frombuffer(b"".join([b"  ", content, b" " * (decimals + 1)]), np.uint8)
    points = np.flatnonzero(text == ord("."))
    line_ends = np.flatnonzero(text == ord("\n"))
    if not np.array_equal(np.searchsorted(points, line_ends), np.arange(1, shape[0] + 1) * shape[1]):
        return None

    points -= 2
    digits = text - np.uint8(ord("0"))  # any other character wraps round to 10 or more
    tens = digits.take(points)
    has_tens = tens < 10
    whole = (tens * has_tens).astype(np.int32)
    for offset in (1, *range(3, 3 + decimals)):
        digit = digits[offset:].take(points)
        if digit.max() > 9:
            return None
        whole *= 10
        whole += digit
    if text[3 + decimals :].take(points).max() > ord(" "):
        return None
    # Every character must be accounted for: no sign, third digit, word or number without a point.
    in_numbers = len(points) * (decimals + 2) + np.count_nonzero(has_tens)
    blanks = np.count_nonzero(text == ord(" ")) + np.count_nonzero(text == ord("\r")) + len(line_ends)
    if in_numbers + blanks != len(text):
        return None
    return (whole / 10.0**decimals).astype(np.float32).reshape(shape)
