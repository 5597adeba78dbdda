"""NetCDF through the netCDF4 package, for installs by pip. Failures are OSError."""

from __future__ import annotations

import mmap
import sys
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4

from ...basics.arrays import Floats
from .types import Variable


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
        stored = self._dataset.variables.items()
        self.variables = {name: _described(v) for name, v in stored if getattr(v.dtype, "kind", "O") in "iuf"}

    def close(self) -> None:
        self._dataset.close()


def _described(variable: Any) -> Variable:
    chunking = variable.chunking()
    chunks = dict(zip(variable.dimensions, chunking)) if isinstance(chunking, list) else {}
    attributes = {name: variable.getncattr(name) for name in variable.ncattrs()}
    sizes = dict(zip(variable.dimensions, variable.shape))
    return Variable(variable.name, sizes, chunks, attributes, partial(_read, variable))


def _read(variable: Any, window: list[slice]) -> Floats:
    try:
        return variable[tuple(window)] if window else variable[...]
    except RuntimeError as error:
        raise OSError(str(error)) from error
