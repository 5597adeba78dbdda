"""A map set as one job uses it: in one unit, at one height, and with the record that its outputs carry."""

from __future__ import annotations

import math

import numpy as np

from ..basics.errors import InputError
from ..basics.i18n import tr
from ..basics.progress import Progress
from ..basics.sphere import KM_PER_DEGREE
from ..basics.units import SpeedScale
from .method import annex1
from .method.field import WindField, check_speeds
from .method.levels import EXTRA_LEVEL, HOURS_PER_YEAR
from .sets.mapset import MapSet
from .terrain import TerrainCheck
from .wording import Wording


class MapUse:
    """A map set and a scale. Making one logs which set that is, and how its winds are converted."""

    def __init__(
        self, maps: MapSet, scale: SpeedScale, all_levels: bool, progress: Progress, height_field: str | None = None
    ) -> None:
        self.source = maps.source
        self.scale = scale
        self.height_field = height_field
        self.field: WindField = maps.field(all_levels)
        self.hours = float(maps.source.details.get("hours_per_year", HOURS_PER_YEAR))

        self.tags = {**maps.tags(), **scale.tags(), "LEVELS_USED": str(len(self.field.levels))}
        own_height = ""
        if height_field:
            own_height = f"[{height_field}]"
            self.tags["HEIGHT_M"] = own_height
            self.tags["HEIGHT_CONVERSION"] = scale.conversion(own_height)
            self.tags["ROUGHNESS_M"] = f"{scale.roughness:g}"
        self.conversions = [self.tags[key] for key in ("HEIGHT_CONVERSION", "GUST_CONVERSION") if key in self.tags]

        self.wording = Wording(scale=scale.describe(own_height), is_seasonal=maps.source.is_seasonal)
        self.terrain = TerrainCheck(scale, "HEIGHT_CONVERSION" in self.tags, progress)
        self._log(maps, all_levels, progress)

    def wind_at(self, lat: float, lon: float, p: float) -> float:
        return annex1.wind_at(self.field, lat, lon, p) * self.scale.factor

    def curve_at(self, lat: float, lon: float) -> list[float]:
        return [self.wind_at(lat, lon, p) for p in self.field.levels]

    def exceedance_at(self, lat: float, lon: float, speed: float) -> tuple[float, float, str]:
        """Return p, the hours a year, and the bound's sign."""
        at_10_m = checked_speed(speed) / self.scale.factor
        p, bound = annex1.exceedance_at(self.field, lat, lon, at_10_m)
        return p, p / 100 * self.hours, bound

    def remarks(self) -> list[str]:
        """Return what a page that shows these winds must say of them."""
        method = tr(
            "Method: Recommendation ITU-R P.2148, Annex 1. The maps hold hourly winds over cells of about {km:.0f} "
            "km, with no hills, buildings or return periods.",
            km=self.field.grid.lat_step * KM_PER_DEGREE,
        )
        remarks = [method, *self.conversions]
        if self.terrain.warning:
            remarks.append(self.terrain.warning)
        return remarks

    def _log(self, maps: MapSet, all_levels: bool, progress: Progress) -> None:
        log_map_set(maps, progress)
        for warning in maps.source.warnings:
            progress.on_warning(warning)
        if all_levels and EXTRA_LEVEL not in maps.levels:
            progress.warn("This map set has no 30 % map, so the 21 listed levels are used.")
        for conversion in self.conversions:
            progress.on_info(conversion)


def log_map_set(maps: MapSet, progress: Progress) -> None:
    progress.info("Map set: {source} ({folder})", source=maps.source.shown, folder=maps.folder)


def checked_speed(speed: float | None) -> float:
    if speed is None or math.isnan(speed):
        raise InputError("Give a wind speed, or a field that holds one for each point.")
    check_speeds(np.array([speed]))
    return max(speed, 0.0)
