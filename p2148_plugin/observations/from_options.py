"""From the options' values to what the jobs on observations take. Every way of running them shares these."""

from __future__ import annotations

import math

from ..basics.errors import InputError
from ..basics.limits import FARTHEST_LONGITUDE
from ..basics.options import Values, filled
from ..basics.typed import parse_numbers
from ..maps.method.field import checked_latitude
from .sources.records import ReadOptions
from .statistics.settings import ExtremeSettings


def read_options(values: Values) -> ReadOptions:
    derived = {
        "position": position_from(values.get("lat"), values.get("lon")),
        "accepted": tuple(parse_numbers(values.get("quality_values", ""), decimal_commas=False)),
    }
    return filled(
        ReadOptions,
        {**values, **derived},
        speed="speed_variable",
        time="time_variable",
        direction="direction_variable",
        gust="gust_variable",
        station_column="station_variable",
        missing="missing_value",
        quality="quality_variable",
        distance="distance_variable",
        coast_km="coast_distance",
    )


def extreme_settings(values: Values) -> ExtremeSettings:
    derived = {"years_spanned": values.get("years") == "spanned"}
    return filled(
        ExtremeSettings,
        {**values, **derived},
        storm_gap_hours="storm_gap",
        periods="return_periods",
        duration_hours="duration",
    )


def position_from(lat: float | None, lon: float | None) -> tuple[float, float] | None:
    if lat is None and lon is None:
        return None
    if lat is None or lon is None:
        raise InputError("Give both the latitude and the longitude, or neither.")
    if math.isnan(lat) or math.isnan(lon):  # an empty cell of pandas
        return None
    if abs(lon) > FARTHEST_LONGITUDE:
        raise InputError("{lon:g} is not a longitude. Give degrees east, from −180 to 360.", lon=lon)
    return checked_latitude(lat), lon
