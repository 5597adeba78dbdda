"""The cyclone wind and the count of cyclones, at any places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Callable

import numpy as np

from ..basics.arrays import Floats, Ints, run_starts, spans
from .field import offsets
from .nodes import NodePeaks, Nodes
from .rates import LOG_WINDS, POOL_KM, highest_rate, pooled_rates, wind_of_period
from .tracks import STORM_KNOTS, Box, Tracks, best_tracks

SHORTEST_PERIOD, LONGEST_PERIOD = 2, 1000  # years
WEAKEST_WIND = 15  # m/s; the cyclone wind has no value below it
COUNT_KM = 150
# Places in a square of this side are worked out together. A count takes less work, so its squares are larger.
_WIND_DEGREES = 4
_COUNT_DEGREES = 8
_GROUP_SIZE = 256  # places whose weights stay in the cache


def carry_on() -> None:
    """Stand in for a job's check, where nobody can cancel."""


class CycloneClimate:
    """Answers from some tracks. Places are one-dimensional arrays of degrees, and may hold NaN.

    `check` is called many times a second, so that a job can stop by raising. Threads may share a climate.
    """

    def __init__(self, tracks: Tracks) -> None:
        self.tracks = tracks
        self._nodes = NodePeaks(tracks)

    def winds(
        self, lat: Floats, lon: Floats, periods: Sequence[Floats | float], check: Callable[[], None] = carry_on
    ) -> Floats:
        """Return the cyclone wind as periods by places, with NaN where it is under 15 m/s.

        A period is a number of years, or an array with one for each place.
        """
        lon = _within_180(lon)
        own_periods = [np.broadcast_to(period, len(lat)) for period in periods]
        longest_period = max(float(np.max(period, initial=SHORTEST_PERIOD)) for period in periods)
        winds = np.full((len(periods), len(lat)), np.nan)
        for group in _neighbours(lat, lon, _WIND_DEGREES):
            check()
            nodes = self._nodes_around(lat[group], lon[group])
            if nodes is None or not self._may_reach(nodes, WEAKEST_WIND, longest_period):
                continue
            rates = pooled_rates(nodes, lat[group], lon[group], len(self.tracks.years))
            for row, period in enumerate(own_periods):
                winds[row, group] = wind_of_period(rates, period[group])
        winds[winds < WEAKEST_WIND] = np.nan
        return winds

    def counts(self, lat: Floats, lon: Floats, check: Callable[[], None] = carry_on) -> Ints:
        """Return how many storms had a centre of 34 kt or more within 150 km of each place. It is 0 for NaN."""
        lon = _within_180(lon)
        counts = np.zeros(len(lat), np.int64)
        for group in _neighbours(lat, lon, _COUNT_DEGREES):
            check()
            counts[group] = self._counts(lat[group], lon[group])
        return counts

    def rates_at(self, lat: float, lon: float) -> Floats:
        """Return λ at one place, for each of LOG_WINDS."""
        place = _one_place(lat, lon)
        nodes = self._nodes_around(*place)
        if nodes is None:
            return np.zeros(len(LOG_WINDS))
        return pooled_rates(nodes, *place, len(self.tracks.years))[0]

    def may_reach(self, lat: float, lon: float, wind: float, period: float) -> bool:
        """Return False only if the period's cyclone wind is under this one. It is quick, since it needs no land."""
        nodes = self._nodes_around(*_one_place(lat, lon))
        return nodes is not None and self._may_reach(nodes, wind, period)

    def _may_reach(self, nodes: Nodes, wind: float, period: float) -> bool:
        return highest_rate(nodes, wind, len(self.tracks.years)) >= 1 / period

    def _nodes_around(self, lat: Floats, lon: Floats) -> Nodes | None:
        return self._nodes.around(Box.around(lat, lon), POOL_KM)

    def _counts(self, lat: Floats, lon: Floats) -> Ints:
        centres = self.tracks.centres_near(Box.around(lat, lon), COUNT_KM + 1)  # the distance is tested below
        centres = centres.only(centres.knots >= STORM_KNOTS)
        if not len(centres):
            return np.zeros(len(lat), np.int64)
        x, y = offsets(centres, lat[:, np.newaxis], lon[:, np.newaxis])
        is_near = x**2 + y**2 <= COUNT_KM**2
        storm_came_near = np.logical_or.reduceat(is_near, run_starts(centres.storm), axis=1)
        return storm_came_near.sum(axis=1)


@cache
def cyclone_climate() -> CycloneClimate:
    """Return the climate of the tracks that ship with the plugin. The first call loads them."""
    return CycloneClimate(best_tracks())


def _one_place(lat: float, lon: float) -> tuple[Floats, Floats]:
    return np.array([lat], np.float64), _within_180(np.array([lon], np.float64))


def _within_180(lon: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.where((lon >= -180) & (lon < 180), lon, (lon + 180) % 360 - 180)


def _neighbours(lat: Floats, lon: Floats, degrees: float) -> Iterator[Ints]:
    """Yield the indices of the places that are on the Earth, in small groups of neighbours."""
    located = np.flatnonzero((np.abs(lat) <= 90) & np.isfinite(lon))
    row = np.floor(lat[located] / degrees)
    column = np.floor(lon[located] / degrees)
    order = np.lexsort((column, row))
    starts = run_starts(row[order], column[order])
    for square in np.split(located[order], starts[1:]):
        for part in spans(len(square), _GROUP_SIZE):
            yield square[part]
