"""What the two NetCDF back ends have in common."""

from __future__ import annotations

import math
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ...basics.arrays import Array, Floats, T
from ..raster.types import unpacked

_library_thread = ThreadPoolExecutor(1, "p2148-netcdf")
# What the library leaves where nothing was written (NetCDF User Guide). Bytes have none.
_DEFAULT_FILLS = {"i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295, "i8": -9223372036854775806}
_DEFAULT_FLOAT_FILL = 9.96e36
Where = Mapping[str, slice]


def in_library_thread(call: Callable[..., T], *arguments: object) -> T:
    """Make a call in the one thread that uses the NetCDF library.

    The library is not thread-safe, and version 4.9.0 floods stderr from any thread but its first.
    """
    return _library_thread.submit(call, *arguments).result()


@dataclass(frozen=True, eq=False)
class Variable:
    """An array in a file. In a group, its name and its dimensions' begin with the group's, as in data_01/time."""

    name: str
    sizes: dict[str, int]  # by dimension, in order
    chunks: dict[str, int]  # empty if it is contiguous
    attributes: dict[str, object]  # text, Python numbers, or sequences of them
    read_stored: Callable[[list[slice]], Array]
    is_text: bool = False

    @property
    def short_name(self) -> str:
        return self.name.rpartition("/")[2]

    @property
    def size(self) -> int:
        return math.prod(self.sizes.values())

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute) or "").strip()

    def numbers(self, attribute: str) -> list[float]:
        value = self.attributes.get(attribute)
        listed = value if isinstance(value, (list, tuple)) else [value]
        return [number for number in listed if isinstance(number, (int, float))]

    def number(self, attribute: str, default: float) -> float:
        return next(iter(self.numbers(attribute)), default)

    def has_dimensions_of(self, other: Variable) -> bool:
        return self.sizes.keys() == other.sizes.keys()

    @property
    def packing(self) -> tuple[float, float]:
        """The scale and the offset that turn a stored number into what it stands for."""
        scale = self.number("scale_factor", 1) or 1
        return scale, self.number("add_offset", 0)

    @property
    def is_unsigned(self) -> bool:
        return self.text("_Unsigned").lower() == "true"

    def stored(self, where: Where | None = None) -> Array:
        """Read the values as they are stored. Dimensions that `where` does not name are read whole."""
        where = where or {}
        window = [where.get(name, slice(0, size)) for name, size in self.sizes.items()]
        if any(span.start == span.stop for span in window):
            return np.empty([span.stop - span.start for span in window])
        values = np.asarray(self.read_stored(window))
        if self.is_unsigned and values.dtype.kind == "i":
            return values.view(values.dtype.str.replace("i", "u"))
        return values

    def read(self, where: Where | None = None, dtype: type = np.float64) -> Floats:
        """Read the values unpacked, with NaN for those that are missing."""
        stored = self.stored(where)
        values: Floats = stored.astype(dtype, copy=False)
        fills = self.numbers("_FillValue")
        type_code = stored.dtype.str[1:]
        if not fills and type_code in _DEFAULT_FILLS:
            fills = [_DEFAULT_FILLS[type_code]]
        if not fills and stored.dtype.kind == "f":
            _blank_default_float_fill(values)
        for fill in {*fills, *self.numbers("missing_value")}:
            unpacked(values, nodata=_as_stored(fill, stored), scale=None, offset=None)
        scale, offset = self.packing
        return unpacked(values, nodata=None, scale=scale, offset=offset)


def _blank_default_float_fill(values: Floats) -> None:
    if values.size and np.fmax.reduce(values, None) > _DEFAULT_FLOAT_FILL:
        values[values > _DEFAULT_FLOAT_FILL] = np.nan


def _as_stored(fill: float, stored: Array) -> float:
    """Return a fill value as the stored type holds it. Its attribute may be signed, or a double."""
    if stored.dtype.kind == "u" and fill < 0:
        return float(fill + 256**stored.itemsize)
    if stored.dtype.kind == "f" and stored.itemsize == 4 and abs(fill) < 3.4e38:
        return float(np.float32(fill))
    return fill


class Opened(NamedTuple):
    variables: dict[str, Variable]
    attributes: dict[str, object]
