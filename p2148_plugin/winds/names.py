"""Telling from a variable's name and description whether it holds a wind, and how likely it is the main one."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..files.netcdf.types import Variable

U, V, SPEED = "u", "v", "speed"

# In order of preference: calibrated and selected winds, then other speeds. A name's place here is its rank.
_SPEED_NAMES = (
    r"wspd_cal",
    r"wind_?speed_selection|sel_?speed|retrieved_wind_speed",
    r"wind_speed_alt(_01_ku)?",
    r"(si|ws)\d+m?|\d+si",
    r"wind_?speed",
    r"wspd|sfcwind|ws",
    r"(\d+m_)?(wind_?speed|wspd)_?\d*m?|wind_\d+maboveground|wind_speed_height_above_ground",
)
_COMPONENT_NAME = (
    r"{c}\d+m?|(var_)?\d+{c}|{c}as?\d*|var{code}|{c}_?wi?nd(_?\d+m?)?|wind_?{c}|{axis}_wind(_\d+m)?|{c}grd(_\w+)?"
    r"|(\d+m_)?{c}.component_of_wind\w*|{c}_?\d+m|{c}_aloft.*"
)
_COMPONENT_NAMES = {
    U: _COMPONENT_NAME.format(c="u", code=165, axis="x"),
    V: _COMPONENT_NAME.format(c="v", code=166, axis="y"),
}
_STANDARD_NAMES = {SPEED: r"wind_speed(_at_\w+)?", U: r"(\S*_)?(eastward|x)_wind", V: r"(\S*_)?(northward|y)_wind"}
_NOT_THE_WIND = re.compile(r"gust|max|err|std|bias|stress|_dir|flag|qual|_qc|count|ambig_")
_COMPANION_NAME = re.compile(r"model|ecmwf|ncep|nwp|background|_mod(_|$)|^rad_")
_COMPANION_DESCRIPTION = re.compile("ecmwf model|model wind", re.IGNORECASE)
_COMPONENT_DESCRIPTION = re.compile(r"^[uv]\b|component|eastward|northward|zonal|meridional")

# The ranks that follow those of _SPEED_NAMES.
_RANK_OF_COMPONENT = 10
_RANK_OF_STANDARD_NAME = {SPEED: 20, U: 21, V: 21}
_RANK_OF_VAGUE_NAME = 30
_COMPANION_PENALTY = 100


class Role(NamedTuple):
    kind: str  # SPEED, U or V
    rank: int = 0  # the lower, the likelier that it is the file's main wind


def role_of(variable: Variable) -> Role | None:
    """Return what part of a wind the variable holds, or None if it holds none."""
    name = variable.short_name.lower()
    if variable.is_text or _NOT_THE_WIND.search(name):
        return None
    role = _role_by_name(variable) or _role_by_standard_name(variable)
    if role and _is_companion(variable):
        return Role(role.kind, role.rank + _COMPANION_PENALTY)
    if role:
        return role
    is_bare_speed = name == "speed" and not variable.text("standard_name").startswith("sea_")
    if is_bare_speed or name.startswith("ws_aloft"):
        return Role(SPEED, _RANK_OF_VAGUE_NAME)
    return None


def is_described_as_component(variable: Variable) -> bool:
    described = " ".join([variable.short_name, variable.text("long_name"), variable.text("standard_name")])
    return bool(_COMPONENT_DESCRIPTION.search(described.lower()))


def cannot_be_component(name: str) -> bool:
    """Tell whether a name is that of a direction, a gust, a flag or the like."""
    name = name.lower()
    return "dir" in name or bool(_NOT_THE_WIND.search(f"_{name}"))


def _role_by_name(variable: Variable) -> Role | None:
    name = variable.short_name.lower()
    for rank, pattern in enumerate(_SPEED_NAMES):
        if re.fullmatch(pattern, name):
            return Role(SPEED, rank)
    is_of_wind = "wind" in variable.text("long_name").lower()  # a bare u or v may be a current
    for kind, pattern in _COMPONENT_NAMES.items():
        if re.fullmatch(pattern, name) or (name == kind and is_of_wind):
            return Role(kind, _RANK_OF_COMPONENT)
    return None


def _role_by_standard_name(variable: Variable) -> Role | None:
    for kind, pattern in _STANDARD_NAMES.items():
        if re.fullmatch(pattern, variable.text("standard_name")):
            return Role(kind, _RANK_OF_STANDARD_NAME[kind])
    return None


def _is_companion(variable: Variable) -> bool:
    """Tell whether it is a model's or a radiometer's wind, which a product may carry beside its own."""
    if _COMPANION_NAME.search(variable.short_name.lower()):
        return True
    return bool(_COMPANION_DESCRIPTION.search(variable.text("long_name")))
