"""Whether a record's hours can stand for an average year, and how a built set describes them."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Ints
from ..basics.errors import InputError
from ..basics.progress import Progress
from ..basics.times import months_since_1970
from ..maps.method.levels import LEVELS, too_short_for
from ..maps.queries import number_list
from ..maps.sets.provenance import BUILT, BUILT_LABEL, Source
from .inputs import Selection

_FEWEST_HOURS = 8760
_MONTH_HOURS = 24 * np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_EVEN_SEASONS = 0.92  # the least covered month's share of the best covered one's


def check_period(seconds: Ints, selection: Selection, progress: Progress) -> None:
    step = _step(seconds)
    if not 3600 <= step <= 6 * 3600:
        raise InputError("The input's steps are {hours:g} h apart. Request hourly data.", hours=step / 3600)
    _refuse_too_few(len(seconds) * step // 3600, selection)
    if step > 3600:
        progress.warn(
            "The input's steps are {hours:g} h apart, so the rarest winds will come out too low.", hours=step / 3600
        )
    missing = int(selection.keeps(np.arange(seconds[0], seconds[-1] + 1, step)).sum()) - len(seconds)
    if missing > 0:
        progress.warn("The record has gaps: {count} [hour is|hours are] missing.", count=missing * step // 3600)
    years, months = np.divmod(months_since_1970(seconds), 12)
    absent = sorted(set(selection.years) - set((np.unique(years) + 1970).tolist()))
    if absent:
        progress.warn("The input has nothing for these selected years: {years}.", years=number_list(absent[:20]))
    cover = (np.bincount(months, minlength=12) / _MONTH_HOURS)[_month_indices(selection)]
    if cover.min() < _EVEN_SEASONS * cover.max():
        progress.warn(
            "The seasons are uneven: some months have more data than others, which biases the maps. Use whole years."
        )


def check_hours(steps: int, seconds: Ints, selection: Selection, progress: Progress) -> None:
    """Check the record's length again, now that just `steps` of the listed times turned out to have values."""
    hours = steps * _step(seconds) // 3600
    _refuse_too_few(hours, selection)
    if steps < len(seconds):
        progress.warn(
            "The record has gaps: {count} [hour is|hours are] missing.",
            count=(len(seconds) - steps) * _step(seconds) // 3600,
        )
    levels = [p for p in LEVELS if too_short_for(p, steps)]
    if levels:
        progress.warn(
            "{hours} [hour is|hours are] too short a record for these levels: {levels} %.",
            hours=hours,
            levels=number_list(levels),
        )


def _step(seconds: Ints) -> int:
    return int(np.median(np.diff(seconds))) if len(seconds) > 1 else 3600


def describe_source(name: str, seconds: Ints, steps: int, selection: Selection) -> Source:
    hours = steps * _step(seconds) // 3600
    start, end = (str(time) for time in seconds[[0, -1]].astype("datetime64[s]"))
    details: dict[str, object] = {"input": name, "start": start + "Z", "end": end + "Z", "hours": hours}
    details["too_short_for"] = [p for p in LEVELS if too_short_for(p, steps)]
    period = f"{start[:10]} to {end[:10]}"
    if selection.years:
        details["years"] = list(selection.years)
    if 0 < len(selection.months) < 12:
        details.update(
            months=list(selection.months), hours_per_year=float(_MONTH_HOURS[_month_indices(selection)].sum())
        )
        period += f", months {number_list(selection.months)}"
    return Source(BUILT, f"{BUILT_LABEL}: built from {name}, {period}, {hours} hours", details)


def _month_indices(selection: Selection) -> Ints:
    return np.array(selection.months or range(1, 13)) - 1


def _refuse_too_few(hours: int, selection: Selection) -> None:
    if hours < (1 if selection.months else _FEWEST_HOURS):
        raise InputError(
            "The input has {hours} [hour|hours], and annual statistics need at least 8,760. Add data, or select "
            "months to "
            "make a seasonal set.",
            hours=hours,
        )
