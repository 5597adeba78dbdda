"""The fields in a GRIB file, from their headers alone. Damage is an OSError: GDAL would skip a cut message."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from datetime import datetime, timezone
from pathlib import Path
from typing import Callable, NamedTuple

from .accepted import GAUSSIAN, REGULAR, SECONDS, WESTWARD, Coding
from .lattice import Lattice

EUROPEAN_CENTRE = 98
_MOST_PADDING = 4096
_LONGEST_HEADER = 4096  # of a section; only data and bitmaps are longer
_TRAILER = b"\0\r\n\3 N*0"  # what may end a WMO bulletin
_LARGE = 0x800000
_DERIVED_TEMPLATES = (2, 3, 4, 12, 13, 14)
_DERIVED_TYPES = (17, 18)  # ECMWF's ensemble mean and spread
_MEMBER_TYPES = (10, 11)  # its control and perturbed forecasts
_ENSEMBLE_STREAMS = (1030, 1035)  # enda and enfo
_SCAN_OCTETS = {10: 60, 20: 65, 30: 65, 140: 64}  # by the grid's template, where it is not 72
_PRELIMINARY = b"0005"  # ERA5T's version
Read = Callable[[int, int], bytes]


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


class Field(NamedTuple):
    # The edition; then centre, table and number, or discipline, category and number.
    parameter: tuple[int, int, int, int]
    level: tuple[int, float]  # its type and value
    seconds: int  # when it is valid
    is_extreme: bool  # a maximum, a sum or the like over some time
    member: int | None  # of an ensemble
    is_preliminary: bool
    coding: Coding
    grid: bytes  # its definition
    lattice: Lattice | None
    place: Place

    @property
    def first_point(self) -> tuple[float, float]:
        """The latitude and longitude of the first value on a projected grid."""
        if self.coding.edition == 1:
            return _signed(self.grid, 6, 8) / 1000, _signed(self.grid, 9, 11) / 1000
        return _signed(self.grid, 39, 42) / 1e6, _signed(self.grid, 43, 46) / 1e6


def read_fields(path: Path) -> list[Field]:
    fields: list[Field] = []
    position, file_size = 0, path.stat().st_size
    with path.open("rb") as file:

        def read(at: int, size: int) -> bytes:
            file.seek(min(at, 1 << 40))
            return file.read(size)

        while (ahead := read(position, _MOST_PADDING)).strip(_TRAILER if position else b"\0"):
            if b"GRIB" not in ahead:
                raise OSError("it is neither NetCDF nor whole GRIB messages")
            start = position + ahead.index(b"GRIB")
            head = read(start, 16)
            size = _first_size(read, start) if head[7:8] == b"\1" else _number(head, 9, 16)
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


def _first_size(read: Read, start: int) -> int:
    """Above 8 MB, ECMWF counts in units of 120 bytes, and puts what that overshoots in the data's length."""
    head = read(start, 16)
    size = _number(head, 5, 7)
    if not size & _LARGE:
        return size
    at = start + 8
    for _ in range(1 + bin(_number(head, 16, 16) >> 6).count("1")):  # the product, and any grid and bitmap
        at += _number(read(at, 3), 1, 3)
    excess = _number(read(at, 3), 1, 3)
    return (size - _LARGE) * 120 - excess + 4 if excess < 120 else size


def _first_edition(read: Read, start: int, size: int) -> Iterator[Field]:
    at = start + 8
    product = read(at, 52)
    product = product[: _number(product, 1, 3)]
    at += _number(product, 1, 3)
    grid, bitmap, has_foreign_bitmap = b"\xff" * 32, 0, False
    if product[7] & 128:
        grid = read(at, 32)
        at += _number(grid, 1, 3)
    if product[7] & 64:
        section = read(at, 6)
        bitmap, has_foreign_bitmap = at + 6, bool(_number(section, 5, 6))
        at += _number(section, 1, 3)
    data = read(at, 11)
    span, decimal, bits = product[20], 10.0 ** -_signed(product, 27, 28), data[10]
    steps = _number(product, 19, 20) if span == 10 else product[19] if 2 <= span <= 5 else product[18]
    reference = (-1) ** (data[6] >> 7) * _number(data, 8, 10) * 16.0 ** ((data[6] & 127) - 70)  # IBM's format
    local = product if EUROPEAN_CENTRE in (product[4], product[25]) else b""
    kind, stream = _number(local, 43, 43), _number(local, 44, 45)
    coding = Coding(
        edition=1,
        grid=grid[5],
        is_reduced=grid[5] != 255 and 0xFFFF in (_number(grid, 7, 8), _number(grid, 9, 10)),
        scan=grid[27],
        packing=data[3] & 0xD0 or (bits if bits > 32 else 0),
        template=0,
        is_derived=kind in _DERIVED_TYPES,
        time_unit=product[17] if steps else None,
        is_scaled_constant=not bits and decimal != 1 and reference != 0,
        has_foreign_bitmap=has_foreign_bitmap,
    )
    lattice, place = None, Place(start, size, 0)
    if coding.grid_name in (REGULAR, GAUSSIAN):
        north, west, south, east = (_signed(grid, octet, octet + 2) / 1000 for octet in (11, 14, 18, 21))
        gaussian = _number(grid, 26, 27) * (coding.grid_name == GAUSSIAN)
        shape = _number(grid, 9, 10), _number(grid, 7, 8)
        lattice = Lattice(*shape, north, west, south, east, bool(coding.scan & WESTWARD), gaussian)
        if not coding.packing:
            place = Place(
                start, size, 0, at + 11, bits, reference * decimal, 2.0 ** _signed(data, 5, 6) * decimal, bitmap
            )
    issued = _seconds((product[24] - 1) * 100 + product[12], *product[13:17])
    yield Field(
        parameter=(1, product[4], product[3], product[8]),
        level=(product[9], _number(product, 11, 12)),
        seconds=issued + steps * SECONDS[1].get(product[17], 0),
        is_extreme=span in (2, 4, 5),
        member=_number(local, 50, 50) if kind in _MEMBER_TYPES or stream in _ENSEMBLE_STREAMS else None,
        is_preliminary=local[45:49] == _PRELIMINARY,
        coding=coding,
        grid=grid[5:],
        lattice=lattice,
        place=place,
    )


def _second_edition(read: Read, start: int, size: int) -> Iterator[Field]:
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
            yield _second_field(sections, discipline, Place(start, size, number, at + 5, bitmap=bitmap))
            number += 1
        at += length


def _second_field(sections: dict[int, bytes], discipline: int, place: Place) -> Field:
    identification, grid, product, packing = (sections[number] for number in (1, 3, 4, 5))
    local = sections.get(2, b"") if _number(identification, 6, 7) == EUROPEAN_CENTRE else b""
    template, grid_code, packing_code = _number(product, 8, 9), _number(grid, 13, 14), _number(packing, 10, 11)
    is_scaled = packing_code in (0, 2, 3, 40, 41, 42)
    decimal = 10.0 ** -_signed(packing, 18, 19) if is_scaled else 1
    reference, bits = (struct.unpack(">f", packing[11:15])[0], packing[19]) if is_scaled else (0, 0)
    has_level = template < 16  # the later ones put other things there
    coding = Coding(
        edition=2,
        grid=grid_code,
        is_reduced=bool(grid[10]),
        scan=_number(grid, *[_SCAN_OCTETS.get(grid_code, 72)] * 2),
        packing=packing_code if bits <= 32 else -bits,
        template=template,
        is_derived=template in _DERIVED_TEMPLATES or _number(local, 10, 11) in _DERIVED_TYPES,
        time_unit=product[17] if template < 2 and _number(product, 19, 22) else None,
        is_scaled_constant=packing_code not in (2, 3) and not bits and decimal != 1 and reference != 0,
        has_foreign_bitmap=place.bitmap < 0,
    )
    lattice = _lattice(grid, coding) if coding.grid_name in (REGULAR, GAUSSIAN) else None
    if lattice and coding.packing == 0 and place.bitmap >= 0:
        place = place._replace(bits=bits, reference=reference * decimal, step=2.0 ** _signed(packing, 16, 17) * decimal)
    else:
        place = Place(*place[:3])
    seconds, is_extreme = _valid_time(identification, product, template)
    return Field(
        parameter=(2, discipline, product[9], product[10]),
        level=(product[22], _number(product, 25, 28) / 10.0 ** _signed(product, 24, 24)) if has_level else (0, 0),
        seconds=seconds,
        is_extreme=is_extreme,
        member=product[35] if template in (1, 11) else None,
        is_preliminary=local[13:17] == _PRELIMINARY,
        coding=coding,
        grid=grid,
        lattice=lattice,
        place=place,
    )


def _valid_time(identification: bytes, product: bytes, template: int) -> tuple[int, bool]:
    if template in (8, 11):  # over an interval, whose end is given
        end = 35 if template == 8 else 38
        return _seconds(_number(product, end, end + 1), *product[end + 1 : end + 6]), product[end + 11] != 0
    issued = _seconds(_number(identification, 13, 14), *identification[14:19])
    return issued + (_signed(product, 19, 22) * SECONDS[2].get(product[17], 0) if template < 2 else 0), False


def _lattice(grid: bytes, coding: Coding) -> Lattice:
    angle, parts = _number(grid, 39, 42), _number(grid, 43, 46)
    per_degree = 1e6 if {angle, parts} & {0, 0xFFFFFFFF} else parts / angle
    north, west, south, east = (_signed(grid, octet, octet + 3) / per_degree for octet in (47, 51, 56, 60))
    gaussian = _number(grid, 68, 71) * (coding.grid_name == GAUSSIAN)
    shape = _number(grid, 35, 38), _number(grid, 31, 34)
    return Lattice(*shape, north, west, south, east, bool(coding.scan & WESTWARD), gaussian)
