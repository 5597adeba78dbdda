"""The object that `p2148.open_maps` returns. Everything public here stays supported."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Literal, overload

import numpy as np

from ..basics.arrays import Floats, as_floats
from ..basics.progress import Progress
from ..basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT, SpeedScale
from .archive.importing import import_maps
from .method.curve import BOUND_SIGNS
from .method.field import check_speeds, checked_latitudes
from .sets.mapset import MapSet
from .terrain import terrain_warning

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


class Maps:
    """An open map set. Arguments broadcast like NumPy's, and scalars give a float.

    Positions are degrees on WGS 84. A NaN position, or one where the set has no value, gives NaN. `unit` is
    "m/s", "knots", "km/h" or "mph"; `height` and `roughness` are in metres. `all_levels` also uses a 30 % map.
    With `gust`, in seconds, speeds are the usual peak gust in such an hour; on land, give the roughness too.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self._set = MapSet(path)
        if warning := self._set.tags().get("WARNING"):
            Progress().on_warning(warning)

    def __repr__(self) -> str:
        return f"<p2148 maps in {self._set.folder}: {self.source}>"

    @property
    def source(self) -> str:
        """Where the values came from."""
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
        roughness: float = ...,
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
        roughness: float = ...,
        all_levels: bool = ...,
        gust: float | None = ...,
    ) -> Floats: ...
    def wind_speed(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        p: ArrayLike,
        *,
        unit: str = "m/s",
        height: float = REFERENCE_HEIGHT,
        roughness: float = OPEN_SEA_ROUGHNESS,
        all_levels: bool = False,
        gust: float | None = None,
    ) -> float | Floats:
        """The wind speed exceeded for p % of an average year, for p from 0.01 to 99."""
        factor = _factor(SpeedScale(unit, height, roughness, gust), lat, lon)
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
        roughness: float = ...,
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
        roughness: float = ...,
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
        roughness: float = ...,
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
        roughness: float = ...,
        all_levels: bool = ...,
        return_bound: Literal[True],
        gust: float | None = ...,
    ) -> tuple[Floats, NDArray[np.str_]]: ...
    def exceedance(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        speed: ArrayLike,
        *,
        unit: str = "m/s",
        height: float = REFERENCE_HEIGHT,
        roughness: float = OPEN_SEA_ROUGHNESS,
        all_levels: bool = False,
        return_bound: bool = False,
        gust: float | None = None,
    ) -> float | Floats | tuple[float | Floats, str | NDArray[np.str_]]:
        """The percentage of an average year for which a speed is exceeded.

        Beyond the curve's ends the result is 0.01 or 99. With `return_bound`, a second result tells these
        cases: "<" for less than 0.01, ">" for more than 99, and "" otherwise.
        """
        factor = _factor(SpeedScale(unit, height, roughness, gust), lat, lon)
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
    if scale.gust and (warning := terrain_warning(scale, False, *_flattened(lat, lon)[1])):
        warnings.warn(warning, stacklevel=3)
    return scale.factor


def _flattened(*arguments: ArrayLike) -> tuple[tuple[int, ...], list[Floats]]:
    arrays = np.broadcast_arrays(*map(as_floats, arguments))
    flat = [array.ravel() for array in arrays]
    flat[0] = checked_latitudes(flat[0])
    return arrays[0].shape, flat


def _shaped(values: Floats, shape: tuple[int, ...]) -> float | Floats:
    return values.reshape(shape) if shape else values.item()
