"""One station's records as one series: in m/s at one height, in order, and with each time once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...basics.arrays import Array, Floats, Ints, Mask, run_starts
from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...basics.times import months_since_1970
from ..cleaning import Cleaner
from ..statistics.station import Gusts
from .grouping import StationRecords

_REPEATED = translatable("{count} [record repeats|records repeat] an earlier time and [was|were] dropped.")
_MANY_DISAGREE = 0.2  # of the times
_FEWEST_DISAGREEING = 5


class Series(NamedTuple):
    seconds: Ints
    speeds: Floats
    directions: Floats | None
    gusts: Gusts | None


def clean_series(records: StationRecords, cleaner: Cleaner, label: str, once_a_year: bool = False) -> Series:
    times: list[Ints] = [np.empty(0, np.int64)]
    speeds: list[Floats] = [np.empty(0)]
    directions: list[Floats] = [np.empty(0)]
    preliminary: list[Mask] = []
    by_file: dict[str, list[Ints]] = {}
    has_gusts, gusts = any(found.gusts is not None for found in records.parts), list[list[Array]]()
    for found in records.parts:
        converted, usable = cleaner.speeds(found)
        times.append(found.seconds[usable].astype(np.int64))
        speeds.append(converted[usable])
        directions.append(np.full(len(times[-1]), np.nan) if found.directions is None else found.directions[usable])
        preliminary.append(
            np.zeros(len(times[-1]), bool) if found.is_preliminary is None else found.is_preliminary[usable]
        )
        by_file.setdefault(found.guess.file, []).append(times[-1])
        if has_gusts:
            gusts.append([values[usable] for values in cleaner.gusts(found)])
    cleaner.check_assumed_unit()
    seconds, winds, bearings = np.concatenate(times), np.concatenate(speeds), np.concatenate(directions)
    kept: slice | Ints = slice(None)
    if once_a_year and len(seconds) and years_of_maxima(seconds) is None:
        raise InputError("{path} has several records in one year, so it does not hold only annual maxima.", path=label)
    if not (seconds[1:] > seconds[:-1]).all():
        is_preliminary = np.concatenate(preliminary)
        order = np.argsort(2 * seconds + is_preliminary, kind="stable")
        starts = run_starts(seconds[order])
        firsts = np.repeat(order[starts], np.diff(starts, append=len(order)))
        disagreeing = len(np.unique(firsts[(np.abs(winds[order] - winds[firsts]) > 0.051) & ~is_preliminary[order]]))
        in_files = sum(len(np.unique(np.concatenate(parts))) for parts in by_file.values())
        _check_repeats(label, seconds, len(starts), in_files, disagreeing, bool(records.id))
        cleaner.tally.add(_REPEATED, len(seconds) - len(starts))
        kept = order[starts]
        seconds, winds, bearings = seconds[kept], winds[kept], bearings[kept]
    if len(seconds) < 2:
        raise InputError(
            "{path} has fewer than two usable records. {causes}", path=label, causes=" ".join(cleaner.warnings)
        )
    measured = Gusts(*(np.concatenate(parts)[kept] for parts in zip(*gusts))) if gusts else None
    if np.isnan(bearings).all():
        for name in {found.guess.direction.value for found in records.parts if found.directions is not None}:
            cleaner.warn(
                tr("'{name}' gives no direction in degrees or compass points, so there is no wind rose.", name=name)
            )
    return Series(
        seconds,
        winds,
        None if np.isnan(bearings).all() else bearings,
        measured if measured and measured.is_reported.any() else None,
    )


def years_of_maxima(seconds: Ints) -> Ints | None:
    """The year in which each one's season begins: in January, or else from July for winters, or else in any month."""
    months = months_since_1970(seconds)
    for first_month in (0, 6, 7, 8, 9, 5, 4, 3, 10, 11, 2, 1):
        if len(np.unique(years := 1970 + (months - first_month) // 12)) == len(seconds):
            return years
    return None


def _check_repeats(label: str, seconds: Ints, times: int, in_files: int, disagreeing: int, is_named: bool) -> None:
    """`in_files` counts each file's different times. The same file twice over does no harm."""
    count = len(seconds)
    mostly = 2 * in_files < count or (2 * times < count and 2 * disagreeing > times)
    if mostly and not (seconds % 86400).any():
        raise InputError(
            "{path}: {repeats} of {count} records repeat a date, and none has a time of day. Name the date's column "
            "and the clock's, as in --time-variable date,time (TIME_VARIABLE). If there may be several stations, name "
            "their column with --station-variable (STATION_VARIABLE).",
            path=label,
            repeats=count - times,
            count=count,
        )
    many = disagreeing >= max(_MANY_DISAGREE * times, _FEWEST_DISAGREEING)
    if mostly or (many and (not is_named or disagreeing > 0.7 * times)):
        raise InputError(
            "{path}: {repeats} of {count} records repeat a time, and at {disagreeing} of the times the speeds "
            "disagree. There may be several stations or heights: name their column with --station-variable "
            "(STATION_VARIABLE), or give one file. Or the minutes were missed: name the time's columns with "
            "--time-variable (TIME_VARIABLE).",
            path=label,
            repeats=count - times,
            count=count,
            disagreeing=disagreeing,
        )
