"""How a message names an option: by its flag, or in QGIS by its dialog's label. The source spells out both."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

# As in: --unit (UNIT), --station "A" (STATION), and 'Wind map' (p2148 render).
_OPTION = re.compile(r'(--[a-z][a-z-]+(?: (?:"[^"]*"|[^\s()]+))?) \(([A-Z][A-Z_]+)\)')
_JOB = re.compile(r"('[A-Z](?:[^']|'s )+'|“[^”]+”) ?[(（](p2148 [a-z\d-]+)[)）]")
host_labels: dict[str, str] = {}  # by the parameters' names; QGIS fills it
_labels: ContextVar[Mapping[str, str]] = ContextVar("labels", default=host_labels)


@contextmanager
def by_labels(labels: Mapping[str, str]) -> Iterator[None]:
    """Name options by these labels for a while. With none, they are named by their flags."""
    token = _labels.set(labels)
    try:
        yield
    finally:
        _labels.reset(token)


def named_once(text: str) -> str:
    """Keep, of each option and job that a text names twice, the name that this user sees.

    >>> with by_labels({}):
    ...     named_once("Give it with --unit (UNIT), or use 'Wind map' (p2148 render).")
    "Give it with --unit, or use 'p2148 render'."
    >>> with by_labels({"STATION": "Station"}):
    ...     print(named_once('Choose one, as in --station "A 1" (STATION).'))
    Choose one, as in 'Station': "A 1".
    """
    if "--" not in text and "p2148 " not in text:
        return text
    labels = _labels.get()
    if not labels:
        return _JOB.sub(r"'\2'", _OPTION.sub(r"\1", text))

    def labelled(match: re.Match[str]) -> str:
        example = match[1].partition(" ")[2]
        label = labels.get(match[2]) or host_labels.get(match[2], match[2])
        return f"'{label}': {example}" if example else f"'{label}'"

    return _JOB.sub(r"\1", _OPTION.sub(labelled, text))
