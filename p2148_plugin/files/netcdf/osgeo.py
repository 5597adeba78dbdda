"""NetCDF through GDAL's multidimensional interface. Failures are OSError."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...basics.arrays import Array, length
from ..gdal_calls import gdal_errors, present
from .types import Variable, in_library_thread

_ALL = ["SHOW_ALL=YES"]


class File:
    def __init__(self, path: Path) -> None:
        self._arrays: dict[str, Any] = {}
        self.variables: dict[str, Variable] = {}
        with gdal_errors(strict=False):
            # Without the prefix, GDAL takes NetCDF-4 for NetCDF only if the name ends in .nc.
            self._dataset = present(gdal.OpenEx(f'NETCDF:"{path}"', gdal.OF_MULTIDIM_RASTER, ["netCDF"]))
            root = present(self._dataset.GetRootGroup())
            self.attributes = _attributes(root)
            self._add(root, "")

    def close(self) -> None:
        self._arrays.clear()
        self._dataset = None

    def _add(self, group: Any, prefix: str) -> None:
        for short_name in group.GetMDArrayNames(_ALL) or []:
            name, array = prefix + short_name, present(group.OpenMDArray(short_name))
            kind = array.GetDataType().GetClass()
            if kind in (gdal.GEDTC_NUMERIC, gdal.GEDTC_STRING):
                self._arrays[name] = array
                sizes = {
                    dimension.GetFullName().lstrip("/"): dimension.GetSize() for dimension in array.GetDimensions()
                }
                chunks = {dimension: size for dimension, size in zip(sizes, array.GetBlockSize()) if size}
                read = partial(in_library_thread, self._read, name)
                self.variables[name] = Variable(
                    name, sizes, chunks, _attributes(array), read, kind == gdal.GEDTC_STRING
                )
        for name in group.GetGroupNames() or []:
            self._add(present(group.OpenGroup(name)), f"{prefix}{name}/")

    def _read(self, name: str, window: list[slice]) -> Array:
        shape = [length(span) for span in window]
        with gdal_errors():
            array = self._arrays[name]
            raw = present(array.Read(array_start_idx=[span.start for span in window], count=shape))
            if isinstance(raw, list):
                return np.array([text or "" for text in raw], object).reshape(shape)
            kind = gdal.GetDataTypeName(array.GetDataType().GetNumericDataType()).lower().replace("byte", "uint8")
        return np.frombuffer(raw if isinstance(raw, bytearray) else bytearray(raw), kind).reshape(shape)


def _attributes(owner: Any) -> dict[str, object]:
    return {attribute.GetName(): attribute.Read() for attribute in owner.GetAttributes(_ALL)}
