"""What to add to each point: the wind at some probabilities, or the probability of some wind."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from ..basics.arrays import Floats, onto_range
from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.limits import FARTHEST_LONGITUDE, slack
from ..basics.progress import Tally
from ..basics.typed import parse_number, parse_percent
from ..files.tables.columns import Column
from .method.curve import BOUND_SIGNS
from .method.field import checked_latitude
from .method.levels import HIGHEST, LOWEST
from .use import MapUse, checked_speed

_SWAPPED = translatable(
    "{count} [point has|points have] a latitude beyond ±90° or a longitude beyond ±540°, and got NULL. The axes may "
    "be swapped, or the CRS may be wrong."
)
_NO_VALUE = translatable("{count} [point lies|points lie] outside the map set, or in a gap in it, and got NULL.")
_BAD_PROBABILITY = translatable(
    "{count} [point has|points have] no number from 0.01 to 99 in the probability field and got NULL. For an "
    "availability such as 99.9 %, give p = 100 − that."
)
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
        """Return an array for each column, with NaN or None for NULL. A NaN position has been counted already."""


def answer(
    query: PointQuery, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally
) -> list[list[object]]:
    """Return the query's columns as plain Python values, with None for NULL."""
    lat, lon = on_earth(lat, lon, tally)
    return [_with_nulls(column) for column in query.evaluate(lat, lon, own, tally)]


def _with_nulls(column: Floats) -> list[object]:
    is_present = column == column  # unlike np.isnan, this takes columns of text too
    if not is_present.all():
        column = np.where(is_present, column, np.array(None))
    return column.tolist()


def on_earth(lat: Floats, lon: Floats, tally: Tally) -> tuple[Floats, Floats]:
    """Return the positions with NaN for those that are off the Earth, and count those."""
    is_beyond = (np.abs(lat) > 90 + slack(90)) | (np.abs(lon) > FARTHEST_LONGITUDE)
    tally.add(_SWAPPED, is_beyond.sum())
    lat = np.where(is_beyond, np.nan, np.clip(lat, -90, 90))
    lon = np.where(is_beyond, np.nan, lon)
    return lat, lon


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
    """The wind at some probabilities, and at each point's own if a field holds them."""

    def __init__(self, use: MapUse, probabilities: Sequence[float], field: str | None, prefix: str = "W_") -> None:
        if not probabilities and not field:
            raise InputError("Give the probabilities in percent, such as 0.01, 1, 50, or a field that holds them.")
        if not re.fullmatch(r"\w*", prefix):
            raise InputError("The prefix '{prefix}' may hold only letters, digits and underscores.", prefix=prefix)
        self._use = use
        self._probabilities = probabilities
        self._field = field
        self.input_fields: Sequence[str] = [name for name in (field, use.height_field) if name]
        self.tags = dict(use.tags)

        def column(name: str, p: float | str) -> Column:
            return Column(name, use.wording.wind_title(p), prefix=prefix, graded=use.scale.unit)

        self.columns = [column(wind_field(p, prefix), p) for p in probabilities]
        asked = []
        if probabilities:
            self.tags["PROBABILITY_PERCENT"] = number_list(probabilities)
            asked.append(number_list(probabilities))
        if field:
            self.tags["PROBABILITY_FIELD"] = field
            self.columns.append(column(prefix + "p", f"[{field}]"))
            asked.append(f"[{field}]")
        self.title = use.source.titled(use.wording.wind_title(", ".join(asked)))

    def evaluate(self, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally) -> list[Floats]:
        self._use.terrain.check(lat, lon)
        winds = list(self._use.field.winds(lat, lon, self._probabilities))
        lacks_value = np.isnan(winds).any(axis=0)
        if self._field:
            p = onto_range(np.array([parse_percent(value) for value in own[0]], np.float64), LOWEST, HIGHEST)
            has_p = ~np.isnan(p)
            tally.add(_BAD_PROBABILITY, (~has_p).sum())
            own_wind = np.full(len(p), np.nan)
            own_wind[has_p] = self._use.field.wind_each(lat[has_p], lon[has_p], p[has_p])
            winds.append(own_wind)
            lacks_value = lacks_value | (np.isnan(own_wind) & has_p)
        has_position = np.isfinite(lat + lon)
        tally.add(_NO_VALUE, (lacks_value & has_position).sum())
        factors = _scale_factors(self._use, own, tally)
        return [wind * factors for wind in winds]


class ExceedanceQuery:
    """The share of the year above one speed, or above each point's own if a field holds them."""

    def __init__(self, use: MapUse, speed: float | None, field: str | None) -> None:
        self._use = use
        self._field = field
        self.input_fields: Sequence[str] = [name for name in (field, use.height_field) if name]
        if field:
            self._speed = math.nan
            above = use.wording.exceedance_title(f"[{field}]")
            self.tags = {**use.tags, "SPEED_FIELD": field}
        else:
            self._speed = checked_speed(speed)
            above = use.wording.exceedance_title(self._speed)
            self.tags = {**use.tags, "SPEED": f"{self._speed:.12g}"}
        self.title = use.source.titled(above)
        self.columns = [
            Column("p_exceed", f"{above} (%)", graded="%", quantity=above),
            Column("hours_yr", use.wording.hours_title),
            Column("p_bound", tr("Beyond the curve: true p is < or > this"), is_text=True),
        ]

    def evaluate(self, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally) -> list[Floats]:
        self._use.terrain.check(lat, lon)
        if self._field:
            speed = onto_range(np.array([parse_number(value) for value in own[0]], np.float64), 0, math.inf)
            tally.add(_BAD_SPEED, np.isnan(speed).sum())
        else:
            speed = np.full(len(lat), self._speed)
        at_10_m = speed / _scale_factors(self._use, own, tally)
        p, bound = self._use.field.exceedance(lat, lon, at_10_m)
        was_asked = np.isfinite(lat + lon + at_10_m)
        tally.add(_NO_VALUE, (np.isnan(p) & was_asked).sum())
        hours = p / 100 * self._use.hours
        signs = np.array([BOUND_SIGNS.get(code) for code in bound.tolist()], object)
        return [p, hours, signs]


def _scale_factors(use: MapUse, own: Sequence[Sequence[object]], tally: Tally) -> Floats | float:
    """Return `SpeedScale.factor` for each point. With a height field, its values are the last of `own`."""
    if not use.height_field:
        return use.scale.factor
    heights = np.array([_height_in(value) for value in own[-1]], np.float64)
    is_usable = heights > use.scale.roughness
    tally.add(_BAD_HEIGHT, (~is_usable).sum())
    distinct, index = np.unique(heights[is_usable], return_inverse=True)
    distinct_factors = np.array([replace(use.scale, height=height).factor for height in distinct.tolist()])
    factors = np.full(len(heights), np.nan)
    factors[is_usable] = distinct_factors[index]
    return factors


def _height_in(value: object) -> float:
    """Read a number, or a text such as "30 m"."""
    if isinstance(value, str):
        value = value.strip().removesuffix("m")
    return parse_number(value)
