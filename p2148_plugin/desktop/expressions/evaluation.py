"""What the expression functions compute. They run in rendering threads, so they never touch the project."""

from __future__ import annotations

import math
import threading
import time
from functools import lru_cache
from typing import Any, NamedTuple

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.limits import FARTHEST_LONGITUDE
from ...basics.typed import parse_coordinate, parse_number, parse_percent, parse_roughness
from ...basics.units import SpeedScale
from ...maps.method import annex1
from ...maps.method.field import checked_latitude
from ...maps.sets.mapset import GoneMapSet, shared_map_set
from ...maps.use import checked_speed
from ..watcher import warn_once
from . import terrain
from .positions import Locator, UnknownCrs, locator_for

_FRESH_SECONDS = 0.05  # so long is the default set taken to be the same, within one expression context
_KEY = "p2148_evaluation"


class _Conversion(NamedTuple):
    factor: float
    is_gust: bool
    may_warn: bool  # on land, since it uses the sea's roughness


class _Evaluation:
    """What stays the same from one feature to the next, and would take most of the time."""

    def __init__(self) -> None:
        try:
            maps = shared_map_set()
        except GoneMapSet as error:
            warn_once(str(error))
            raise
        for warning in maps.source.warnings:
            warn_once(warning)
        self.source = maps.source
        self.field = maps.field()
        self.until = time.monotonic() + _FRESH_SECONDS
        self.thread = threading.get_ident()
        self._locator: Locator | None = None
        self._given: object = None
        self._scale_arguments: tuple[Any, ...] = ()
        self._conversion = _Conversion(factor=1.0, is_gust=False, may_warn=False)
        self._warned: set[bool] = set()  # of gusts, of heights, or of both

    def place(self, context: Any, geometry: Any, crs: Any) -> tuple[float, float]:
        assumed = isinstance(crs, str) and not crs
        meant = context.variable("_layer_crs") if context and assumed else crs
        given = type(crs), assumed, meant  # the type comes first, since QGIS cannot compare a CRS with a text
        try:
            if self._locator is None or self._given != given:
                self._locator = locator_for(context, crs)
                self._given = given
            return self._locator.place(geometry)
        except UnknownCrs:  # aggregate() and filters turn an error into NULL, in silence
            warn_once(tr("An expression gave no wind, because its geometry's CRS is unclear. Pass crs:='EPSG:…'."))
            raise

    def factor(self, place: tuple[float, float], *scale_arguments: Any) -> float:
        """Return the factor for a unit, height, roughness and gust. Warn if the place needs another terrain."""
        if scale_arguments != self._scale_arguments:
            self._conversion = _conversion(*scale_arguments)
            self._scale_arguments = scale_arguments
        factor, is_gust, may_warn = self._conversion
        lat, lon = place
        if may_warn and is_gust not in self._warned and math.isfinite(lat + lon):
            warning = terrain.warning_at(lat, lon, is_gust)
            if warning:
                self._warned.add(is_gust)
                warn_once(warning)
        return factor


def wind(
    context: Any, geometry: Any, p: Any, unit: Any, height: Any, roughness: Any, crs: Any, gust: Any
) -> float | None:
    now = _evaluation(context)
    place = now.place(context, geometry, crs)
    speed = annex1.wind_at(now.field, *place, parse_percent(p))
    return _or_null(speed * now.factor(place, unit, height, roughness, gust))


def wind_at(
    context: Any, lat: Any, lon: Any, p: Any, unit: Any, height: Any, roughness: Any, gust: Any
) -> float | None:
    north, east = parse_coordinate(str(lat), "lat"), parse_coordinate(str(lon), "lon")
    if math.isnan(north + east):
        raise InputError(
            "'{text}' is not a place. Type the latitude, then the longitude: 51.5, −0.12", text=f"{lat}, {lon}"
        )
    north = checked_latitude(north)
    if abs(east) > FARTHEST_LONGITUDE:
        return None
    now = _evaluation(context)
    speed = annex1.wind_at(now.field, north, east, parse_percent(p))
    return _or_null(speed * now.factor((north, east), unit, height, roughness, gust))


def exceedance(*arguments: Any) -> float | None:
    return _or_null(_exceedance(*arguments)[0])


def exceedance_bound(*arguments: Any) -> str | None:
    p, bound = _exceedance(*arguments)
    return None if math.isnan(p) else bound


def source(context: Any) -> str:
    return _evaluation(context).source.shown


def _exceedance(
    context: Any, geometry: Any, speed: Any, unit: Any, height: Any, roughness: Any, crs: Any, gust: Any
) -> tuple[float, str]:
    now = _evaluation(context)
    place = now.place(context, geometry, crs)
    stored_speed = checked_speed(parse_number(speed)) / now.factor(place, unit, height, roughness, gust)
    return annex1.exceedance_at(now.field, *place, stored_speed)


def _evaluation(context: Any) -> _Evaluation:
    kept = context.cachedValue(_KEY) if context else None
    if not isinstance(kept, _Evaluation) or kept.until < time.monotonic() or kept.thread != threading.get_ident():
        kept = _Evaluation()
        if context:
            context.setCachedValue(_KEY, kept)
    return kept


def _conversion(unit: Any, height: Any, roughness: Any, gust: Any) -> _Conversion:
    length_or_name = roughness if isinstance(roughness, str) else parse_number(roughness)
    return _known_conversion(str(unit), parse_number(height), length_or_name, parse_number(gust))


@lru_cache(maxsize=64)
def _known_conversion(unit: str, height: float, roughness: str | float, gust: float) -> _Conversion:
    length = parse_roughness(roughness) if isinstance(roughness, str) else roughness
    scale = SpeedScale(unit=unit, height=height, roughness=length, gust=gust or None)
    return _Conversion(factor=scale.factor, is_gust=scale.gust is not None, may_warn=terrain.may_warn(scale))


def _or_null(value: float) -> float | None:
    return None if math.isnan(value) else value
