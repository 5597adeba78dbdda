"""The object that `p2148.station_statistics` returns. Everything public here stays supported."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...basics.arrays import Floats, as_floats
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.options import Values
from ...basics.progress import Progress
from ...basics.times import parse_times, settled_order
from ...files.overwriting import refuse_overwriting
from ...files.pages.html import fragment
from ...files.tables.cells import as_text
from ..sources.guess import ASSUMED, GIVEN, Fact, Guess, settled_height, settled_unit
from ..sources.record_source import RecordSource, file_source
from ..sources.records import Observations, ReadOptions, speed_of
from .analysis import StationResult
from .job import StationJob
from .outputs import numbers_of, rows_of, table_columns

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class StationStatistics:
    """One station's statistics, as `p2148.station_statistics` returns them. In a notebook it shows as its report.

    Speeds are in m/s, at 10 m or at the `result_height` that you gave. A number is None where the record cannot give
    it, and the table's `note` then says why. Read `warnings` before you use any of them.

    Attributes
    ----------
    recommended_50, recommended_100 : float
        The 50- and 100-year winds to use. They include tropical cyclones where the position is known and those
        matter. Otherwise they equal `storms_50` and `storms_100`, or with annual maxima alone Gumbel's values.
    gust_50, gust_100 : float
        The same as gusts, by a gust factor. They are there only if you gave `gust`.
    storms_50, storms_100 : float
        The 50- and 100-year winds from the record alone, by the method of independent storms.
    cyclones : int
        How many tropical cyclones passed within 150 km in the years of the tracks. It needs the position.
    exposure : float
        What the station measures in a cyclone, as a share of the wind over open sea. It is 1 if that is not known.
    cyclone_50, cyclone_100 : float
        The 50- and 100-year winds of tropical cyclones alone, times the exposure. Like that, they are there only
        where cyclones matter.
    measured_gust_50, measured_gust_100 : float
        The 50- and 100-year gusts from the file's own gusts, at the sensor's height.
    gumbel_50, gumbel_100, gev_50, gev_100 : float
        Second opinions, from Gumbel and generalized extreme value fits to the annual maxima.
    return_50, return_100 : float
        A second opinion, from the peaks over a threshold. It tends to be too low.
    threshold, shape, scale : float
        That fit's threshold in m/s, and the shape and the scale (in m/s) of its generalized Pareto distribution.
    peaks : int
        How many storms passed the threshold.
    records : int
        How many records were used.
    largest : float
        The strongest of them.
    mean : float
        The mean wind, with each record weighted by the time that it stands for.
    mean_of_months : float
        The mean of the twelve calendar months' means, which gaps in one season do not bias.
    weibull_shape, weibull_scale : float
        The Weibull distribution of the speeds. Its scale is in m/s.
    power_density : float
        The mean power of the wind, in W/m².
    hours_above, spells : float
        The hours a year above `speed`, and the spells a year that they make. They need `speed`.
    warnings : list of str
        What was assumed or dropped, and each reason to doubt a result, the gravest first.
    table : list of dict
        Every statistic, by month and direction too, with confidence intervals.

    Examples
    --------
    >>> import p2148
    >>> station = p2148.station_statistics("buoy.csv", unit="m/s", height=5)
    >>> station.recommended_100 > station.recommended_50 > station.mean
    True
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
    recommended_50: float | None
    recommended_100: float | None
    cyclones: int | None
    exposure: float | None
    cyclone_50: float | None
    cyclone_100: float | None
    gust_50: float | None = None
    gust_100: float | None = None
    measured_gust_50: float | None = None
    measured_gust_100: float | None = None

    def __init__(self, job: StationJob, result: StationResult, files: Sequence[Path]) -> None:
        self._job = job
        self._result = result
        self._files = files
        for name, value in numbers_of(result).items():
            setattr(self, name.lower(), value)

    def __repr__(self) -> str:
        numbers = [f"{name}={value:g}" for name, value in vars(self).items() if name[0] != "_" and value is not None]
        return f"<p2148 statistics of {self._result.name}: {', '.join(numbers)}>"

    @property
    def warnings(self) -> list[str]:
        """What was assumed or dropped, and each reason to doubt a result, the gravest first."""
        return self._result.warnings()

    @property
    def table(self) -> list[dict[str, object]]:
        """Every statistic, as the rows of the algorithm's table. `pandas.DataFrame` takes them as they are."""
        names = [column.name for column in table_columns(self._result.scale.height)]
        return [dict(zip(names, row)) for row in rows_of(self._result)]

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write the report, as one HTML file. Print it from a browser to get a PDF.

        Parameters
        ----------
        path : str or path
            The file to write. An old one is replaced only once the new one is whole.

        Raises
        ------
        P2148Error
            If the file is one of the station's own or cannot be written, or if `maps` named no map set.

        Examples
        --------
        >>> import p2148
        >>> station = p2148.station_statistics("buoy.csv", unit="m/s", height=5, title="North buoy")
        >>> station.save_report("report.html")
        """
        refuse_overwriting(Path(path), self._files)
        self._job.report(self._result, Progress()).write(Path(path))

    def _repr_html_(self) -> str:
        return fragment(self._job.report(self._result, Progress()).body())


def statistics_of(
    source: str | os.PathLike[str] | ArrayLike, speeds: ArrayLike | None, directions: ArrayLike | None, given: Values
) -> StationStatistics:
    job = StationJob.of(given)
    if isinstance(source, (str, os.PathLike)):
        if speeds is not None or directions is not None:
            raise InputError("Give either a path, or times and speeds.")
        records = file_source(Path(source).expanduser(), job.reading, scattered=False)
    else:
        found = _from_arrays(source, speeds, directions, job.reading).meeting(job.reading.where)
        records = RecordSource(name=found.guess.file, batches=lambda *_: [(found, 1.0)])
    return StationStatistics(job, job.run(records, Progress()), records.files)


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
        file=name,
        format=Fact(name, GIVEN),
        speed=Fact("speeds", GIVEN),
        direction=Fact() if directions is None else Fact("directions", GIVEN),
        unit=settled_unit(name, options.unit),
        height=settled_height(name, name, options.height),
        time_zone=Fact("UTC", ASSUMED),
    )
    found = Observations(guess, _seconds(times, options), speed_of([as_floats(speeds)], options.missing))
    shapes = {found.seconds.shape, found.speeds.shape}
    if directions is not None:
        degrees = as_floats(directions)
        found.directions = np.where((degrees >= 0) & (degrees <= 360), degrees % 360, np.nan)
        shapes.add(degrees.shape)
    if len(shapes) > 1 or found.speeds.ndim != 1:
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
