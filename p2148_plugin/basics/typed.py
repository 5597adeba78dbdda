"""Numbers, probabilities and coordinates as people type them."""

from __future__ import annotations

import math
import re
import unicodedata

from .errors import InputError
from .i18n import tr
from .units import TERRAINS

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([+-])?\s*{_PART}(?:(?:\s*[°d:度]\s*|[\s-]+)(?:{_PART}(?:(?:\s*['m:分]\s*|[\s-]+)(?:{_PART}\s*(?:\"|''|秒)?)?)?)?)?",
    re.ASCII,
)
# 553000N and 5530.00N. A longitude's degrees have three digits, unless a leading zero was dropped.
_PACKED = {
    axis: re.compile(rf"(\d{{{digits}}})(\d\d)(\d\d)?([.,]\d+)?", re.ASCII)
    for axis, digits in (("lat", 2), ("lon", "2,3"))
}
_HEMISPHERES = {
    "lat": {"n": 1, "s": -1, "north": 1, "south": -1, "北纬": 1, "南纬": -1},
    "lon": {"e": 1, "w": -1, "east": 1, "west": -1, "东经": 1, "西经": -1},
}
_LOOKALIKES = str.maketrans("−–—º˚′’‘´″”“。", "---°°''''\"\"\".")


def plain(text: str) -> str:
    """ASCII forms of full-width and typographic characters, without blanks at the ends."""
    if not text.isascii():
        text = re.sub("(?=[²³¹⁰-⁹¼-¾⅐-⅞])", "^", text)  # or 5² would become 52
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).replace("\u200b", "").replace("\ufeff", "")
    return text.strip()


def parse_number(value: object) -> float:
    """One number, with either decimal mark, or NaN. No quantity here reaches 1,000, so a comma never groups."""
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e300 else math.nan
    if isinstance(value, str) and _NUMBER.fullmatch(text := plain(value).lstrip("'")):
        return parse_number(float(text.replace(",", ".")))
    return math.nan


def parse_percent(value: object) -> float:
    return parse_number(plain(value).removesuffix("%") if isinstance(value, str) else value)


def parse_numbers(text: str, decimal_commas: bool = True) -> list[float]:
    text = text if decimal_commas else plain(text).replace(",", " ")
    cleaned = re.sub(r"\s*%,?", " ", plain(text).replace("、", " "))
    numbers = []
    for word in filter(None, re.split(r"[;\s]+", cleaned)):
        for part in _split_commas(word.rstrip(","), cleaned):
            numbers.append(parse_number(part))
            if math.isnan(numbers[-1]):
                raise InputError("'{word}' is not a number. Write a list such as: 0.01, 1, 50", word=part[:40])
    return list(dict.fromkeys(numbers))


def _split_commas(word: str, whole: str) -> list[str]:
    parts = word.split(",")
    if len(parts) != 2 or "." in word:
        return [part for part in parts if part]
    # Zero is no valid entry, and nobody starts one with a zero; semicolons leave the comma only one job.
    if ";" in whole or parts[0] == "0" or parts[1].startswith("0"):
        return [".".join(parts)]
    raise InputError(
        "'{word}' could be one number or two. Write {first}.{second} for one, or {first}; {second} for two.",
        word=word[:40],
        first=parts[0][:20] or "0",
        second=parts[1][:20],
    )


def parse_coordinate(text: str, axis: str) -> float:
    """Degrees of "lat" or "lon", decimal or in degrees, minutes and seconds, or NaN.

    >>> parse_coordinate("51°30'N", "lat"), parse_coordinate("W 0 07 30", "lon")
    (51.5, -0.125)
    """
    if not math.isnan(number := parse_number(text)):
        return number
    text, hemisphere = plain(text), 0
    if len(text) > 60:
        return math.nan
    # In 51d30m15s the last letter means seconds, not south.
    text = re.sub(r"(m\s*[\d.,]+)s", r'\1"', text).lower()
    for name, sign in sorted(_HEMISPHERES[axis].items(), key=lambda item: -len(item[0])):
        if text.startswith(name) or text.endswith(name):
            text = text[len(name) :] if text.startswith(name) else text[: -len(name)]
            hemisphere = sign
            break
    if hemisphere and (packed := _PACKED[axis].fullmatch(text.strip())):
        text = " ".join(filter(None, packed.groups()[:3])) + (packed[4] or "")
    match = _ANGLE.fullmatch(text.strip())
    # A dash separates parts only between digits and with a hemisphere: 0.13- and 10-20 mean other things.
    stray_dash = re.search(r"-(?!\s*\d)" if hemisphere else r"\d.*-", text)
    if not match or stray_dash or (match[1] and hemisphere):
        return math.nan
    parts = [parse_number(part) for part in match.groups()[1:] if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return math.nan
    return (hemisphere or (-1 if match[1] == "-" else 1)) * sum(part / 60**i for i, part in enumerate(parts))


def is_hemisphere(text: str, axis: str) -> bool:
    return plain(text).lower() in _HEMISPHERES[axis]


def parse_place(text: str) -> tuple[float, float]:
    """Latitude, then longitude, if the text can be split into them in only one way. WKT and hemispheres may swap them.

    >>> parse_place("51.5, -0.125"), parse_place("51°30'N 0°7'30\\"W")
    ((51.5, -0.125), (51.5, -0.125))
    """
    text = plain(text)[:120]
    if wkt := re.fullmatch(r"(?i)(?:srid=4326;)?point\s*(?:zm?|m)?\s*\(\s*(\S+)\s+([^\s)]+)[^()]*\)", text):
        text = f"{wkt[2]}; {wkt[1]}"
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text).strip()
    for separator in (";", r",\s", r"\s", ","):
        halves = [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(separator, text)]
        halves += [(lat, lon) for lon, lat in halves if re.search("(?i)[ew]", lon) and re.search("(?i)[ns]", lat)]
        places = {(parse_coordinate(lat, "lat"), parse_coordinate(lon, "lon")) for lat, lon in halves}
        readable = [place for place in places if not math.isnan(sum(place))]
        if len(readable) == 1:
            return readable[0]
    raise InputError("'{text}' is not a place. Type the latitude, then the longitude: 51.5, −0.12", text=text)


def parse_selection(text: str, highest: int, cyclic: bool = False) -> tuple[int, ...]:
    """Whole numbers and ranges from 1 to `highest`.

    >>> parse_selection("1997-1999, 2005", 9999), parse_selection("11-2", 12, cyclic=True)
    ((1997, 1998, 1999, 2005), (1, 2, 11, 12))
    """
    chosen: set[int] = set()
    for word in filter(None, re.split(r"[,;、\s]+", re.sub(r"\s*(-|\.\.+)\s*", "-", plain(text)))):
        match = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", word, re.ASCII)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not (1 <= first <= highest and 1 <= last <= highest and (cyclic or first <= last)):
            raise InputError(
                "'{word}' cannot be selected. Write years as 2011-2020, and months as 12, 1, 2.", word=word[:40]
            )
        chosen.update(range(first, last + 1) if first <= last else [*range(first, highest + 1), *range(1, last + 1)])
    return tuple(sorted(chosen))


def parse_roughness(text: str) -> float:
    """A roughness length in metres, or the name of a terrain."""
    name = plain(text).lower().replace("_", " ")
    length = next(
        (z0 for terrain, z0 in TERRAINS.items() if name in (terrain, tr(terrain))), parse_number(name.rstrip("m "))
    )
    if math.isnan(length):
        raise InputError("'{text}' is no terrain. Give sea, open land, farmland, suburb, city, or metres.", text=text)
    return length
