"""Estimates against references, and a fine grid averaged onto a coarse one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Floats
from ...basics.grid import Grid

_LEAST_COVER = 0.5  # of a coarse cell that must have fine data


@dataclass
class Scores:
    """Running sums over the pairs in which both values are present."""

    tolerance: float = 0.0
    count: int = 0
    _error: float = 0.0
    _squared: float = 0.0
    _relative: float = 0.0
    _relative_count: int = 0
    _within: int = 0

    def add(self, estimate: Floats, reference: Floats) -> tuple[Floats, Floats]:
        """Add pairs. Return each one's error, and its relative error in percent."""
        error = np.subtract(estimate, reference, dtype=np.float64)
        relative = 100 * error / np.where(reference == 0, np.nan, reference)
        self.count += int(np.isfinite(error).sum())
        self._error += float(np.nansum(error))
        self._squared += float(np.nansum(error**2))
        self._relative += float(np.nansum(relative))
        self._relative_count += int(np.isfinite(relative).sum())
        self._within += int((np.abs(error) <= self.tolerance + 1e-5).sum())  # rasters are Float32
        return error, relative

    @property
    def bias(self) -> float:
        return self._error / self.count

    @property
    def rmse(self) -> float:
        return float(np.sqrt(self._squared / self.count))

    @property
    def relative_error(self) -> float:
        return self._relative / self._relative_count if self._relative_count else np.nan

    @property
    def share_within(self) -> float:
        return 100 * self._within / self.count


def averaged(fine: Grid, strips: Iterable[Floats], coarse: Grid) -> Floats:
    """Return the area-weighted mean in each coarse cell. `strips` are the fine grid's rows, from the north."""
    fine_lon, fine_area = _edges(fine)
    coarse_lon, coarse_area = _edges(coarse)
    fine_lon = np.minimum(fine_lon, fine_lon[0] + 360)  # a column given twice counts once
    coarse_lon = coarse_lon - np.floor((coarse_lon[0] - fine_lon[0]) / 360) * 360
    narrowed = []
    for strip in strips:
        layers = np.stack([np.nan_to_num(strip), ~np.isnan(strip)])
        narrowed.append(sum(_integrals(layers, fine_lon, coarse_lon - turn) for turn in (0, 360)))
    by_column = np.concatenate(narrowed, axis=1).swapaxes(1, 2)
    total, cover = _integrals(by_column, fine_area, coarse_area).swapaxes(1, 2)
    enough = cover >= (_LEAST_COVER - 1e-9) * coarse.lon_step * np.diff(coarse_area)[:, np.newaxis]
    return total / np.where(enough & (cover > 0), cover, np.nan)


def _edges(grid: Grid) -> tuple[Floats, Floats]:
    """Return the columns' edges in degrees, and the rows' as −sin(latitude), which is proportional to area."""
    lat = np.clip(grid.north - (np.arange(grid.rows + 1) - 0.5) * grid.lat_step, -90, 90)
    return grid.west + (np.arange(grid.columns + 1) - 0.5) * grid.lon_step, -np.sin(np.radians(lat))


def _integrals(values: Floats, edges: Floats, new_edges: Floats) -> Floats:
    """Integrate a step function along the last axis, between each two new edges."""
    pieces = values * np.diff(edges)
    before = np.cumsum(pieces, axis=-1) - pieces
    clipped = np.clip(new_edges, edges[0], edges[-1])
    cell = np.minimum(np.searchsorted(edges, clipped, "right") - 1, len(edges) - 2)
    return np.diff(before[..., cell] + values[..., cell] * (clipped - edges[cell]), axis=-1)
