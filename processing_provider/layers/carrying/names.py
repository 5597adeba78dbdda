"""The names under which an input's fields are written, where the format would refuse or misread their own."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import count
from typing import Any

from ....p2148_plugin.basics.progress import Progress
from ..origins import is_stored_as
from .formats import Format


def written_names(names: Sequence[str], form: Format, layer: Any, progress: Progress) -> list[str]:
    """Return each field's name in this format, and warn of those that change."""
    if form.tells_case:
        return list(names)
    is_from_kml = is_stored_as(layer, "LIBKML") or is_stored_as(layer, "KML")  # then they are KML's own settings
    taken = set() if is_from_kml else set(form.reserved)
    in_input = {name.lower() for name in names}
    written = []
    for name in names:
        chosen = _plain(name) if form.has_plain_names else name
        if chosen.lower() in taken or (chosen != name and chosen.lower() in in_input):
            chosen = _numbered(chosen, taken | in_input)
        if chosen != name:
            progress.warn(
                "The field {wanted} is written as {name}, because this format cannot have its name.",
                wanted=name,
                name=chosen,
            )
        taken.add(chosen.lower())
        written.append(chosen)
    return written


def _plain(name: str) -> str:
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", errors="ignore").decode()
    return re.sub(r"\W", "_", unaccented) or "field"


def _numbered(name: str, taken: set[str]) -> str:
    candidates = (f"{name}_{number}" for number in count(2))
    return next(candidate for candidate in candidates if candidate.lower() not in taken)
