"""Numbers, probabilities and coordinates as people type them."""

from __future__ import annotations

import math
import re
import unicodedata

from .errors import InputError
from .i18n import tr
from .units import TERRAINS

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"(\d{1,3}),(\d{3})", re.ASCII)
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"""
    (?P<sign>[+-])? \s* {_PART}                 # degrees
    (?: (?:\s*[°d:度]\s* | [\s-]+)
        (?: {_PART}                             # minutes
            (?: (?:\s*['m:分]\s* | [\s-]+)
                (?: {_PART} \s* (?:"|''|秒)? )?  # seconds
            )?
        )?
    )?
    """,
    re.ASCII | re.VERBOSE,
)
_LONGEST_ANGLE = 60  # characters
# 553000N and 5530.00N. A longitude's degrees have three digits, unless a leading zero was dropped.
_PACKED = {
    "lat": re.compile(r"(\d{2})(\d\d)(\d\d)?([.,]\d+)?", re.ASCII),
    "lon": re.compile(r"(\d{2,3})(\d\d)(\d\d)?([.,]\d+)?", re.ASCII),
}
_WKT_POINT = re.compile(r"(?i)(?:srid=4326;)?point\s*(?:zm?|m)?\s*\(\s*(?P<lon>\S+)\s+(?P<lat>[^\s)]+)[^()]*\)")
# Each name comes before any that it begins or ends with.
_HEMISPHERES = {
    "lat": {"north": 1, "south": -1, "北纬": 1, "南纬": -1, "n": 1, "s": -1},
    "lon": {"east": 1, "west": -1, "东经": 1, "西经": -1, "e": 1, "w": -1},
}
_LOOKALIKES = str.maketrans("−–—º˚′’‘´″”“。", "---°°''''\"\"\".")


def plain(text: str) -> str:
    """Turn full-width and typographic characters into their ASCII forms, and strip the blanks at the ends."""
    if not text.isascii():
        text = re.sub("(?=[²³¹⁰-⁹¼-¾⅐-⅞])", "^", text)  # or 5² would become 52
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).replace("\u200b", "").replace("\ufeff", "")
    return text.strip()


def parse_number(value: object) -> float:
    """Return one number, with either decimal mark, or NaN. No quantity here reaches 1,000, so a comma never groups."""
    if isinstance(value, str):
        text = plain(value).lstrip("'")  # a spreadsheet's mark for text
        if not _NUMBER.fullmatch(text):
            return math.nan
        value = float(text.replace(",", "."))
    if isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value)
    return math.nan


def parse_percent(value: object) -> float:
    """Return a number that may end in a percent sign, or NaN."""
    if isinstance(value, str):
        value = plain(value).removesuffix("%")
    return parse_number(value)


def parse_numbers(text: str, decimal_commas: bool = True) -> list[float]:
    """Return the numbers in a list, each once. Without `decimal_commas`, a comma always separates two."""
    text = plain(text).replace("、", " ")
    if not decimal_commas:
        text = text.replace(",", " ")
    text = re.sub(r"\s*%,?", " ", text)
    numbers = []
    for word in filter(None, re.split(r"[;\s]+", text)):
        for part in _split_commas(word.rstrip(","), text):
            number = parse_number(part)
            if math.isnan(number):
                raise InputError("'{word}' is not a number. Write a list such as: 0.01, 1, 50", word=part[:40])
            numbers.append(number)
    return list(dict.fromkeys(numbers))


def parse_periods(text: str) -> list[float]:
    """Return a list of return periods. Unlike our other numbers, these reach thousands, which people group.

    >>> parse_periods("2.33, 50, 1,000")
    [2.33, 50.0, 1000.0]
    """
    text = re.sub(r"(?<=\d),(?=000\b)", "", plain(text))
    for word in re.split(r"[;\s]+", text):
        doubtful = _MAYBE_THOUSANDS.fullmatch(word.rstrip(","))
        if doubtful:
            raise InputError(
                "'{word}' could be one period or two. Write {first}{second} for one, or {first}; {second} for two.",
                word=doubtful[0],
                first=doubtful[1],
                second=doubtful[2],
            )
    return parse_numbers(text)


def _split_commas(word: str, whole: str) -> list[str]:
    """Split a word of a list at its commas, unless its one comma is a decimal mark."""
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
    """Return degrees of "lat" or "lon", decimal or in degrees, minutes and seconds, or NaN.

    >>> parse_coordinate("51°30'N", "lat"), parse_coordinate("W 0 07 30", "lon")
    (51.5, -0.125)
    """
    number = parse_number(text)
    if not math.isnan(number):
        return number
    text = plain(text)
    if len(text) > _LONGEST_ANGLE:
        return math.nan
    # In 51d30m15s the last letter means seconds, not south.
    text = re.sub(r"(m\s*[\d.,]+)s", r'\1"', text).lower()
    text, hemisphere = _split_off_hemisphere(text, axis)
    if hemisphere:
        text = _unpacked(text, axis)
    angle = _ANGLE.fullmatch(text.strip())
    # A dash separates parts only between digits and with a hemisphere: 0.13- and 10-20 mean other things.
    has_stray_dash = re.search(r"-(?!\s*\d)" if hemisphere else r"\d.*-", text)
    if not angle or has_stray_dash:
        return math.nan
    sign, *parts = angle.groups()
    degrees = _sum_of_parts([parse_number(part) for part in parts if part])
    if hemisphere:
        return math.nan if sign else hemisphere * degrees
    return -degrees if sign == "-" else degrees


def _split_off_hemisphere(text: str, axis: str) -> tuple[str, int]:
    """Return an angle without its hemisphere, and that hemisphere's sign, or 0 if it has none."""
    for name, sign in _HEMISPHERES[axis].items():
        if text.startswith(name):
            return text.removeprefix(name), sign
        if text.endswith(name):
            return text.removesuffix(name), sign
    return text, 0


def _unpacked(text: str, axis: str) -> str:
    """Put blanks between the parts of an angle such as 553000. Return any other text as it is."""
    packed = _PACKED[axis].fullmatch(text.strip())
    if not packed:
        return text
    degrees, minutes, seconds, fraction = packed.groups(default="")
    return f"{degrees} {minutes} {seconds}".rstrip() + fraction


def _sum_of_parts(parts: list[float]) -> float:
    """Add degrees, minutes and seconds. It is NaN if the last two reach 60, or if a fraction is followed by more."""
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return math.nan
    return sum(part / 60**rank for rank, part in enumerate(parts))


def is_hemisphere(text: str, axis: str) -> bool:
    return plain(text).lower() in _HEMISPHERES[axis]


def parse_place(text: str) -> tuple[float, float]:
    """Return latitude and longitude, if the text splits into them in only one way. WKT and hemispheres may swap them.

    >>> parse_place("51.5, -0.125"), parse_place("51°30'N 0°7'30\\"W")
    ((51.5, -0.125), (51.5, -0.125))
    """
    text = plain(text)[:120]
    point = _WKT_POINT.fullmatch(text)
    if point:
        text = f"{point['lat']}; {point['lon']}"
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text).strip()
    for separator in (";", r",\s", r"\s", ","):
        places = _places_split_at(separator, text)
        if len(places) == 1:
            return places.pop()
    raise InputError("'{text}' is not a place. Type the latitude, then the longitude: 51.5, −0.12", text=text)


def _places_split_at(separator: str, text: str) -> set[tuple[float, float]]:
    """Return each place that the text can mean, if it is split at one of these separators."""
    places = set()
    for gap in re.finditer(separator, text):
        first = text[: gap.start()]
        second = text[gap.end() :]
        places.add((parse_coordinate(first, "lat"), parse_coordinate(second, "lon")))
        if re.search("(?i)[ew]", first) and re.search("(?i)[ns]", second):
            places.add((parse_coordinate(second, "lat"), parse_coordinate(first, "lon")))
    return {(lat, lon) for lat, lon in places if not math.isnan(lat + lon)}


def parse_selection(text: str, highest: int, cyclic: bool = False) -> tuple[int, ...]:
    """Return the whole numbers in a list of them and of ranges. If `cyclic`, a range may run on past `highest` to 1.

    >>> parse_selection("1997-1999, 2005", 9999), parse_selection("11-2", 12, cyclic=True)
    ((1997, 1998, 1999, 2005), (1, 2, 11, 12))
    """
    with_plain_ranges = re.sub(r"\s*(-|\.\.+)\s*", "-", plain(text))
    chosen: set[int] = set()
    for word in filter(None, re.split(r"[,;、\s]+", with_plain_ranges)):
        numbers = _numbers_in_range(word, highest, cyclic)
        if not numbers:
            raise InputError(
                "'{word}' cannot be selected. Write years as 2011-2020, and months as 12, 1, 2.", word=word[:40]
            )
        chosen.update(numbers)
    return tuple(sorted(chosen))


def _numbers_in_range(word: str, highest: int, cyclic: bool) -> list[int]:
    """Return the numbers that a word such as 3 or 3-5 stands for, or none if it is not valid."""
    match = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", word, re.ASCII)
    if not match:
        return []
    first = int(match[1])
    last = int(match[2] or first)
    if not (1 <= first <= highest and 1 <= last <= highest):
        return []
    if cyclic and first > last:
        return [*range(first, highest + 1), *range(1, last + 1)]
    return list(range(first, last + 1))


def parse_roughness(text: str) -> float:
    """Return a roughness length in metres, typed as a number or as the name of a terrain."""
    name = plain(text).lower().replace("_", " ")
    for terrain, length in TERRAINS.items():
        if name in (terrain, tr(terrain)):
            return length
    length = parse_number(name.rstrip("m "))
    if math.isnan(length):
        raise InputError("'{text}' is no terrain. Give sea, open land, farmland, suburb, city, or metres.", text=text)
    return length
