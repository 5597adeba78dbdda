"""Which of a file's variables are read: the wind, and its time, position, direction, gust, station and flags."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ....basics.i18n import tr
from ....basics.units import REFERENCE_HEIGHT, unit_named
from ....files.netcdf.types import Variable
from ....winds.choosing import choose_wind
from ....winds.contents import Contents
from ....winds.finder import find_winds
from ....winds.refusals import NoWind, unknown_unit
from ....winds.versions import VERSIONS
from ....winds.wind import Wind, unit_of
from ..guess import (
    ASSUMED,
    GIVEN,
    MODEL_AVERAGING,
    PRODUCER,
    STATED,
    Fact,
    Guess,
    first_known,
    settled_height,
    settled_unit,
)
from ..records import DISTANCE_NAMES, ReadOptions
from ..tables.names import height_in, is_gust
from .screening import Screen, screen_for

_DIRECTION = re.compile(r"wdir|wd|wind_?dir(ection)?(_?\d+m?)?|wind_from_direction", re.IGNORECASE)
_STANDARD_DIRECTIONS = ("wind_from_direction", "wind_to_direction")
_GUST = re.compile(r"gspd|gst|(wind_?)?gusts?(_?speed)?|fg10|i10fg", re.IGNORECASE)
_GUSTS_AT_10_M = ("fg10", "i10fg")
_STATION = re.compile(r"(station|site)s?(_?(id|name|code))?")
# The models that we can name, and words that show some other model.
_MODELS = {
    "ERA5-Land": r"era-?5[ -]land",
    "ERA5": r"era-?5",
    "ERA-Interim": "era-interim",
    "MERRA-2": r"merra-?2",
    "MERRA": "merra",
    "CFSR": "cfsr",
    "JRA-55": r"jra-?55",
    "WRF": "wrf",
    "AROME": "arome",
}
_OF_A_MODEL = re.compile(r"\b(reanalysis|ecmwf|grib_to_netcdf|jra-?\d+|forecasts?)\b|cfgrib", re.IGNORECASE)
_NAMING_THE_ORIGIN = ("title", "source", "institution", "history", "grib_centredescription")
_ECMWF_WIND = re.compile(r"u10{1,2}n?|si10")


@dataclass(frozen=True)
class Selection:
    contents: Contents
    wind: Wind
    unit: str | None  # as the file states it
    time: Variable
    lat: Variable | None
    lon: Variable | None
    screen: Screen
    distance: Variable | None  # to the coast
    is_scattered: bool
    # Scattered observations have none of these.
    direction: Variable | None
    ids: Variable | None
    gust: Variable | None

    @property
    def sizes(self) -> dict[str, int]:
        """The dimensions over which the records run: the wind's, but for its level and its version."""
        fixed = {*self.wind.level.where, VERSIONS}
        return {name: size for name, size in self.wind.variable.sizes.items() if name not in fixed}


def select(contents: Contents, options: ReadOptions, scattered: bool) -> Selection:
    """Find the variables that the options name, and the others by their usual names."""
    wind = _find_wind(contents, options)
    unit = unit_of(contents.label, *wind.parts)
    time = contents.time(wind.variable)
    lat = contents.axis("latitude", wind.variable)
    is_satellite = scattered and _is_satellite(contents, time, lat)
    return Selection(
        contents=contents,
        wind=wind,
        unit=unit,
        time=time,
        lat=lat,
        lon=contents.axis("longitude", wind.variable),
        screen=screen_for(contents, wind, options, is_satellite),
        is_scattered=scattered,
        direction=None if scattered else _find_direction(contents, wind, options.direction),
        distance=_find_distance(contents, wind, options.distance),
        ids=None if scattered else _find_ids(contents, wind, options.station_column),
        gust=None if scattered else _find_gust(contents, wind, options.gust),
    )


def guess_of(selection: Selection, options: ReadOptions) -> Guess:
    """Say what was selected, and how we know."""
    contents = selection.contents
    wind = selection.wind
    product = selection.screen.product
    is_model = not product and _is_model(contents, wind.variable)
    usable_winds = [other.names() for other in find_winds(contents) if other.is_usable]
    return Guess(
        file=contents.label,
        format=Fact(product.name, PRODUCER) if product else Fact(contents.format, STATED),
        time=Fact(selection.time.name, STATED),
        speed=first_known((wind.names(), GIVEN if options.speed else STATED), others=usable_winds),
        direction=_variable_fact(selection.direction, options.direction),
        gust=_variable_fact(selection.gust, options.gust),
        station=_variable_fact(selection.ids, options.station_column),
        unit=settled_unit(contents.label, options.unit, selection.unit),
        height=settled_height(contents.label, wind.names(), options.height, wind.height),
        averaging=Fact(tr(MODEL_AVERAGING), PRODUCER) if is_model else Fact(),
        time_zone=Fact("UTC", ASSUMED if selection.time.is_text else STATED),
        position=first_known((_only_position(selection), STATED), (options.position, GIVEN)),
        columns=tuple(variable.name for variable in contents.fitting(wind.variable)),
        is_model=is_model,
        model=_model_name(contents) if is_model else "",
        is_gust=wind.is_speed and _holds_gusts(wind.variable),
        is_marine=product is not None,  # every product that we know is of buoys, ships or the sea seen from space
    )


def _find_wind(contents: Contents, options: ReadOptions) -> Wind:
    winds = find_winds(contents, options.speed)
    if not winds:
        raise NoWind(
            "{path} has no wind under a usual name. Name its speed variable, or u and v as in u100,v100. It has: "
            "{names}.",
            path=contents.label,
            names=contents.listed(),
        )
    if not any(wind.variable.size for wind in winds):
        raise NoWind("{path} is empty.", path=contents.label)
    return choose_wind(contents.label, winds, height=options.height, liked=options.result_height)


def _find_direction(contents: Contents, wind: Wind, given: str | None) -> Variable | None:
    """Prefer the direction whose name has the speed's height. With u and v, none is needed."""
    if given:
        return contents.named(given, wind.variable)
    if len(wind.parts) == 2:
        return None
    directions = [
        variable
        for variable in contents.fitting(wind.variable)
        if _DIRECTION.fullmatch(variable.short_name) or variable.text("standard_name") in _STANDARD_DIRECTIONS
    ]
    height = height_in(wind.variable.short_name)
    at_height = [variable for variable in directions if height_in(variable.short_name) == height]
    return next(iter(at_height or directions), None)


def _find_distance(contents: Contents, wind: Wind, given: str | None) -> Variable | None:
    if given:
        return contents.named(given, wind.variable)
    for variable in contents.fitting(wind.variable):
        name = variable.short_name.lower().replace("_", "").removesuffix("01")  # altimeters mark 1 Hz with _01
        if name in DISTANCE_NAMES:
            return variable
    return None


def _find_ids(contents: Contents, wind: Wind, given: str | None) -> Variable | None:
    if given:
        return contents.named(given, wind.variable)
    fitting = contents.fitting(wind.variable)
    marked = [each for each in fitting if each.text("cf_role") == "timeseries_id" or each.text("instance_dimension")]
    named = [each for each in fitting if _STATION.fullmatch(each.short_name.lower())]
    return next(iter(marked or named), None)


def _find_gust(contents: Contents, wind: Wind, given: str | None) -> Variable | None:
    """Find the gust, which must be in the wind's unit."""
    if given:
        gust = contents.named(given, wind.variable)
        if not _has_unit_of(gust, wind):
            raise unknown_unit(contents.label, gust.text("units"))
        return gust
    for variable in contents.fitting(wind.variable):
        if _is_gust_of(variable, wind):
            return variable if _has_unit_of(variable, wind) else None
    return None


def _is_gust_of(variable: Variable, wind: Wind) -> bool:
    if variable is wind.variable or not variable.has_dimensions_of(wind.variable):
        return False
    if variable.short_name.startswith(_GUSTS_AT_10_M) and wind.height != REFERENCE_HEIGHT:
        return False
    return _has_name_of_gust(variable)


def _has_name_of_gust(variable: Variable) -> bool:
    return bool(_GUST.fullmatch(variable.short_name)) or variable.text("standard_name") == "wind_speed_of_gust"


def _holds_gusts(speed: Variable) -> bool:
    """Tell whether the variable that the user chose as the speed is a gust, by any of its names."""
    return _has_name_of_gust(speed) or is_gust(speed.short_name) or is_gust(speed.text("long_name"))


def _has_unit_of(gust: Variable, wind: Wind) -> bool:
    """Compare the units. A gust that states none is taken to have the wind's."""
    stated = gust.text("units")
    return not stated or unit_named(stated) == unit_named(wind.variable.text("units"))


def _is_satellite(contents: Contents, time: Variable, lat: Variable | None) -> bool:
    moves = lat is not None and any(size > 1 and name in time.sizes for name, size in lat.sizes.items())
    names_a_sensor = bool(contents.text("sensor", "instrument"))
    is_level_2 = "2" in contents.text("processing_level")[:2]
    return moves or names_a_sensor or is_level_2


def _is_model(contents: Contents, wind: Variable) -> bool:
    was_grib = contents.grib is not None or bool(wind.text("GRIB_shortName"))
    says_so = bool(_models_named(contents) or _OF_A_MODEL.search(_origin(contents)))
    return was_grib or says_so or bool(_ECMWF_WIND.fullmatch(wind.short_name))


def _origin(contents: Contents) -> str:
    return " ".join(contents.text(attribute) for attribute in _NAMING_THE_ORIGIN)


def _models_named(contents: Contents) -> set[str]:
    """Return the models that the file's own attributes name. ERA5-Land does not count as ERA5 too."""
    origin = _origin(contents)
    named = set()
    for name, pattern in _MODELS.items():
        origin, count = re.subn(rf"\b{pattern}\b", "", origin, flags=re.IGNORECASE)
        if count:
            named.add(name)
    return named


def _model_name(contents: Contents) -> str:
    """Name the model, unless the file names several, as WRF driven by ERA5 does."""
    named = _models_named(contents)
    return named.pop() if len(named) == 1 else ""


def _variable_fact(variable: Variable | None, given: str | None) -> Fact:
    if variable is None:
        return Fact()
    return Fact(variable.name, GIVEN if given else STATED)


def _only_position(selection: Selection) -> tuple[float, float] | None:
    lat, lon = selection.lat, selection.lon
    if lat and lon and lat.size == lon.size == 1:
        return lat.read().item(), lon.read().item()
    return None
