"""The length that a classic NetCDF file should have. The library reads a file that was cut short as zeros."""

from __future__ import annotations

import math
from typing import BinaryIO

_TYPE_BYTES = (0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8)


def expected_length(file: BinaryIO) -> int:
    """Work the length out from the header, by Unidata's format specification. Return 0 for another format."""
    magic = file.read(4)
    if magic not in (b"CDF\x01", b"CDF\x02", b"CDF\x05"):
        return 0
    count_bytes = 8 if magic[3] == 5 else 4
    offset_bytes = 4 if magic[3] == 1 else 8

    def number(size: int = count_bytes) -> int:
        raw = file.read(size)
        if len(raw) < size:
            raise OSError("the header is cut short")
        return int.from_bytes(raw, "big")

    def entries() -> range:
        number(4)  # the list's tag
        return range(number())

    def skip(item_bytes: int = 1) -> None:
        file.seek(_padded(number() * item_bytes), 1)

    def skip_attributes() -> None:
        for _ in entries():
            skip()
            skip(_TYPE_BYTES[number(4)])

    dimensions = []
    ends = [0]
    in_records = []  # where each record variable begins, and its size in one record
    try:
        records = number()
        for _ in entries():
            skip()
            dimensions.append(number())
        skip_attributes()
        for _ in entries():
            skip()
            shape = [dimensions[number()] for _ in range(number())]
            skip_attributes()
            size = _TYPE_BYTES[number(4)] * math.prod(filter(None, shape))
            number()  # the padded size, which overflows in large files
            begin = number(offset_bytes)
            if 0 in shape:
                in_records.append((begin, size))
            else:
                ends.append(begin + size)
    except (IndexError, ValueError, OverflowError) as error:
        raise OSError("the header is damaged") from error
    sizes = [size for _, size in in_records]
    stride = sizes[0] if len(sizes) == 1 else sum(map(_padded, sizes))  # a lone record variable is not padded
    if records:
        ends += [begin + (records - 1) * stride + size for begin, size in in_records]
    return max(ends)


def _padded(size: int) -> int:
    return size + -size % 4
