"""Choosing one of a file's winds. Where two could each be the one meant, the user is asked."""

from __future__ import annotations

from ..basics.errors import InputError
from ..basics.units import REFERENCE_HEIGHT
from .refusals import several_winds
from .wind import Wind


def choose_wind(label: str, winds: list[Wind], height: float | None = None, liked: float | None = None) -> Wind:
    """Return the wind at `height`, else at the `liked` height, else at 10 m, else at the only height that there is.

    `winds` has the likeliest first, as `find_winds` lists them. `label` names their file.
    """
    usable = [wind for wind in winds if wind.is_usable]
    if not usable:
        raise InputError("{causes}", causes=winds[0].level.fault)
    candidates = _whole_if_any(usable)
    if not height and liked and any(wind.is_at(liked) for wind in candidates):
        height = liked

    fitting = _fitting(candidates, height)
    rivals = _of_best_rank(fitting) if fitting else _rivals_at_other_heights(candidates)
    if len(rivals) > 1 and not rivals[0].is_lone_component:
        raise several_winds(label, [_name_with_height(wind) for wind in rivals])
    return rivals[0]


def _whole_if_any(winds: list[Wind]) -> list[Wind]:
    """Leave out the lone components, unless there is nothing else."""
    whole = [wind for wind in winds if not wind.is_lone_component]
    return whole or winds


def _fitting(winds: list[Wind], asked_height: float | None) -> list[Wind]:
    """Keep the winds that are, or may be, at the height that is asked for. By default, that is 10 m."""
    at_height = [wind for wind in winds if wind.is_at(asked_height or REFERENCE_HEIGHT)]
    if asked_height and at_height:
        return at_height
    # Otherwise a wind of unstated height may be the one.
    unstated = [wind for wind in winds if not wind.height and not _has_converted_twin(wind, at_height)]
    return [wind for wind in winds if wind in at_height or wind in unstated]


def _has_converted_twin(wind: Wind, at_height: list[Wind]) -> bool:
    """Tell whether the file also has this wind converted: a ship's WSPD10M is its mast's WSPD, brought to 10 m."""
    return any(other.is_speed and other.variable.name.startswith(wind.variable.name) for other in at_height)


def _of_best_rank(winds: list[Wind]) -> list[Wind]:
    return [wind for wind in winds if wind.rank == winds[0].rank]


def _rivals_at_other_heights(winds: list[Wind]) -> list[Wind]:
    """Keep the likeliest wind and its rivals. With none at the right height, a name cannot choose between heights."""
    best = winds[0]
    return [wind for wind in winds if wind.rank == best.rank or wind.height != best.height]


def _name_with_height(wind: Wind) -> str:
    if wind.height:
        return f"{wind.names(',')} @ {wind.height:g} m"
    return wind.names(",")
