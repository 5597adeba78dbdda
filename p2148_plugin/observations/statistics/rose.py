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
_FIRST_FEW = 200
_MOST_SPELLINGS = 64  # of 32 points
_FINE_DEGREES = 12
_FEWEST_TO_DOUBT = 100  # directions
_CODES_AMONG_TENS = (88, 99)  # for missing and for variable
_NEARLY_ALL = 0.8
_ROUNDING_DEGREES = 0.76  # 22.5° may be written as 22 or 23, and 33.75° as 33


class Bearings(NamedTuple):
    """The records' sectors, in order of time. A compass point has a share in each sector that its arc reaches."""

    record: Ints
    sector: Ints
    share: Floats


class Rose(NamedTuple):
    """The percentage of the time in each sector, and calm."""

    sectors: Floats
    calm: float


def bearings_of(speeds: Floats, directions: Floats, years: Sequence[slice]) -> Bearings:
    """Place each record that is not calm and has a direction. A station may change its habits from year to year."""
    parts = []
    for year in years:
        records = year.start + np.flatnonzero((speeds[year] >= CALM) & ~np.isnan(directions[year]))
        degrees = directions[records]
        arc = _compass_arc(degrees)
        if arc:
            parts.append(_spread(records, np.rint(degrees / arc) * arc, arc))
        else:
            parts.append(Bearings(record=records, sector=_sector_of(degrees) % SECTORS, share=np.ones(len(records))))
    return Bearings._make(np.concatenate(column) for column in zip(*parts))


def wind_rose(speeds: Floats, weights: Floats, bearings: Bearings) -> Rose:
    calm = float(100 * weights[speeds < CALM].sum() / weights.sum())
    totals = np.bincount(bearings.sector, weights[bearings.record] * bearings.share, SECTORS)
    return Rose(sectors=totals * (100 - calm) / (totals.sum() or 1), calm=calm)


def rose_by_speed(speeds: Floats, weights: Floats, bearings: Bearings, edges: Sequence[float]) -> Floats:
    """Return the percentage of the time, as sectors by classes of speed. The edges part the classes."""
    classes = np.searchsorted(edges, speeds[bearings.record], "right")
    count = len(edges) + 1
    totals = np.bincount(bearings.sector * count + classes, weights[bearings.record] * bearings.share, SECTORS * count)
    not_calm = 100 - wind_rose(speeds, weights, bearings).calm
    return totals.reshape(SECTORS, count) * not_calm / (totals.sum() or 1)


def _sector_of(degrees: Floats) -> Ints:
    """Return the number of the nearest sector's centre, which is 12 just west of north."""
    return np.floor(degrees / SECTOR_DEGREES + 0.5).astype(np.intp)


def _spread(records: Ints, degrees: Floats, arc: float) -> Bearings:
    """Share each record among the sectors that the arc around its direction reaches."""
    sectors = _sector_of(degrees)[:, np.newaxis] + np.arange(-1, 2)
    centres = sectors * SECTOR_DEGREES - degrees[:, np.newaxis]  # from the arc's own centre
    low = np.clip(centres - SECTOR_DEGREES / 2, -arc / 2, arc / 2)
    high = np.clip(centres + SECTOR_DEGREES / 2, -arc / 2, arc / 2)
    reached = high > low
    rows, _ = np.nonzero(reached)
    return Bearings(record=records[rows], sector=sectors[reached] % SECTORS, share=(high - low)[reached] / arc)


def _compass_arc(degrees: Floats) -> float:
    """Return the degrees between a compass's points, if all directions are such points and most occur; else 0."""
    if _are_plainly_fine(degrees):
        return 0
    distinct = np.unique(degrees % 360)
    are_tens = _are_multiples(distinct, 10, _ROUNDING_DEGREES)
    for points in _COMPASS_POINTS:
        arc = 360 / points
        occurring = len(np.unique(np.rint(distinct / arc) % points))
        if _are_multiples(distinct, arc, _ROUNDING_DEGREES):
            return arc if occurring > points / 2 else 0
        # Some services round the points to tens. Any tens are near some of 32 points, so then all must occur.
        enough = points if points == max(_COMPASS_POINTS) else points // 2 + 1
        if are_tens and _are_multiples(distinct, arc, 5) and occurring == len(distinct) >= enough:
            return arc
    return 0


def _are_plainly_fine(degrees: Floats) -> bool:
    """Tell whether the first few directions already take too many values for a compass. That settles most years."""
    return len(np.unique(degrees[:_FIRST_FEW])) > _MOST_SPELLINGS


def _are_multiples(degrees: Floats, arc: float, tolerance: float) -> bool:
    return bool((_off_a_multiple(degrees, arc) <= tolerance).all())


def _off_a_multiple(degrees: Floats, arc: float) -> Floats:
    """Return how many degrees each direction lies from the nearest multiple of the arc."""
    return np.abs(degrees - np.rint(degrees / arc) * arc)


def coarse_step(degrees: Floats) -> float:
    """Return the step between one year's directions if it is too wide for the sectors, and otherwise 0."""
    if len(degrees) < _FIRST_FEW or _are_plainly_fine(degrees):
        return 0
    arc = _compass_arc(degrees)
    if arc:
        return arc if arc > SECTOR_DEGREES else 0
    # A few finer directions among a compass's points keep those from being spread.
    for arc in (45, 22.5):
        is_point = _off_a_multiple(degrees, arc) <= _ROUNDING_DEGREES
        if _NEARLY_ALL <= is_point.mean() < 1:
            return arc
    distinct = np.unique(degrees % 360)
    step = float(np.diff(distinct, append=distinct[0] + 360).min())
    are_the_sectors = step == SECTOR_DEGREES and _are_multiples(distinct, SECTOR_DEGREES, 0)
    return 0 if step <= _FINE_DEGREES or are_the_sectors else step


def look_like_tens(directions: Floats) -> bool:
    """Tell whether there are many directions, and none is above 36 but for the codes that go with tens of degrees."""
    known = directions[~np.isnan(directions)]
    return len(known) >= _FEWEST_TO_DOUBT and bool(np.isin(known[known > 36], _CODES_AMONG_TENS).all())
