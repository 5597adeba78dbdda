"""The fields in a GRIB file, from their headers alone. Damage is an OSError: GDAL would skip a cut message."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from datetime import datetime, timezone
from pathlib import Path
from typing import Callable, NamedTuple

from .accepted import GAUSSIAN, SECONDS, WESTWARD, Coding
from .lattice import Lattice

EUROPEAN_CENTRE = 98
_MOST_PADDING = 4096
_LONGEST_HEADER = 4096  # of a section; only data and bitmaps are longer
_TRAILER = b"\0\r\n\3 N*0"  # what may end a WMO bulletin
_LARGE = 0x800000
_HAS_GRID, _HAS_BITMAP = 128, 64  # edition 1's flags
_NO_GRID = b"\xff" * 32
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
    position = 0
    with path.open("rb") as file:

        def read(at: int, size: int) -> bytes:
            file.seek(min(at, 1 << 40))
            return file.read(size)

        while True:
            ahead = read(position, _MOST_PADDING)
            if not ahead.strip(_TRAILER if position else b"\0"):
                break
            if b"GRIB" not in ahead:
                raise OSError("it is neither NetCDF nor whole GRIB messages")
            start = position + ahead.index(b"GRIB")
            head = read(start, 16)
            size = _first_size(read, start) if head[7:8] == b"\1" else _number(head, 9, 16)
            position = start + size
            if size < 16 or read(position - 4, 4) != b"7777":
                raise OSError("a message is cut short")
            fields_of = _first_edition if head[7] == 1 else _second_edition
            try:
                fields += fields_of(read, start, size)
            except (LookupError, ValueError, OverflowError, struct.error) as error:
                raise OSError("a message is damaged") from error
        if position + _MOST_PADDING < path.stat().st_size:
            raise OSError("part of it is blank")
    return fields


def _number(section: bytes, first: int, last: int) -> int:
    """Read an unsigned number from these octets, which count from 1 as in WMO's Manual on Codes."""
    return int.from_bytes(section[first - 1 : last], "big")


def _signed(section: bytes, first: int, last: int) -> int:
    """Read a number whose first bit is its sign."""
    number = _number(section, first, last)
    sign_bit = 1 << (8 * (last - first + 1) - 1)
    return sign_bit - number if number & sign_bit else number


def _seconds(year: int, month: int, day: int, hour: int, minute: int, second: int = 0) -> int:
    return int(datetime(year, month, day, hour, minute, second, tzinfo=timezone.utc).timestamp())


def _first_size(read: Read, start: int) -> int:
    """Return the size of a message of edition 1.

    Above 8 MB, ECMWF counts in units of 120 bytes, and puts what that overshoots in the data's length.
    """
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
    grid = _NO_GRID
    bitmap = 0
    has_foreign_bitmap = False
    if product[7] & _HAS_GRID:
        grid = read(at, 32)
        at += _number(grid, 1, 3)
    if product[7] & _HAS_BITMAP:
        section = read(at, 6)
        bitmap = at + 6
        has_foreign_bitmap = bool(_number(section, 5, 6))
        at += _number(section, 1, 3)
    data = read(at, 11)
    steps = _first_steps(product)
    decimal = 10.0 ** -_signed(product, 27, 28)
    reference = _ibm_float(data[6:10])
    bits = data[10]
    local = product if EUROPEAN_CENTRE in (product[4], product[25]) else b""
    kind = _number(local, 43, 43)
    is_member = kind in _MEMBER_TYPES or _number(local, 44, 45) in _ENSEMBLE_STREAMS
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
    lattice = _first_lattice(grid, coding) if coding.is_lattice else None
    place = Place(start, size, number=0)
    if lattice and not coding.packing:
        step = 2.0 ** _signed(data, 5, 6) * decimal
        place = place._replace(data=at + 11, bits=bits, reference=reference * decimal, step=step, bitmap=bitmap)
    issued = _seconds((product[24] - 1) * 100 + product[12], *product[13:17])
    yield Field(
        parameter=(1, product[4], product[3], product[8]),
        level=(product[9], _number(product, 11, 12)),
        seconds=issued + steps * SECONDS[1].get(product[17], 0),
        is_extreme=product[20] in (2, 4, 5),  # a range, a sum or a difference
        member=_number(local, 50, 50) if is_member else None,
        is_preliminary=local[45:49] == _PRELIMINARY,
        coding=coding,
        grid=grid[5:],
        lattice=lattice,
        place=place,
    )


def _first_steps(product: bytes) -> int:
    """Return how many units of time after its issue a field of edition 1 is valid, by Code Table 5."""
    time_range = product[20]
    if time_range == 10:  # one number in two octets
        return _number(product, 19, 20)
    if 2 <= time_range <= 5:  # an interval, whose end counts
        return product[19]
    return product[18]


def _ibm_float(octets: bytes) -> float:
    sign = -1 if octets[0] & 128 else 1
    exponent = (octets[0] & 127) - 64
    return sign * _number(octets, 2, 4) * 16.0 ** (exponent - 6)


def _first_lattice(grid: bytes, coding: Coding) -> Lattice:
    return Lattice(
        rows=_number(grid, 9, 10),
        columns=_number(grid, 7, 8),
        first_lat=_signed(grid, 11, 13) / 1000,
        first_lon=_signed(grid, 14, 16) / 1000,
        last_lat=_signed(grid, 18, 20) / 1000,
        last_lon=_signed(grid, 21, 23) / 1000,
        is_westward=bool(coding.scan & WESTWARD),
        gaussian=_number(grid, 26, 27) if coding.grid_name == GAUSSIAN else 0,
    )


def _second_edition(read: Read, start: int, size: int) -> Iterator[Field]:
    sections: dict[int, bytes] = {}
    discipline = read(start + 6, 1)[0]
    at = start + 16
    number = 0
    bitmap = 0
    while at < start + size - 4:
        head = read(at, 6)
        length, kind = _number(head, 1, 4), head[4]
        if length < 5:
            raise ValueError(length)
        sections[kind] = read(at, min(length, _LONGEST_HEADER)) if kind < 6 else head
        if kind == 6:
            # It follows here, is the previous one, is absent, or else is not in the file.
            bitmap = {0: at + 6, 254: bitmap, 255: 0}.get(head[5], -1)
        elif kind == 7:
            yield _second_field(sections, discipline, Place(start, size, number, data=at + 5, bitmap=bitmap))
            number += 1
        at += length


def _second_field(sections: dict[int, bytes], discipline: int, place: Place) -> Field:
    identification, grid, product, packing = (sections[number] for number in (1, 3, 4, 5))
    local = sections.get(2, b"") if _number(identification, 6, 7) == EUROPEAN_CENTRE else b""
    template = _number(product, 8, 9)
    grid_code = _number(grid, 13, 14)
    scan_octet = _SCAN_OCTETS.get(grid_code, 72)
    packing_code = _number(packing, 10, 11)
    reference, decimal, bits = _scaling(packing, packing_code)
    has_level = template < 16  # the later ones put other things there
    coding = Coding(
        edition=2,
        grid=grid_code,
        is_reduced=bool(grid[10]),
        scan=_number(grid, scan_octet, scan_octet),
        packing=packing_code if bits <= 32 else -bits,
        template=template,
        is_derived=template in _DERIVED_TEMPLATES or _number(local, 10, 11) in _DERIVED_TYPES,
        time_unit=product[17] if template < 2 and _number(product, 19, 22) else None,
        is_scaled_constant=packing_code not in (2, 3) and not bits and decimal != 1 and reference != 0,
        has_foreign_bitmap=place.bitmap < 0,
    )
    lattice = _second_lattice(grid, coding) if coding.is_lattice else None
    if lattice and coding.packing == 0 and place.bitmap >= 0:
        place = place._replace(bits=bits, reference=reference * decimal, step=2.0 ** _signed(packing, 16, 17) * decimal)
    else:
        place = Place(place.start, place.size, place.number)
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


def _scaling(packing: bytes, code: int) -> tuple[float, float, int]:
    """Return the reference value, the decimal factor and the bits of a value, in the packings that have them."""
    if code not in (0, 2, 3, 40, 41, 42):
        return 0, 1, 0
    (reference,) = struct.unpack(">f", packing[11:15])
    return reference, 10.0 ** -_signed(packing, 18, 19), packing[19]


def _valid_time(identification: bytes, product: bytes, template: int) -> tuple[int, bool]:
    """Return when a field of edition 2 is valid, and whether it is some statistic other than a mean."""
    if template in (8, 11):  # over an interval, whose end is given
        end = 35 if template == 8 else 38
        is_mean = product[end + 11] == 0
        return _seconds(_number(product, end, end + 1), *product[end + 1 : end + 6]), not is_mean
    seconds = _seconds(_number(identification, 13, 14), *identification[14:19])
    if template < 2:
        seconds += _signed(product, 19, 22) * SECONDS[2].get(product[17], 0)
    return seconds, False


def _second_lattice(grid: bytes, coding: Coding) -> Lattice:
    angle = _number(grid, 39, 42)
    parts = _number(grid, 43, 46)
    has_own_unit = angle not in (0, 0xFFFFFFFF) and parts not in (0, 0xFFFFFFFF)
    per_degree = parts / angle if has_own_unit else 1e6
    return Lattice(
        rows=_number(grid, 35, 38),
        columns=_number(grid, 31, 34),
        first_lat=_signed(grid, 47, 50) / per_degree,
        first_lon=_signed(grid, 51, 54) / per_degree,
        last_lat=_signed(grid, 56, 59) / per_degree,
        last_lon=_signed(grid, 60, 63) / per_degree,
        is_westward=bool(coding.scan & WESTWARD),
        gaussian=_number(grid, 68, 71) if coding.grid_name == GAUSSIAN else 0,
    )
