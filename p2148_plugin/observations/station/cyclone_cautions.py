"""What a reader should know of the tropical cyclones in a station's values."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...basics.i18n import tr, translatable
from ...basics.units import SpeedScale
from ...cyclones.climate import LONGEST_PERIOD
from ...maps.cyclone_winds.wording import tracks_credit
from ..statistics.cyclones import HIGHEST_EXPOSURE
from ..statistics.settings import STANDARD_PERIODS
from .findings import Findings
from .titles import Wording

NOT_CONSIDERED = translatable(
    "Tropical cyclones were not considered, because the position is not known. Where they occur, these values "
    "may be far too low. Give the position with --lat (LATITUDE) and --lon (LONGITUDE)."
)
_NOTABLE_DIFFERENCE = 0.05


def cyclone_note(result: Findings) -> str:
    """Say, for the log and the metadata, what was done about cyclones. It is "" where they are too weak to matter."""
    if result.position is None:
        return tr(NOT_CONSIDERED)
    if result.cyclones is None or not result.is_raised_by_cyclones:
        return ""
    return tr(
        "Tropical cyclones raise the recommended values: {count} passed within 150 km in {source}. From the record "
        "alone, the 100-year value is {alone}.",
        count=result.cyclones.count,
        source=tracks_credit(),
        alone=Wording("m/s").return_value(result.from_record()[-1, 0]),
    )


def of_cyclones(result: Findings, wording: Wording) -> Iterator[str]:
    cyclones = result.cyclones
    if cyclones is None:
        yield from _of_rare_cyclones(result, wording)
        return
    if cyclones.joined is None:
        yield from _of_annual_maxima(cyclones.alone([100])[0], result.recommended()[-1, 0], wording)
        return
    if np.isnan(result.recommended()[:, 0]).all():
        return
    exposure = cyclones.joined.exposure
    if exposure.measured is None:
        yield from _of_the_profile(result)
    if result.is_model:
        yield tr(
            "{model} misses cyclones' cores, so the cyclones' part of these values is that of open sea.",
            model=result.model or tr("The model"),
        )
    elif exposure.measured is None:
        yield tr(
            "The station measured fewer than three tropical cyclones, so their part of these values is that of open "
            "sea. On land that is probably too high."
        )
    elif exposure.is_capped:
        yield tr(
            "In tropical cyclones the station measured {measured:.2f} times the wind of open sea, and only "
            "{highest:g} times is used. Check the unit and the height. If they are right, the site is very exposed, "
            "and the recommended values may be too low.",
            measured=exposure.measured,
            highest=HIGHEST_EXPOSURE,
        )
    elif exposure.is_low:
        yield tr(
            "In tropical cyclones the station measured only {measured:.2f} times the wind of open sea. It is "
            "sheltered, or its sensor fails in cyclones, so the recommended values may be too low for a site nearby.",
            measured=exposure.measured,
        )


def _of_the_profile(result: Findings) -> Iterator[str]:
    """Warn where the open sea's wind at 10 m is taken to another height by the profile of rough land."""
    on_land = SpeedScale(height=result.scale.height, roughness=result.scale.roughness).factor
    at_sea = SpeedScale(height=result.scale.height).factor
    if abs(on_land / at_sea - 1) > _NOTABLE_DIFFERENCE:
        yield tr(
            "The cyclones' wind is taken from 10 m to {height:g} m by this terrain's profile, which makes it "
            "{ratio:.2f} times the wind at that height over open sea.",
            height=result.scale.height,
            ratio=on_land / at_sea,
        )


def _of_rare_cyclones(result: Findings, wording: Wording) -> Iterator[str]:
    """Cyclones that do not matter at 100 years can still set the wind of a longer period."""
    longest = max(result.annual.periods)
    if longest <= max(STANDARD_PERIODS):
        return
    period = min(longest, LONGEST_PERIOD)
    wind = result.cyclone_wind_left_out(period)
    if wind > result.recommended([longest])[0, 0]:
        yield tr(
            "Tropical cyclones are too rare here to be added, but over open sea their {period:g}-year value is "
            "{wind}. The recommended values beyond 100 years may be too low.",
            period=period,
            wind=wording.return_value(wind),
        )


def _of_annual_maxima(cyclone_wind: float, gumbel: float, wording: Wording) -> Iterator[str]:
    if cyclone_wind > gumbel:
        yield tr(
            "Over open sea, tropical cyclones give a 100-year value of {cyclone} here, which is above Gumbel's "
            "{gumbel}. Annual maxima cannot be combined with it. Give the full record, or consider the higher value.",
            cyclone=wording.return_value(cyclone_wind),
            gumbel=wording.return_value(gumbel),
        )
