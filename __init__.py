"""The wind speed exceeded for p % of an average year, by Recommendation ITU-R P.2148.

`import_maps` and `open_maps` give a `Maps`, which answers for any place. `station_statistics` derives climates and
50- and 100-year winds from your own records, and `cyclone_wind` gives those of tropical cyclones. Every deliberate
error is a `P2148Error`.

This is both the QGIS plugin's entry point and the public Python API. Importing it loads neither QGIS nor NumPy.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any, overload

from .p2148_plugin.basics.errors import P2148Error
from .p2148_plugin.basics.options import documenting
from .p2148_plugin.basics.resources import version
from .p2148_plugin.maps.options import CYCLONE_SCALE
from .p2148_plugin.observations.options import OF_STATION

if TYPE_CHECKING:
    from collections.abc import Sequence
    from datetime import date
    from os import PathLike

    from numpy.typing import ArrayLike

    from .p2148_plugin.basics.arrays import Floats
    from .p2148_plugin.maps.api import Maps
    from .p2148_plugin.observations.station.api import StationStatistics

__all__ = ["Maps", "P2148Error", "StationStatistics", "cyclone_wind", "import_maps", "open_maps", "station_statistics"]
__version__ = version()

# These need NumPy, so each is imported only when it is first asked for.
_CLASSES = {"Maps": ".p2148_plugin.maps.api", "StationStatistics": ".p2148_plugin.observations.station.api"}


def import_maps(source: str | PathLike[str], destination: str | PathLike[str] | None = None) -> Maps:
    """Turn ITU's archive into a map set, and open it. You need do this only once.

    Parameters
    ----------
    source : str or path
        The zip that comes with the Recommendation, the folder into which you unpacked it, or one of its text files.
    destination : str or path, optional
        The folder of the new map set. Without it, the set becomes the default one. It then replaces the set in the
        default place, unless you built that one yourself.

    Returns
    -------
    Maps
        The new map set.

    Raises
    ------
    P2148Error
        If a map is missing or damaged, or the folder cannot be written. A set that was there is then kept.

    Examples
    --------
    >>> import p2148
    >>> maps = p2148.import_maps("archive.zip")
    >>> isinstance(maps, p2148.Maps)
    True
    """
    from .p2148_plugin.maps import api

    return api.import_and_open(source, destination)


def open_maps(path: str | PathLike[str] | None = None) -> Maps:
    """Open a map set that you imported, downloaded or built.

    Parameters
    ----------
    path : str or path, optional
        The set's folder. Without it, the default set is opened: the one that the variable P2148_MAPS names, or else
        the one that QGIS has chosen, or else the one in your data folder.

    Returns
    -------
    Maps
        The map set. Its maps are read when they are first needed.

    Raises
    ------
    P2148Error
        If there is no map set there, or it is damaged, or a later version wrote it.

    Examples
    --------
    >>> import p2148
    >>> maps = p2148.open_maps()
    >>> wind = maps.wind_speed(51.5, -0.12, 1)  # in m/s, exceeded for 1 % of the year in London
    """
    from .p2148_plugin.maps import api

    return api.Maps(path)


@documenting(*OF_STATION)
def station_statistics(
    source: str | PathLike[str] | ArrayLike,
    speeds: ArrayLike | None = None,
    *,
    directions: ArrayLike | None = None,
    unit: str | None = None,
    height: float | None = None,
    roughness: float | str = 0.0002,
    station: str | None = None,
    lat: float | None = None,
    lon: float | None = None,
    speed_variable: str | None = None,
    time_variable: str | None = None,
    direction_variable: str | None = None,
    station_variable: str | None = None,
    date_order: str | None = None,
    missing_value: float | None = None,
    use_flags: bool = True,
    reject_flags: str = "",
    annual_maxima: bool = False,
    drop_suspect: bool = False,
    speed: float | None = None,
    return_periods: Sequence[float] = (50, 100),
    percentile: float = 90,
    threshold: float | None = None,
    storm_gap: float = 48,
    confidence: float = 95,
    seed: int = 2148,
    report_unit: str = "m/s",
    result_height: float | None = None,
    gust: float | None = None,
    gust_variable: str | None = None,
    duration: float = 24,
    encoding: str | None = None,
    title: str = "",
    author: str = "",
    exponential: bool = False,
    years: str = "covered",
    maps: str | PathLike[str] | None = None,
    where: str | None = None,
    first_date: str | int | date | None = None,
    last_date: str | int | date | None = None,
) -> StationStatistics:
    """Derive one station's climate and its 50- and 100-year winds from its records.

    The keywords are the flags of `p2148 station`, except that `--no-flags` is `use_flags=False`.

    Parameters
    ----------
    source : str, path or array
        A file or a folder of records, or the records' times, or a pandas Series of speeds whose index holds the times.
        Times are datetimes or text, and those with no zone are taken as UTC. With `annual_maxima`, they may be years.
    speeds : array, optional
        The speed at each time, in `unit`. Give it when `source` holds the times.
    directions : array, optional
        The direction that the wind comes from at each time, in degrees from north. With arrays, the columns that
        `where` can name are "speeds" and "directions".
    {options}

    Returns
    -------
    StationStatistics
        The numbers, the table, the warnings and the report. Speeds are in m/s, at 10 m or at `result_height`.

    Raises
    ------
    P2148Error
        If the records cannot be read, or an option is out of range. It is a ValueError too.

    Warns
    -----
    UserWarning
        For whatever was assumed or dropped, and for each reason to doubt a result.

    Examples
    --------
    The highest wind of each of twelve years, in made-up figures:

    >>> import p2148
    >>> maxima = [24.1, 22.6, 27.3, 21.9, 25.0, 23.4, 26.2, 22.1, 28.8, 23.9, 24.6, 21.5]
    >>> station = p2148.station_statistics(range(2001, 2013), maxima, unit="m/s", height=10, annual_maxima=True)
    >>> round(station.gumbel_50, 1)
    29.9
    """
    given = dict(locals())  # the keywords, as the declared options name them
    from .p2148_plugin.observations.station.api import statistics_of

    return statistics_of(source, speeds, directions, given)


@overload
def cyclone_wind(
    lat: float, lon: float, period: float, *, unit: str = ..., height: float = ..., gust: float | None = ...
) -> float: ...
@overload
def cyclone_wind(
    lat: ArrayLike, lon: ArrayLike, period: ArrayLike, *, unit: str = ..., height: float = ..., gust: float | None = ...
) -> Floats: ...
@documenting(CYCLONE_SCALE)
def cyclone_wind(
    lat: ArrayLike,
    lon: ArrayLike,
    period: ArrayLike,
    *,
    unit: str = "m/s",
    height: float = 10.0,
    gust: float | None = None,
) -> float | Floats:
    """Return the wind that tropical cyclones exceed once in so many years, on average. It needs no map set.

    It is a screening value from NOAA's IBTrACS, good to about 25 %. It counts tropical cyclones only, and is the wind
    over the sea. The arguments broadcast like NumPy's.

    Parameters
    ----------
    lat, lon : float or array
        The place, in degrees north and east on WGS 84.
    period : float or array
        The return period, from 2 to 1000 years.
    {options}

    Returns
    -------
    float or array
        The speed, in `unit` at `height`. It is NaN for a NaN position, and where cyclones give under 15 m/s as an
        hourly mean at 10 m. That does not mean that the place is calm.

    Raises
    ------
    P2148Error
        If a period, a latitude or an option is out of range. It is a ValueError too.

    Examples
    --------
    >>> import p2148
    >>> round(p2148.cyclone_wind(25.77, -80.19, 50), 1)  # Miami
    42.3
    >>> p2148.cyclone_wind(33.75, -84.39, [10, 50, 100]).round(1).tolist()  # Atlanta
    [nan, 21.5, 24.6]
    """
    from .p2148_plugin.maps.cyclone_winds import api

    return api.cyclone_wind(lat, lon, period, unit=unit, height=height, gust=gust)


def classFactory(iface: Any) -> Any:
    """Return the plugin. QGIS calls this to load it."""
    from .p2148_plugin.desktop.plugin import Plugin
    from .processing_provider.provider import Provider

    return Plugin(iface, Provider)


def __dir__() -> list[str]:
    return [*globals(), *_CLASSES]


if not TYPE_CHECKING:  # or a type checker would accept every misspelt name

    def __getattr__(name: str) -> Any:
        if name not in _CLASSES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_CLASSES[name], __name__), name)
