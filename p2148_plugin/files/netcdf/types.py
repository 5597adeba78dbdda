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
    """The NetCDF library is not thread-safe, and version 4.9.0 floods stderr from any thread but its first."""
    return _library_thread.submit(call, *arguments).result()


@dataclass(frozen=True, eq=False)
class Variable:
    """Within a group, its name and those of its dimensions begin with the group's, as in data_01/time."""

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

    @property
    def packing(self) -> tuple[float, float]:
        """Scale and offset."""
        return [*self.numbers("scale_factor"), 1][0] or 1, [*self.numbers("add_offset"), 0][0]

    @property
    def is_unsigned(self) -> bool:
        return self.text("_Unsigned").lower() == "true"

    def stored(self, where: Where | None = None) -> Array:
        """Dimensions that `where` does not name are read whole."""
        window = [(where or {}).get(name, slice(0, size)) for name, size in self.sizes.items()]
        if any(span.start == span.stop for span in window):
            return np.empty([span.stop - span.start for span in window])
        values = np.asarray(self.read_stored(window))
        return (
            values.view(values.dtype.str.replace("i", "u")) if self.is_unsigned and values.dtype.kind == "i" else values
        )

    def read(self, where: Where | None = None, dtype: type = np.float64) -> Floats:
        """Unpacked, with NaN for missing values."""
        stored = self.stored(where)
        fills = self.numbers("_FillValue")
        if not fills and stored.dtype.str[1:] in _DEFAULT_FILLS:
            fills = [_DEFAULT_FILLS[stored.dtype.str[1:]]]
        values: Floats = stored.astype(dtype, copy=False)
        if (
            not fills
            and stored.dtype.kind == "f"
            and values.size
            and np.fmax.reduce(values, None) > _DEFAULT_FLOAT_FILL
        ):
            values[values > _DEFAULT_FLOAT_FILL] = np.nan
        for fill in {*fills, *self.numbers("missing_value")}:
            if stored.dtype.kind == "u" and fill < 0:
                fill += 256**stored.itemsize
            elif stored.dtype.kind == "f" and stored.itemsize == 4 and abs(fill) < 3.4e38:
                fill = float(np.float32(fill))  # the attribute may be a double
            unpacked(values, fill, None, None)
        return unpacked(values, None, *self.packing)


class Opened(NamedTuple):
    variables: dict[str, Variable]
    attributes: dict[str, object]
