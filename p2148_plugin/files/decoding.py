"""Telling a text file's encoding from its bytes."""

from __future__ import annotations

import codecs
from typing import Any

Json = Any  # a decoded document, whose shape only its reader can check
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or that the zero bytes of unmarked UTF-16 do."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    sample = head[:2000]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(sample) / 8 and fewer < more / 4:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None
