"""What every output says of the cyclone wind. It is no part of the Recommendation, so none of this names ITU."""

from __future__ import annotations

from ...basics.i18n import tr, translatable
from ...basics.units import SpeedScale
from ...cyclones.tracks import best_tracks
from .texts import LIMITS, NO_VALUE

_SOURCE = translatable("a screening value from IBTrACS")
_CONVERSION = translatable(
    "Converted from the hourly mean at 10 m with the sea's roughness, whatever the ground at the place."
)


def wind_title(periods: str, scale: SpeedScale) -> str:
    return tr(
        "{periods}-year wind, tropical cyclones only, over the sea, {scale}", periods=periods, scale=scale.describe()
    )


def credited(title: str) -> str:
    return f"{title} ({tr(_SOURCE)})"


def count_title() -> str:
    return tr("Tropical cyclones within 150 km, {first} to {last} (IBTrACS)", **track_years())


def tracks_credit() -> str:
    return tr(
        "NOAA's IBTrACS v04r01 best tracks, {first} to {last} (Knapp et al. 2010; doi:10.25921/82ty-9e16)",
        **track_years(),
    )


def track_years() -> dict[str, int]:
    years = best_tracks().years
    return {"first": years[0], "last": years[-1]}


def tags(scale: SpeedScale) -> dict[str, str]:
    """Return what an output records of its winds. The remarks are named for cyclones, since a layer may hold more."""
    of_scale = scale.tags()
    recorded = {
        "SOURCE": _SOURCE,
        "SPEED_UNIT": of_scale["SPEED_UNIT"],
        "HEIGHT_M": of_scale["HEIGHT_M"],
        "AVERAGING": of_scale["AVERAGING"],
        "CYCLONE_TRACKS": tracks_credit(),
        "CYCLONE_LIMITS": tr(LIMITS),
        "CYCLONE_NO_VALUE": tr(NO_VALUE),
    }
    if scale.uses_roughness:
        recorded["ROUGHNESS_M"] = of_scale["ROUGHNESS_M"]
        recorded["CYCLONE_CONVERSION"] = tr(_CONVERSION)
    return recorded
