"""The kinds of a table's values, and what each format can hold of them."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Sequence
from typing import cast

from ...basics.progress import Progress
from ...basics.times import parse_time
from ..inputs import WORKBOOK_SUFFIXES
from .cells import as_text
from .columns import SHAPEFILE_NAME_BYTES

_DATE = re.compile(r"\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])")
_TIME = re.compile(rf"{_DATE.pattern}T\d\d:\d\d:\d\d(\.\d{{1,3}})?(?P<zone>Z|[+-]\d\d:\d\d)?")
_LONGEST_DBASE_TEXT = 254  # bytes
_LARGEST_EXACT_FLOAT = 2**53  # a workbook's numbers are all floats
_FIRST_SOUND_DAY = "1900-03-01"  # spreadsheets disagree on the days before
LONGEST_CELL = 32_767  # characters, in Excel
# By suffix, the kinds that can only become text.
_LACKED = {
    ".gpkg": {"time"},
    ".shp": {"time", "datetime", "blob", "json"},
    ".dbf": {"time", "datetime", "blob", "json"},
    ".sqlite": {"json"},
    ".fgb": {"json"},
    ".xlsx": {"time", "blob", "json"},
    ".ods": {"time", "blob", "json"},
}
_LACKED_BY_TEXT_FORMATS = {"blob"}


def inferred_kind(values: Sequence[object], dates: bool = False) -> str:
    """Return the kind of field that holds all these values. With `dates`, ISO text is a date, as in GeoJSON."""
    present = [value for value in values if value is not None]
    types = set(map(type, present))
    if types & {dict, list}:
        return "json"
    if types == {bool}:
        return "bool"
    if types == {int}:
        largest = max(map(abs, cast("list[int]", present)))
        return "int" if largest < 2**63 else "text"
    if types <= {int, float}:
        return "real"
    if dates and types == {str}:
        return _kind_of_texts(cast("list[str]", present))
    return "text"


def _kind_of_texts(texts: list[str]) -> str:
    for kind, pattern in (("date", _DATE), ("datetime", _TIME)):
        if all(pattern.fullmatch(text) and not math.isnan(parse_time(text)) for text in texts):
            return kind
    return "text"


def spelt(value: object, kind: str = "") -> str:
    """Write a value as text that other programs read: JSON in JSON's spelling, and bytes in hexadecimal."""
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, (dict, list, bool)) or kind == "json":
        return json.dumps(value, ensure_ascii=False, default=str)
    return as_text(value).encode(errors="replace").decode()


def held_kind(kind: str, values: Sequence[object], suffix: str) -> str:
    """Return the kind that these values get in the format of this suffix: their own, or else text."""
    if kind in _LACKED.get(suffix, _LACKED_BY_TEXT_FORMATS):
        return "text"
    if suffix in WORKBOOK_SUFFIXES:
        if kind == "datetime" and any(map(_has_time_zone, values)):
            return "text"
        if kind in ("date", "datetime") and any(value and str(value) < _FIRST_SOUND_DAY for value in values):
            return "text"
        if kind == "int" and any(isinstance(value, int) and abs(value) > _LARGEST_EXACT_FLOAT for value in values):
            return "text"
    return kind


def _has_time_zone(value: object) -> bool:
    time = _TIME.fullmatch(str(value))
    return bool(time and time["zone"])


def is_cut_short(name: str, values: Iterable[object], suffix: str) -> bool:
    """Tell whether the format of this suffix cuts a field's name or one of its values short."""
    if suffix != ".shp":
        return False
    if len(name.encode(errors="replace")) > SHAPEFILE_NAME_BYTES:
        return True
    texts = (value for value in values if isinstance(value, str))
    return any(len(text.encode(errors="replace")) > _LONGEST_DBASE_TEXT for text in texts)


def is_rounded(values: Iterable[object], suffix: str) -> bool:
    """Tell whether a format of 15 decimals in 24 characters would change one of these numbers by more than noise."""
    if suffix not in (".shp", ".ods"):
        return False
    width = 24 if suffix == ".shp" else None
    numbers = (value for value in values if isinstance(value, float) and math.isfinite(value))
    doubtful = (number for number in numbers if not 1e-3 < abs(number) < 1e20)
    return any(not math.isclose(float(f"{number:.15f}"[:width]), number, rel_tol=1e-12) for number in doubtful)


def warn_of_losses(as_text: Sequence[str], cut: Sequence[str], progress: Progress) -> None:
    """Name the fields that were written as text, and those that were cut short."""
    if as_text:
        progress.warn(
            "This format lacks the type of {names}, so the values were written as text.", names=", ".join(as_text)
        )
    if cut:
        progress.warn(
            "A Shapefile cuts the name or the values of {names} short. Write a GeoPackage to keep them.",
            names=", ".join(cut),
        )
