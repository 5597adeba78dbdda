"""What to add to each point: the wind at some probabilities, or the probability of some wind."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from ..basics.arrays import Floats, onto_range
from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.limits import FARTHEST_LONGITUDE, slack
from ..basics.progress import Progress, Tally
from ..basics.sphere import KM_PER_DEGREE
from ..basics.typed import parse_number, parse_percent
from ..basics.units import SpeedScale
from ..files.tables.columns import Column
from .method import annex1
from .method.curve import BOUND_SIGNS
from .method.field import WindField, check_speeds, checked_latitude
from .method.levels import EXTRA_LEVEL, HIGHEST, HOURS_PER_YEAR, LOWEST
from .sets.mapset import MapSet
from .terrain import needs_terrain, terrain_warning

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_SWAPPED = translatable(
    "{count} [point has|points have] a latitude beyond ±90° or a longitude beyond ±540°, and got NULL. The axes may "
    "be swapped, or the CRS may be wrong."
)
_NO_VALUE = translatable("{count} [point lies|points lie] outside the map set, or in a gap in it, and got NULL.")
_BAD_PROBABILITY = translatable(
    "{count} [point has|points have] no number from 0.01 to 99 in the probability field and got NULL. For an "
    "availability "
    "such as 99.9 %, give p = 100 − that."
)
ONLY_SOME_MONTHS = translatable("This map set covers only some months: p is a share of those, and so are the hours.")
_BAD_HEIGHT = translatable(
    "{count} [point has|points have] no height above the roughness length in the height field and got NULL."
)
_BAD_SPEED = translatable("{count} [point has|points have] no number of 0 or more in the speed field and got NULL.")


class PointQuery(Protocol):
    title: str
    columns: list[Column]
    tags: dict[str, str]
    input_fields: Sequence[str]  # of the user's layer; `evaluate` gets their values as `own`

    def evaluate(self, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally) -> list[Floats]:
        """An array for each column, with NaN or None for NULL. A NaN position has been counted already."""


def answer(
    query: PointQuery, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally
) -> list[list[object]]:
    """The query's columns as plain Python values, with None for NULL."""
    columns = query.evaluate(*on_earth(lat, lon, tally), own, tally)
    return [
        (column if (present := column == column).all() else np.where(present, column, np.array(None))).tolist()
        for column in columns
    ]


def on_earth(lat: Floats, lon: Floats, tally: Tally) -> tuple[Floats, Floats]:
    beyond = (np.abs(lat) > 90 + slack(90)) | (np.abs(lon) > FARTHEST_LONGITUDE)
    tally.add(_SWAPPED, beyond.sum())
    return np.where(beyond, np.nan, np.clip(lat, -90, 90)), np.where(beyond, np.nan, lon)


def log_map_set(maps: MapSet, progress: Progress) -> None:
    progress.info("Map set: {source} ({folder})", source=maps.source.shown, folder=maps.folder)


class MapUse:
    """A map set as one job uses it. Making one logs which set that is."""

    def __init__(
        self, maps: MapSet, scale: SpeedScale, all_levels: bool, progress: Progress, height_field: str | None = None
    ) -> None:
        self.source, self.scale, self.height_field = maps.source, scale, height_field
        self.field: WindField = maps.field(all_levels)
        self.tags = {**maps.tags(), **scale.tags(), "LEVELS_USED": str(len(self.field.levels))}
        if height_field:
            self.tags.update(HEIGHT_M=f"[{height_field}]", HEIGHT_CONVERSION=scale.conversion(f"[{height_field}]"))
            self.tags["ROUGHNESS_M"] = f"{scale.roughness:g}"
        log_map_set(maps, progress)
        for warning in maps.source.warnings:
            progress.on_warning(warning)
        if all_levels and EXTRA_LEVEL not in maps.levels:
            progress.warn("This map set has no 30 % map, so the 21 listed levels are used.")
        for conversion in self.conversions:
            progress.on_info(conversion)
        self._progress, self.terrain_warning = progress, ""
        self.is_seasonal = "months" in maps.source.details
        self.hours_title = tr("Hours in these months") if self.is_seasonal else tr("Hours a year")
        if self.is_seasonal:
            progress.warn(ONLY_SOME_MONTHS)
        self.hours = float(maps.source.details.get("hours_per_year", HOURS_PER_YEAR))

    @property
    def conversions(self) -> list[str]:
        return [self.tags[key] for key in ("HEIGHT_CONVERSION", "GUST_CONVERSION") if key in self.tags]

    @property
    def is_checking_terrain(self) -> bool:
        return not self.terrain_warning and needs_terrain(self.scale, "HEIGHT_CONVERSION" in self.tags)

    def check_terrain(self, lat: ArrayLike, lon: ArrayLike) -> None:
        """Warns once, however many places are given to it."""
        if self.is_checking_terrain:
            self.terrain_warning = terrain_warning(
                self.scale, "HEIGHT_CONVERSION" in self.tags, np.ravel(lat), np.ravel(lon)
            )
            if self.terrain_warning:
                self._progress.on_warning(self.terrain_warning)

    def factors(self, own: Sequence[Sequence[object]], tally: Tally) -> Floats | float:
        """`SpeedScale.factor` for each point. With a height field, its values are the last of `own`."""
        if not self.height_field:
            return self.scale.factor
        heights = np.array(
            [parse_number(value.rstrip("m ") if isinstance(value, str) else value) for value in own[-1]], np.float64
        )
        heights[~(heights > self.scale.roughness)] = np.nan
        tally.add(_BAD_HEIGHT, np.isnan(heights).sum())
        distinct, index = np.unique(np.nan_to_num(heights), return_inverse=True)
        return np.array(
            [replace(self.scale, height=height).factor if height else math.nan for height in distinct.tolist()]
        )[index]

    def remarks(self) -> list[str]:
        """What a page that shows these winds must say of them."""
        method = tr(
            "Method: Recommendation ITU-R P.2148, Annex 1. The maps hold hourly winds over cells of about {km:.0f} "
            "km, with no hills, buildings or return periods.",
            km=self.field.grid.lat_step * KM_PER_DEGREE,
        )
        seasonal = tr(ONLY_SOME_MONTHS) if self.is_seasonal else ""
        return [*filter(None, [method, *self.conversions, seasonal, self.terrain_warning])]

    def describe_scale(self) -> str:
        return self.scale.describe(f"[{self.height_field}]" if self.height_field else "")

    def wind_at(self, lat: float, lon: float, p: float) -> float:
        return annex1.wind_at(self.field, lat, lon, p) * self.scale.factor

    def curve_at(self, lat: float, lon: float) -> list[float]:
        return [self.wind_at(lat, lon, p) for p in self.field.levels]

    def exceedance_at(self, lat: float, lon: float, speed: float) -> tuple[float, float, str]:
        """p, the hours a year, and the bound's sign."""
        p, bound = annex1.exceedance_at(self.field, lat, lon, checked_speed(speed) / self.scale.factor)
        return p, p / 100 * self.hours, bound

    def wind_title(self, p: float | str) -> str:
        shown = p if isinstance(p, str) else f"{p:.10g}"
        if self.is_seasonal:
            return tr("Wind exceeded {p} % of these months, {scale}", p=shown, scale=self.describe_scale())
        return tr("Wind exceeded {p} % of the time, {scale}", p=shown, scale=self.describe_scale())

    def exceedance_title(self, speed: float | str) -> str:
        shown = speed if isinstance(speed, str) else f"{speed:.10g}"
        return tr("Time above {speed} {scale}", speed=shown, scale=self.describe_scale())


def check_answered(lat: float, answers: Sequence[float]) -> None:
    """Say why one place has no answer."""
    if math.isnan(sum(answers)):
        checked_latitude(lat)
        raise InputError("This place lies outside the map set, or in a gap in it.")


def wind_field(p: float, prefix: str = "W_") -> str:
    return prefix + f"{p:.12g}".replace(".", "p")


def number_list(numbers: Sequence[float]) -> str:
    return ", ".join(f"{number:.12g}" for number in numbers)


class WindQuery:
    def __init__(self, use: MapUse, probabilities: Sequence[float], field: str | None, prefix: str = "W_") -> None:
        if not probabilities and not field:
            raise InputError("Give the probabilities in percent, such as 0.01, 1, 50, or a field that holds them.")
        if not re.fullmatch(r"\w*", prefix):
            raise InputError("The prefix '{prefix}' may hold only letters, digits and underscores.", prefix=prefix)
        self._use, self._probabilities, self._field = use, probabilities, field
        self.input_fields: Sequence[str] = [*filter(None, [field, use.height_field])]
        asked = [number_list(probabilities), f"[{field}]" * bool(field)]
        self.title = use.source.titled(use.wind_title(", ".join(filter(None, asked))))
        self.tags = dict(use.tags)
        self.columns = [
            Column(wind_field(p, prefix), use.wind_title(p), prefix=prefix, graded=use.scale.unit)
            for p in probabilities
        ]
        if probabilities:
            self.tags["PROBABILITY_PERCENT"] = number_list(probabilities)
        if field:
            self.tags["PROBABILITY_FIELD"] = field
            self.columns.append(
                Column(prefix + "p", use.wind_title(f"[{field}]"), prefix=prefix, graded=use.scale.unit)
            )

    def evaluate(self, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally) -> list[Floats]:
        self._use.check_terrain(lat, lon)
        field = self._use.field
        winds = list(field.winds(lat, lon, self._probabilities))
        absent = np.isnan(winds).any(axis=0)
        if self._field:
            p = onto_range(np.array([parse_percent(value) for value in own[0]], np.float64), LOWEST, HIGHEST)
            valid = ~np.isnan(p)
            tally.add(_BAD_PROBABILITY, (~valid).sum())
            winds.append(np.full(len(p), np.nan))
            winds[-1][valid] = field.wind_each(lat[valid], lon[valid], p[valid])
            absent = absent | (np.isnan(winds[-1]) & valid)
        tally.add(_NO_VALUE, (absent & np.isfinite(lat + lon)).sum())
        factors = self._use.factors(own, tally)
        return [wind * factors for wind in winds]


class ExceedanceQuery:
    def __init__(self, use: MapUse, speed: float | None, field: str | None) -> None:
        self._use, self._field = use, field
        self.input_fields: Sequence[str] = [*filter(None, [field, use.height_field])]
        self._speed = np.nan if field else checked_speed(speed)
        above = use.exceedance_title(f"[{field}]" if field else self._speed)
        self.title = use.source.titled(above)
        self.tags = {**use.tags, **({"SPEED_FIELD": field} if field else {"SPEED": f"{self._speed:.12g}"})}
        self.columns = [
            Column("p_exceed", f"{above} (%)", graded="%", quantity=above),
            Column("hours_yr", use.hours_title),
            Column("p_bound", tr("Beyond the curve: true p is < or > this"), is_text=True),
        ]

    def evaluate(self, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally) -> list[Floats]:
        self._use.check_terrain(lat, lon)
        speed = np.full(len(lat), self._speed)
        if self._field:
            speed = onto_range(np.array([parse_number(value) for value in own[0]], np.float64), 0, math.inf)
            tally.add(_BAD_SPEED, np.isnan(speed).sum())
        speed /= self._use.factors(own, tally)
        p, bound = self._use.field.exceedance(lat, lon, speed)
        tally.add(_NO_VALUE, (np.isnan(p) & np.isfinite(lat + lon + speed)).sum())
        signs = np.array([BOUND_SIGNS.get(code) for code in bound.tolist()], object)
        return [p, p / 100 * self._use.hours, signs]


def checked_speed(speed: float | None) -> float:
    if speed is None or np.isnan(speed):
        raise InputError("Give a wind speed, or a field that holds one for each point.")
    check_speeds(np.array([speed]))
    return max(speed, 0.0)
