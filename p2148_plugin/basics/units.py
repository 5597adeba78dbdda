"""Speed units, and heights by the neutral logarithmic profile."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .errors import InputError
from .i18n import tr, translatable

# Metres per second in one of each. Models store the position of their unit: only append.
UNITS = {"m/s": 1.0, "knots": 1852 / 3600, "km/h": 1 / 3.6, "mph": 0.44704}
REFERENCE_HEIGHT = 10.0  # m, that of P.2148's maps
OPEN_SEA_ROUGHNESS = 0.0002  # m
# Roughness lengths in m: the classes sea, open, roughly open, closed and chaotic of Davenport and Wieringa.
TERRAINS = {
    translatable("sea"): OPEN_SEA_ROUGHNESS,
    translatable("open land"): 0.03,
    translatable("farmland"): 0.1,
    translatable("suburb"): 1.0,
    translatable("city"): 2.0,
}
# No sustained wind on record reaches this, in m/s, and 99 is the smallest common code for "missing".
IMPOSSIBLE_SPEED = 99.0

_SPELLINGS = {
    "m/s": ("m/s", "ms-1", "mps", "m/sec", "msec-1", "meter/second", "meterpersecond", "metersecond-1", "米/秒"),
    "knots": ("knot", "knots", "kt", "kts", "kn", "节"),
    "km/h": ("km/h", "kmh", "kmh-1", "kph", "km/hr", "kmph", "公里/小时"),
    "mph": ("mph", "mi/h", "milesperhour"),
}


def unit_named(text: str) -> str | None:
    """The key in UNITS for a unit as files spell it.

    >>> unit_named("m s**-1"), unit_named("[kt]"), unit_named("K")
    ('m/s', 'knots', None)
    """
    plain = "".join(letter for letter in text.lower() if letter not in " *^.[]()_")
    plain = plain.replace("metre", "meter").replace("meters", "meter").replace("meterecond", "metersecond")
    return next((unit for unit, spellings in _SPELLINGS.items() if plain in spellings), None)


@dataclass(frozen=True)
class SpeedScale:
    """The unit and the height in which a user gives or wants speeds."""

    unit: str = "m/s"
    height: float = REFERENCE_HEIGHT
    roughness: float = OPEN_SEA_ROUGHNESS

    def __post_init__(self) -> None:
        if self.unit not in UNITS:
            raise InputError("'{unit}' is not a known unit. Use m/s, knots, km/h or mph.", unit=self.unit)
        if not 0 < self.roughness < min(self.height, REFERENCE_HEIGHT) or not math.isfinite(self.height):
            raise InputError(
                "The roughness length ({roughness:g} m) must be above 0, and below both the height "
                "({height:g} m) and 10 m.",
                roughness=self.roughness,
                height=self.height,
            )

    @property
    def factor(self) -> float:
        """What one m/s at 10 m reads on this scale."""
        profile = math.log(self.height / self.roughness) / math.log(REFERENCE_HEIGHT / self.roughness)
        return profile / UNITS[self.unit]

    def describe(self) -> str:
        return tr("{unit} at {height:g} m", unit=self.unit, height=self.height)

    def tags(self) -> dict[str, str]:
        """What an output records of this scale."""
        tags = {"SPEED_UNIT": self.unit, "HEIGHT_M": f"{self.height:g}"}
        if self.height != REFERENCE_HEIGHT:
            tags["HEIGHT_CONVERSION"] = tr(
                "Converted between 10 m and {height:g} m by the logarithmic profile with a roughness length of "
                "{roughness:g} m. This is not part of Recommendation ITU-R P.2148.",
                height=self.height,
                roughness=self.roughness,
            )
        return tags
