"""Where the wind comes from, in twelve sectors of which the first is centred on north."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints

SECTORS = 12
SECTOR_DEGREES = 360 // SECTORS
CALM = 0.5  # m/s
_COMPASS_POINTS = (8, 16, 32)
_ROUNDING_DEGREES = 0.76  # 22.5° may be written as 22 or 23, and 33.75° as 33


class Bearings(NamedTuple):
    """In the records' order. One that is a compass point has a share in each sector that its arc reaches."""

    record: Ints
    sector: Ints
    share: Floats


class Rose(NamedTuple):
    """In percent of the time."""

    sectors: Floats
    calm: float


def bearings_of(speeds: Floats, directions: Floats, years: Sequence[slice]) -> Bearings:
    """Of the records that are not calm and have a direction. A station may change its habits from year to year."""
    parts = []
    for year in years:
        records = year.start + np.flatnonzero((speeds[year] >= CALM) & ~np.isnan(directions[year]))
        degrees, arc = directions[records], _compass_arc(directions[records])
        degrees = np.rint(degrees / arc) * arc if arc else degrees
        sectors, shares = np.floor(degrees / SECTOR_DEGREES + 0.5).astype(np.intp), np.ones(len(records))
        if arc:
            sectors = sectors[:, np.newaxis] + [-1, 0, 1]
            offsets = sectors * SECTOR_DEGREES - degrees[:, np.newaxis]
            low, high = (np.clip(offsets + side * SECTOR_DEGREES / 2, -arc / 2, arc / 2) for side in (-1, 1))
            reached = high > low
            records, sectors, shares = records[np.nonzero(reached)[0]], sectors[reached], (high - low)[reached] / arc
        parts.append((records, sectors % SECTORS, shares))
    return Bearings(*map(np.concatenate, zip(*parts)))


def wind_rose(speeds: Floats, weights: Floats, bearings: Bearings) -> Rose:
    calm = float(100 * weights[speeds < CALM].sum() / weights.sum())
    totals = np.bincount(bearings.sector, weights[bearings.record] * bearings.share, SECTORS)
    return Rose(totals * (100 - calm) / (totals.sum() or 1), calm)


def rose_by_speed(speeds: Floats, weights: Floats, bearings: Bearings, edges: Sequence[float]) -> Floats:
    """Sectors by classes of speed, which the edges part."""
    classes, count = np.searchsorted(edges, speeds[bearings.record], "right"), len(edges) + 1
    totals = np.bincount(bearings.sector * count + classes, weights[bearings.record] * bearings.share, SECTORS * count)
    return totals.reshape(SECTORS, count) * (100 - wind_rose(speeds, weights, bearings).calm) / (totals.sum() or 1)


def _compass_arc(degrees: Floats) -> float:
    """In degrees; 0 unless all are points of a compass, and most of its points occur."""
    for points in _COMPASS_POINTS:
        arc = 360 / points
        if all(
            (np.abs(some - np.rint(some / arc) * arc) < _ROUNDING_DEGREES).all() for some in (degrees[:200], degrees)
        ):
            return arc if len(np.unique(np.rint(degrees / arc) % points)) > points / 2 else 0
    return 0
