"""What the lines above and below a table say, as keys and values, of the station, the unit and the height."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from functools import lru_cache

from .....basics.errors import InputError
from .....basics.typed import parse_coordinate, parse_number, parse_place, plain
from .....basics.units import units_in
from .....files.tables.text.headers import cells_of, is_record
from ...producer import Producer
from ..names import averaging_in, height_in, is_extreme, speed_rank

_KEYS = {
    "lat": r"((station|site) )?(lat|latitude|latitud|breite|breitengrad|纬度|위도)( n| north| deg\w*)?",
    "lon": r"((station|site) )?(lon|long|lng|longitude|longitud|länge|längengrad|经度|경도)( e| east| deg\w*)?",
    "place": r"location|position|coordinates|lat\w* lon\w*",
    "station": r"(\w+ )?(station|stations|stn|site|location|wmo) ?(id|no|nr|number|code|identifier)|wmo|"
    r"c[oó]digo|站号|지점",
    "name": r"(station|site) ?name|(observation )?station|site|esta[cç][aã]o|estaci[oó]n|站名|지점명",
    "height": r"(anemometer|measurement|measuring|sensor|hub|wind( speed)?) height|"
    r"height (of \w+ |above ground)\w*|messhöhe",
    "zone": r"time ?zone|zeitzone|utc offset",
    "averaging": r"(statistical|averaging|logging) (interval|period|time)",
}
# In running text, as in "Location: Latitude 55.5 Longitude 7.9".
_ANGLE = r"[NSEW]?\s*-?\d+(?:[.,]\d+)?(?:[°\s]+\d[\d.]*'(?:\s*[\d.]+\")?)?\s*°?\s*[NSEW]?"
_IN_TEXT = {
    axis: re.compile(rf"(?i)\b{name}\s*(?:\([^)]*\))?[\s:=]*({_ANGLE})(?![\w.']|\s*\d)")
    for axis, name in (("lat", "lat(?:itude)?"), ("lon", "lon(?:g|gitude)?"))
}
_COUNTS_SOUTH_OR_WEST = re.compile(r"(?i)[(\[]\W*(deg\w*\W*)?(w|s|west|south)[)\]]")
_ABOUT_SPEED = re.compile(r"(?i)wind|speed|unit|calm|veloci|vitesse|vind|einheit|风速|풍속")
_JUST_VALUE = re.compile(r"(?i)(.*/)?\W*(value|valor|valeur|wert)\W*")

# While a line is split into keys and values, its cells are joined by a character that no text holds.
_CELL_END = "\0"
_SPLIT_DECIMAL = re.compile(r"(?<![\d.])(\d+)\0(\d+)(?![\d.])")
_BEFORE_A_KEY = re.compile(r"(?:\0|\s\s+|[,;]\s*)(?=[^\W\d][^\0:=,;]{0,40}[:=])")
_KEY_AND_VALUE = re.compile(r"([^\0:=]{1,60}?)\s*(?:[:=]\s*\0?|\0)(.+)")

Facts = dict[str, dict[str, str]]
Pairs = list[tuple[str, str]]


def station_facts(text: str, general: str, delimiter: str, producer: Producer) -> Facts:
    """Return the facts of each station. Those under "" hold for all, and a file of one station has its id there.

    `general` is the text without what it says of single columns.
    """
    facts: Facts = {"": _general_facts(general, delimiter)}
    for line in producer.preamble:
        for match in re.finditer(line, text, re.MULTILINE):
            own = {key: value for key, value in match.groupdict().items() if value}
            facts.setdefault(own.get("station", ""), {}).update(own)
    stations = [station for station in facts if station]
    if len(stations) == 1:
        facts[""].update(facts[stations[0]])
    return {station: {**facts[""], **own} for station, own in facts.items()}


def legend_of(column: str, text: str, delimiter: str = ",") -> str:
    """Return what explains a column: a line such as "wdsp: Mean Wind Speed (knot)", or the file's title."""
    name = re.escape(column.strip(" #"))
    if not name or name.isdigit():
        return ""
    line = re.search(rf"(?im)^\W*(?:long_name\W)?{name}(?:\s*[:=,;\t-]|\s\s)(.*)", text)
    if line:
        return line[1]
    if _JUST_VALUE.fullmatch(column):
        titles = [title for title in text.splitlines()[:4] if title.isascii() and speed_rank(title, True)]
        return " ".join(titles)
    for key, value in pairs_in(text, delimiter):
        if re.fullmatch(rf"(?i){name} units?", key):
            return value
    return ""


def units_of_speeds(text: str) -> set[str]:
    """Return the units that the text mentions in lines about speeds, or anywhere if it is short."""
    lines = [line for line in text.splitlines() if line.strip() and not is_extreme(line)]
    if len(lines) > 3:
        lines = [line for line in lines if _ABOUT_SPEED.search(line)]
    return {unit for line in lines for unit in units_in(line)}


def _general_facts(text: str, delimiter: str) -> dict[str, str]:
    """Return the facts that the text states under usual keys, but for any that it gives two values."""
    said: dict[str, set[str]] = defaultdict(set)
    for name, value in pairs_in(text, delimiter):
        for key, reading in _facts_in(name, value).items():
            said[key].add(reading)
    for axis, pattern in _IN_TEXT.items():
        if axis not in said:
            said[axis] = set(pattern.findall(text))
    return {key: values.pop() for key, values in said.items() if len(values) == 1}


def as_key(name: str) -> str:
    """Return a name's words in lower case, up to any bracket."""
    before_bracket = re.sub(r"[(\[].*", "", plain(name))
    return " ".join(re.findall(r"[^\W_]+", before_bracket.lower()))


@lru_cache(maxsize=8)
def pairs_in(text: str, delimiter: str) -> Pairs:
    """Return the keys and values: from "key: value", a key's cell and the next, or a line of keys above its values."""
    separator = "\t" if delimiter == " " else delimiter
    lines = [[cell.strip() for cell in cells_of(line.lstrip("#%!/ "), separator)] for line in text.splitlines()]
    pairs: Pairs = []
    for cells, below in zip(lines, [*lines[1:], []]):
        filled = [cell for cell in cells if cell and cell != "G"]  # BADC-CSV's mark of a global key
        could_be_values = len(below) == len(cells) and (len(filled) > 2 or is_record(below))
        if could_be_values and _are_keys(filled):
            pairs += zip(cells, below)
        else:
            pairs += _pairs_in_line(filled, separator)
    return pairs


def _are_keys(cells: list[str]) -> bool:
    return len(cells) > 1 and all(math.isnan(parse_number(cell)) and not re.search("[:=]", cell) for cell in cells)


def _pairs_in_line(cells: list[str], separator: str) -> Pairs:
    line = _CELL_END.join(cells)
    if separator == "," and len(cells) < 4:  # a decimal comma has been split too
        line = _SPLIT_DECIMAL.sub(r"\1,\2", line)
    matches = map(_KEY_AND_VALUE.fullmatch, _BEFORE_A_KEY.split(line))
    return [(match[1], match[2].strip()) for match in matches if match]


def _facts_in(name: str, value: str) -> dict[str, str]:
    """Return what one key and its value say, if the key is a usual one and the value can be read."""
    key = next((key for key, pattern in _KEYS.items() if re.fullmatch(pattern, as_key(name))), "")
    first_cell = value.partition(_CELL_END)[0]
    if key == "place":
        return _place_in(value)
    if key in ("lat", "lon"):
        reading = _angle_in(name, value, key)
    elif key == "height":
        metres = height_under(name, value)
        reading = repr(metres) if metres else ""
    elif key == "averaging":
        seconds = averaging_in(f"{first_cell} min" if "min" in name.lower() else first_cell)
        reading = repr(seconds) if seconds else ""
    else:
        reading = first_cell[:80]
    return {key: reading} if key and re.search(r"\w", reading) else {}


def _place_in(value: str) -> dict[str, str]:
    try:
        lat, lon = parse_place(value.replace(_CELL_END, ";"))
    except InputError:  # such as a town's name
        return {}
    return {"lat": repr(lat), "lon": repr(lon)}


def _angle_in(name: str, value: str, axis: str) -> str:
    """Return the text of a latitude or longitude: all the value's cells if they make one, or else the first."""
    if _COUNTS_SOUTH_OR_WEST.search(name):  # whose signs are unclear
        return ""
    whole = re.sub(r"(?i)\s*deg\w*", "", value.replace(_CELL_END, " "))
    for text in (whole, value.partition(_CELL_END)[0]):
        if not math.isnan(parse_coordinate(text, axis)):
            return text
    return ""


def height_under(name: str, value: str) -> float | None:
    """Return a height in metres. A bare number is in the unit of the key's brackets, or else in metres."""
    bracketed = re.search(r"[(\[](\w+)", name)
    unit = bracketed[1] if bracketed else "m"
    first_cell = value.partition(_CELL_END)[0]
    return height_in(value.replace(_CELL_END, " ")) or height_in(f"{first_cell} {unit}")
