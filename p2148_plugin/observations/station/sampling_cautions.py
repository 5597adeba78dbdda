"""Warnings about how a record lies in time. Each names the outputs that it affects, and says how."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, Mask
from ...basics.i18n import tr
from ..cleaning import MONTHLY_CAUTION
from ..statistics.extremes import Quality
from ..statistics.series import LONGEST_GAP
from ..statistics.settings import MONTH_DAYS, TRUSTED_YEARS
from ..statistics.station import Station
from ..statistics.station_parts.record import Record
from .rose_cautions import of_the_rose
from .titles import Wording, month_names

_DAY = 86400
_NOTABLE_SHARE = 0.1  # of the record's time
_MOST_FILLED = 0.15  # of the hourly series
_MOST_IN_SHORT_GAPS = 0.5  # as a share of the time that is covered
_MOST_CUT = 0.1  # of the spells
_LEAST_SHARE_USED = 0.75  # of the record's time, for an output to stand for all of it
_LEAST_GUST_SHARE = 0.8  # of the strongest winds
_STRONGEST = 10  # records, of which half must have a gust
_MOST_SEASONAL_BIAS = 0.02  # of the mean
_MOST_SEASONAL_BIAS_OF_SPELLS = 0.01  # they change ten times as fast as the mean does


def of_sampling(station: Station) -> Iterator[str]:
    yield from _of_the_interval(station.record.interval)
    if station.paper.quality < Quality.TOO_FEW_PEAKS:
        yield from _of_missed_peaks(station)
        yield from _of_short_gaps(station)
    if station.settings.speed is not None:
        yield from _of_spells(station, station.settings.speed)
    yield from _of_measured_gusts(station)
    yield from of_the_rose(station.record)


def of_coverage(station: Station, wording: Wording) -> Iterator[str]:
    record = station.record
    if station.paper.quality < Quality.TOO_FEW_PEAKS and record.years_covered < TRUSTED_YEARS:
        yield tr(
            "The record covers only {years:.1f} years: return values far beyond that are uncertain.",
            years=record.years_covered,
        )
    if record.seconds[-1] - record.seconds[0] + record.interval >= 365 * _DAY:
        yield from _of_seasons(station, wording)
        yield from _of_the_clock(record)


def _of_the_interval(interval: float) -> Iterator[str]:
    if 27 * _DAY < interval < 32 * _DAY:
        yield tr(MONTHLY_CAUTION)
    elif interval >= 2 * _DAY:
        yield tr(
            "The records are {days:.0f} [day|days] apart: their curve is not that of hourly winds.",
            days=round(interval / _DAY),
        )
    elif interval >= 0.95 * _DAY:
        yield tr("These are daily values: their curve is not that of hourly winds, and daily means hide the strongest.")


def _of_missed_peaks(station: Station) -> Iterator[str]:
    """Warn of records so far apart that they miss the storms' peaks, in all years or in some."""
    record = station.record
    intervals = record.yearly_intervals
    is_coarser = (intervals >= LONGEST_GAP) & (intervals > 1.5 * record.interval)
    if record.share_of_time(record.of_years(is_coarser)) >= _NOTABLE_SHARE:
        years = [record.year_number(year) for year, chosen in zip(record.years, is_coarser) if chosen]
        yield tr(
            "In {count} of the {total} years ({years}), the records are about {hours:.0f} h apart and miss storm "
            "peaks, so the return values are too low. Choose the other years with --first-date (FIRST_DATE) and "
            "--last-date (LAST_DATE).",
            count=len(years),
            total=len(intervals),
            years=_year_ranges(years),
            hours=np.median(intervals[is_coarser]) / 3600,
        )
    elif station.paper.is_sparse:
        yield tr(
            "Do not trust the return values: the records are more than 6 h apart. Unless each is the highest wind "
            "of its period, they miss storm peaks, so the return values are too low."
        )
    elif record.interval >= LONGEST_GAP:
        yield tr(
            "The records are {hours:.0f} h apart and miss storm peaks, so the return values are too low.",
            hours=record.interval / 3600,
        )


def _of_short_gaps(station: Station) -> Iterator[str]:
    """Warn of gaps that shorten the years covered, though a storm is still seen across them."""
    record = station.record
    intervals = np.diff(record.seconds)
    is_short = intervals < _DAY
    missing = intervals[is_short].sum() - record.weights[:-1][is_short].sum()
    if missing > _MOST_IN_SHORT_GAPS * record.weights.sum() and not station.settings.years_spanned:
        yield tr(
            "Gaps of under a day take {share:.0%} of the time. They do not count as years covered, though most storms "
            "are seen across them, so the return values may be a few percent too high.",
            share=missing / (missing + record.weights.sum()),
        )


def _of_spells(station: Station, limit: float) -> Iterator[str]:
    workability = station.workability
    series = workability.series
    if series is None or workability.why_no_spells:
        yield tr("There are no spells or weather windows, because {reason}.", reason=workability.why_no_spells)
        return
    if workability.why_no_windows:
        yield tr("There are no weather windows, because {reason}.", reason=workability.why_no_windows)
    if series.filled_share > _MOST_FILLED:
        yield tr(
            "{share:.0%} of the hours lie between records and were filled in, which hides brief peaks and lulls. So "
            "the spells are too few (by a fifth to a third, from three-hourly records), and the weather windows too "
            "many, with waits that are too short.",
            share=series.filled_share,
        )
    cut_share = series.share_of_cut_spells(limit)
    if cut_share > _MOST_CUT:
        yield tr(
            "Gaps cut {share:.0%} of the spells in two, so the spells are too many and too short.", share=cut_share
        )
    if station.record.share_of_time(workability.is_used) < _LEAST_SHARE_USED:
        yield tr(
            "The spells and weather windows come from only the {years:.1f} years whose records are at most 3 h "
            "apart. Those years may be windier or calmer than the rest.",
            years=series.years,
        )


def _of_measured_gusts(station: Station) -> Iterator[str]:
    record = station.record
    storms = station.storms
    measured = storms.measured_gusts()
    if measured is None or math.isnan(storms.whole()[-1, 0]):
        return
    if math.isnan(measured[-1, 0]):
        yield tr("The gusts have no return values: {reason}.", reason=storms.why_no_gusts)
        return
    is_used = record.of_years(storms.is_gust_year)
    share = float(storms.gust_shares[storms.is_gust_year].mean())
    if share < _LEAST_GUST_SHARE:
        yield tr(
            "Only {share:.0%} of the strongest winds have a gust, so the gusts' return values may be too low.",
            share=share,
        )
    elif _strongest_lack_gusts(record, is_used):
        yield tr("Most of the ten strongest winds have no gust, so the gusts' return values may be too low.")
    if record.share_of_time(is_used) < _LEAST_SHARE_USED and record.years_in(is_used) < TRUSTED_YEARS:
        yield tr(
            "The gusts' return values come from only {years:.1f} years, which may be windier or calmer than the rest.",
            years=record.years_in(is_used),
        )


def _strongest_lack_gusts(record: Record, is_used: Mask) -> bool:
    """Tell whether the gusts fail in just the worst storms, as where a sensor or a check has a limit."""
    if record.gusts is None:
        return False
    strongest = np.argpartition(-record.speeds[is_used], _STRONGEST)[:_STRONGEST]
    return bool(record.gusts.is_reported[is_used][strongest].mean() < 0.5)


class _Basis(NamedTuple):
    """The part of a record on which some outputs rest."""

    outputs: str
    months: Ints
    weights: Floats | None
    most_bias: float = _MOST_SEASONAL_BIAS


def _bases(station: Station) -> Iterator[_Basis]:
    record = station.record
    months = record.calendar_months
    yield _Basis(tr("the mean"), months, record.weights)
    if np.isfinite(station.storms.fit.scale[0]):
        yield _Basis(tr("the return values"), months, record.weights)
    is_gust_year = record.of_years(station.storms.is_gust_year)
    if is_gust_year.any():
        yield _Basis(tr("the gusts' return values"), months[is_gust_year], record.weights[is_gust_year])
    series = station.workability.series if station.settings.speed is not None else None
    if series and not station.workability.why_no_spells:
        outputs = tr("the spells and weather windows")
        yield _Basis(outputs, series.calendar_months, weights=None, most_bias=_MOST_SEASONAL_BIAS_OF_SPELLS)
    if record.directions is not None:
        in_rose = record.is_in_the_rose
        yield _Basis(tr("the wind rose"), months[in_rose], record.weights[in_rose])


def _of_seasons(station: Station, wording: Wording) -> Iterator[str]:
    """Give one warning for all the outputs that lack the same months."""
    climate = station.climate
    outputs_by_months: dict[str, list[str]] = {}
    for basis in _bases(station):
        months = _thin_months(basis, climate.month_means)
        if months:
            outputs_by_months.setdefault(months, []).append(basis.outputs)
    for months, outputs in outputs_by_months.items():
        warning = tr(
            "The seasons are unevenly covered, with too little of {months}. These results lean towards the other "
            "months: {outputs}. If the months that are lacking are the windy ones, winds and spells come out too "
            "low, and waits too short.",
            months=months,
            outputs="; ".join(outputs),
        )
        if tr("the mean") in outputs and not math.isnan(climate.mean_of_months):
            means = tr(
                "The mean is {mean}, but the mean of the twelve months is {balanced}.",
                mean=wording.speed(climate.mean),
                balanced=wording.speed(climate.mean_of_months),
            )
            warning = f"{warning} {means}"
        yield warning


def _thin_months(basis: _Basis, month_means: Floats) -> str:
    """Name the calendar months that are covered least, if the cover is uneven enough to matter."""
    covered = np.bincount(basis.months, basis.weights, 12)
    cover = covered / MONTH_DAYS
    if not covered.any():
        return ""
    bias = np.average(month_means, weights=covered) - np.average(month_means, weights=MONTH_DAYS)
    is_biased = abs(bias) > basis.most_bias * month_means.mean()
    if not is_biased and cover.min() >= cover.max() / 2:
        return ""
    midway = (cover.min() + cover.max()) / 2
    return ", ".join(name for name, share in zip(month_names(), cover) if share < midway)


def _of_the_clock(record: Record) -> Iterator[str]:
    """Warn if part of the day is mostly missing, as where an airfield closes at night."""
    if record.interval >= 0.95 * _DAY:
        return
    is_close = record.weights < 0.95 * _DAY
    quarters = np.bincount(record.seconds[is_close] % _DAY // (_DAY // 4), record.weights[is_close], 4)
    if quarters.min() < quarters.max() / 2:
        yield tr(
            "The hours of the day are unevenly covered. Where the wind has a daily cycle, as on land, the mean, the "
            "spells and weather windows and the wind rose lean towards the hours that have records."
        )


def _year_ranges(years: list[int]) -> str:
    """Shorten years that follow one another.

    >>> _year_ranges([1997, 1998, 1999, 2004])
    '1997–1999, 2004'
    """
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in zip(firsts, lasts))
