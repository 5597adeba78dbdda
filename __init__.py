"""The wind speed exceeded for p % of an average year, by Recommendation ITU-R P.2148.

This is both the QGIS plugin's entry point and the public Python API. Importing it loads neither QGIS nor NumPy.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .p2148_plugin.basics.errors import P2148Error

if TYPE_CHECKING:
    from collections.abc import Sequence
    from os import PathLike

    from numpy.typing import ArrayLike

    from .p2148_plugin.maps.api import Maps
    from .p2148_plugin.observations.station.api import StationStatistics

__all__ = ["P2148Error", "import_maps", "open_maps", "station_statistics"]


def import_maps(source: str | PathLike[str], destination: str | PathLike[str] | None = None) -> Maps:
    """Turn ITU's archive (a zip, a folder or one of its text files) into a map set, and open it.

    Without a destination, the set goes to the default place. It replaces a set there, unless you built that.
    """
    from .p2148_plugin.maps import api

    return api.import_and_open(source, destination)


def open_maps(path: str | PathLike[str] | None = None) -> Maps:
    """Open the map set in a folder, or the one in the default place."""
    from .p2148_plugin.maps import api

    return api.Maps(path)


def station_statistics(
    source: str | PathLike[str] | ArrayLike,
    speeds: ArrayLike | None = None,
    *,
    directions: ArrayLike | None = None,
    unit: str | None = None,
    height: float | None = None,
    roughness: float = 0.0002,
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
) -> StationStatistics:
    """The statistics of one station, from a file or a folder, from times and speeds, or from a pandas Series.

    The keywords are the flags of `p2148 station`. Times with no zone are taken as UTC.
    """
    from .p2148_plugin.observations.sources.records import ReadOptions
    from .p2148_plugin.observations.station.analysis import position_from
    from .p2148_plugin.observations.station.api import statistics_of
    from .p2148_plugin.observations.statistics.settings import ExtremeSettings

    options = ReadOptions(
        unit,
        height,
        roughness,
        speed_variable,
        time_variable,
        date_order,
        missing=missing_value,
        use_flags=use_flags,
        reject_flags=reject_flags,
        position=position_from(lat, lon),
        station=None if station is None else str(station),
        station_column=station_variable,
        direction=direction_variable,
        annual_maxima=annual_maxima,
        encoding=encoding,
        gust=gust_variable,
        result_height=result_height,
    )
    settings = ExtremeSettings(
        percentile,
        storm_gap,
        threshold=threshold,
        periods=tuple(return_periods),
        confidence=confidence,
        seed=seed,
        speed=speed,
        drop_suspect=drop_suspect,
        gust=gust,
        duration_hours=duration,
    )
    return statistics_of(source, speeds, directions, options, settings, (report_unit, title, author))


def classFactory(iface: Any) -> Any:
    """Called by QGIS to load the plugin."""
    from .p2148_plugin.desktop.plugin import Plugin
    from .processing_provider.provider import Provider

    return Plugin(iface, Provider)
