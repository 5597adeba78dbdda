"""The fields in a GRIB file, from their headers alone. Damage is an OSError: GDAL would skip a cut message."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from datetime import datetime, timezone
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np

from ...basics.arrays import Floats

_MOST_PADDING = 4096
_LONGEST_HEADER = 4096  # of a section; only data and bitmaps are longer
_SECONDS = {0: 60, 1: 3600, 2: 86400, 10: 10800, 11: 21600, 12: 43200, 13: 1, 254: 1}  # by the unit's code


class Lattice(NamedTuple):
    """A regular grid of latitude and longitude, in the order in which its values are stored."""

    rows: int
    columns: int
    first_lat: float
    first_lon: float
    last_lat: float
    last_lon: float

    def axes(self) -> tuple[Floats, Floats]:
        span = (self.last_lon - self.first_lon) % 360 or 360 * (self.columns > 1)
        return np.linspace(self.first_lat, self.last_lat, self.rows), self.first_lon + np.linspace(
            0, span, self.columns
        )


class Place(NamedTuple):
    """Where a field's values are. In simple packing, each is `reference` + `step` × a whole number of `bits`."""

    start: int  # of the message
    size: int
    number: int  # of the field within it
    data: int = 0  # where those whole numbers begin; 0 in any other packing
    bits: int = 0
    reference: float = 0.0
    step: float = 0.0
    bitmap: int = 0  # where it begins; 0 if there is none
    is_decodable: bool = True


class Field(NamedTuple):
    parameter: tuple[
        int, int, int, int
    ]  # the edition; then centre, table and number, or discipline, category and number
    level: tuple[int, float]  # its type and value
    seconds: int  # when it is valid
    is_extreme: bool  # a maximum, a sum or the like over some time
    grid: bytes  # its definition
    lattice: Lattice | None
    place: Place


def read_fields(path: Path) -> list[Field]:
    fields: list[Field] = []
    position, file_size = 0, path.stat().st_size
    with path.open("rb") as file:

        def read(at: int, size: int) -> bytes:
            file.seek(min(at, 1 << 40))
            return file.read(size)

        while (ahead := read(position, _MOST_PADDING)).strip(b"\0"):
            if b"GRIB" not in ahead:
                raise OSError("it is neither NetCDF nor whole GRIB messages")
            start = position + ahead.index(b"GRIB")
            head = read(start, 16)
            size = _number(head, 5, 7) if head[7:8] == b"\1" else _number(head, 9, 16)
            position = start + size
            if size < 16 or read(position - 4, 4) != b"7777":
                raise OSError("a message is cut short")
            try:
                fields += (_first_edition if head[7] == 1 else _second_edition)(read, start, size)
            except (LookupError, ValueError, OverflowError, struct.error) as error:
                raise OSError("a message is damaged") from error
        if position + _MOST_PADDING < file_size:
            raise OSError("part of it is blank")
    return fields


def _number(section: bytes, first: int, last: int) -> int:
    """Octets count from 1, as in the Manual."""
    return int.from_bytes(section[first - 1 : last], "big")


def _signed(section: bytes, first: int, last: int) -> int:
    number, sign = _number(section, first, last), 1 << 8 * (last - first + 1) - 1
    return sign - number if number & sign else number


def _seconds(year: int, month: int, day: int, hour: int, minute: int, second: int = 0) -> int:
    return int(datetime(year, month, day, hour, minute, second, tzinfo=timezone.utc).timestamp())


def _first_edition(read: Callable[[int, int], bytes], start: int, size: int) -> Iterator[Field]:
    at = start + 8
    product = read(at, 28)
    at += _number(product, 1, 3)
    grid, lattice, bitmap, is_plain = b"", None, 0, True
    if product[7] & 128:
        grid = read(at, 32)
        at += _number(grid, 1, 3)
        if grid[5] == 0 and _number(grid, 7, 8) != 0xFFFF and not grid[27] & 0xBF:
            corners = (_signed(grid, octet, octet + 2) / 1000 for octet in (11, 14, 18, 21))
            lattice = Lattice(_number(grid, 9, 10), _number(grid, 7, 8), *corners)
    if product[7] & 64:
        section = read(at, 6)
        bitmap, is_plain = at + 6, not _number(section, 5, 6)
        at += _number(section, 1, 3)
    data = read(at, 11)
    # GDAL takes second-order packing and spherical harmonics for simple packing, and gives noise.
    place = Place(start, size, 0, is_decodable=not data[3] & 0xC0)
    if is_plain and lattice and not data[3] & 0xD0 and data[10] <= 32:
        ibm_float = (-1) ** (data[6] >> 7) * _number(data, 8, 10) * 16.0 ** ((data[6] & 127) - 70)
        decimal = 10.0 ** -_signed(product, 27, 28)
        place = Place(
            start, size, 0, at + 11, data[10], ibm_float * decimal, 2.0 ** _signed(data, 5, 6) * decimal, bitmap
        )
    span = product[20]
    steps = _number(product, 19, 20) if span == 10 else product[19] if 2 <= span <= 5 else product[18]
    seconds = _seconds((product[24] - 1) * 100 + product[12], *product[13:17]) + steps * _SECONDS.get(product[17], 0)
    level = product[9], _number(product, 11, 12)
    yield Field((1, product[4], product[3], product[8]), level, seconds, span in (2, 4, 5), grid[5:], lattice, place)


def _second_edition(read: Callable[[int, int], bytes], start: int, size: int) -> Iterator[Field]:
    sections: dict[int, bytes] = {}
    at, number, bitmap, discipline = start + 16, 0, 0, read(start + 6, 1)[0]
    while at < start + size - 4:
        head = read(at, 6)
        length, kind = _number(head, 1, 4), head[4]
        if length < 5:
            raise ValueError(length)
        sections[kind] = read(at, min(length, _LONGEST_HEADER)) if kind < 6 else head
        if kind == 6:
            bitmap = {0: at + 6, 254: bitmap, 255: 0}.get(head[5], -1)
        elif kind == 7:
            product, packing, lattice = sections[4], sections[5], _lattice(sections[3])
            place = Place(start, size, number)
            if lattice and _number(packing, 10, 11) == 0 and packing[19] <= 32 and bitmap >= 0:
                decimal = 10.0 ** -_signed(packing, 18, 19)
                reference, step = struct.unpack(">f", packing[11:15])[0], 2.0 ** _signed(packing, 16, 17)
                place = Place(start, size, number, at + 5, packing[19], reference * decimal, step * decimal, bitmap)
            template = _number(product, 8, 9)
            if template in (0, 1, 2, 8, 11):
                level = product[22], _number(product, 25, 28) / 10.0 ** _signed(product, 24, 24)
                seconds, is_extreme = _valid_time(sections[1], product, template)
                yield Field(
                    (2, discipline, product[9], product[10]), level, seconds, is_extreme, sections[3], lattice, place
                )
            number += 1
        at += length


def _valid_time(identification: bytes, product: bytes, template: int) -> tuple[int, bool]:
    if template in (8, 11):  # over an interval, whose end is given
        end = 35 if template == 8 else 38
        return _seconds(_number(product, end, end + 1), *product[end + 1 : end + 6]), product[end + 11] != 0
    issued = _seconds(_number(identification, 13, 14), *identification[14:19])
    return issued + _signed(product, 19, 22) * _SECONDS.get(product[17], 0), False


def _lattice(grid: bytes) -> Lattice | None:
    if _number(grid, 13, 14) != 0 or grid[10] or grid[71] & 0xBF or _number(grid, 39, 42) not in (0, 0xFFFFFFFF):
        return None
    corners = (_signed(grid, octet, octet + 3) / 1e6 for octet in (47, 51, 56, 60))
    return Lattice(_number(grid, 35, 38), _number(grid, 31, 34), *corners)
