"""One station's records as one series: in m/s at one height, in order, and with each time once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, run_starts
from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...basics.times import DAY, months_since_1970, usual_step
from ..cleaning import Cleaner
from ..sources.guess import PRODUCER
from ..sources.records import Observations
from ..statistics.rose import look_like_tens
from ..statistics.station_parts.record import Gusts
from .grouping import StationRecords

_REPEATED = translatable("{count} [record repeats|records repeat] an earlier time and [was|were] dropped.")
_NOT_DEGREES = translatable(
    "No direction in '{name}' is above 36, so they are not degrees, and there is no wind rose. They may be tens of "
    "degrees or the numbers of sectors. If they are tens, add '(tens of degrees)' to the column's name."
)
_MANY_DISAGREE = 0.2  # of the times
_FEWEST_DISAGREEING = 5
_SAME_SPEED = 0.051  # m/s; two files may round one record differently


class Series(NamedTuple):
    seconds: Ints
    speeds: Floats
    directions: Floats | None
    gusts: Gusts | None


class _Usable(NamedTuple):
    """The records that can be used, as they came. The gusts are empty if no file has any."""

    seconds: Ints
    speeds: Floats
    directions: Floats
    is_preliminary: Mask
    gusts: Floats
    has_gust: Mask


def clean_series(records: StationRecords, cleaner: Cleaner, label: str, once_a_year: bool = False) -> Series:
    """Join a station's parts. `label` names it in errors, and `once_a_year` says that it holds annual maxima."""
    with_gusts = any(found.gusts is not None for found in records.parts)
    step = _gust_step(records.parts)
    parts = [_usable(found, cleaner, with_gusts, step) for found in records.parts]
    cleaner.check_assumed_unit()
    if not sum(len(part.seconds) for part in parts):
        raise _too_few(label, cleaner)
    joined = _Usable._make(np.concatenate(column) for column in zip(*parts))
    if once_a_year and years_of_maxima(joined.seconds) is None:
        raise InputError("{path} has several records in one year, so it does not hold only annual maxima.", path=label)

    kept: slice | Ints = slice(None)
    if not (joined.seconds[1:] > joined.seconds[:-1]).all():
        kept, disagreeing = _first_of_each_time(joined)
        if not _are_reports_of_one_station(records):
            in_files = _times_in_files(records.parts, parts)
            _check_repeats(label, joined.seconds, len(kept), in_files, disagreeing, _advice_on_repeats(records))
        cleaner.tally.add(_REPEATED, len(joined.seconds) - len(kept))
    seconds = joined.seconds[kept]
    if len(seconds) < 2:
        raise _too_few(label, cleaner)

    gusts = None
    if with_gusts and joined.has_gust[kept].any():
        gusts = Gusts(speeds=joined.gusts[kept], is_reported=joined.has_gust[kept])
    directions = _directions(joined.directions[kept], records, cleaner)
    return Series(seconds=seconds, speeds=joined.speeds[kept], directions=directions, gusts=gusts)


def _are_reports_of_one_station(records: StationRecords) -> bool:
    """Tell whether repeated times are the producer's habit, and no sign of a misreading."""
    return all(
        guess.has_report_types and guess.time.basis == PRODUCER and guess.station.basis == PRODUCER
        for guess in (found.guess for found in records.parts)
    )


def _gust_step(parts: list[Observations]) -> float:
    """Return the usual time between records, where a file gives its gusts periods that must cover it."""
    if all(found.gust_periods is None for found in parts):
        return 0.0
    return usual_step(np.concatenate([found.seconds for found in parts]))


def _usable(found: Observations, cleaner: Cleaner, with_gusts: bool, step: float) -> _Usable:
    speeds, usable = cleaner.speeds(found)
    count = np.count_nonzero(usable)
    gusts = Gusts(speeds=np.empty(0), is_reported=np.empty(0, bool))
    if with_gusts:
        gusts = cleaner.gusts(found, usable, step)
    return _Usable(
        seconds=found.seconds[usable].astype(np.int64),
        speeds=speeds[usable].astype(np.float64, copy=False),
        directions=np.full(count, np.nan) if found.directions is None else found.directions[usable],
        is_preliminary=np.zeros(count, bool) if found.is_preliminary is None else found.is_preliminary[usable],
        gusts=gusts.speeds,
        has_gust=gusts.is_reported,
    )


def _too_few(label: str, cleaner: Cleaner) -> InputError:
    return InputError(
        "{path} has fewer than two usable records. {causes}", path=label, causes=" ".join(cleaner.warnings)
    )


def _first_of_each_time(records: _Usable) -> tuple[Ints, int]:
    """Return one record for each time, in order, and the number of times whose final records disagree."""
    order = np.argsort(2 * records.seconds + records.is_preliminary, kind="stable")  # final before preliminary
    starts = run_starts(records.seconds[order])
    kept = order[starts]
    kept_for_each = np.repeat(kept, np.diff(starts, append=len(order)))
    differs = np.abs(records.speeds[order] - records.speeds[kept_for_each]) > _SAME_SPEED
    disagreeing = np.unique(kept_for_each[differs & ~records.is_preliminary[order]])
    return kept, len(disagreeing)


def _times_in_files(found: list[Observations], usable: list[_Usable]) -> int:
    """Count each file's different times, and add the counts up."""
    by_file: dict[str, list[Ints]] = {}
    for part, records in zip(found, usable):
        by_file.setdefault(part.guess.file, []).append(records.seconds)
    return sum(len(np.unique(np.concatenate(times))) for times in by_file.values())


def _directions(degrees: Floats, records: StationRecords, cleaner: Cleaner) -> Floats | None:
    """Return the directions, or None if they make no rose. A column that gave none gets a warning."""
    columns = {found.guess.direction for found in records.parts if found.directions is not None}
    names = sorted({column.value for column in columns if column.value})
    if np.isnan(degrees).all():
        for name in names:
            cleaner.warn(
                tr("'{name}' gives no direction in degrees or compass points, so there is no wind rose.", name=name)
            )
        return None
    are_known_as_degrees = all(column.basis == PRODUCER or not column.value for column in columns)  # or from u and v
    if not are_known_as_degrees and look_like_tens(degrees):
        cleaner.warn(tr(_NOT_DEGREES, name=", ".join(names)))
        return None
    return degrees.astype(np.float64, copy=False)


def years_of_maxima(seconds: Ints) -> Ints | None:
    """Return the year in which each maximum's season begins, or None if some season would have two.

    A season begins in January, or else from July for winters, or else in any month.
    """
    months = months_since_1970(seconds)
    for first_month in (0, 6, 7, 8, 9, 5, 4, 3, 10, 11, 2, 1):
        years = 1970 + (months - first_month) // 12
        if len(np.unique(years)) == len(seconds):
            return years
    return None


def _advice_on_repeats(records: StationRecords) -> str:
    """Return what the reader found would end the repeats, or else what may."""
    for found in records.parts:
        if found.if_repeated:
            return found.if_repeated
    return tr(
        "There may be several stations, heights or elements. If a column tells them apart, keep one of them with "
        "--where (WHERE). If they are in different files, give the files of one."
    )


def _check_repeats(label: str, seconds: Ints, times: int, in_files: int, disagreeing: int, advice: str) -> None:
    """Refuse repeats that show a misreading. The same file twice over does no harm."""
    count = len(seconds)
    repeats_within_files = 2 * in_files < count
    repeats_across_files = 2 * times < count and 2 * disagreeing > times
    many_disagree = disagreeing >= max(_MANY_DISAGREE * times, _FEWEST_DISAGREEING)
    if not (repeats_within_files or repeats_across_files or many_disagree):
        return
    if not (seconds % DAY).any():
        raise InputError(
            "{path}: {repeats} of {count} records repeat a date, and none has a time of day. {advice}",
            path=label,
            repeats=count - times,
            count=count,
            advice=advice,
        )
    raise InputError(
        "{path}: {repeats} of {count} records repeat a time, and at {disagreeing} of the times the speeds disagree. "
        "{advice}",
        path=label,
        repeats=count - times,
        count=count,
        disagreeing=disagreeing,
        advice=advice,
    )
