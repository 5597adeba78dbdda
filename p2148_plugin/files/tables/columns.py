"""The fields that a job adds to a layer or a table, and their names."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count

from ...basics.progress import Progress
from ...basics.typed import parse_number

SHAPEFILE_NAME_BYTES = 10


@dataclass(frozen=True)
class Column:
    name: str
    alias: str
    is_text: bool = False
    prefix: str = ""  # the start of the name, which gives way first where names must be short
    graded: str = ""  # its unit, if a layer may be coloured by it
    quantity: str = ""  # the title of a map of the same, if that is not its alias

    def could_hold(self, value: object) -> bool:
        """Whether an earlier run could have written this."""
        return value in (None, "") or (value in ("<", ">") if self.is_text else not math.isnan(parse_number(value)))


def free_names(
    columns: Sequence[Column], existing: Iterable[str], progress: Progress, longest: int | None = None
) -> list[str]:
    """The columns' names, changed where they would repeat another in any letter case, or be too long."""
    taken = {name.strip()[:longest].lower() for name in existing}
    names = []
    for column in columns:
        candidates = (fitted_name(column, f"_{number}" if number > 1 else "", longest) for number in count(1))
        name = next(candidate for candidate in candidates if candidate.lower() not in taken)
        if name != column.name:
            progress.warn(
                "The field {wanted} is written as {name}, because that name is taken or too long.",
                wanted=column.name,
                name=name,
            )
        taken.add(name.lower())
        names.append(name)
    return names


def fitted_name(column: Column, suffix: str, longest: int | None) -> str:
    if longest is None:
        return column.name + suffix
    rest = column.name[len(column.prefix) :]
    prefix = _cut(column.prefix, max(longest - len(rest + suffix), 1))
    return _cut(prefix + rest, longest - len(suffix)) + suffix


def _cut(text: str, size: int) -> str:
    """A Shapefile's limit is in bytes."""
    return text.encode()[:size].decode(errors="ignore")
