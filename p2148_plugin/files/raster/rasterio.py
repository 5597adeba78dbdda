"""The raster back end on rasterio, for installs by pip. Failures are OSError."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
import rasterio.warp
from rasterio._err import CPLE_BaseError
from rasterio.crs import CRS
from rasterio.errors import CRSError, RasterioError
from rasterio.windows import Window

from ...basics.arrays import Floats
from .types import Band, Crs, Frame, Transformer, unpacked

_CACHE_BYTES = 64 << 20  # rasterio cannot flush, so a small cache is what bounds memory
_EQUATORIAL_RADIUS = 6378137.0  # m, WGS 84


@contextmanager
def _errors() -> Iterator[None]:
    try:
        with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
            yield
    except (RasterioError, CRSError, CPLE_BaseError) as error:
        raise OSError(str(error.__cause__ or error)) from error


class Reader:
    def __init__(self, source: Path | str | bytes) -> None:
        with _errors(), ExitStack() as opened:
            name = opened.enter_context(rasterio.MemoryFile(source)).name if isinstance(source, bytes) else source
            self._dataset = dataset = rasterio.open(name)
            self.variables = [name.rpartition(":")[2] for name in dataset.subdatasets]
            opened.callback(dataset.close)
            crs = dataset.crs.to_wkt() if dataset.crs else ""
            self.frame = Frame(dataset.height, dataset.width, dataset.transform.to_gdal(), crs)
            self.band_count, self.tags = dataset.count, dataset.tags()
            # Each of these properties visits every band, and a GRIB file has thousands.
            self._names = list(zip(dataset.descriptions, dataset.units))
            self._packing = list(zip(dataset.nodatavals, dataset.scales, dataset.offsets))
            self._opened = opened.pop_all()

    def band(self, index: int) -> Band:
        name, unit = self._names[index]
        return Band(name or "", unit or "", self._dataset.tags(index + 1))

    def read(self, index: int, rows: slice, columns: slice) -> Floats:
        with _errors():
            # The public `read` checks every band on each call, which is quadratic in a GRIB file's length.
            values = np.empty((1, rows.stop - rows.start, columns.stop - columns.start), np.float32)
            self._dataset._read([index + 1], values, Window.from_slices(rows, columns), "float32")
        return unpacked(values[0], *self._packing[index])

    def tile_shape(self) -> tuple[int, int]:
        return self._dataset.block_shapes[0]

    def tiff_item(self, index: int, name: str) -> str | None:
        return self._dataset.get_tag_item(name, "TIFF", bidx=index + 1)

    def close(self) -> None:
        self._opened.close()


class Writer:
    def __init__(
        self, path: Path, frame: Frame, bands: Sequence[Band], tags: dict[str, str], options: dict[str, str]
    ) -> None:
        with _errors():
            self._dataset = rasterio.open(
                path,
                "w",
                driver="GTiff",
                width=frame.columns,
                height=frame.rows,
                count=len(bands),
                dtype="float32",
                nodata=math.nan,
                crs=CRS.from_user_input(frame.crs),
                transform=rasterio.Affine.from_gdal(*frame.transform),
                **options,
            )
            self._dataset.update_tags(**tags)
            for number, band in enumerate(bands, 1):
                self._dataset.set_band_description(number, band.name)
                self._dataset.set_band_unit(number, band.unit)
                self._dataset.update_tags(number, **band.tags)

    def write(self, block: Floats, row: int, column: int) -> None:
        with _errors():
            self._dataset.write(block, window=Window(column, row, block.shape[2], block.shape[1]))

    def close(self) -> None:
        with _errors():
            self._dataset.close()


def copy_as_cog(source: Path, target: Path, options: dict[str, str], _carry_on: object) -> None:
    """Copy a raster as a cloud-optimised GeoTIFF. rasterio reports no progress here."""
    with _errors():
        rasterio.shutil.copy(source, target, driver="COG", **options)


def describe_crs(text: str) -> Crs:
    with _errors():
        try:
            crs = CRS.from_user_input(text)
        except ValueError as error:
            raise OSError(str(error)) from error
        if not crs.is_geographic and not crs.is_projected:
            raise OSError("it is neither geographic nor projected")
        unit = crs.units_factor[1] * (_EQUATORIAL_RADIUS if crs.is_geographic else 1)
        is_wgs84 = crs in (CRS.from_epsg(4326), CRS.from_user_input("OGC:CRS84"))
        return Crs(crs.to_wkt(version="WKT2_2019"), crs.is_geographic, is_wgs84, unit)


def transformer(source: str, target: str) -> Transformer:
    source_crs, target_crs = CRS.from_user_input(source), CRS.from_user_input(target)

    def transform(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        with _errors():
            moved = np.array(rasterio.warp.transform(source_crs, target_crs, x.tolist(), y.tolist()))
        return moved[0], moved[1]

    return transform
