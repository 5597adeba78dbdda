"""The fields that a job adds to a layer or a table, and their names."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from ...basics.progress import Progress
from ...basics.typed import parse_number

SHAPEFILE_NAME_BYTES = 10
QUIET = Progress(on_warning=lambda _: None)  # for `free_names`, where a changed name needs no warning


@dataclass(frozen=True)
class Column:
    name: str
    alias: str
    is_text: bool = False
    prefix: str = ""  # the start of the name, which gives way first where names must be short
    graded: str = ""  # its unit, if a layer may be coloured by it
    quantity: str = ""  # the title of a map of the same, if that is not its alias

    def could_hold(self, value: object) -> bool:
        """Tell whether an earlier run could have written this value."""
        if value in (None, ""):
            return True
        if self.is_text:
            return value in ("<", ">")
        return not math.isnan(parse_number(value))


def free_names(
    columns: Sequence[Column], existing: Iterable[str], progress: Progress, longest: int | None = None
) -> list[str]:
    """Return the columns' names, changed where they would repeat another in any letter case, or be too long."""
    taken = {cut_to_bytes(name.strip(), longest).lower() for name in existing}
    names = []
    for column in columns:
        name = fitted_name(column, "", longest)
        number = 1
        while name.lower() in taken:
            number += 1
            name = fitted_name(column, f"_{number}", longest)
        if name != column.name:
            progress.warn(
                "The field {wanted} is written as {name}, because that name is taken or too long.",
                wanted=column.name,
                name=name,
            )
        taken.add(name.lower())
        names.append(name)
    return names


def unused_name(name: str, taken: Container[str]) -> str:
    """Return the name, or else the first of name_2, name_3… that is not among `taken`, which are in lower case."""
    unused = name
    number = 1
    while unused.lower() in taken:
        number += 1
        unused = f"{name}_{number}"
    return unused


def fitted_name(column: Column, suffix: str, longest: int | None) -> str:
    """Return the column's name and a suffix, in at most `longest` bytes. The column's prefix is shortened first."""
    if longest is None:
        return column.name + suffix
    rest = column.name.removeprefix(column.prefix)
    room_for_prefix = max(longest - len(rest + suffix), 1)
    prefix = cut_to_bytes(column.prefix, room_for_prefix)
    return cut_to_bytes(prefix + rest, longest - len(suffix)) + suffix


def cut_to_bytes(text: str, size: int | None) -> str:
    """Cut a text to at most this many bytes of UTF-8, never within a character."""
    return text.encode(errors="replace")[:size].decode(errors="ignore")
