"""A GRIB field's values. Simple packing is read here, a few rows in place; GDAL decodes the others whole."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ...basics.arrays import Floats
from ..raster.adapter import open_raster
from ..raster.types import Frame, Reader
from .accepted import undecodable
from .fields import Place
from .lattice import Lattice

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MOST_NODES = 200_000_000


def is_read_in_place(place: Place) -> bool:
    return bool(place.data and not place.bitmap)


def read_rows(file: BinaryIO, place: Place, lattice: Lattice | None, rows: slice) -> Floats:
    """Read rows as Float32, with NaN for gaps. Without a lattice, they are in the order of `frame_of`."""
    if lattice and not 0 < lattice.rows * lattice.columns <= _MOST_NODES:
        raise OSError("its grid is empty, or has more than 200 million nodes")
    if not place.data or not lattice:
        return _by_gdal(file, place, lattice)[rows]
    first, last = rows.start * lattice.columns, rows.stop * lattice.columns
    if not place.bitmap:
        return _unpacked(file, place, first, last - first).reshape(-1, lattice.columns)
    present = np.unpackbits(_bytes(file, place, place.bitmap, -(-last // 8)), count=last).view(bool)
    values = np.full(last - first, np.nan, np.float32)
    values[present[first:]] = _unpacked(file, place, int(present[:first].sum()), int(present[first:].sum()))
    return values.reshape(-1, lattice.columns)


def frame_of(file: BinaryIO, place: Place) -> Frame:
    with _opened_by_gdal(file, place) as reader:
        return reader.frame


@contextmanager
def _opened_by_gdal(file: BinaryIO, place: Place) -> Iterator[Reader]:
    message = _bytes(file, place, place.start, place.size).tobytes()
    try:
        with open_raster(message) as reader:
            yield reader
    except OSError as error:
        raise undecodable() from error


def _bytes(file: BinaryIO, place: Place, at: int, count: int) -> NDArray[np.uint8]:
    if at + count > place.start + place.size:
        raise OSError("a message has fewer values than its grid")
    file.seek(at)
    content = file.read(count)
    if len(content) < count:
        raise OSError("a message is cut short")
    return np.frombuffer(content, np.uint8)


def _unpacked(file: BinaryIO, place: Place, first: int, count: int) -> Floats:
    bits, (skipped, lead) = place.bits, divmod(int(first) * place.bits, 8)
    if not bits:
        return np.full(count, place.reference, np.float32)
    raw = _bytes(file, place, place.data + skipped, -(-(lead + int(count) * bits) // 8))
    if bits in (8, 16, 32):
        values = raw.view(f">u{bits // 8}").astype(np.float32)
    else:  # the eight bytes from where each number begins hold all of it
        words = np.ndarray(len(raw), ">u8", np.append(raw, np.zeros(8, np.uint8)), strides=(1,))
        starts = lead + np.arange(count) * bits
        shifted = words[starts >> 3] << (starts & 7).astype(np.uint64)
        values = (shifted >> np.uint64(64 - bits)).astype(np.float32)
    with np.errstate(all="ignore"):
        values *= np.float32(place.step)
        values += np.float32(place.reference)
    return values


def _by_gdal(file: BinaryIO, place: Place, lattice: Lattice | None) -> Floats:
    with _opened_by_gdal(file, place) as reader:
        frame = reader.frame
        if place.number >= reader.band_count or (lattice and (frame.rows, frame.columns) != lattice[:2]):
            raise OSError("GDAL cannot decode a message")
        values = reader.read(place.number, slice(0, frame.rows), slice(0, frame.columns))
    if lattice is None:
        return values
    # GDAL puts north up, and may begin a global grid at 180° W.
    left, width = frame.transform[:2]
    shift = round((left + width / 2 - lattice.first_lon + width / 4) % 360 / width - 0.25) if frame.columns > 1 else 0
    return np.roll(values[:: 1 if lattice.first_lat >= lattice.last_lat else -1], shift, axis=1)
