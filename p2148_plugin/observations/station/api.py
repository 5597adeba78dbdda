"""The object that `p2148.station_statistics` returns. Everything public here stays supported."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...basics.arrays import Floats, as_floats
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.times import DATE_ORDERS, parse_times, settled_order
from ...basics.units import SpeedScale, unit_named
from ...files.overwriting import refuse_overwriting
from ...files.pages.html import fragment
from ...files.tables.cells import as_text
from ..sources.guess import ASSUMED, GIVEN, Fact, Guess, settled_height, settled_unit
from ..sources.record_source import RecordSource, file_source
from ..sources.records import Observations, ReadOptions, speed_of
from ..statistics.settings import ExtremeSettings
from .analysis import StationResult, analyse_station
from .outputs import numbers_of, rows_of, table_columns
from .report.page import StationReport

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class StationStatistics:
    """One station's statistics, in m/s at 10 m or the result's height. In a notebook it shows as its report.

    The numbers are the algorithm's outputs in lower case, and are None where the record cannot give one.
    """

    records: int
    largest: float
    mean: float | None
    threshold: float | None
    peaks: int | None
    shape: float | None
    scale: float | None
    return_50: float | None
    return_100: float | None
    gumbel_50: float | None
    gumbel_100: float | None
    gev_50: float | None
    gev_100: float | None
    weibull_shape: float | None
    weibull_scale: float | None
    power_density: float | None
    hours_above: float | None
    spells: float | None
    storms_50: float | None
    storms_100: float | None
    mean_of_months: float | None
    gust_50: float | None = None
    gust_100: float | None = None
    measured_gust_50: float | None = None
    measured_gust_100: float | None = None

    def __init__(self, result: StationResult, report: StationReport, files: Sequence[Path]) -> None:
        self._result, self._report, self._files = result, report, files
        vars(self).update({name.lower(): value for name, value in numbers_of(result).items()})

    def __repr__(self) -> str:
        numbers = {name: value for name, value in vars(self).items() if name[0] != "_" and value is not None}
        return f"<p2148 statistics of {self._result.name}: {', '.join(f'{k}={v:g}' for k, v in numbers.items())}>"

    @property
    def warnings(self) -> list[str]:
        return self._result.warnings()

    @property
    def table(self) -> list[dict[str, object]]:
        """The rows of the algorithm's table. `pandas.DataFrame` takes them as they are."""
        names = [column.name for column in table_columns(self._result.scale.height)]
        return [dict(zip(names, row)) for row in rows_of(self._result)]

    def save_report(self, path: str | os.PathLike[str]) -> None:
        refuse_overwriting(Path(path), self._files)
        self._report.write(Path(path))

    def _repr_html_(self) -> str:
        return fragment(self._report.body())


def statistics_of(
    source: str | os.PathLike[str] | ArrayLike,
    speeds: ArrayLike | None,
    directions: ArrayLike | None,
    options: ReadOptions,
    settings: ExtremeSettings,
    report: tuple[str, str, str],
) -> StationStatistics:
    """`report` is its unit, its title and its author."""
    if options.unit:
        SpeedScale("m/s" if unit_named(options.unit) else options.unit)  # which refuses one that is unknown
        options = replace(options, unit=unit_named(options.unit))
    if options.date_order not in (None, *DATE_ORDERS):
        raise InputError("date_order must be dmy, mdy or ymd.")
    if isinstance(source, (str, os.PathLike)):
        if speeds is not None or directions is not None:
            raise InputError("Give either a path, or times and speeds.")
        records = file_source(Path(source).expanduser(), options, scattered=False)
    else:
        found = _from_arrays(source, speeds, directions, options)
        records = RecordSource(found.guess.file, lambda *_: [(found, 1.0)])
    result = analyse_station(records, options, settings, Progress())
    return StationStatistics(result, StationReport(result, None, *report), records.files)


def _from_arrays(
    times: ArrayLike, speeds: ArrayLike | None, directions: ArrayLike | None, options: ReadOptions
) -> Observations:
    if speeds is None:
        index = getattr(times, "index", None)
        if index is None or callable(index):
            raise InputError("Give either a path, or times and speeds.")
        times, speeds = index, times  # a pandas Series
    name = tr("arrays")
    guess = Guess(
        name,
        Fact(name, GIVEN),
        speed=Fact("speeds", GIVEN),
        direction=Fact() if directions is None else Fact("directions", GIVEN),
        unit=settled_unit(name, options.unit),
        height=settled_height(name, name, options.height),
        time_zone=Fact("UTC", ASSUMED),
    )
    found = Observations(guess, _seconds(times, options), speed_of([as_floats(speeds)], options.missing))
    if directions is not None:
        degrees = as_floats(directions)
        found.directions = np.where((degrees >= 0) & (degrees <= 360), degrees % 360, np.nan)
    if found.speeds.ndim != 1 or {
        found.seconds.shape,
        np.shape(found.speeds if directions is None else directions),
    } != {found.speeds.shape}:
        raise InputError("The times, the speeds and any directions must be equally long, and of one dimension.")
    return found


def _seconds(times: ArrayLike, options: ReadOptions) -> Floats:
    stamps = np.atleast_1d(getattr(times, "values", times))  # pandas gives these in UTC
    if stamps.dtype.kind == "M":
        return np.where(np.isnat(stamps), np.nan, stamps.astype("datetime64[s]").astype(np.int64))
    texts = [as_text(stamp) for stamp in stamps.ravel().tolist()]
    if options.annual_maxima:
        texts = [f"{text}-07-01" if text.isdigit() else text for text in texts]
    elif stamps.dtype.kind in "iuf":
        raise InputError("Give the times as datetimes or as text, not as numbers.")
    return parse_times(texts, options.date_order or settled_order(texts))
