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
_NAMES_CONTAMINATION = re.compile(rf"(^|_)({_CONTAMINATION})(_|$)")
_BIT_IN_COMMENT = re.compile(r"(?:^|;)\s*(\d{1,18})\s*:([^;]+)")
_LARGEST_FLAG = 2e18  # within a 64-bit integer
_MOST_LISTED = 80


@dataclass(frozen=True)
class Meaning:
    """One state of a flag: some bits being set, or a value, or a value under a mask."""

    name: str  # in lower case, with underscores
    mask: int | None = None
    value: int | None = None

    def marks(self, flags: Ints) -> Mask:
        """Tell which of the flags are in this state."""
        if self.mask is None:
            return flags == self.value
        masked = flags & self.mask
        if self.value is None:
            return masked != 0
        return masked == self.value

    def is_called(self, name: str) -> bool:
        without_number = re.sub(r"^\d+_", "", self.name)
        return name in (self.name, without_number)

    @property
    def is_bad(self) -> bool:
        """Whether it says bad, invalid, rejected, failed, raining, ice or land. Merely light or strong is not bad."""
        if _SPEED_ONLY.search(self.name) and not _NAMES_CONTAMINATION.search(self.name):
            return False
        return bool(_DROP.search(self.name) and not _DENIED.search(self.name))

    @property
    def is_understood(self) -> bool:
        return self.is_bad or bool(_REASSURING.search(self.name) or _SPEED_ONLY.search(self.name))


def meanings_of(variable: Variable) -> list[Meaning]:
    """List a flag's meanings, from its attributes or else from its comment."""
    names = [as_meaning(name) for name in variable.text("flag_meanings").replace(",", " ").split()]
    masks = _whole_numbers(variable, "flag_masks")
    values = _flag_values(variable)
    if not names or not (masks or values):
        return _meanings_in_comment(variable.text("comment"))
    if not masks:
        return [Meaning(name, value=value) for name, value in zip(names, values)]
    if not values:
        return [Meaning(name, mask=mask) for name, mask in zip(names, masks)]
    return [Meaning(name, mask=mask, value=value) for name, mask, value in zip(names, masks, values)]


def read_flags(variable: Variable, where: Where) -> Ints:
    """Read flags as they are stored, since neither a valid range nor a default fill value applies to a bit mask.

    A letter counts as its code point.
    """
    stored = variable.stored(where)
    if variable.is_text:
        letters = np.char.strip(stored.astype(str)).astype("U1")
        return letters.view(np.int32).astype(np.int64)
    if stored.dtype.kind == "f":
        finite = np.nan_to_num(stored.astype(np.float64), nan=0, posinf=0, neginf=0)
        return finite.clip(-_LARGEST_FLAG, _LARGEST_FLAG).astype(np.int64)
    return stored.astype(np.int64)


def is_flag(variable: Variable) -> bool:
    names = f"{variable.short_name} {variable.text('standard_name')}".lower()
    return bool(re.search(r"flag|qual|(^|_)qc(_|$)", names) or variable.text("flag_meanings"))


def own_flags(contents: Contents, wind: Variable) -> list[Variable]:
    """List the flags that the wind points to, or failing that, those with meanings and with "wind" in their names."""
    names = f"{wind.text('ancillary_variables')} {wind.text('quality_flag')}".replace(",", " ").split()
    pointed_to = [contents.optional(name, wind) for name in names]
    flags = [variable for variable in pointed_to if variable and is_flag(variable)]
    return flags or [variable for variable in contents.fitting(wind) if _is_named_for_wind(variable)]


def as_meaning(text: str) -> str:
    """Write a meaning as `Meaning.name` has it."""
    return re.sub(r"[^\w.:]+", "_", text.strip().lower()).strip("_")


def typed_meanings(text: str) -> list[str]:
    """Split what the user typed at commas or semicolons, or at blanks if it is written like `flag_meanings`."""
    is_parted_by_blanks = "_" in text and not re.search("[,;]", text)
    parts = text.split() if is_parted_by_blanks else re.split("[,;]", text)
    names = [as_meaning(re.sub(r"\s*:\s*", ":", part)) for part in parts]
    return [name for name in names if name]


def unknown_meaning(label: str, name: str, known: Iterable[str]) -> InputError:
    names = ", ".join(list(dict.fromkeys(known))[:_MOST_LISTED]) or "—"
    return InputError(
        "{path} has no flag that means '{name}'. Its flags mean: {names}.", path=label, name=name, names=names
    )


def _is_named_for_wind(variable: Variable) -> bool:
    is_radiometers = variable.short_name.startswith("rad_")
    return "wind" in variable.short_name.lower() and bool(variable.text("flag_meanings")) and not is_radiometers


def _meanings_in_comment(comment: str) -> list[Meaning]:
    """Read a comment that lists three or more bits, each as in "512:Rain detected;"."""
    listed = [(int(number), name) for number, name in _BIT_IN_COMMENT.findall(comment)]
    are_single_bits = all(bin(number).count("1") == 1 for number, _ in listed)
    if len(listed) < 3 or not are_single_bits:
        return []
    return [Meaning(as_meaning(name), mask=bit) for bit, name in listed]


def _flag_values(variable: Variable) -> list[int]:
    values = _whole_numbers(variable, "flag_values")
    if variable.is_unsigned:
        return [_as_unsigned(value) for value in values]
    return values


def _as_unsigned(value: int) -> int:
    """Undo the wrapping of an unsigned byte or short that an attribute holds as a signed one."""
    if value >= 0:
        return value
    if value >= -128:
        return value + 256
    return value + 65536


def _whole_numbers(variable: Variable, attribute: str) -> list[int]:
    """Read an attribute's numbers, which some files write as text."""
    stated = variable.attributes.get(attribute)
    if isinstance(stated, str):
        return [int(number) for number in re.findall(r"-?\d{1,18}", stated)]
    return [int(number) for number in variable.numbers(attribute) if abs(float(number)) < 2**63]
