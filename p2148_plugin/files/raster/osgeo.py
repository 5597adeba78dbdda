"""The raster back end on `osgeo`, as QGIS ships it. Failures are OSError."""

from __future__ import annotations

import math
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable

import numpy as np
from osgeo import gdal, osr

from ...basics.arrays import Floats, length
from ..gdal_calls import gdal_errors, present
from .types import WGS84, Band, Crs, Frame, Transformer, unpacked


class Reader:
    def __init__(self, source: Path | str | bytes) -> None:
        self._memory_file = f"/vsimem/p2148-{uuid.uuid4().hex}.tif" if isinstance(source, bytes) else None
        with gdal_errors(strict=False):
            if self._memory_file:
                gdal.FileFromMemBuffer(self._memory_file, source)
            try:
                self._dataset = present(gdal.Open(self._memory_file or str(source)))
            except RuntimeError:
                self.close()
                raise
            self.band_count = self._dataset.RasterCount
            self.tags = self._dataset.GetMetadata()

    @property
    def frame(self) -> Frame:
        dataset = self._dataset
        with gdal_errors(strict=False):
            return Frame(dataset.RasterYSize, dataset.RasterXSize, dataset.GetGeoTransform(), dataset.GetProjection())

    @property
    def variables(self) -> list[str]:
        return [name.rpartition(":")[2] for name, _ in self._dataset.GetSubDatasets()]

    def band(self, index: int) -> Band:
        with gdal_errors(strict=False):
            band = self._dataset.GetRasterBand(index + 1)
            return Band(band.GetDescription(), band.GetUnitType(), band.GetMetadata())

    def read(self, index: int, rows: slice, columns: slice) -> Floats:
        with gdal_errors(strict=False):
            band = self._dataset.GetRasterBand(index + 1)
            window = (columns.start, rows.start, length(columns), length(rows))
            raw = present(band.ReadRaster(*window, buf_type=gdal.GDT_Float32))
            band.FlushCache()
            values = np.frombuffer(raw if isinstance(raw, bytearray) else bytearray(raw), np.float32)
            return unpacked(values.reshape(length(rows), -1), band.GetNoDataValue(), band.GetScale(), band.GetOffset())

    def tile_shape(self) -> tuple[int, int]:
        columns, rows = self._dataset.GetRasterBand(1).GetBlockSize()
        return rows, columns

    def tiff_item(self, index: int, name: str) -> str | None:
        return self._dataset.GetRasterBand(index + 1).GetMetadataItem(name, "TIFF")

    def close(self) -> None:
        self._dataset = None
        if self._memory_file:
            gdal.Unlink(self._memory_file)


class Writer:
    def __init__(
        self, path: Path, frame: Frame, bands: Sequence[Band], tags: dict[str, str], options: dict[str, str]
    ) -> None:
        with gdal_errors():
            shape = (frame.columns, frame.rows, len(bands))
            created = gdal.GetDriverByName("GTiff").Create(str(path), *shape, gdal.GDT_Float32, _listed(options))
            self._dataset = present(created)
            self._dataset.SetGeoTransform(frame.transform)
            self._dataset.SetSpatialRef(_reference(frame.crs))
            self._dataset.SetMetadata(tags)
            for number, band in enumerate(bands, 1):
                target = self._dataset.GetRasterBand(number)
                target.SetDescription(band.name)
                target.SetUnitType(band.unit)
                target.SetMetadata(band.tags)
                target.SetNoDataValue(math.nan)

    def write(self, block: Floats, row: int, column: int) -> None:
        with gdal_errors():
            for number, plane in enumerate(block, 1):
                band = self._dataset.GetRasterBand(number)
                band.WriteRaster(column, row, plane.shape[1], plane.shape[0], memoryview(plane).cast("B"))
                # Otherwise finished tiles pile up in GDAL's cache, which is 5 % of the machine's memory.
                band.FlushCache()

    def close(self) -> None:
        with gdal_errors():
            try:
                self._dataset.FlushCache()
            finally:
                self._dataset = None


def copy_as_cog(source: Path, target: Path, options: dict[str, str], carry_on: Callable[[float], bool]) -> None:
    with gdal_errors():
        present(
            gdal.Translate(
                str(target),
                str(source),
                format="COG",
                creationOptions=_listed(options),
                callback=lambda fraction, *_: int(carry_on(fraction)),
            )
        )


def describe_crs(text: str) -> Crs:
    with gdal_errors(strict=False):
        reference = _reference(text)
        geographic = bool(reference.IsGeographic())
        if not geographic and not reference.IsProjected():
            raise OSError("it is neither geographic nor projected")
        unit = reference.GetAngularUnits() * reference.GetSemiMajor() if geographic else reference.GetLinearUnits()
        same = reference.IsSame(_reference(WGS84), ["CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS"])
        return Crs(reference.ExportToWkt(["FORMAT=WKT2_2018"]), geographic, bool(same), unit)


def transformer(source: str, target: str) -> Transformer:
    with gdal_errors(strict=False):
        transformation = present(osr.CreateCoordinateTransformation(_reference(source), _reference(target)))

    def transform(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        with gdal_errors(strict=False):
            moved = np.array(transformation.TransformPoints(np.column_stack([x, y]).tolist()))
        return moved[:, 0], moved[:, 1]

    return transform


def _reference(text: str) -> Any:
    reference = osr.SpatialReference()
    if reference.SetFromUserInput(text) != 0:
        raise RuntimeError("PROJ does not know it")
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def _listed(options: dict[str, str]) -> list[str]:
    return [f"{key}={value}" for key, value in options.items()]
