"""Finding the two ends of links in a table's header, as in lat_a, lon_a, lat_b and lon_b.

The words that the columns of one end share are its mark, such as "a" or "node 1". Without them, those columns have the
usual names, and so are read as any table's are, even if they are split into degrees and minutes.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from ....basics.errors import InputError
from ..coordinates import has_axes
from ..table import column_key, matching_columns

_USUAL_MARKS = (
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
_LATITUDE_WORDS = {"lat", "latitude", "y", "northing"}
_SYNONYMS = {"easting": "x", "northing": "y"}
# Words that say how an angle is written, and not whose it is.
_FORM_WORDS = {"d", "dd", "dms", "deg", "degree", "degrees", "decimal", "min", "minutes", "sec", "seconds", "hem", "ns"}
_ABOUT_AN_AXIS = re.compile("lat|lon|lng|breite|länge|纬度|经度|^[xy]$")


class End(NamedTuple):
    header: list[str]  # as this end sees it: its own columns without their mark, and no other's
    chosen: tuple[str | None, str | None] = (None, None)  # its latitude and longitude, if the user named them


def usual_ends(header: Sequence[str]) -> list[End]:
    """Return the two ends, if their marks are a usual pair such as a and b."""
    for marks in _USUAL_MARKS:
        ends = [End(_seen_from([mark], header)) for mark in marks]
        if all(has_axes(end.header) for end in ends):
            return ends
    return []


def possible_ends(header: Sequence[str]) -> list[End]:
    """Return an end for each position in the header, whatever its mark, as in Node1_Latitude and Node1_Longitude."""
    marks = [_mark_of(name) for name in header if _LATITUDE_WORDS & set(_words_in(name))]
    ends = [End(_seen_from(mark, header)) for mark in dict.fromkeys(marks)]
    return [end for end in ends if has_axes(end.header)]


def chosen_ends(header: Sequence[str], link_columns: str) -> list[End]:
    """Return the two ends whose columns the user named, or none if the header lacks one of them."""
    found = [matching_columns(header, (), name) for name in link_names(link_columns)]
    if not all(found):
        return []
    lat_a, lon_a, lat_b, lon_b = (columns[0] for columns in found)
    ends = []
    for lat, lon in ((lat_a, lon_a), (lat_b, lon_b)):
        seen = _seen_from(_mark_of(header[lat]), header)
        seen[lat] = header[lat]
        seen[lon] = header[lon]
        ends.append(End(seen, chosen=(header[lat], header[lon])))
    return ends


def link_names(link_columns: str) -> list[str]:
    """Split the value of --link-columns. A name that holds a comma is in quotes."""
    cells = next(csv.reader([" ".join(link_columns.splitlines())], skipinitialspace=True))
    names = [name.strip() for name in cells]
    if len(names) != 4 or not all(names):
        raise InputError("--link-columns takes four names, as in --link-columns lat_a,lon_a,lat_b,lon_b.")
    return names


def _words_in(name: str) -> list[str]:
    """Split a name into words in lower case, and drop a "site" or an "end" that comes before a mark.

    >>> _words_in("SiteA_Lat"), _words_in("lon2")
    (['a', 'lat'], ['lon', '2'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", " ", name[:200]).lower()
    without_noun = re.sub(r"\b(site|end)(?=[ _]?[ab12]\b|[ _][ab12]_)", "", spaced)
    return re.findall(r"[^\W_]+", without_noun)


def _mark_of(latitude: str) -> tuple[str, ...]:
    """Return the words in the name of a latitude's column that tell whose it is."""
    without_unit = re.sub(r"(?i)[(\[]\W*(deg\w*)?\W*(n|north|m)?\W*[)\]]|wgs\W?84", " ", latitude[:200])
    return tuple(word for word in _words_in(without_unit) if word not in _LATITUDE_WORDS | _FORM_WORDS)


def _seen_from(mark: Sequence[str], header: Sequence[str]) -> list[str]:
    return [_name_seen_from(mark, name) for name in header]


def _name_seen_from(mark: Sequence[str], name: str) -> str:
    """Return a column's name without the mark if it is this end's, and one that means nothing if it is the other's."""
    words = _words_in(name)
    if set(mark) <= set(words):
        return " ".join(_SYNONYMS.get(word, word) for word in _without_metres(words) if word not in mark)
    joined = re.escape("".join(mark))
    run_together = re.fullmatch(f"{joined}({_AXIS})|({_AXIS}){joined}", "".join(words))
    if run_together:
        return run_together[1] or run_together[2]
    if words[1:] == ["hemisphere"]:  # it then counts only beside its degrees
        return "hemisphere"
    # A column with no mark, such as "min", may hold a part of the angle beside it.
    return "other" if _ABOUT_AN_AXIS.search(column_key(name)) else name


def _without_metres(words: list[str]) -> list[str]:
    """Drop the unit of a projected coordinate, as in "Easting A (m)"."""
    is_projected = bool({"x", "y", *_SYNONYMS} & set(words))
    return words[:-1] if is_projected and words[-1] == "m" else words
