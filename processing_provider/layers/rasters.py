"""A raster layer as QGIS shows it: with its assigned CRS and the nodata values set in its properties."""

from __future__ import annotations

from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsRectangle

from ...p2148_plugin.basics.arrays import Floats, Mask, length
from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.basics.i18n import tr
from ...p2148_plugin.desktop.values import wkt_of
from ...p2148_plugin.files.raster.adapter import open_raster
from ...p2148_plugin.files.raster.geographic import GeographicRaster, RasterOpener, open_geographic
from ...p2148_plugin.files.raster.types import Band, Frame
from ..call import Call

_TYPES = {1: "u1", 2: "u2", 3: "i2", 4: "u4", 5: "i4", 6: "f4", 7: "f8", 14: "i1"}  # by Qgis.DataType


def raster_input(call: Call, name: str) -> RasterOpener:
    layer = call.algorithm.parameterAsRasterLayer(call.parameters, name, call.context)
    if layer is None:
        return partial(open_geographic, call.text(name))  # which says what is wrong with it
    pixels = _LayerPixels(layer)
    return lambda: nullcontext(GeographicRaster(pixels.name, pixels))


class _LayerPixels:
    def __init__(self, layer: Any) -> None:
        original = layer.dataProvider()
        self.frame = _frame_of(layer)
        self.name = layer.name()
        self.band_count = layer.bandCount()
        self.tags: dict[str, str] = {}
        self._bands = [Band()] * self.band_count
        self._provider = original.clone()
        # We apply the user's nodata ranges ourselves, because a block does not give its own mask in bulk.
        self._nodata_ranges = []
        for number in range(1, self.band_count + 1):
            self._nodata_ranges.append(original.userNoDataValues(number))
            self._provider.setUserNoDataValue(number, [])
            self._provider.setUseSourceNoDataValue(number, original.useSourceNoDataValue(number))
        if layer.providerType() == "gdal":
            self._read_labels(layer.source())

    def _read_labels(self, source: str) -> None:
        """Take the tags and the bands' descriptions from the file, if it opens. QGIS does not give them."""
        with suppress(OSError), open_raster(source) as file:
            self.name = source
            self.tags = file.tags
            self._bands[: file.band_count] = [file.band(index) for index in range(file.band_count)]

    def band(self, index: int) -> Band:
        return self._bands[index]

    def read(self, index: int, rows: slice, columns: slice) -> Floats:
        left, width, _, top, _, height = self.frame.transform
        window = QgsRectangle(
            left + columns.start * width,
            top + rows.stop * height,
            left + columns.stop * width,
            top + rows.start * height,
        )
        block = self._provider.block(index + 1, window, length(columns), length(rows))
        kind = block.dataType()
        stored = _TYPES.get(int(getattr(kind, "value", kind)))
        if not block.isValid() or stored is None:
            raise OSError(tr("its cells cannot be read as numbers"))
        with np.errstate(over="ignore"):
            values = np.frombuffer(bytes(block.data()), stored).astype(np.float32).reshape(length(rows), -1)
            if block.hasNoDataValue():
                values[values == np.float32(block.noDataValue())] = np.nan
            for span in self._nodata_ranges[index]:
                values[_is_within(values, span)] = np.nan
        return values


def _frame_of(layer: Any) -> Frame:
    provider = layer.dataProvider()
    rows = provider.ySize()
    columns = provider.xSize()
    if not rows or not columns:
        raise InputError("The layer '{name}' has no cells of its own. Save it as a GeoTIFF.", name=layer.name())
    extent = provider.extent()
    transform = (extent.xMinimum(), extent.width() / columns, 0, extent.yMaximum(), 0, -extent.height() / rows)
    crs = wkt_of(layer.crs()) if layer.crs().isValid() else ""
    return Frame(rows=rows, columns=columns, transform=tuple(round(number, 12) for number in transform), crs=crs)


def _is_within(values: Floats, span: Any) -> Mask:
    """Tell which values lie in a QgsRasterRange. An open end is NaN, which no value is below or above."""
    low = np.float32(span.min())
    high = np.float32(span.max())
    inside = ~(values < low) & ~(values > high)
    if not span.contains(span.min()):
        inside &= values != low
    if not span.contains(span.max()):
        inside &= values != high
    return inside
