"""The raster adapter: GeoTIFF and coordinate systems on `osgeo` where there is one, else on rasterio."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import lru_cache
from itertools import product
from pathlib import Path
from types import ModuleType
from typing import Callable

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ..backends import backend_of
from ..staging import check_can_grow
from .types import Band, Crs, Frame, Reader, Transformer, Writer

TILE = 256
# The fastest level, because compression is most of a render's time.
COMPRESSION = {"COMPRESS": "DEFLATE", "PREDICTOR": "3", "ZLEVEL": "1"}


def backend() -> ModuleType:
    return backend_of("raster")


def open_raster(source: Path | str | bytes) -> closing[Reader]:
    """Open a file, a name that GDAL knows, or a file's content. A failure here or in reading is an OSError."""
    return closing(backend().Reader(source))


@contextmanager
def create_geotiff(
    path: Path,
    frame: Frame,
    bands: Sequence[Band],
    tags: dict[str, str],
    *,
    compress: bool = True,
    threaded: bool = False,
    tile: int = TILE,
) -> Iterator[Writer]:
    """Create a tiled Float32 GeoTIFF whose nodata is NaN. Write whole tiles, each once."""
    options = {"TILED": "YES", "BLOCKXSIZE": str(tile), "BLOCKYSIZE": str(tile), "INTERLEAVE": "BAND"}
    options["BIGTIFF"] = "IF_SAFER"
    if compress:
        options.update(COMPRESSION, NUM_THREADS="ALL_CPUS" if threaded else "1")
    writer = backend().Writer(path, frame, bands, tags, options)
    try:
        yield writer
    except BaseException:
        with suppress(OSError):
            writer.close()
        raise
    writer.close()
    _check_complete(path)


def write_geotiff(path: Path, frame: Frame, bands: Sequence[Band], tags: dict[str, str], values: Floats) -> None:
    with create_geotiff(path, frame, bands, tags) as writer:
        writer.write(np.ascontiguousarray(values, np.float32).reshape(len(bands), frame.rows, frame.columns), 0, 0)


def copy_as_cog(source: Path, target: Path, compress: bool, carry_on: Callable[[float], bool]) -> None:
    # Nearest keeps overviews to values that occur, which a band of flags needs.
    options = {"BIGTIFF": "IF_SAFER", "NUM_THREADS": "ALL_CPUS", "RESAMPLING": "NEAREST", "COMPRESS": "NONE"}
    if compress:
        options.update(COMPRESS="DEFLATE", PREDICTOR="YES", LEVEL="1")
    backend().copy_as_cog(source, target, options, carry_on)
    _check_complete(target)


def _check_complete(path: Path) -> None:
    """Refuse a file that is cut short. On a full disk, rasterio and GDAL 3.10 can close one without any error."""
    check_can_grow(path)
    file_size = path.stat().st_size
    with open_raster(path) as reader:
        frame, (height, width) = reader.frame, reader.tile_shape()
        for index, y, x in product(
            range(reader.band_count), range(0, frame.rows, height), range(0, frame.columns, width)
        ):
            offset, size = (
                int(reader.tiff_item(index, f"BLOCK_{item}_{x // width}_{y // height}") or 0)
                for item in ("OFFSET", "SIZE")
            )
            if not size or offset + size > file_size:
                raise OSError("the file is incomplete")


@lru_cache(maxsize=16)
def describe_crs(text: str) -> Crs:
    try:
        return backend().describe_crs(text)
    except OSError as error:
        raise InputError(
            "The CRS '{crs}' cannot be used ({cause}). Give one such as EPSG:4326.", crs=text[:80], cause=error
        ) from error


def transformer(source: str, target: str) -> Transformer:
    """Make a transformer between two CRSs. Only one thread may use it."""
    try:
        all_or_nothing = backend().transformer(source, target)
    except OSError as error:
        raise InputError("This CRS cannot be related to WGS 84 ({cause}). Choose another.", cause=error) from error

    def transform(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if not len(x):
            return x, y
        try:
            return all_or_nothing(x, y)
        except OSError:
            # One point off the Earth can fail the whole call: find out which.
            if len(x) == 1:
                return np.full(1, np.inf), np.full(1, np.inf)
            half = len(x) // 2
            moved = np.hstack([transform(x[:half], y[:half]), transform(x[half:], y[half:])])
            return moved[0], moved[1]

    return transform
