"""NetCDF through the netCDF4 package, for installs by pip. Failures are OSError."""

from __future__ import annotations

import mmap
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ...basics.arrays import Array
from .types import Variable, in_library_thread


class File:
    def __init__(self, path: Path) -> None:
        if sys.platform == "win32" and not str(path).isascii():
            # The library cannot open such a name there (netcdf4-python #941), but it can read the file's pages.
            with path.open("rb") as file:
                pages = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if path.stat().st_size else b"\0"
            self._dataset = netCDF4.Dataset("mapped.nc", memory=pages)
        else:
            self._dataset = netCDF4.Dataset(str(path))
        self._dataset.set_auto_maskandscale(False)
        self._dataset.set_auto_chartostring(False)
        self.attributes = _attributes(self._dataset)
        self.variables = {variable.name: variable for variable in _variables(self._dataset)}

    def close(self) -> None:
        self._dataset.close()


def _variables(group: Any) -> Iterator[Variable]:
    def whole_name(owner: Any, name: str) -> str:
        return f"{owner.path}/{name}".lstrip("/")

    for name, variable in group.variables.items():
        kind = "U" if variable.dtype is str else getattr(variable.datatype, "kind", "O")
        if kind in "iufSU":
            sizes = {whole_name(dimension.group(), dimension.name): dimension.size for dimension in variable.get_dims()}
            if kind == "S" and sizes:
                sizes.popitem()  # the letters
            chunking = variable.chunking()
            chunks = dict(zip(sizes, chunking)) if isinstance(chunking, list) else {}
            read = partial(in_library_thread, _read, variable)
            yield Variable(whole_name(group, name), sizes, chunks, _attributes(variable), read, kind in "SU")
    for inner in group.groups.values():
        yield from _variables(inner)


def _attributes(owner: Any) -> dict[str, object]:
    return {name: np.asarray(owner.getncattr(name)).tolist() for name in owner.ncattrs()}


def _read(variable: Any, window: list[slice]) -> Array:
    try:
        values = np.asarray(variable[tuple(window)] if window else variable[...])
        return netCDF4.chartostring(np.atleast_1d(values), "latin-1") if values.dtype.kind == "S" else values
    except RuntimeError as error:
        raise OSError(str(error)) from error
