"""Listing the winds among a file's variables."""

from __future__ import annotations

from ..files.netcdf.types import Variable
from .contents import Contents
from .levels import levels_of
from .names import SPEED, Role, U, V, cannot_be_component, is_described_as_component, role_of
from .refusals import NoWind, not_components, one_component
from .wind import Wind, WindPart


def find_winds(contents: Contents, chosen: str | None = None) -> list[Wind]:
    """List the file's winds, one for each level, with the likeliest first.

    `chosen` limits them to those that the user names: one speed, or u and v with a comma between them.
    """
    roles = _chosen_roles(contents, chosen) if chosen else _usual_roles(contents)
    parts = [
        WindPart(variable, role.kind, level, role.rank)
        for variable, role in roles.items()
        for level in levels_of(contents, variable)
    ]
    return sorted(_paired(parts), key=lambda wind: (wind.is_lone_component, wind.rank))


def _usual_roles(contents: Contents) -> dict[Variable, Role]:
    roles = {variable: role_of(variable) for variable in contents.variables.values()}
    return {variable: role for variable, role in roles.items() if role}


def _chosen_roles(contents: Contents, chosen: str) -> dict[Variable, Role]:
    names = [name.strip() for name in chosen.split(",", 1)]
    variables = [contents.optional(name) for name in names]
    present = [variable for variable in variables if variable]
    if not present:
        raise NoWind(
            "{path} has no variable '{name}'. It has: {names}.",
            path=contents.label,
            name=names[0],
            names=contents.listed(),
        )
    if len(names) == 2:
        return _component_roles(names, variables)
    if _is_component(present[0]):
        raise one_component(names[0])
    return {present[0]: Role(SPEED)}


def _component_roles(names: list[str], variables: list[Variable | None]) -> dict[Variable, Role]:
    """Take the two for u and v, unless their names show that they are v and u. A file may hold just one of them."""
    first_kind, second_kind = map(_kind_of, variables)
    is_one_named_twice = names[0] == names[1] or variables[0] is variables[1]
    if SPEED in (first_kind, second_kind) or is_one_named_twice or any(map(cannot_be_component, names)):
        raise not_components(",".join(names))
    is_swapped = first_kind == V or second_kind == U
    kinds = (V, U) if is_swapped else (U, V)
    return {variable: Role(kind) for variable, kind in zip(variables, kinds) if variable}


def _kind_of(variable: Variable | None) -> str | None:
    role = role_of(variable) if variable else None
    return role.kind if role else None


def _is_component(variable: Variable) -> bool:
    role = role_of(variable)
    if role:
        return role.kind != SPEED
    return is_described_as_component(variable)


def _paired(parts: list[WindPart]) -> list[Wind]:
    """Join each u with its v. Every other part is a wind by itself."""
    unpaired_vs = [part for part in parts if part.kind == V]
    winds = []
    for part in parts:
        if part.kind == V:
            continue
        partner = _partner_of(part, unpaired_vs) if part.kind == U else None
        if partner:
            unpaired_vs.remove(partner)
            winds.append(Wind((part, partner)))
        else:
            winds.append(Wind((part,)))
    return winds + [Wind((v,)) for v in unpaired_vs]


def _partner_of(u: WindPart, vs: list[WindPart]) -> WindPart | None:
    """Return the v that has the height and the dimensions of this u, and the nearest rank."""
    alike = [v for v in vs if v.level.height == u.level.height and v.variable.has_dimensions_of(u.variable)]
    return min(alike, key=lambda v: abs(v.rank - u.rank), default=None)
