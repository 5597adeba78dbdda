"""Which station a table's records are of, and where they were made."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.limits import FARTHEST_LONGITUDE
from ....basics.typed import parse_coordinate
from ....files.tables.coordinates import Axes, Axis, find_axes, has_axes, read_degrees
from ....files.tables.table import matching_columns, no_header
from ..guess import GIVEN, PRODUCER, STATED, Fact, first_known
from ..producer import column_named
from .clues import Clues

# In order of preference.
_STATION = (
    "(station|stn|site|stations|estacion|estación|estação|wmo|icao|buoy)(id|no|nr|number|code|identifier)|站号|区站号|지점",
    "station|stn|icao|estacion|estación|estação|indicativo|site|buoy|站点",
    "(station|site)name|站名|지점명",
)


def station_column(clues: Clues) -> int | None:
    """Return the column of the stations' ids: the user's, the producer's, or one with a usual name."""
    if clues.options.station_column:
        return clues.named(clues.options.station_column)[0]
    columns = clues.known([clues.producer.station]) or matching_columns(clues.header, _STATION)
    return columns[0] if columns else None


def name_column(clues: Clues) -> int | None:
    """Return the column of the stations' names."""
    return column_named(clues.header, clues.producer.station_name or "(station|site).?name|지점명")


def one_station(clues: Clues) -> Fact:
    """Return the id that the preamble gives, or else the file's name where its producer puts the id there."""
    pattern = clues.producer.station_in_file_name
    file_name = re.split(r"[/\\]", clues.label)[-1].lower()
    match = re.search(pattern, file_name) if pattern else None
    in_name = match[1].upper() if match else None
    return first_known((clues.facts[""].get("station"), STATED), (in_name, PRODUCER))


def only_station(clues: Clues, file_words: Sequence[str]) -> list[str]:
    """Return the id and the names of the only station in a file, or nothing if it could hold others.

    The first rows alone cannot tell, so the file's name (`file_words`) or its preamble must have that id too.
    """
    facts = clues.facts[""]
    names = [facts.get("name", "")]
    names_at = name_column(clues)
    if names_at is not None and clues.sample:
        names.append(clues.sample[0][names_at].strip())
    ids_at = station_column(clues)
    if ids_at is None:
        own = one_station(clues).value
        return [own, *names] if own else []
    ids = {cell.strip() for cell in clues.cells(ids_at)}
    vouched = {word.lstrip("0") for word in (*file_words, facts.get("station", ""))} - {""}
    if len(ids) == 1 and min(ids).lstrip("0") in vouched:
        return [*ids, *names]
    return []


def position_columns(clues: Clues, are_needed: bool) -> Axes | None:
    """Return the columns of latitude and longitude. Scattered records need them, unless the preamble has a position."""
    if clues.producer.position:
        lat, lon = clues.known(clues.producer.position)
        return Axis("lat", (lat,)), Axis("lon", (lon,))
    if has_axes(clues.header, or_xy=are_needed):
        try:
            return find_axes(clues.header, clues.sample, or_xy=are_needed)
        except InputError:
            if are_needed:  # a station can do without
                raise
    stated = {key for facts in clues.facts.values() for key in facts}
    if are_needed and not {"lat", "lon"} <= stated:
        raise no_header(clues.label, tr("time, lat, lon and a wind speed (or u and v)"))
    return None


def position_of(clues: Clues, axes: Axes | None) -> Fact:
    """Return the first record's position, else the preamble's, else the user's."""
    if axes and clues.sample:
        lats, lons = read_degrees(clues.sample[:1], axes)
        lat = float(lats[0]) * clues.producer.position_step
        lon = float(lons[0]) * clues.producer.position_step
    else:
        lat = parse_coordinate(clues.facts[""].get("lat", ""), "lat")
        lon = parse_coordinate(clues.facts[""].get("lon", ""), "lon")
    is_known = abs(lat) <= 90 and abs(lon) <= FARTHEST_LONGITUDE and (lat, lon) != clues.producer.nowhere
    stated = (lat, lon) if is_known else None
    return first_known((stated, STATED), (clues.options.position, GIVEN))
