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

_DATE = re.compile(r"\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])")
_TIME = re.compile(rf"{_DATE.pattern}T\d\d:\d\d:\d\d(\.\d{{1,3}})?(?P<zone>Z|[+-]\d\d:\d\d)?")
_LONGEST_DBASE_TEXT = 254  # bytes
# By suffix, the kinds that can only become text. Delimited text has no others to lose.
_LACKED = {
    ".gpkg": {"time"},
    **dict.fromkeys((".shp", ".dbf"), frozenset({"time", "datetime", "blob", "json"})),
    **dict.fromkeys((".sqlite", ".fgb"), frozenset({"json"})),
    **dict.fromkeys(WORKBOOK_SUFFIXES, frozenset({"time", "blob", "json"})),
}


def inferred_kind(values: Sequence[object], dates: bool = False) -> str:
    """With `dates`, ISO text is a date or a time, as in GeoJSON."""
    present = [value for value in values if value is not None]
    types = set(map(type, present))
    if types & {dict, list}:
        return "json"
    if types == {bool}:
        return "bool"
    if types == {int}:
        return "int" if max(abs(value) for value in cast("list[int]", present)) < 2**63 else "text"
    if types <= {int, float}:
        return "real"
    for kind, pattern in (("date", _DATE), ("datetime", _TIME)) if dates and types == {str} else ():
        if all(pattern.fullmatch(str(value)) and not math.isnan(parse_time(str(value))) for value in present):
            return kind
    return "text"


def spelt(value: object, kind: str = "") -> str:
    """As text that other programs read: JSON in JSON's spelling, and bytes in hexadecimal."""
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, (dict, list, bool)) or kind == "json":
        return json.dumps(value, ensure_ascii=False, default=str)
    return as_text(value).encode(errors="replace").decode()


def held_kind(kind: str, values: Sequence[object], suffix: str) -> str:
    """That which the format can give these values."""
    if suffix in WORKBOOK_SUFFIXES:
        has_zones = kind == "datetime" and any(
            (time := _TIME.fullmatch(str(value))) and time["zone"] for value in values
        )
        if has_zones or (kind == "int" and any(isinstance(value, int) and abs(value) > 2**53 for value in values)):
            return "text"
    return "text" if kind in _LACKED.get(suffix, {"blob"}) else kind


def is_cut_short(values: Iterable[object], suffix: str) -> bool:
    texts = (value for value in values if isinstance(value, str))
    return suffix == ".shp" and any(len(text.encode(errors="replace")) > _LONGEST_DBASE_TEXT for text in texts)


def warn_of_losses(as_text: Sequence[str], cut: Sequence[str], progress: Progress) -> None:
    if as_text:
        progress.warn(
            "This format lacks the type of {names}, so the values were written as text.", names=", ".join(as_text)
        )
    if cut:
        progress.warn(
            "A Shapefile cuts the name or the values of {names} short. Write a GeoPackage to keep them.",
            names=", ".join(cut),
        )
