"""A wind in a file: a speed, or u and v, at one level."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Floats
from ..basics.units import unit_named
from ..files.netcdf.types import Variable, Where
from .levels import Level
from .names import SPEED
from .refusals import unknown_unit

_SAME_HEIGHT = 0.5  # m
_LEAST_UPPER_LIMIT = 15  # a range of valid winds that ends below this cannot be meant
_LARGEST_UNPACKED_LIMIT = 200  # a larger limit is no wind speed, so it must be a packed number


@dataclass(frozen=True)
class WindPart:
    """One variable at one level, which holds a speed or one component."""

    variable: Variable
    kind: str  # SPEED, U or V
    level: Level
    rank: int = 0  # the lower, the likelier that it is the file's main wind

    def read(self, where: Where | None = None, dtype: type = np.float64) -> Floats:
        """Read the values in their own unit, with NaN for those that are missing or outside the valid range."""
        values = self.variable.read({**(where or {}), **self.level.where}, dtype)
        scale, offset = self.variable.packing
        is_packed = scale != 1 or offset != 0
        rounding = abs(scale) / 2 if is_packed else 1e-5
        if self.kind == SPEED and offset:
            is_rounded_calm = (values < 0) & (values > -min(rounding, 1e-3))
            values[is_rounded_calm] = 0
        low, high = _valid_range(self.variable)
        if self.kind != SPEED and low >= 0:
            low = -high  # IMOS gives its components a minimum of 0
        if math.isfinite(low) or math.isfinite(high):
            values[(values < low - rounding) | (values > high + rounding)] = np.nan
        return values


@dataclass(frozen=True)
class Wind:
    """A speed, or u and v, or a lone component whose partner may be in another file."""

    parts: tuple[WindPart, ...]

    @property
    def variable(self) -> Variable:
        """The speed or u, whose times and positions are the wind's."""
        return self.parts[0].variable

    @property
    def level(self) -> Level:
        return self.parts[0].level

    @property
    def height(self) -> float | None:
        """The height in metres, or None if the file states none."""
        return self.level.height

    @property
    def rank(self) -> int:
        return self.parts[0].rank

    @property
    def is_usable(self) -> bool:
        return not self.level.fault

    @property
    def is_speed(self) -> bool:
        return self.parts[0].kind == SPEED

    @property
    def is_lone_component(self) -> bool:
        return len(self.parts) == 1 and not self.is_speed

    def is_at(self, height: float) -> bool:
        """Tell whether the file says that the wind is at this height."""
        if not self.height:
            return False
        return abs(self.height - height) <= _SAME_HEIGHT

    def names(self, separator: str = ", ") -> str:
        return separator.join(part.variable.name for part in self.parts)


def unit_of(label: str, *parts: WindPart) -> str | None:
    """Return the unit that the parts state, or None if they state none. Refuse an unknown unit, or two."""
    stated = {part.variable.text("units") for part in parts} - {""}
    if not stated:
        return None
    units = {unit_named(text) for text in stated}
    if None in units or len(units) > 1:
        raise unknown_unit(label, ", ".join(sorted(stated)))
    return units.pop()


def _valid_range(variable: Variable) -> tuple[float, float]:
    """Return the lowest and the highest valid value, unpacked.

    CF wants the limits packed like the values, but some files give them unpacked. Such limits are small, and either
    are floats or would leave no room for a real wind if they were unpacked once more.
    """
    low, high = _stated_limits(variable)
    scale, offset = variable.packing
    unpacked_low, unpacked_high = sorted((low * scale + offset, high * scale + offset))

    stated = [limit for limit in (low, high) if math.isfinite(limit)]
    are_small = all(abs(limit) <= _LARGEST_UNPACKED_LIMIT for limit in stated)
    are_floats = any(isinstance(limit, float) for limit in stated)
    leave_no_room = unpacked_high - max(unpacked_low, 0) < _LEAST_UPPER_LIMIT
    if are_small and (are_floats or leave_no_room):
        return low, high
    return unpacked_low, unpacked_high


def _stated_limits(variable: Variable) -> tuple[float, float]:
    """Return the limits as the attributes give them. One that is not given is infinite."""
    limits = variable.numbers("valid_range")
    if len(limits) == 2:
        low, high = limits
    else:
        low = variable.number("valid_min", -math.inf)
        high = variable.number("valid_max", math.inf)
    if variable.is_unsigned and high < 0:
        first_value = variable.stored({name: slice(0, 1) for name in variable.sizes})
        high += 256**first_value.itemsize
    return low, high
