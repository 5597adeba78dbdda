"""Finding the two ends of links in a table's header, as in lat_a, lon_a, lat_b and lon_b."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..coordinates import Axes, find_axes, has_axes
from ..table import Rows

_MARKS = (
    ("a", "b"),
    ("1", "2"),
    ("from", "to"),
    ("start", "end"),
    ("tx", "rx"),
    ("src", "dst"),
    ("near", "far"),
    ("origin", "destination"),
    ("source", "target"),
    ("local", "remote"),
)
_AXIS = "lat|lon|lng|long|latitude|longitude"


def has_link_ends(header: Sequence[str]) -> bool:
    return bool(_headers_of_ends(header))


def find_link_ends(header: Sequence[str], sample: Rows) -> list[Axes]:
    """Return the columns of each of the two ends, or nothing if the table has no links."""
    return [find_axes(own_header, sample) for own_header in _headers_of_ends(header)]


def _headers_of_ends(header: Sequence[str]) -> list[list[str]]:
    """Return the header as each end sees it, for the first pair of marks that gives both ends a position."""
    names = [_words_in(name) for name in header]
    for marks in _MARKS:
        headers = [[_seen_from(mark, words) for words in names] for mark in marks]
        if all(map(has_axes, headers)):
            return headers
    return []


def _words_in(name: str) -> list[str]:
    """Split a name into words in lower case, and drop a "site" or an "end" that comes before a mark.

    >>> _words_in("SiteA_Lat"), _words_in("lon2")
    (['a', 'lat'], ['lon', '2'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", " ", name[:200]).lower()
    without_noun = re.sub(r"\b(site|end)(?=[ _]?[ab12]\b|[ _][ab12]_)", "", spaced)
    return re.findall(r"[^\W_]+", without_noun)


def _seen_from(mark: str, words: list[str]) -> str:
    """Return a column's name without the mark if it is this end's, and else a name that means nothing."""
    if not words:
        return ""  # it may hold minutes, under a merged heading
    if mark in words:
        return " ".join(word for word in words if word != mark)
    run_together = re.fullmatch(f"{mark}({_AXIS})|({_AXIS}){mark}", "".join(words))
    if run_together:
        return run_together[1] or run_together[2]
    return "other"
