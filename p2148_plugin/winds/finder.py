"""Which of a file's variables is the wind."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Floats
from ..basics.errors import InputError
from ..basics.units import REFERENCE_HEIGHT, unit_named
from ..files.netcdf.types import Variable, Where
from .contents import Contents
from .levels import Level, levels_of
from .refusals import NoWind, not_components, one_component, several_winds, unknown_unit

U, V, SPEED = "u", "v", "speed"
# In order of preference: calibrated and selected winds, then other speeds, then components.
_SPEEDS = (
    r"wspd_cal",
    r"wind_?speed_selection|sel_?speed|retrieved_wind_speed",
    r"wind_speed_alt(_01_ku)?",
    r"(si|ws)\d+m?|\d+si",
    r"wind_?speed",
    r"wspd|sfcwind|ws",
    r"(\d+m_)?(wind_?speed|wspd)_?\d*m?|wind_\d+maboveground|wind_speed_height_above_ground",
)
_COMPONENT = (
    r"{c}\d+m?|(var_)?\d+{c}|{c}as?\d*|var{code}|{c}_?wi?nd(_?\d+m?)?|wind_?{c}|{axis}_wind(_\d+m)?|{c}grd(_\w+)?"
    r"|(\d+m_)?{c}.component_of_wind\w*|{c}_?\d+m|{c}_aloft.*"
)
_COMPONENTS = {U: _COMPONENT.format(c="u", code=165, axis="x"), V: _COMPONENT.format(c="v", code=166, axis="y")}
_STANDARD = {SPEED: "wind_speed(_at_\\w+)?", U: r"(\S*_)?(eastward|x)_wind", V: r"(\S*_)?(northward|y)_wind"}
_NOT_THE_WIND = re.compile(r"gust|max|err|std|bias|stress|_dir|flag|qual|_qc|count|ambig_")
_COMPANION = re.compile(r"model|ecmwf|ncep|nwp|background|_mod(_|$)|^rad_")  # a second wind, beside the product's own
_LEAST_UPPER_LIMIT = 15  # a range of valid winds that ends below this cannot be meant


@dataclass(frozen=True)
class Wind:
    """A speed or one component, at one level."""

    variable: Variable
    kind: str
    level: Level
    rank: int = 0

    def read(self, where: Where | None = None, dtype: type = np.float64) -> Floats:
        """In its own unit, with NaN for what is missing or outside its valid range."""
        values = self.variable.read({**(where or {}), **self.level.where}, dtype)
        scale, offset = self.variable.packing
        slack = abs(scale) / 2 if (scale, offset) != (1, 0) else 1e-5
        if self.kind == SPEED and offset:
            values[(values < 0) & (values > -min(slack, 1e-3))] = 0  # calm, but for rounding
        low, high = self._valid_range()
        if math.isfinite(low) or math.isfinite(high):
            values[(values < low - slack) | (values > high + slack)] = np.nan
        return values

    def _valid_range(self) -> tuple[float, float]:
        variable = self.variable
        limits = variable.numbers("valid_range")
        if len(limits) != 2:
            limits = [[*variable.numbers("valid_min"), -math.inf][0], [*variable.numbers("valid_max"), math.inf][0]]
        low, high = limits
        if variable.is_unsigned and high < 0:
            high += 256 ** variable.stored({name: slice(0, 1) for name in variable.sizes}).itemsize
        scale, offset = variable.packing
        if_packed = sorted((low * scale + offset, high * scale + offset))
        # CF wants the range as stored, but some files give it as meant. Those use floats, or numbers that are too
        # small.
        stated = [limit for limit in (low, high) if math.isfinite(limit)]
        as_meant = all(abs(limit) <= 200 for limit in stated) and (
            any(isinstance(limit, float) for limit in stated)
            or if_packed[1] - max(if_packed[0], 0) < _LEAST_UPPER_LIMIT
        )
        low, high = (low, high) if as_meant else if_packed
        return (-high if self.kind != SPEED and low >= 0 else low), high  # IMOS gives its components a minimum of 0


def find_winds(contents: Contents, chosen: str | None = None) -> list[list[Wind]]:
    """Each is a speed, u and v, or a lone component; the likeliest come first. `chosen` is a name, or two."""
    if chosen:
        found = _named(contents, [name.strip() for name in chosen.split(",", 1)])
    else:
        found = [(variable, *kind) for variable in contents.variables.values() if (kind := _kind_of(variable))]
    winds = [
        Wind(variable, kind, level, rank) for variable, kind, rank in found for level in levels_of(contents, variable)
    ]
    groups, partners = [], [wind for wind in winds if wind.kind == V]
    for wind in winds:
        alike = (
            v
            for v in partners
            if v.level.height == wind.level.height and v.variable.sizes.keys() == wind.variable.sizes.keys()
        )
        if wind.kind == U and (partner := min(alike, key=lambda v: abs(v.rank - wind.rank), default=None)):
            partners.remove(partner)
            groups.append([wind, partner])
        elif wind.kind != V:
            groups.append([wind])
    groups += [[wind] for wind in partners]
    return sorted(groups, key=lambda group: (is_lone(group), group[0].rank))


def choose_wind(
    contents: Contents, groups: list[list[Wind]], height: float | None, liked: float | None = None
) -> list[Wind]:
    """The one at that height, else at the `liked` one or at 10 m, or at the only height that there is."""
    usable = [group for group in groups if not group[0].level.fault]
    if not usable:
        raise InputError("{causes}", causes=groups[0][0].level.fault)
    if not height and liked and any(abs((group[0].level.height or math.inf) - liked) <= 0.5 for group in usable):
        height = liked
    wanted = height or REFERENCE_HEIGHT
    usable = [group for group in usable if not is_lone(group)] or usable
    stated = [group for group in usable if abs((group[0].level.height or math.inf) - wanted) <= 0.5]
    # A wind of unstated height is the surface's, unless the user asks for another that the file has.
    fitting = [group for group in usable if group in stated or (not group[0].level.height and not (height and stated))]
    # A ship's WSPD10M is its mast's WSPD, brought to 10 m by those who know the mast.
    own = [group[0].variable.name for group in stated if group[0].kind == SPEED]
    fitting = [
        group
        for group in fitting
        if group in stated or not any(name.startswith(group[0].variable.name) for name in own)
    ]
    best = (fitting or usable)[0][0]
    rivals = [
        group
        for group in fitting or usable
        if group[0].rank == best.rank or (not fitting and group[0].level.height != best.level.height)
    ]
    if len(rivals) > 1 and not is_lone(rivals[0]):
        names = [
            names_of(group, ",") + (f" @ {group[0].level.height:g} m" if group[0].level.height else "")
            for group in rivals
        ]
        raise several_winds(contents.label, names)
    return rivals[0]


def is_lone(group: list[Wind]) -> bool:
    return len(group) == 1 and group[0].kind != SPEED


def names_of(group: list[Wind], separator: str = ", ") -> str:
    return separator.join(wind.variable.name for wind in group)


def unit_of(contents: Contents, group: list[Wind]) -> str | None:
    """None if the file states none."""
    stated = {wind.variable.text("units") for wind in group} - {""}
    known = {unit_named(text) for text in stated}
    if None in known or len(known) > 1:
        raise unknown_unit(contents.label, ", ".join(sorted(stated)))
    return known.pop() if known else None


def _named(contents: Contents, names: list[str]) -> list[tuple[Variable, str, int]]:
    """Of u and v, a file may have just one."""
    variables = [contents.optional(name) for name in names]
    present = [variable for variable in variables if variable]
    if not present:
        raise NoWind(
            "{path} has no variable '{name}'. It has: {names}.",
            path=contents.label,
            name=names[0],
            names=contents.listed(),
        )
    known = [(_kind_of(variable) or ("", 0))[0] if variable else "" for variable in variables]
    if len(names) == 1:
        if (known[0] or _kind_by_description(present[0])) != SPEED:
            raise one_component(names[0])
        return [(present[0], SPEED, 0)]
    if (
        SPEED in known
        or len(set(names)) < 2
        or any(_NOT_THE_WIND.search(f"_{name.lower()}") or "dir" in name.lower() for name in names)
    ):
        raise not_components(",".join(names))
    kinds = (V, U) if known[0] == V or known[1] == U else (U, V)
    return [(variable, kind, 0) for variable, kind in zip(variables, kinds) if variable]


def _kind_of(variable: Variable) -> tuple[str, int] | None:
    """With its rank: the lower, the likelier."""
    name, standard = variable.short_name.lower(), variable.text("standard_name")
    if variable.is_text or _NOT_THE_WIND.search(name):
        return None
    behind = 100 * bool(_COMPANION.search(name) or re.search("(?i)ecmwf model|model wind", variable.text("long_name")))
    for rank, pattern in enumerate(_SPEEDS):
        if re.fullmatch(pattern, name):
            return SPEED, rank + behind
    for kind, pattern in _COMPONENTS.items():
        if re.fullmatch(pattern, name) or (name == kind and "wind" in variable.text("long_name").lower()):
            return kind, 10 + behind
    for kind, pattern in _STANDARD.items():
        if re.fullmatch(pattern, standard):
            return kind, 20 + (kind != SPEED) + behind
    return (SPEED, 30) if (name == "speed" and not standard.startswith("sea_")) or name.startswith("ws_aloft") else None


def _kind_by_description(variable: Variable) -> str:
    described = " ".join([variable.short_name, variable.text("long_name"), variable.text("standard_name")]).lower()
    return U if re.search(r"^[uv]\b|component|eastward|northward|zonal|meridional", described) else SPEED
