"""NetCDF through GDAL's multidimensional interface. Failures are OSError."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...basics.arrays import Floats, length
from ..gdal_calls import gdal_errors, present
from .types import Variable


class File:
    def __init__(self, path: Path) -> None:
        self._arrays: dict[str, Any] = {}
        self.variables: dict[str, Variable] = {}
        with gdal_errors(strict=False):
            # Without the prefix, GDAL takes NetCDF-4 for NetCDF only if the name ends in .nc.
            self._dataset = present(gdal.OpenEx(f'NETCDF:"{path}"', gdal.OF_MULTIDIM_RASTER, ["netCDF"]))
            group = present(self._dataset.GetRootGroup())
            for name in group.GetMDArrayNames(["SHOW_ALL=YES"]) or []:
                array = present(group.OpenMDArray(name))
                if array.GetDataType().GetClass() == gdal.GEDTC_NUMERIC:
                    self._arrays[name] = array
                    self.variables[name] = self._described(name, array)

    def close(self) -> None:
        self._arrays.clear()
        self._dataset = None

    def _described(self, name: str, array: Any) -> Variable:
        sizes = {dimension.GetName(): dimension.GetSize() for dimension in array.GetDimensions()}
        chunks = {dimension: size for dimension, size in zip(sizes, array.GetBlockSize()) if size}
        attributes = {attribute.GetName(): attribute.Read() for attribute in array.GetAttributes(["SHOW_ALL=YES"])}
        return Variable(name, sizes, chunks, attributes, partial(self._read, name))

    def _read(self, name: str, window: list[slice]) -> Floats:
        shape = [length(span) for span in window]
        with gdal_errors():
            array = self._arrays[name]
            raw = present(array.Read(array_start_idx=[span.start for span in window], count=shape))
            kind = gdal.GetDataTypeName(array.GetDataType().GetNumericDataType()).lower().replace("byte", "uint8")
        return np.frombuffer(raw if isinstance(raw, bytearray) else bytearray(raw), kind).reshape(shape)
