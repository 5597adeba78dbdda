"""Warnings about a station's directions. Each says how the wind rose is affected."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...basics.arrays import Floats
from ...basics.i18n import tr
from ..statistics.rose import CALM, SECTOR_DEGREES, coarse_step, look_like_tens
from ..statistics.station_parts.record import Record

_LEAST_SHARE_DIRECTED = 0.5  # of the time
_NOTABLE_SHARE = 0.1  # of the time, for years whose steps are coarse
_NOTABLE_ERROR = 0.02  # of the time, which could all be in the wrong sector
_FEWEST_TO_JUDGE = 2000  # directions; a few days' winds may well come from one side
_FEWEST_FINE_VALUES = 24  # with fewer, the directions are a compass's points, and one may well dominate


def of_the_rose(record: Record) -> Iterator[str]:
    if record.directions is None:
        return
    share = record.share_of_time(record.is_in_the_rose)
    if share < _LEAST_SHARE_DIRECTED:
        yield tr(
            "Only {share:.0%} of the time has a direction. The wind rose shows that part alone, whose winds may "
            "come from other sectors than the rest.",
            share=share,
        )
    is_directed = (record.speeds >= CALM) & ~np.isnan(record.directions)
    yield from _of_habits(record, [record.directions[year][is_directed[year]] for year in record.years])
    if is_directed.sum() >= _FEWEST_TO_JUDGE:
        whole_degrees = np.rint(record.directions[is_directed]).astype(np.intp) % 360
        shares = np.bincount(whole_degrees, record.weights[is_directed], 360) / record.weights.sum()
        yield from _of_the_vane(shares, share_missing=1 - share)


def _of_habits(record: Record, by_year: list[Floats]) -> Iterator[str]:
    """Warn of years whose directions are written in a way that does not suit the rose."""
    in_tens = np.array([look_like_tens(degrees) for degrees in by_year])
    share_in_tens = record.share_of_time(record.of_years(in_tens))
    if share_in_tens > _NOTABLE_ERROR:
        yield tr(
            "In {count} [year|years], from {first}, no direction is above 36. They may be tens of degrees, or the vane "
            "may have stuck. The wind rose is then too high for north, and too low for the other sectors.",
            count=in_tens.sum(),
            first=record.year_number(record.years[in_tens.argmax()]),
        )
    steps = np.where(in_tens, 0, [coarse_step(degrees) for degrees in by_year])
    if record.share_of_time(record.of_years(steps > 0)) >= _NOTABLE_SHARE:
        yield tr(
            "The directions go in steps of {step:g}°, which do not fit the wind rose's sectors of 30°. Part of a "
            "sector's share may belong to its neighbours.",
            step=steps.max(),
        )


def _of_the_vane(shares: Floats, share_missing: float) -> Iterator[str]:
    """Warn of one direction that is far too common, and of an arc that has none. `shares` are by whole degrees."""
    occurring = np.flatnonzero(shares)
    if len(occurring) < _FEWEST_FINE_VALUES:
        return
    second, first = np.sort(shares)[-2:]
    if first > 2 * second and first - second > _NOTABLE_ERROR:
        yield tr(
            "The direction is exactly {degrees}° for {share:.0%} of the time. If the vane stuck, or that value is a "
            "code, the wind rose is too high for that sector, and too low for the other sectors.",
            degrees=shares.argmax(),
            share=first,
        )
    gaps = np.diff(occurring, append=occurring[0] + 360)
    if gaps.max() > SECTOR_DEGREES and share_missing > _NOTABLE_ERROR:
        before = occurring[gaps.argmax()]
        yield tr(
            "No direction lies between {first}° and {last}°, and {share:.0%} of the time has none. If the vane is "
            "blind there, the wind rose is too low for that arc, and too high for the other sectors.",
            first=before,
            last=(before + gaps.max()) % 360,
            share=share_missing,
        )
