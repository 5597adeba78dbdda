"""Recommendation ITU-R P.2148-0, Annex 1, § 2, for one place. Speeds are in m/s at 10 m, and p is in percent."""

from __future__ import annotations

import math
from bisect import bisect_right
from typing import Protocol

from ...basics.grid import Cell, Grid
from .curve import SAME_SPEED
from .levels import check_probability


def wind_at(maps: Nodes, lat: float, lon: float, p: float) -> float:
    """Return the wind exceeded for p % of an average year, or NaN where the maps have no value."""
    p = check_probability(p)
    # a) The listed probabilities above and below p.
    below = bisect_right(maps.levels, p) - 1
    above = below if maps.levels[below] == p else below + 1
    p_below, p_above = maps.levels[below], maps.levels[above]

    cell = maps.grid.cell_around(lat, lon)
    if cell is None:
        return math.nan
    # b) The winds at the four surrounding nodes in the map above, and c) those in the map below.
    nodes_above, nodes_below = maps.winds_around(above, cell), maps.winds_around(below, cell)
    # d) Bilinear interpolation in the map above, and e) in the map below.
    w_above, w_below = _bilinear(nodes_above, cell), _bilinear(nodes_below, cell)
    if above == below:
        return w_below
    # f) Between the two, the wind is linear in log p.
    return w_below + (w_above - w_below) * math.log10(p / p_below) / math.log10(p_above / p_below)


def curve_at(maps: Nodes, lat: float, lon: float) -> list[float]:
    """Return the wind at each listed probability."""
    return [wind_at(maps, lat, lon, p) for p in maps.levels]


def exceedance_at(maps: Nodes, lat: float, lon: float, speed: float) -> tuple[float, str]:
    """Invert step f: return the largest p with this wind, and "<" or ">" if the true p is beyond the curve's end."""
    levels, winds = maps.levels, curve_at(maps, lat, lon)
    if math.isnan(sum(winds)):
        return math.nan, ""
    reached = [index for index, wind in enumerate(winds) if wind >= speed * (1 - SAME_SPEED)]
    if not reached:
        return levels[0], "<"
    index = reached[-1]
    if index == len(levels) - 1:
        return levels[-1], ">" if winds[-1] > speed * (1 + SAME_SPEED) else ""
    share = max((winds[index] - speed) / (winds[index] - winds[index + 1]), 0)
    return levels[index] * (levels[index + 1] / levels[index]) ** share, ""


def _bilinear(winds: tuple[float, float, float, float], cell: Cell) -> float:
    """Interpolate among four nodes by Recommendation ITU-R P.1144, Annex 1."""
    north_west, south_west, north_east, south_east = winds
    a, b = cell.down, cell.across
    return (1 - a) * (1 - b) * north_west + a * (1 - b) * south_west + (1 - a) * b * north_east + a * b * south_east


class Nodes(Protocol):
    grid: Grid
    levels: tuple[float, ...]

    def winds_around(self, index: int, cell: Cell) -> tuple[float, float, float, float]:
        """Return the winds in the map of `levels[index]`: north-west, south-west, north-east and south-east."""
