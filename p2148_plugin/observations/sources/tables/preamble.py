"""What the lines above and below a table say, as keys and values, of the station, the unit and the height."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from ....basics.errors import InputError
from ....basics.typed import parse_coordinate, parse_number, parse_place, plain
from ....basics.units import units_in
from ....files.tables.text.headers import cells_of, is_record
from ..producer import Producer
from .names import averaging_in, height_in, is_extreme, speed_rank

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
    "minutes": r"(statistical|averaging|logging) (interval|period|time)",
}
# In running text, as in "Location: Latitude 55.5 Longitude 7.9".
_IN_TEXT = {
    axis: re.compile(
        rf"(?i)\b{name}\s*(?:\([^)]*\))?[\s:=]*([NSEW]?\s*-?\d+(?:[.,]\d+)?(?:[°\s]+\d[\d.]*'(?:\s*[\d.]+\")?)?\s*°?\s*[NSEW]?)(?![\w.']|\s*\d)"
    )
    for axis, name in (("lat", "lat(?:itude)?"), ("lon", "lon(?:g|gitude)?"))
}
_ABOUT_SPEED = re.compile(r"(?i)wind|speed|unit|calm|veloci|vitesse|vind|einheit|风速|풍속")
Facts = dict[str, dict[str, str]]


def station_facts(text: str, delimiter: str, producer: Producer | None) -> Facts:
    """By station. Those under "" hold for all, and a file of one station has its id among them."""
    said: dict[str, set[str]] = {}
    for name, value in _pairs(text, delimiter):
        key = next((key for key, pattern in _KEYS.items() if re.fullmatch(pattern, _as_key(name))), "")
        for part, reading in _readings(key, name, value):
            said.setdefault(part, set()).add(reading)
    for axis, pattern in _IN_TEXT.items():
        said.setdefault(axis, set(pattern.findall(text)))
    facts: Facts = {"": {key: values.pop() for key, values in said.items() if len(values) == 1}}
    for line in producer.preamble if producer else ():
        for match in re.finditer(line, text, re.MULTILINE):
            own = {key: value for key, value in match.groupdict().items() if value}
            facts.setdefault(own.get("station", ""), {}).update(own)
    if len(facts) == 2:
        facts[""].update(facts[max(facts)])
    return {station: {**facts[""], **own} for station, own in facts.items()}


def legend_of(column: str, text: str, delimiter: str = ",") -> str:
    """What explains a column: a line such as "wdsp: Mean Wind Speed (knot)", its channel's block, or the title."""
    name = re.escape(column.strip(" #"))
    if not name or name.isdigit():
        return ""
    if match := re.search(rf"(?im)^\W*(?:long_name\W)?{name}(?:\s*[:=,;\t-]|\s\s)(.*)", text):
        return match[1]
    if channel := re.match(r"(?i)ch(?:annel)?[ _]?0*(\d+)", column):
        blocks = re.findall(rf"(?is)\bchannel\W+0*{channel[1]}\s(.*?)(?=\bchannel\W+\d|\n\s*\n|\Z)", text)
        facts = [{_as_key(key): value for key, value in _pairs(block, delimiter)} for block in blocks]
        heights, units = ({block.get(key, "") for block in facts} for key in ("height", "units"))
        return f"{heights.pop()} m ({units.pop()})" if len(heights) == len(units) == 1 else ""
    if re.fullmatch(r"(?i)(.*/)?\W*(value|valor|valeur|wert)\W*", column):
        return " ".join(line for line in text.splitlines()[:4] if speed_rank(line, True) and line.isascii())
    return next((value for key, value in _pairs(text, delimiter) if re.fullmatch(rf"(?i){name} units?", key)), "")


def units_of_speeds(text: str) -> set[str]:
    lines = [line for line in text.splitlines() if line.strip() and not is_extreme(line)]
    return {unit for line in lines if _ABOUT_SPEED.search(line) or len(lines) < 4 for unit in units_in(line)}


def _as_key(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", plain(name)).lower()))


@lru_cache(maxsize=8)
def _pairs(text: str, delimiter: str) -> list[tuple[str, str]]:
    """From "key: value", from a key's cell and the next, and from a line of keys above a line of values."""
    separator = "\t" if delimiter == " " else delimiter
    lines = [[cell.strip() for cell in cells_of(line.lstrip("#%!/ "), separator)] for line in text.splitlines()]
    pairs: list[tuple[str, str]] = []
    for cells, below in zip(lines, [*lines[1:], []]):
        filled = [cell for cell in cells if cell and cell != "G"]  # BADC-CSV's mark of a global key
        is_keys = len(filled) > 1 and not any(
            re.search(r"[:=]", cell) or not math.isnan(parse_number(cell)) for cell in filled
        )
        if is_keys and len(below) == len(cells) and (len(filled) > 2 or is_record(below)):
            pairs += zip(cells, below)
            continue
        # With commas between the cells, a decimal comma has been split too.
        joined = re.sub(
            r"(?<![\d.])(\d+)\0(\d+)(?![\d.])",
            r"\1,\2" if len(filled) < 4 and separator == "," else r"\g<0>",
            "\0".join(filled),
        )
        for part in re.split(r"(?:\0|\s\s+|[,;]\s*)(?=[^\W\d][^\0:=,;]{0,40}[:=])", joined):
            if match := re.fullmatch(r"([^\0:=]{1,60}?)\s*(?:[:=]\s*\0?|\0)(.+)", part):
                pairs.append((match[1], match[2].strip()))
    return pairs


def _readings(key: str, name: str, value: str) -> Iterator[tuple[str, str]]:
    first = value.partition("\0")[0]
    if key == "place":
        with suppress(InputError):
            yield from zip(("lat", "lon"), map(repr, parse_place(value.replace("\0", ";"))))
    elif key in ("lat", "lon"):
        angle = re.sub(r"(?i)\s*deg\w*", "", value.replace("\0", " "))
        readable = (text for text in (angle, first) if not math.isnan(parse_coordinate(text, key)))
        if not re.search(r"(?i)[(\[]\W*(deg\w*\W*)?(w|s|west|south)[)\]]", name):  # whose signs are unclear
            yield from ((key, text) for text in islice(readable, 1))
    elif key == "height":
        unit = re.search(r"[(\[](\w+)", name)
        metres = height_in(value.replace("\0", " ")) or height_in(f"{first} {unit[1] if unit else 'm'}")
        yield from [(key, repr(metres))] * bool(metres)
    elif key == "minutes":
        seconds = averaging_in(f"{first} min" if "min" in name.lower() else first)
        yield from [("averaging", repr(seconds))] * bool(seconds)
    elif key and re.search(r"\w", first):
        yield key, first[:80]
