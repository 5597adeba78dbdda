"""One station's records as one series: in m/s at 10 m, in order, and with each time once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, run_starts
from ...basics.errors import InputError
from ...basics.i18n import translatable
from ...basics.times import months_since_1970
from ..cleaning import Cleaner
from .sorting import StationRecords

_REPEATED = translatable("{count} [record repeats|records repeat] an earlier time and [was|were] dropped.")
_MANY_DISAGREE = 0.2  # of the times
_FEWEST_DISAGREEING = 5


class Series(NamedTuple):
    seconds: Ints
    speeds: Floats
    directions: Floats | None


def clean_series(records: StationRecords, cleaner: Cleaner, label: str, once_a_year: bool = False) -> Series:
    times: list[Ints] = [np.empty(0, np.int64)]
    speeds: list[Floats] = [np.empty(0)]
    directions: list[Floats] = [np.empty(0)]
    by_file: dict[str, list[Ints]] = {}
    for found in records.parts:
        converted, usable = cleaner.speeds(found)
        times.append(found.seconds[usable].astype(np.int64))
        speeds.append(converted[usable])
        directions.append(np.full(len(times[-1]), np.nan) if found.directions is None else found.directions[usable])
        by_file.setdefault(found.origin, []).append(times[-1])
    cleaner.check_assumed_unit()
    seconds, winds, bearings = np.concatenate(times), np.concatenate(speeds), np.concatenate(directions)
    if once_a_year and len(seconds) and len(np.unique(months_since_1970(seconds) // 12)) < len(seconds):
        raise InputError("{path} has several records in one year, so it does not hold only annual maxima.", path=label)
    if not (seconds[1:] > seconds[:-1]).all():
        order = np.argsort(seconds, kind="stable")
        starts = run_starts(seconds[order])
        firsts = np.repeat(order[starts], np.diff(starts, append=len(order)))
        disagreeing = len(np.unique(firsts[np.abs(winds[order] - winds[firsts]) > 0.051]))
        in_files = sum(len(np.unique(np.concatenate(parts))) for parts in by_file.values())
        _check_repeats(label, seconds, len(starts), in_files, disagreeing, bool(records.id))
        cleaner.tally.add(_REPEATED, len(seconds) - len(starts))
        seconds, winds, bearings = seconds[order[starts]], winds[order[starts]], bearings[order[starts]]
    if len(seconds) < 2:
        raise InputError(
            "{path} has fewer than two usable records. {causes}", path=label, causes=" ".join(cleaner.warnings)
        )
    return Series(seconds, winds, None if np.isnan(bearings).all() else bearings)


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
