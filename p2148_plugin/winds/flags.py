"""Quality flags, by what they say that they mean (CF, § 3.5)."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Ints, Mask
from ..basics.errors import InputError
from ..files.netcdf.types import Variable, Where
from .contents import Contents

_FAULT = r"bad|invalid|reject\w*|fail\w*|erroneous|unsuccessful|not_(successful|valid|good|retrieved)"
_CONTAMINATION = r"rain(ing|y)?|ice|land"
_DROP = re.compile(rf"(^|_)({_FAULT}|{_CONTAMINATION})(_|$)")
_DENIED = re.compile(
    rf"(^|_)(no|not|non|without|possible|possibly)_((sea|over|of|a|near)_)?({_FAULT}|{_CONTAMINATION})|(rain|ice|land)_free"
    r"|flag_not|not_(applied|checked|evaluated|detected|flagged|performed)|correct(ion|ed)"
)
_SPEED_ONLY = re.compile(r"(low|small|light|high|large|strong)_(wind|speed)|(wind|speed)_(too_)?(low|high)")
_REASSURING = re.compile(r"good|valid|(^|_)ok|pass|ocean|best|nominal|(^|_)no_|accept")


@dataclass(frozen=True)
class Meaning:
    name: str  # in lower case, with underscores
    mask: int | None
    value: int | None

    def marks(self, flags: Ints) -> Mask:
        if self.mask is None:
            return flags == self.value
        return flags & self.mask != 0 if self.value is None else flags & self.mask == self.value

    def is_called(self, name: str) -> bool:
        return name in (self.name, re.sub(r"^\d+_", "", self.name))

    @property
    def is_bad(self) -> bool:
        """Bad, invalid, rejected, failed, raining, ice or land; never merely light or strong."""
        if _SPEED_ONLY.search(self.name) and not re.search(rf"(^|_)({_CONTAMINATION})(_|$)", self.name):
            return False
        return bool(_DROP.search(self.name) and not _DENIED.search(self.name))

    @property
    def is_understood(self) -> bool:
        return self.is_bad or bool(_REASSURING.search(self.name) or _SPEED_ONLY.search(self.name))


def meanings_of(variable: Variable) -> list[Meaning]:
    """From `flag_meanings`, or from a comment that lists bits as "512:Rain detected;"."""
    masks, values = (_whole_numbers(variable, name) for name in ("flag_masks", "flag_values"))
    names = variable.text("flag_meanings").replace(",", " ").split()
    if names and (masks or values):
        pairs = zip(masks or [None] * len(values), values or [None] * len(masks))
        return [Meaning(as_meaning(name), *pair) for name, pair in zip(names, pairs)]
    listed = [
        (int(bit), name) for bit, name in re.findall(r"(?:^|;)\s*(\d{1,18})\s*:([^;]+)", variable.text("comment"))
    ]
    are_bits = len(listed) > 2 and all(bit and not bit & bit - 1 for bit, _ in listed)
    return [Meaning(as_meaning(name), bit, None) for bit, name in listed] if are_bits else []


def read_flags(variable: Variable, where: Where) -> Ints:
    """As stored: neither a valid range nor a default fill value applies to a bit mask."""
    stored = variable.stored(where)
    if variable.is_text:  # a letter counts as its code point
        return np.char.strip(stored.astype(str)).astype("U1").view(np.int32).astype(np.int64)
    return (
        np.nan_to_num(stored.astype(np.float64), nan=0, posinf=0, neginf=0).clip(-2e18, 2e18)
        if stored.dtype.kind == "f"
        else stored
    ).astype(np.int64)


def is_flag(variable: Variable) -> bool:
    named = re.search(r"flag|qual|(^|_)qc(_|$)", f"{variable.short_name} {variable.text('standard_name')}".lower())
    return bool(named or variable.text("flag_meanings"))


def own_flags(contents: Contents, wind: Variable) -> list[Variable]:
    """Those that the wind points to, or failing that, those with meanings and "wind" in their names."""
    names = f"{wind.text('ancillary_variables')} {wind.text('quality_flag')}".replace(",", " ").split()
    pointed = [variable for name in names if (variable := contents.optional(name, wind)) and is_flag(variable)]
    return pointed or [
        variable
        for variable in contents.fitting(wind)
        if "wind" in variable.short_name.lower()
        and variable.text("flag_meanings")
        and not variable.short_name.startswith("rad_")
    ]


def as_meaning(text: str) -> str:
    return re.sub(r"[^\w.:]+", "_", text.strip().lower()).strip("_")


def typed_meanings(text: str) -> list[str]:
    """Parted by commas or semicolons; or by blanks, as in `flag_meanings`."""
    parts = re.split("[,;]", text) if re.search("[,;]", text) or "_" not in text else text.split()
    return [name for name in (as_meaning(re.sub(r"\s*:\s*", ":", part)) for part in parts) if name]


def unknown_meaning(label: str, name: str, known: Iterable[str]) -> InputError:
    names = ", ".join([*dict.fromkeys(known)][:80]) or "—"
    return InputError(
        "{path} has no flag that means '{name}'. Its flags mean: {names}.", path=label, name=name, names=names
    )


def _whole_numbers(variable: Variable, attribute: str) -> list[int | None]:
    text = variable.attributes.get(attribute)
    numbers = re.findall(r"-?\d{1,18}", text) if isinstance(text, str) else variable.numbers(attribute)
    whole = [int(number) for number in numbers if abs(float(number)) < 2**63]
    if variable.is_unsigned and attribute == "flag_values":
        whole = [number if number >= 0 else number + (256 if number >= -128 else 65536) for number in whole]
    return [*whole]
