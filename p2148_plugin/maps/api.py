"""The object that `p2148.open_maps` returns. Everything public here stays supported."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Literal, overload

import numpy as np

from ..basics.arrays import Floats, as_floats
from ..basics.options import Group, documenting
from ..basics.progress import Progress
from ..basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT, SpeedScale
from . import options
from .archive.importing import import_maps
from .method.curve import BOUND_SIGNS
from .method.field import check_speeds, checked_latitudes
from .sets.mapset import MapSet
from .terrain import needs_terrain, terrain_warning

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_KEYWORDS = (options.SCALE, Group(options.MAP_SET.heading, options.ALL_LEVELS))


class Maps:
    """An open map set, which gives the wind at any place and probability.

    Get one from `p2148.open_maps` or `p2148.import_maps`. The methods' arguments broadcast like NumPy's.

    Parameters
    ----------
    path : str or path, optional
        The set's folder, as for `p2148.open_maps`.

    Attributes
    ----------
    source : str
        Where the values came from, such as ITU's archive, the demo data or a build of your own.

    Warns
    -----
    UserWarning
        If the set is the demo data, covers only some months, or has winds that do not follow the coasts.

    Examples
    --------
    >>> import p2148
    >>> maps = p2148.open_maps()
    >>> maps.wind_speed(51.5, -0.12, 0.01) > maps.wind_speed(51.5, -0.12, 50)  # a small p is a strong wind
    True
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self._set = MapSet(path)
        for warning in self._set.source.warnings:
            warnings.warn(warning, stacklevel=2)

    def __repr__(self) -> str:
        return f"<p2148 maps in {self._set.folder}: {self.source}>"

    @property
    def source(self) -> str:
        """Where the values came from, such as ITU's archive, the demo data or a build of your own."""
        return self._set.source.label

    @overload
    def wind_speed(
        self,
        lat: float,
        lon: float,
        p: float,
        *,
        unit: str = ...,
        height: float = ...,
        roughness: float | str = ...,
        all_levels: bool = ...,
        gust: float | None = ...,
    ) -> float: ...
    @overload
    def wind_speed(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        p: ArrayLike,
        *,
        unit: str = ...,
        height: float = ...,
        roughness: float | str = ...,
        all_levels: bool = ...,
        gust: float | None = ...,
    ) -> Floats: ...
    @documenting(*_KEYWORDS)
    def wind_speed(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        p: ArrayLike,
        *,
        unit: str = "m/s",
        height: float = REFERENCE_HEIGHT,
        roughness: float | str = OPEN_SEA_ROUGHNESS,
        all_levels: bool = False,
        gust: float | None = None,
    ) -> float | Floats:
        """Return the wind speed that is exceeded for p % of an average year.

        Parameters
        ----------
        lat, lon : float or array
            The place, in degrees north and east on WGS 84.
        p : float or array
            The percentage of the year, from 0.01 to 99. For an availability of 99.9 %, give 0.1.
        {options}

        Returns
        -------
        float or array
            The speed, in `unit` at `height`. It is NaN for a NaN position, and where the set has no value.

        Raises
        ------
        P2148Error
            If p, a latitude or an option is out of range. It is a ValueError too.

        Warns
        -----
        UserWarning
            If a height or a gust is asked for on or near land, and `roughness` is still the sea's.

        Examples
        --------
        >>> import p2148
        >>> maps = p2148.open_maps()
        >>> at_mast = maps.wind_speed(51.5, -0.12, 0.1, unit="knots", height=30, roughness="farmland")
        >>> maps.wind_speed([[50], [60]], [0, 10, 20], 1).shape  # two latitudes by three longitudes
        (2, 3)
        """
        scale = SpeedScale(unit=unit, height=height, roughness=options.ROUGHNESS.checked(roughness), gust=gust)
        factor = _factor(scale, lat, lon)
        field = self._set.field(all_levels)
        if np.ndim(p) == 0:
            shape, (north, east) = _flattened(lat, lon)
            wind = field.wind(north, east, float(as_floats(p)))
        else:
            shape, flat = _flattened(lat, lon, p)
            wind = field.wind_each(*flat)
        if factor != 1:
            wind *= factor
        return _shaped(wind, shape)

    @overload
    def exceedance(
        self,
        lat: float,
        lon: float,
        speed: float,
        *,
        unit: str = ...,
        height: float = ...,
        roughness: float | str = ...,
        all_levels: bool = ...,
        return_bound: Literal[False] = ...,
        gust: float | None = ...,
    ) -> float: ...
    @overload
    def exceedance(
        self,
        lat: float,
        lon: float,
        speed: float,
        *,
        unit: str = ...,
        height: float = ...,
        roughness: float | str = ...,
        all_levels: bool = ...,
        return_bound: Literal[True],
        gust: float | None = ...,
    ) -> tuple[float, str]: ...
    @overload
    def exceedance(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        speed: ArrayLike,
        *,
        unit: str = ...,
        height: float = ...,
        roughness: float | str = ...,
        all_levels: bool = ...,
        return_bound: Literal[False] = ...,
        gust: float | None = ...,
    ) -> Floats: ...
    @overload
    def exceedance(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        speed: ArrayLike,
        *,
        unit: str = ...,
        height: float = ...,
        roughness: float | str = ...,
        all_levels: bool = ...,
        return_bound: Literal[True],
        gust: float | None = ...,
    ) -> tuple[Floats, NDArray[np.str_]]: ...
    @documenting(*_KEYWORDS)
    def exceedance(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        speed: ArrayLike,
        *,
        unit: str = "m/s",
        height: float = REFERENCE_HEIGHT,
        roughness: float | str = OPEN_SEA_ROUGHNESS,
        all_levels: bool = False,
        return_bound: bool = False,
        gust: float | None = None,
    ) -> float | Floats | tuple[float | Floats, str | NDArray[np.str_]]:
        """Return the percentage of an average year for which a wind speed is exceeded.

        Parameters
        ----------
        lat, lon : float or array
            The place, in degrees north and east on WGS 84.
        speed : float or array
            The wind speed, in `unit` at `height`.
        {options}
        return_bound : bool, default False
            Also return whether the speed lies beyond the ends of the curve.

        Returns
        -------
        p : float or array
            The percentage. Nothing is extrapolated, so it is from 0.01 to 99. It is NaN for a NaN position, and
            where the set has no value.
        bound : str or array of str
            Only with `return_bound`: "<" where the true p is below 0.01, ">" where it is above 99, and otherwise "".

        Raises
        ------
        P2148Error
            If a speed is negative, or a latitude or an option is out of range. It is a ValueError too.

        Warns
        -----
        UserWarning
            If a height or a gust is asked for on or near land, and `roughness` is still the sea's.

        Examples
        --------
        >>> import p2148
        >>> maps = p2148.open_maps()
        >>> hours_a_year = maps.exceedance(51.5, -0.12, 20) / 100 * 8766  # if the set is of the whole year
        >>> maps.exceedance(51.5, -0.12, 80, return_bound=True)
        (0.01, '<')
        """
        scale = SpeedScale(unit=unit, height=height, roughness=options.ROUGHNESS.checked(roughness), gust=gust)
        factor = _factor(scale, lat, lon)
        shape, (north, east, speeds) = _flattened(lat, lon, speed)
        check_speeds(speeds)
        p, bound = self._set.field(all_levels).exceedance(north, east, speeds / factor)
        if not return_bound:
            return _shaped(p, shape)
        signs = np.select([bound == code for code in BOUND_SIGNS], list(BOUND_SIGNS.values()), "")
        return _shaped(p, shape), signs.reshape(shape) if shape else str(signs[0])


def import_and_open(source: str | os.PathLike[str], destination: str | os.PathLike[str] | None) -> Maps:
    return Maps(import_maps(Path(source).expanduser(), destination, Progress()))


def _factor(scale: SpeedScale, lat: ArrayLike, lon: ArrayLike) -> float:
    """Return the scale's factor, with a warning if it takes places on land to be at sea."""
    converts_height = scale.height != REFERENCE_HEIGHT
    if needs_terrain(scale, converts_height):
        _, (north, east) = _flattened(lat, lon)
        warning = terrain_warning(scale, converts_height, north, east)
        if warning:
            warnings.warn(warning, stacklevel=3)
    return scale.factor


def _flattened(*arguments: ArrayLike) -> tuple[tuple[int, ...], list[Floats]]:
    arrays = np.broadcast_arrays(*map(as_floats, arguments))
    flat = [array.ravel() for array in arrays]
    flat[0] = checked_latitudes(flat[0])
    return arrays[0].shape, flat


def _shaped(values: Floats, shape: tuple[int, ...]) -> float | Floats:
    return values.reshape(shape) if shape else values.item()
