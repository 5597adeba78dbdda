"""Speed units, heights by the neutral logarithmic profile, and gusts."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from .errors import InputError
from .i18n import tr, translatable
from .limits import is_within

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

TENTHS = "0.1 m/s"
INPUT_UNITS = {**UNITS, TENTHS: 0.1}
_METRE, _SECOND, _HOUR = r"m(?:et(?:er|re)s?)?", r"s(?:ec(?:ond)?s?|ekund[e]?)?", r"(?:h(?:ou)?rs?|h)"
_PER, _INVERSE = r"\s*(?:/|per|p)\s*", r"\s*(?:\*\*|\^+)?\s*\^?[-−]\^?1"
_METRES_A_SECOND = rf"{_METRE}{_PER}{_SECOND}|{_METRE}[\s.·*]*{_SECOND}{_INVERSE}|米/秒|м/с"
_KILOMETRE = r"(?:km|kilomet(?:er|re)s?)"
# In the order in which they are tried.
_SPELLINGS = {
    TENTHS: rf"(?:0[.,]1|1/10|tenths?(?: of)?(?: an?)?)\s*(?:{_METRES_A_SECOND})|dm/s",
    "m/s": _METRES_A_SECOND,
    "knots": r"knots?|kts?|kn|knoten|knopen|knop|nudos|n(?:oe|œ)uds|节",
    "km/h": rf"{_KILOMETRE}{_PER}{_HOUR}|{_KILOMETRE}[\s.·*]*{_HOUR}(?:{_INVERSE})?|kph|km/[ut]|公里/小[时時]|км/ч",
    "mph": rf"mph|mp/h|mi(?:les?)?{_PER}{_HOUR}|mi(?:les?)?\s*{_HOUR}{_INVERSE}",
}


@cache
def _any_unit() -> re.Pattern[str]:
    """Compile the spellings when they are first needed, since that would slow the plugin's loading."""
    return re.compile("|".join(rf"(?<![a-z])({spelling})(?![a-z])" for spelling in _SPELLINGS.values()))


def unit_named(text: str) -> str | None:
    """Return the key in INPUT_UNITS for a unit as files and people spell it.

    >>> unit_named("m s**-1"), unit_named("[kt]"), unit_named("km hr⁻¹"), unit_named("K")
    ('m/s', 'knots', 'km/h', None)
    """
    words = _as_words(text).strip(" .[]()")
    match = _any_unit().fullmatch({"tenths": TENTHS, "ms": "m/s"}.get(words, words))
    return list(_SPELLINGS)[match.lastindex - 1] if match and match.lastindex else None


def units_in(text: str) -> set[str]:
    """Return the units that a sentence or a column's name mentions."""
    return {list(_SPELLINGS)[(match.lastindex or 1) - 1] for match in _any_unit().finditer(_as_words(text))}


def _as_words(text: str) -> str:
    words = unicodedata.normalize("NFKC", text[:2000]).lower().replace("_", " ")
    return (
        re.sub(r"(?<=[a-z])-(?=[a-z])", " ", words).replace(" an hour", " per hour").replace(" a second", " per second")
    )


def gust_factor(seconds: float, height: float, roughness: float) -> float:
    """Return the expected highest mean over so many seconds within an hour, as a multiple of the hour's mean.

    After WMO/TD-1555 (Harper, Kepert and Ginger 2010), with the turbulence taken from the roughness.

    >>> round(gust_factor(3, 10, 0.03), 3)
    1.517
    """
    time_scale = 3.13 * height**0.2
    crossings = 3600 * (0.007 + 0.213 * (time_scale / seconds) ** 0.654) / time_scale
    peak = math.sqrt(2 * math.log(crossings))
    turbulence = min(1 / math.log(height / roughness), 0.25)
    return 1 + turbulence * (peak + 0.577 / peak) * (1 - 0.193 * (time_scale / seconds + 0.1) ** -0.68)


@dataclass(frozen=True)
class SpeedScale:
    """The unit, the height and the averaging time in which a user gives or wants speeds."""

    unit: str = "m/s"
    height: float = REFERENCE_HEIGHT
    roughness: float = OPEN_SEA_ROUGHNESS
    gust: float | None = None  # seconds; None for the hourly mean

    def __post_init__(self) -> None:
        if self.unit not in UNITS:
            object.__setattr__(self, "unit", unit_named(str(self.unit)) or self.unit)
        if self.unit not in UNITS:
            raise InputError("'{unit}' is not a known unit. Use m/s, knots, km/h or mph.", unit=self.unit)
        if self.gust is not None and not is_within(self.gust, 1, 600):
            raise InputError("A gust lasts from 1 to 600 s. Leave it unset for the hourly mean.")
        if not 0 < self.roughness < min(self.height, REFERENCE_HEIGHT) or not math.isfinite(self.height):
            raise InputError(
                "The roughness length ({roughness:g} m) must be above 0, and below both the height "
                "({height:g} m) and 10 m.",
                roughness=self.roughness,
                height=self.height,
            )

    @property
    def factor(self) -> float:
        """What an hourly mean of one m/s at 10 m reads on this scale."""
        profile = math.log(self.height / self.roughness) / math.log(REFERENCE_HEIGHT / self.roughness)
        return profile * self.gust_factor / UNITS[self.unit]

    @property
    def gust_factor(self) -> float:
        return 1.0 if self.gust is None else gust_factor(self.gust, self.height, self.roughness)

    @property
    def uses_roughness(self) -> bool:
        """Whether the factor depends on the terrain, as it does for a gust and for any height but 10 m."""
        return self.height != REFERENCE_HEIGHT or self.gust is not None

    @property
    def averaging(self) -> str:
        return tr("hourly mean") if self.gust is None else tr("{seconds:g} s gust", seconds=self.gust)

    def describe(self, height: str = "") -> str:
        text = tr("{unit} at {height} m", unit=self.unit, height=height or f"{self.height:g}")
        return text if self.gust is None else f"{text}, {self.averaging}"

    def conversion(self, height: str) -> str:
        return tr(
            "Converted between 10 m and {height} m by the logarithmic profile with a roughness length of "
            "{roughness:g} m. This is not part of Recommendation ITU-R P.2148.",
            height=height,
            roughness=self.roughness,
        )

    def tags(self) -> dict[str, str]:
        """Return what an output records of this scale."""
        tags = {"SPEED_UNIT": self.unit, "HEIGHT_M": f"{self.height:g}", "AVERAGING": "hourly mean"}
        if self.gust is not None:
            tags.update(AVERAGING=f"{self.gust:g} s gust", ROUGHNESS_M=f"{self.roughness:g}")
            tags["GUST_CONVERSION"] = tr(
                "A gust is the usual highest {seconds:g} s mean in an hour of that mean wind, by WMO's factor for a "
                "roughness length of {roughness:g} m. It is not the gust exceeded for p % of the time, and does not "
                "hold for thunderstorms.",
                seconds=self.gust,
                roughness=self.roughness,
            )
        if self.height != REFERENCE_HEIGHT:
            tags["ROUGHNESS_M"] = f"{self.roughness:g}"
            tags["HEIGHT_CONVERSION"] = self.conversion(f"{self.height:g}")
        return tags
