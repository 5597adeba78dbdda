"""What a column's name says: whether it is a wind speed or a direction, its unit and its height."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from ....basics.typed import parse_number, plain
from ....basics.units import units_in

_WIND = r"wind|wnd|vent|viento|vento|vind|tuul|wiatr|szél|v[eě]tr|ветр|风|風|풍|anem"
_SPEED = (
    r"speed|spd|vel\b|veloc|vitesse|geschw|snelheid|hastighe|styrke|nopeus|prędkość|rychlost|sebesség|скорость|速|속"
)
_SHORT = r"\b(wspd|wsp|ws|wss?pd|ff|si|sknt|wdsp|vel\W*m[eé]dia|vv?ent|sfc ?wind)\b"
_DIRECTION = (
    r"\bdir|dir\b|direction|drct|richt|ri?ktning|retning|suunta|kierunek|направл|向|향|\bdeg|\bwd\b|bearing|\bdd\b"
)
_BARE_DIRECTION = r"(dir|direction|wdir|wd)(deg\w*)?"
_EXTREME = (
    r"gust|gst|max|peak|rafale|racha|rajada|raffica|b[öo]e\b|böen|spitze|byvind|kast\b|stoot|rukwind|poryw|"
    r"highest|\bhi\b|\bhigh$|^high (wind|speed)|"
    r"máx|maks|макс|порыв|puuska|lökés|náraz|suurin|阵|陣|最大|最高|极大|瞬間|최대|순간|돌풍"
)
_GUST = (
    r"gust|gst|peak|rafale|racha|rajada|raffica|b[öo]e\b|böen|spitze|byvind|kast\b|stoot|rukwind|"
    r"poryw|порыв|puuska|lökés|náraz|阵|陣|极大|瞬間|순간|돌풍"
)
_NO_MEAN_WIND = (
    r"(?<![\d ])\s?\bmin|^min|minim|lowest|\blo\b|\blow$|"
    r"std|\bsd\b|dev|sigma|\bsig\b|variance|\bti\b|turbul|flag|\bqc\b|quality|\bcode|\bstatus|"
    r"\bsource|\btype|\bcount|\berr|chill|\brun\b|vertical|\b[uvw]\b|component|zonal|merid|current|wave|ship|rotor|power|range|最小|最低|최소|минимал|mín"
)
_OTHER_QUANTITY = (
    r"\btemp(?!o|s)|thermo|humid|hygro|\bdew|\bpress|baro|precip|\brain|radiation|irradi|solar|pyrano|cloud|ceiling|"
    r"\bsnow|\bwave|swell|visib|\bsoil|\bwater|\btide|battery"
)
_QUALITY = (
    r"\b(quali\w*|kvalitet|kwaliteit|calidad|qc|qf|qn|(?<= )q|q(?= )|flags?|"
    r"(?<=wind )status|(?<=speed )status|availab\w*|validity)\b"
)
_AROUND_QUALITY = r"code|data|control|check|index|indicator|level|station|height|at|of|\d+|m|ft"
_NO_SENSOR = r"mean|avg|ave|average|horizontal|at|in|of|m|ms|mps|knots?|kts?|kn|km|kmh|[km]ph"
# In the order in which they are tried.
_MODELS = {
    "ERA5-Land": r"(?i:era[-_ ]?5[-_ ]?land)",
    "ERA5": r"(?i:era[-_ ]?5t?)",
    "ERA-Interim": r"(?i:era[-_ ]?interim)",
    "MERRA-2": r"(?i:merra[-_ ]?2)",
    "MERRA": r"(?i:merra)",
    "JRA-55": r"JRA-?55",
    "CFSR": r"CFSR|CFSv2",
    "COSMO-REA": r"COSMO[-_ ]REA\d?",
    "WIND Toolkit": r"(?i:wind toolkit)",
    **{name: name for name in ("CERRA", "NORA3", "NORA10", "NARR", "NEWA", "HRRR", "GFS", "WRF")},
}
_FILLER = (
    r"\b(mean|avg|ave|average|hourly|daily|horizontal|at|in|\d+|m|min|ft|[a-z]|cal|knots?|kts?|kn|km|kmh|"
    r"[km]ph|ms|mps)\b"
)
_HEIGHT = re.compile(
    r"(?<![\d.,])(?P<number>\d+(?:[.,]\d+)?)[\s_-]*(?:(?i:met(?:er|re)s?)|m(?![a-z])|M(?![A-Za-z])|米|(?P<feet>(?i:ft|feet)))"
    r"(?![\s_.]*(?:/|s\b|s[-_^]?1|per\b))"
)
_BARE_HEIGHT = re.compile(r"(?:[uv]|ws|si|wspd|spd|(?:wind ?)?speed) (\d{2,3})")  # as in u100
_LOWEST_BARE_HEIGHT, _HIGHEST_BARE_HEIGHT = 10, 300  # m
_FOOT = 0.3048  # m
_BETWEEN_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")
_OF_A_GUST = r"time|hour\b|heure|zeit|时间|시각|factor|\b[qj]$"  # its time, its factor or its flag
_COMPONENTS = {"u": ("u", "uwnd", "uwind", "eastward"), "v": ("v", "vwnd", "vwind", "northward")}
# Spellings that are units only within a column's name.
_UNITS_IN_NAMES = {
    "m/s": r"\bms\b|\bm s\b",
    "knots": r"\bsknt\b|speedk(no)?ts?\b",
    "mph": r"\bmiles$|speedmph\b",
    "km/h": r"speedkm?p?h\b",
}
_UNKNOWN_UNIT = r"\b(bft|beaufort|cm|ft[/ ]?s|fps|km ?/? ?d(ay)?)\b"


# How surely a name is that of a mean wind speed.
NO_SPEED, WIND_ALONE, SPEED_ALONE, WIND_SPEED, CALIBRATED_SPEED = range(5)


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """Return a name's words in lower case, with blanks between.

    >>> words_of("Spd80mNMax"), words_of("WS_ms_Avg")
    ('spd 80 m n max', 'ws ms avg')
    """
    parted = _BETWEEN_WORDS.sub(" ", plain(name[:200]))
    return re.sub(r"[\s_]+", " ", parted).strip(" #").lower()


@lru_cache(maxsize=4096)
def speed_rank(name: str, extremes_too: bool = False) -> int:
    """Rank a name as that of a mean wind speed: 0 if it is none, and the higher the surer."""
    words = _without_unit(name)
    if _is_no_speed(words) or (is_extreme(name) and not extremes_too):
        return NO_SPEED
    if words.startswith("wspd cal"):
        return CALIBRATED_SPEED
    says_wind = bool(re.search(_WIND, words))
    if (says_wind and re.search(_SPEED, words)) or re.search(_SHORT, words):
        return WIND_SPEED
    essence = _essence(name)
    if essence in ("speed", "spd", "windspeed"):
        return SPEED_ALONE
    is_bare_maximum = re.fullmatch(r"((annual|yearly) )?max(imum|ima)?", words)
    if is_extreme(name) and (is_wind_maximum(name) or is_gust(name) or is_bare_maximum):
        return SPEED_ALONE
    if says_wind and (re.fullmatch(_WIND, essence) or unit_in(name)):
        return WIND_ALONE
    return NO_SPEED


def is_extreme(name: str) -> bool:
    """Tell whether a name is that of a gust or a maximum, of whatever quantity."""
    return bool(re.search(_EXTREME, _without_unit(name)))


def is_gust(name: str) -> bool:
    """Tell whether a name is that of a gust's speed: not of its direction, its time or its flag."""
    words = _without_unit(name)
    if _is_no_speed(words) or re.search(_OF_A_GUST, words):
        return False
    if "peak" in words and not re.search(f"{_WIND}|{_SPEED}", words):  # such as a wave's peak period
        return False
    return bool(re.search(_GUST, words))


def says_wind(text: str) -> bool:
    """Tell whether a text could be that of a wind's speed, though perhaps not clearly enough to be taken unasked."""
    words = _without_unit(text)
    if _is_no_speed(words) or "window" in words:
        return False
    if mentions_wind(text) or unit_in(text):
        return True
    return bool(speed_rank(text)) or is_gust(text) or is_wind_maximum(text)


def mentions_wind(text: str) -> bool:
    return bool(re.search(f"{_WIND}|{_SHORT}", _without_unit(text)))


def is_wind_maximum(name: str, headings: Sequence[str] = ()) -> bool:
    """Tell whether a name is that of a maximum, and it or the unit in its other `headings` says that it is a wind's."""
    words = _without_unit(name)
    if not is_extreme(name) or _is_no_speed(words) or re.search(_OF_A_GUST, words) or is_other_quantity(name):
        return False
    return mentions_wind(name) or bool(re.search(_SPEED, words)) or any(map(unit_in, (name, *headings)))


def is_other_quantity(text: str) -> bool:
    """Tell whether a text speaks of something that weather stations measure, and not of the wind."""
    return bool(re.search(_OTHER_QUANTITY, words_of(text))) and not speed_rank(text) and not is_gust(text)


def is_telling(cell: str) -> bool:
    """Tell whether a cell in another row of a header says what its column holds, or at which height."""
    words = _without_unit(cell)
    vocabulary = (_WIND, _SPEED, _SHORT, _DIRECTION, _EXTREME, _NO_MEAN_WIND, _OTHER_QUANTITY)
    return any(re.search(pattern, words) for pattern in vocabulary) or bool(height_in(cell))


def sensor_of(name: str) -> frozenset[str]:
    """Return the words that tell a column's sensor from others: all but what it measures, and in which unit.

    >>> sensor_of("Spd80mN") == sensor_of("Spd80mNMax") != sensor_of("Spd80mSMax")
    True
    """
    measured = f"{_WIND}|{_SPEED}|{_SHORT}|{_DIRECTION}|{_EXTREME}|^({_NO_SENSOR})$"
    return frozenset(word for word in re.findall(r"[^\W_]+", _without_unit(name)) if not re.search(measured, word))


def is_quality(name: str) -> bool:
    """Tell whether a name is that of a flag or a score of quality."""
    return bool(re.search(_QUALITY, words_of(name)))


def subject_of_quality(name: str) -> set[str]:
    """Return the words that say what a column of quality rates, if any do."""
    words = re.findall(r"[^\W_]+", re.sub(_QUALITY, "", words_of(name)))
    return {word for word in words if not re.fullmatch(_AROUND_QUALITY, word)}


def model_in(text: str) -> str:
    """Return the reanalysis or other model that a text names, if it names one.

    >>> model_in('"dataset": "merra2"'), model_in("ws_ERA5_100m"), model_in("camera 5")
    ('MERRA-2', 'ERA5', '')
    """
    for model, spelling in _MODELS.items():
        if re.search(rf"(?<![^\W_])({spelling})(?![^\W_])", text):
            return model
    return ""


def bare_numbers_in(name: str) -> set[float]:
    """Return the numbers in a name that could be heights, though nothing says that they are."""
    if averaging_in(name):
        return set()
    numbers = map(float, re.findall(r"(?<![\d.,])\d{2,3}(?![\d.,])", _without_unit(name)))
    return {number for number in numbers if _LOWEST_BARE_HEIGHT <= number <= _HIGHEST_BARE_HEIGHT}


def is_direction(name: str) -> bool:
    """Tell whether a name is that of the mean wind's direction."""
    if not mentions_direction(name):
        return False
    return bool(re.search(f"{_WIND}|vane", words_of(name)) or re.fullmatch(_BARE_DIRECTION, _essence(name)))


def mentions_direction(name: str) -> bool:
    """Tell whether a name is that of some mean direction, which need not be the wind's."""
    words = words_of(name)
    is_other = re.search(_NO_MEAN_WIND.replace("[uvw]", "[uv]"), words)  # "w dir" is no vertical wind
    return bool(re.search(_DIRECTION, words)) and not is_other and not is_extreme(name)


def component_of(name: str) -> str:
    """Return "u" or "v" if the name is that of a component of the wind, or else nothing."""
    rest = re.sub(r"\b(\d+|m|component|of|at|wind|wnd|speed)\b|\W", "", _without_unit(name))
    for axis, spellings in _COMPONENTS.items():
        if rest in spellings:
            return axis
    return ""


def averaging_in(text: str) -> float | None:
    """Return the averaging time that a text states, in seconds.

    >>> averaging_in("Vitesse du vent moyen 10 mn"), averaging_in("2分钟平均风速"), averaging_in("ws 10m")
    (600.0, 120.0, None)
    """
    minutes = re.search(r"(?<![\d.])(\d\d?)[ -]?(min(ute)?s?\b|mn\b|分|분)", words_of(text))
    return 60.0 * int(minutes[1]) if minutes else None


def unit_in(name: str) -> str | None:
    """Return the unit of speed that a name states, if it states just one."""
    words = words_of(name)
    units = units_in(name) or units_in(words)
    if not units:
        units = {unit for unit, spelling in _UNITS_IN_NAMES.items() if re.search(spelling, words)}
    return units.pop() if len(units) == 1 else None


def has_unknown_unit(text: str) -> bool:
    """Tell whether a text states a unit that we cannot convert, such as Beaufort."""
    return bool(re.search(_UNKNOWN_UNIT, words_of(text)))


def height_in(name: str) -> float | None:
    """Return the height that a name states, in metres.

    >>> [height_in(name) for name in ("Spd80mN", "wind speed at 10m (m/s)", "u100", "vent moyen 10 mn", "ws 0.1 m/s")]
    [80.0, 10.0, 100.0, None, None]
    """
    with_unit = _HEIGHT.search(plain(name[:200]))
    if with_unit:
        number = parse_number(with_unit["number"])
        return number * _FOOT if with_unit["feet"] else number
    bare = _BARE_HEIGHT.fullmatch(_without_unit(name))
    if bare and _LOWEST_BARE_HEIGHT <= int(bare[1]) <= _HIGHEST_BARE_HEIGHT:
        return float(bare[1])
    return None


def _is_no_speed(words: str) -> bool:
    return bool(re.search(_DIRECTION, words) or re.search(_NO_MEAN_WIND, words))


def _essence(name: str) -> str:
    """Return a name's letters, less what is in brackets and words such as "mean"."""
    before_bracket = re.sub(r"[(\[].*", "", name)
    without_filler = re.sub(_FILLER, "", _without_unit(before_bracket))
    return re.sub(r"\W+", "", without_filler)


@lru_cache(maxsize=4096)
def _without_unit(name: str) -> str:
    """Return a name's words, less any unit of speed."""

    def unbracketed(match: re.Match[str]) -> str:
        inside = match[1]
        return " " if unit_in(inside) or len(inside) < 2 else f" {inside} "

    words = words_of(re.sub(r"[(\[]([^)\]]*)[)\]]?", unbracketed, name[:200]))
    return re.sub(r"\b(m ?/ ?s|m s ?- ?1|km ?/ ?h|mp/h)\b", "", words).strip()
