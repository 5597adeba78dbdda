"""A stack of wind maps, one for each level, answering at any place and probability."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable, Sequence
from typing import Callable

import numpy as np

from ...basics.arrays import Floats, Ints, for_each, spans
from ...basics.errors import InputError
from ...basics.grid import Cell, Grid
from ...basics.limits import slack
from .bilinear import AnywhereStencil, GlobalStencil, Stencil, lerp, sample_lattice, stacked_rows
from .curve import Exceedance, bracket_levels, invert, levels_in_play
from .levels import HIGHEST, LOWEST, check_probability

STRIP_ROWS = 128  # maps are fetched in strips, so one place does not cost whole maps
_BATCH = 32768  # places whose temporaries stay in the cache
_WORTH_BLENDING = 0.25  # places for each node, above which blending two whole maps first is cheaper


class WindField:
    """Answers for many places at once, in m/s at 10 m, from one-dimensional Float64 arrays. Threads may share it."""

    def __init__(self, grid: Grid, levels: Sequence[float], fetch: Callable[[float, slice], Floats]) -> None:
        self.grid = grid
        self.levels = tuple(levels)
        self._fetch = fetch
        # Untouched pages take no memory.
        self._stack = np.zeros((len(levels), grid.rows + 1, grid.columns + 1), np.float32)
        self._fetched = np.zeros((len(levels), math.ceil(grid.rows / STRIP_ROWS)), bool)
        self._has_gaps = False
        self._lock = threading.Lock()

    def wind(self, lat: Floats, lon: Floats, p: float) -> Floats:
        if len(lat) > _WORTH_BLENDING * self._stack[0].size:
            return self.sample(self.blend(p), lat, lon)
        before, after, weight = self._bracket(p)
        self._require({before, after}, lat)
        first, second = self._stack[before].ravel(), self._stack[after].ravel()
        if before == after:
            return self._in_batches(lat, lon, lambda at, _: at.sample(first))
        return self._in_batches(lat, lon, lambda at, _: lerp(at.sample(first), at.sample(second), weight))

    def winds(self, lat: Floats, lon: Floats, probabilities: Sequence[float]) -> Floats:
        """Return winds as probabilities by places. Their maps load side by side, and each place is found once."""
        if not len(probabilities):
            return np.empty((0, len(lat)))
        brackets = [self._bracket(p) for p in probabilities]
        used = {index for before, after, _ in brackets for index in (before, after)}
        self._require(used, lat)

        def at_each(stencil: Stencil, _: slice) -> Floats:
            at = {index: stencil.sample(self._stack[index].ravel()) for index in used}
            return np.array([lerp(at[before], at[after], weight) for before, after, weight in brackets])

        return self._in_batches(lat, lon, at_each, outputs=(len(brackets),))

    def wind_each(self, lat: Floats, lon: Floats, p: Floats) -> Floats:
        """Return the wind at each place for that place's own probability."""
        if not len(p):
            return np.empty(0)
        first_level, _, _ = self._bracket(p.min())
        _, last_level, _ = self._bracket(p.max())
        self._require(range(first_level, last_level + 1), lat)
        flat, plane = self._stack.ravel(), self._stack[0].size

        def at_own_level(stencil: Stencil, batch: slice) -> Floats:
            before, after, weight = bracket_levels(self.levels, np.clip(p[batch], LOWEST, HIGHEST))
            return lerp(stencil.sample(flat, before * plane), stencil.sample(flat, after * plane), weight)

        return self._in_batches(lat, lon, at_own_level)

    def exceedance(self, lat: Floats, lon: Floats, speed: Floats) -> Exceedance:
        self._require(range(len(self.levels)), lat)

        def inverted(stencil: Stencil, batch: slice) -> Exceedance:
            return invert(self.levels, np.array([stencil.sample(plane.ravel()) for plane in self._stack]), speed[batch])

        return Exceedance(*self._in_batches(lat, lon, inverted, outputs=(2,)))

    def winds_around(self, index: int, cell: Cell) -> tuple[float, float, float, float]:
        row, next_row, _, column, next_column, _ = cell
        fetched, node = self._fetched.item, self._stack.item
        if not (fetched(index, row // STRIP_ROWS) and fetched(index, next_row // STRIP_ROWS)):
            self._require([index], self.grid.latitudes()[[row, next_row]])
        return (
            node(index, row, column),
            node(index, next_row, column),
            node(index, row, next_column),
            node(index, next_row, next_column),
        )

    def exceedance_lattice(self, lat: Floats, lon: Floats, speed: float) -> Exceedance:
        # Float64 throughout, as for points: on a nearly flat curve, rounding would move p.
        rows, columns = self.grid.bracket_rows(lat), self.grid.bracket_columns(lon)
        self._require(range(len(self.levels)), lat)
        result = np.empty((2, len(lat), len(lon)))
        used_rows = np.union1d(rows.before, rows.after)
        used_columns = np.union1d(columns.before, columns.after)
        nodes = self._stack[:, used_rows][:, :, used_columns]
        used = levels_in_play(nodes.reshape(len(nodes), -1), speed)
        for span, winds in stacked_rows(self._stack[used], rows, columns):
            found = invert(self.levels[used], winds.reshape(len(winds), -1), speed)
            result[0, span] = found.p.reshape(-1, len(lon))
            result[1, span] = found.bound.reshape(-1, len(lon))
        return Exceedance(*result)

    def blend(self, p: float) -> Floats:
        """Return the padded map at any probability. Both steps are linear, so this one may come first."""
        before, after, weight = self._bracket(p)
        self._require({before, after})
        return lerp(self._stack[before], self._stack[after], weight)

    def window(self, p: float, rows: slice, columns: Ints) -> Floats:
        """Return the nodes in these rows, for each row of `columns`. After the last column comes the first, or NaN."""
        before, after, weight = self._bracket(p)
        self._require({before, after}, self.grid.latitudes()[rows])
        nodes = lerp(self._stack[before, rows][:, columns], self._stack[after, rows][:, columns], weight)
        if not self.grid.wraps:
            nodes[:, columns == self.grid.columns] = np.nan
        return nodes.swapaxes(0, 1)

    def sample(self, blended: Floats, lat: Floats, lon: Floats) -> Floats:
        return self._in_batches(lat, lon, lambda stencil, _: stencil.sample(blended.ravel()))

    def sample_lattice(self, blended: Floats, lat: Floats, lon: Floats) -> Floats:
        """Sample a blended map at every latitude (rows) and longitude (columns)."""
        return sample_lattice(blended, self.grid.bracket_rows(lat), self.grid.bracket_columns(lon))

    def _bracket(self, p: float) -> tuple[int, int, float]:
        before, after, weight = bracket_levels(self.levels, np.array([check_probability(p)], np.float64))
        return int(before[0]), int(after[0]), float(weight[0])

    def _in_batches(
        self,
        lat: Floats,
        lon: Floats,
        evaluate: Callable[[Stencil, slice], Floats | Exceedance],
        outputs: tuple[int, ...] = (),
    ) -> Floats:
        result = np.empty((*outputs, len(lat)))

        def work(batch: slice) -> None:
            places = (self.grid, lat[batch], lon[batch])
            if not self._has_gaps and GlobalStencil.accepts(*places):
                result[..., batch] = evaluate(GlobalStencil(*places), batch)
            else:
                result[..., batch] = evaluate(AnywhereStencil(*places), batch)

        for_each(work, spans(len(lat), _BATCH))
        return result

    def _require(self, indices: Iterable[int], lat: Floats | None = None) -> None:
        """Fetch those levels' strips that these latitudes need, or all of their strips."""
        indices = [index for index in indices if not self._fetched[index].all()]
        if not indices:
            return
        first, last = 0, self._fetched.shape[1] - 1
        if lat is not None:
            rows = (self.grid.north - lat[np.isfinite(lat)]) / self.grid.lat_step
            if not len(rows):
                return
            first = int(np.clip((rows.min() - 1) // STRIP_ROWS, 0, last))
            last = int(np.clip((rows.max() + 1) // STRIP_ROWS, 0, last))

        def fetch(index: int) -> None:
            absent = first + np.flatnonzero(~self._fetched[index, first : last + 1])
            if len(absent):
                span = slice(int(absent[0]) * STRIP_ROWS, min(int(absent[-1] + 1) * STRIP_ROWS, self.grid.rows))
                values = self._fetch(self.levels[index], span)
                if np.isnan(values.min()):
                    self._has_gaps = True
                self._stack[index, span, :-1] = values
                self._stack[index, span, -1] = values[:, 0]
                self._fetched[index, absent] = True

        with self._lock:
            for_each(fetch, indices)


def checked_latitudes(lat: Floats) -> Floats:
    """Refuse latitudes beyond a pole, but put back on it any that only rounding took there."""
    if not len(lat) or not (np.fmax.reduce(lat) > 90 or np.fmin.reduce(lat) < -90):
        return lat
    beyond = lat[np.abs(lat) > 90 + slack(90)]
    if len(beyond):
        raise InputError("The latitude {lat:.9g} is beyond ±90°. Latitude and longitude may be swapped.", lat=beyond[0])
    return np.clip(lat, -90, 90)


def checked_latitude(lat: float) -> float:
    if abs(lat) > 90:
        return float(checked_latitudes(np.array([lat]))[0])
    return lat


def check_speeds(speed: Floats) -> None:
    wrong = (speed < -slack(0)) | np.isinf(speed)
    if wrong.any():
        raise InputError("{speed:g} is not a wind speed. Give a number of 0 or more.", speed=speed[wrong][0])
