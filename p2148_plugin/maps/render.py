"""Maps of the wind, or of the time above a wind, written block by block."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

import numpy as np

from ..basics.arrays import Floats, core_count, spans, value_range
from ..basics.errors import InputError
from ..basics.grid import Grid
from ..basics.i18n import tr, translatable
from ..basics.progress import Progress, ahead
from ..files.raster import adapter as raster
from ..files.raster.types import WGS84, Band, Frame
from ..files.raster.unprojecting import Unprojector
from ..files.sidecars import Ramp, write_style
from ..files.staging import staged
from .framing import MapRequest, frame_for
from .method.curve import Exceedance
from .queries import number_list
from .terrain import TerrainCheck
from .use import MapUse, checked_speed

_BLOCK_VALUES = 1 << 21
_POSITION_TOLERANCE = 4e-7  # of a cell: 4e-5 m/s if neighbouring nodes differ by 100
_OUTSIDE_THE_SET = translatable("The map is empty: its extent lies outside the map set, or off the Earth.")


@dataclass(frozen=True)
class Product:
    """What a map shows. Both functions take latitudes and longitudes, and give an array for each band."""

    title: str
    layer_name: str
    credited: Callable[[str], str]  # adds the source to a title
    grid: Grid  # gives the usual extent and pixel size
    bands: list[Band]
    tags: dict[str, str]
    on_lattice: Callable[[Floats, Floats], Sequence[Floats]]
    at_points: Callable[[Floats, Floats], Sequence[Floats]]
    ramp: Callable[[float, float], Ramp]
    empty_warning: str
    working_values: int  # held for each pixel while it is computed
    threads: int = 1  # that compute, beside those that compress
    terrain: TerrainCheck | None = None  # to be shown the map's places

    @property
    def caption(self) -> str:
        return self.credited(self.title)


def wind_product(use: MapUse, probabilities: Sequence[float]) -> Product:
    if not probabilities:
        raise InputError("Give a probability in percent, from 0.01 to 99.")
    field, unit = use.field, use.scale.unit
    blends = [field.blend(p) * use.scale.factor for p in probabilities]
    bands = [Band(use.wording.wind_title(p), unit, {"PROBABILITY_PERCENT": number_list([p])}) for p in probabilities]
    return Product(
        title=bands[0].name,
        layer_name=use.source.titled(bands[0].name),
        credited=use.source.credited,
        grid=field.grid,
        bands=bands,
        tags={**use.tags, "PROBABILITY_PERCENT": number_list(probabilities)},
        on_lattice=lambda lat, lon: [field.sample_lattice(blend, lat, lon) for blend in blends],
        at_points=lambda lat, lon: [field.sample(blend, lat, lon) for blend in blends],
        ramp=lambda low, high: Ramp(low, high, unit),
        empty_warning=tr(_OUTSIDE_THE_SET),
        terrain=_terrain_of_gusts(use),
        working_values=len(bands),
    )


def exceedance_product(use: MapUse, speed: float | None, hours_band: bool = False) -> Product:
    speed = checked_speed(speed)
    stored_speed = speed / use.scale.factor
    title = use.wording.exceedance_title(speed)
    bands = [Band(title, "%"), Band(tr("Bound: −1 below 0.01 %, 0 on the curve, 1 above 99 %"))]
    if hours_band:
        bands.append(Band(use.wording.hours_title, "h"))

    def planes(found: Exceedance) -> Sequence[Floats]:
        if hours_band:
            return [found.p, found.bound, found.p * (use.hours / 100)]
        return [found.p, found.bound]

    return Product(
        title=title,
        layer_name=use.source.titled(title),
        credited=use.source.credited,
        grid=use.field.grid,
        bands=bands,
        tags={**use.tags, "SPEED": f"{speed:.12g}"},
        on_lattice=lambda lat, lon: planes(use.field.exceedance_lattice(lat, lon, stored_speed)),
        at_points=lambda lat, lon: planes(use.field.exceedance(lat, lon, np.full(len(lat), stored_speed))),
        ramp=lambda low, high: Ramp(low, high, "%", shares=True),
        empty_warning=tr(_OUTSIDE_THE_SET),
        terrain=_terrain_of_gusts(use),
        working_values=len(bands),
        threads=min(core_count(), 3),
    )


def _terrain_of_gusts(use: MapUse) -> TerrainCheck | None:
    """Return the check that a map of gusts gets. Nearly every map holds some land, so a height alone gets none."""
    return use.terrain if use.scale.gust else None


def render(product: Product, request: MapRequest, target: Path, progress: Progress) -> None:
    check_geotiff_name(target)
    frame = frame_for(request, product.grid, progress)
    progress.info("Rendering {columns} × {rows} pixels.", columns=frame.columns, rows=frame.rows)
    if product.terrain and product.terrain.is_pending:
        product.terrain.check(*_places_across(frame))
    with staged(target) as path:
        if request.cloud_optimized:
            draft = path.with_name("draft-" + path.name)
            low, high = _write(product, frame, draft, request.compress, progress.part(0, 0.6))
            try:
                raster.copy_as_cog(draft, path, request.compress, progress.part(0.6, 1).carry_on)
            finally:
                progress.check()  # GDAL reports a cancel as a failure
            draft.unlink()
        else:
            low, high = _write(product, frame, path, request.compress, progress)
        if np.isnan(low):
            progress.on_warning(product.empty_warning)
        add_style(path.parent, target, product.ramp(low, high), progress, product.caption, product.title)
        progress.step(1)


def check_geotiff_name(target: Path) -> None:
    if target.suffix.lower() not in (".tif", ".tiff"):
        raise InputError("{path}: maps are written as GeoTIFF, so end the name with .tif.", path=target)


def add_style(stage: Path, target: Path, ramp: Ramp, progress: Progress, caption: str, quantity: str = "") -> None:
    if not write_style(stage, target, ramp, caption, quantity):
        progress.warn("Your own style {path} was kept. Check that its legend fits.", path=target.with_suffix(".qml"))


def _places_across(frame: Frame) -> tuple[Floats, Floats]:
    """Return the latitudes and longitudes of a coarse lattice over the whole map."""
    left, width, _, top, _, height = frame.transform
    x = left + np.linspace(0, frame.columns, 200) * width
    y = top + np.linspace(0, frame.rows, 200) * height
    lon, lat = Unprojector(frame.crs, 0.01).lattice(x, y)
    return lat, lon


def _write(product: Product, frame: Frame, path: Path, compress: bool, progress: Progress) -> tuple[float, float]:
    """Write the map, and return the range of its first band."""
    tolerance = _POSITION_TOLERANCE * min(product.grid.lat_step, product.grid.lon_step)
    unprojector = None if frame.crs == WGS84 else Unprojector(frame.crs, tolerance)
    left, width, _, top, _, height = frame.transform

    def compute(window: tuple[slice, slice]) -> tuple[slice, slice, Floats, tuple[float, float]]:
        rows, columns = window
        y = top + (np.arange(rows.start, rows.stop) + 0.5) * height
        x = left + (np.arange(columns.start, columns.stop) + 0.5) * width
        block = _block(product, unprojector, x, y)
        return rows, columns, block, value_range(block[0])

    threads = 1 if unprojector else product.threads  # a transform belongs to one thread at a time
    # A legend shows a band's name, so the source stays in view even without the style's file.
    bands = [replace(band, name=product.credited(band.name)) for band in product.bands]
    low = high = np.nan
    done = 0
    # The next block is computed while this one is compressed and written.
    creation = raster.create_geotiff(path, frame, bands, product.tags, compress=compress, threaded=True)
    with creation as writer, closing(ahead(compute, _windows(frame, product.working_values), threads)) as blocks:
        for rows, columns, block, (block_low, block_high) in blocks:
            progress.step(done / (frame.rows * frame.columns))
            writer.write(block, rows.start, columns.start)
            low = np.fmin(low, block_low)
            high = np.fmax(high, block_high)
            done += block[0].size
    return float(low), float(high)


def _block(product: Product, unprojector: Unprojector | None, x: Floats, y: Floats) -> Floats:
    """Return the pixels at these coordinates, as bands by rows by columns."""
    if unprojector:
        return _projected_block(product, unprojector, x, y)
    planes = product.on_lattice(y, x)
    if len(planes) == 1:  # spares a copy
        return np.asarray(planes[0][np.newaxis], np.float32)
    return np.asarray(planes, np.float32)


def _windows(frame: Frame, values_per_pixel: int) -> Iterator[tuple[slice, slice]]:
    tiles = max(_BLOCK_VALUES // (raster.TILE**2 * values_per_pixel), 1)
    for rows in spans(frame.rows, raster.TILE):
        for columns in spans(frame.columns, tiles * raster.TILE):
            yield rows, columns


def _projected_block(product: Product, unprojector: Unprojector, x: Floats, y: Floats) -> Floats:
    positions = np.empty((2, len(y), len(x)))
    for columns in spans(len(x), raster.TILE):
        positions[:, :, columns] = unprojector.lattice(x[columns], y)
    lon, lat = positions.reshape(2, -1)
    return np.asarray(product.at_points(lat, lon), np.float32).reshape(-1, len(y), len(x))
