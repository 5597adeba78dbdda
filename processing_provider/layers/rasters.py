"""A raster layer as QGIS shows it: with its assigned CRS and the nodata values set in its properties."""

from __future__ import annotations

from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsRectangle

from ...p2148_plugin.basics.arrays import Floats, length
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
        rows, columns, extent = original.ySize(), original.xSize(), original.extent()
        if not rows or not columns:
            raise InputError("The layer '{name}' has no cells of its own. Save it as a GeoTIFF.", name=layer.name())
        self.name, self.band_count = layer.name(), layer.bandCount()
        numbers = range(1, self.band_count + 1)
        # Applied here, because a block does not give its own mask in bulk.
        self._nodata = [original.userNoDataValues(number) for number in numbers]
        self._provider = original.clone()
        for number in numbers:
            self._provider.setUserNoDataValue(number, [])
            self._provider.setUseSourceNoDataValue(number, original.useSourceNoDataValue(number))
        crs = wkt_of(layer.crs()) if layer.crs().isValid() else ""
        transform = (extent.xMinimum(), extent.width() / columns, 0, extent.yMaximum(), 0, -extent.height() / rows)
        self.frame = Frame(rows, columns, tuple(round(number, 12) for number in transform), crs)
        self.tags: dict[str, str] = {}
        self._bands = [Band()] * self.band_count
        if layer.providerType() == "gdal":
            with suppress(OSError), open_raster(layer.source()) as file:
                self.name, self.tags = layer.source(), file.tags
                self._bands = [file.band(index) for index in range(file.band_count)] + self._bands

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
            for span in self._nodata[index]:
                low, high = np.float32(span.min()), np.float32(span.max())  # NaN for an open end
                inside = ~(values < low) & ~(values > high)
                for end, number in ((low, span.min()), (high, span.max())):
                    if not span.contains(number):
                        inside &= values != end
                values[inside] = np.nan
        return values
