"""How a NetCDF product with flags of its own kind is described. `screening` applies the description."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Rule:
    """Names and meanings are regular expressions, in any letter case. {wind} stands for the wind's name."""

    variable: str
    drop: str = ""  # the meanings that condemn a record
    keep: str = ""  # or the only ones that do not
    keep_values: tuple[int, ...] = ()  # or the only values that do not
    keep_letters: str = ""  # or the only letters, where the flag is text
    drop_bits: Mapping[int, str] = field(default_factory=dict)  # for a file that lists no meanings


@dataclass(frozen=True)
class Product:
    """A satellite product with flags of its own kind. It is recognised by its wind's name and one of its flags."""

    name: str
    document: str
    wind: str
    rules: tuple[Rule, ...]
    time_offset: str = ""  # a variable of seconds to add to the time
    caveat: str = ""
    if_no_height: str = ""
