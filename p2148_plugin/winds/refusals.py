"""What is said when the wind cannot be told, by every reader alike."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..basics.errors import InputError
from ..basics.naming import named_once


def option_text(kind: str, name: str) -> str:
    """Return the option that names a column, ready to paste."""
    name = name.strip()
    quoted = name if re.fullmatch(r"[\w,./-]+", name) else f'"{name}"'
    return named_once(f"--{kind}-variable {{}} ({kind.upper()}_VARIABLE)").format(quoted)


def several_winds(label: str, names: Sequence[str]) -> InputError:
    return InputError(
        "{path} has several winds, which could each be the one meant: {names}. Give the height, or name one, as in "
        "{option}.",
        path=label,
        names="; ".join(names),
        option=option_text("speed", names[0].partition(" @")[0]),
    )


def one_component(name: str) -> InputError:
    return InputError("'{name}' is one component of the wind. Name both, as in u10,v10.", name=name)


def not_components(names: str) -> InputError:
    return InputError("'{names}' are not the wind's u and v. Name one speed, or its two components.", names=names)


def unknown_unit(label: str, unit: str) -> InputError:
    return InputError(
        "{path}: the wind's unit '{unit}' is unknown. It must be m/s, knots, km/h or mph.", path=label, unit=unit
    )


def mixed_grids(first: str, second: str) -> InputError:
    return InputError(
        "Mixed grids in {first} and {second}. Use one area and one step for all the input.", first=first, second=second
    )


def irregular_grid(label: str) -> InputError:
    return InputError(
        "{path} is not on a regular grid of latitude and longitude: it is projected, rotated, Gaussian or uneven. "
        "Request it on one, or regrid it.",
        path=label,
    )


def several_members(label: str) -> InputError:
    return InputError(
        "{path} holds several members of an ensemble. Request the reanalysis itself, or keep one member with ecCodes: "
        "grib_copy -w number=0 in.grib out.grib",
        path=label,
    )


class NoWind(InputError):
    """A file holds no wind. The other files of its folder are still read."""
