"""What the two NetCDF back ends have in common."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...basics.arrays import Floats, T
from ..raster.types import unpacked

_library_thread = ThreadPoolExecutor(1, "p2148-netcdf")


def in_library_thread(call: Callable[..., T], *arguments: object) -> T:
    """The NetCDF library is not thread-safe, and version 4.9.0 floods stderr from any thread but its first."""
    return _library_thread.submit(call, *arguments).result()


@dataclass(frozen=True)
class Variable:
    name: str
    sizes: dict[str, int]  # by dimension, in order
    chunks: dict[str, int]  # empty if it is contiguous
    attributes: dict[str, object]
    read_stored: Callable[[list[slice]], Floats]

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute) or "").strip()

    def read(self, where: dict[str, slice] | None = None, dtype: type = np.float64) -> Floats:
        """Unpacked, with NaN for missing values. Dimensions that `where` does not name are read whole."""
        window = [(where or {}).get(name, slice(0, size)) for name, size in self.sizes.items()]
        if any(span.start == span.stop for span in window):
            return np.empty([span.stop - span.start for span in window], dtype)
        values = np.asarray(in_library_thread(self.read_stored, window))
        values = unpacked(values.astype(dtype, copy=False), self._number("missing_value"), None, None)
        return unpacked(values, *map(self._number, ("_FillValue", "scale_factor", "add_offset")))

    def _number(self, attribute: str) -> float | None:
        value = self.attributes.get(attribute)
        return None if value is None or isinstance(value, str) else float(np.asarray(value).flat[0])
