"""What a column's name says: whether it is a wind speed or a direction, its unit and its height."""

from __future__ import annotations

import re
from functools import lru_cache

from ....basics.typed import parse_number, plain
from ....basics.units import units_in

_WIND = r"wind|wnd|vent|viento|vento|vind|tuul|wiatr|szél|v[eě]tr|ветр|风|風|풍|anem"
_SPEED = (
    r"speed|spd|vel\b|veloc|vitesse|geschw|snelheid|hastighe|styrke|nopeus|prędkość|rychlost|sebesség|скорость|速|속"
)
_SHORT = r"\b(wspd|wsp|ws|wss?pd|ff|si|sknt|wdsp|velmedia|vv?ent|sfc ?wind)\b"
_DIRECTION = (
    r"\bdir|dir\b|direction|drct|richt|ri?ktning|retning|suunta|kierunek|направл|向|향|\bdeg|\bwd\b|bearing|\bdd\b"
)
_EXTREME = (
    r"gust|gst|max|peak|rafale|racha|rajada|raffica|b[öo]e\b|böen|spitze|byvind|kast\b|stoot|poryw|"
    r"highest|máx|maks|макс|порыв|puuska|lökés|náraz|suurin|阵|陣|最大|最高|极大|瞬間|최대|순간|돌풍"
)
_GUST = (
    r"gust|gst|peak|rafale|racha|rajada|raffica|b[öo]e\b|böen|spitze|byvind|kast\b|stoot|"
    r"poryw|порыв|puuska|lökés|náraz|阵|陣|极大|瞬間|순간|돌풍"
)
_NO_MEAN_WIND = (
    r"(?<![\d ])\s?\bmin|^min|minim|lowest|std|\bsd\b|dev|sigma|\bsig\b|variance|\bti\b|turbul|flag|\bqc\b|"
    r"quality|\bcode|"
    r"\bsource|\btype|\bcount|\berr|chill|\brun\b|vertical|\b[uvw]\b|component|zonal|merid|current|wave|ship|rotor|power|range|最小|最低|최소|минимал|mín"
)
_FILLER = (
    r"\b(mean|avg|ave|average|hourly|daily|horizontal|at|in|\d+|m|min|ft|[a-z]|cal|knots?|kts?|kn|km|kmh|"
    r"[km]ph|ms|mps)\b"
)
_HEIGHT = re.compile(
    r"(?<![\d.,])(\d+(?:[.,]\d+)?)[\s_-]*(?:(?i:met(?:er|re)s?)|m(?![a-z])|M(?![A-Za-z])|米|((?i:ft|feet)))"
    r"(?![\s_.]*(?:/|s\b|s[-_^]?1|per\b))"
)
_UNKNOWN_UNIT = r"\b(bft|beaufort|cm|ft[/ ]?s|fps|km ?/? ?d(ay)?)\b"


def words_of(name: str) -> str:
    """In lower case, with blanks between.

    >>> words_of("Spd80mNMax"), words_of("WS_ms_Avg")
    ('spd 80 m n max', 'ws ms avg')
    """
    parted = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", plain(name[:200])
    )
    return re.sub(r"[\s_]+", " ", parted).strip(" #").lower()


@lru_cache(maxsize=4096)
def speed_rank(name: str, extremes_too: bool = False) -> int:
    """0 if it is no mean wind speed. The higher, the surer."""
    words = _without_unit(name)
    if re.search(_DIRECTION, words) or re.search(_NO_MEAN_WIND, words) or (is_extreme(name) and not extremes_too):
        return 0
    if words.startswith("wspd cal"):
        return 4
    windy = re.search(_WIND, words)
    if (windy and re.search(_SPEED, words)) or re.search(_SHORT, words):
        return 3
    rest = _essence(name)
    if rest in ("speed", "spd", "windspeed") or (
        extremes_too and is_extreme(name) and (windy or not re.sub(_EXTREME, "", rest))
    ):
        return 2
    return int(bool(windy and (re.fullmatch(_WIND, rest) or unit_in(name))))


def is_extreme(name: str) -> bool:
    return bool(re.search(_EXTREME, _without_unit(name)))


def is_gust(name: str) -> bool:
    """Its speed: not its direction, its time or its flag."""
    words = _without_unit(name)
    is_other = re.search(rf"{_DIRECTION}|{_NO_MEAN_WIND}|time|hour\b|heure|zeit|时间|시각|factor|\b[qj]$", words)
    is_peak_of_wind = "peak" not in words or re.search(f"{_WIND}|{_SPEED}", words)
    return bool(re.search(_GUST, words) and is_peak_of_wind and not is_other)


def says_wind(text: str) -> bool:
    """That it could be a wind's speed, though perhaps not clearly enough to be taken unasked."""
    words = _without_unit(text)
    is_other = re.search(f"{_DIRECTION}|{_NO_MEAN_WIND}|window", words)
    return bool((re.search(f"{_WIND}|{_SHORT}", words) or unit_in(text) or speed_rank(text, True)) and not is_other)


def averaging_in(text: str) -> float | None:
    """In seconds.

    >>> averaging_in("Vitesse du vent moyen 10 mn"), averaging_in("2分钟平均风速"), averaging_in("ws 10m")
    (600.0, 120.0, None)
    """
    minutes = re.search(r"(?<![\d.])(\d\d?)[ -]?(min(ute)?s?\b|mn\b|分|분)", words_of(text))
    return 60.0 * int(minutes[1]) if minutes else None


def is_direction(name: str) -> bool:
    words = words_of(name)
    other = re.search(_NO_MEAN_WIND.replace("[uvw]", "[uv]"), words) or is_extreme(name)
    rest = _essence(name)
    return bool(
        re.search(_DIRECTION, words)
        and not other
        and (re.search(_WIND, words) or rest in ("dir", "direction", "wdir", "wd") or "풍향" in name)
    )


def component_of(name: str) -> str:
    """ "u", "v" or nothing."""
    rest = re.sub(r"\b(\d+|m|component|of|at|wind|wnd|speed)\b|\W", "", _without_unit(name))
    return {
        "u": "u",
        "uwnd": "u",
        "uwind": "u",
        "eastward": "u",
        "v": "v",
        "vwnd": "v",
        "vwind": "v",
        "northward": "v",
    }.get(rest, "")


def unit_in(name: str) -> str | None:
    words = words_of(name)
    found = (
        units_in(name) or units_in(words) or {unit for word, unit in _ONLY_IN_NAMES.items() if re.search(word, words)}
    )
    return next(iter(found)) if len(found) == 1 else None


_ONLY_IN_NAMES = {
    r"\bms\b|\bm s\b": "m/s",
    r"\bsknt\b|speedk(no)?ts?\b": "knots",
    r"\bmiles$|speedmph\b": "mph",
    r"speedkm?p?h\b": "km/h",
}


def has_unknown_unit(text: str) -> bool:
    return bool(re.search(_UNKNOWN_UNIT, words_of(text)))


def height_in(name: str) -> float | None:
    """In metres.

    >>> [height_in(name) for name in ("Spd80mN", "wind speed at 10m (m/s)", "u100", "vent moyen 10 mn", "ws 0.1 m/s")]
    [80.0, 10.0, 100.0, None, None]
    """
    if match := _HEIGHT.search(plain(name[:200])):
        return parse_number(match[1]) * (0.3048 if match[2] else 1)
    bare = re.fullmatch(r"(?:[uv]|ws|si|wspd|spd|(?:wind ?)?speed) (\d{2,3})", _without_unit(name))
    return float(bare[1]) if bare and 10 <= int(bare[1]) <= 300 else None


def _essence(name: str) -> str:
    """Its letters, less what is in brackets and words such as "mean"."""
    return re.sub(r"\W+", "", re.sub(_FILLER, "", _without_unit(re.sub(r"[(\[].*", "", name))))


def _without_unit(name: str) -> str:
    bracketed_units = re.sub(
        r"[(\[]([^)\]]*)[)\]]?", lambda m: " " if unit_in(m[1]) or len(m[1]) < 2 else f" {m[1]} ", name[:200]
    )
    return re.sub(r"\b(m ?/ ?s|m s ?- ?1|km ?/ ?h|mp/h)\b", "", words_of(bracketed_units)).strip()
