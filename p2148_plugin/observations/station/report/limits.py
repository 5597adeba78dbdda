"""The limits of the method that bear on one record. Their figures are from the manual's page on the method."""

from __future__ import annotations

from collections.abc import Iterator

from ....basics.i18n import tr
from ....basics.land import land_share
from ....basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT
from ..analysis import StationResult
from .wording import ReportWording

_TOO_FEW_YEARS = 5
_ENOUGH_YEARS = 15
_STEADY_WEIBULL_SHAPE = 3


def limits(result: StationResult, words: ReportWording) -> Iterator[str]:
    """Yield a few sentences for each limit."""
    station = result.station
    if station:
        yield from _of_length(round(station.record.years_covered))
        shape, _ = station.climate.weibull
        if shape >= _STEADY_WEIBULL_SHAPE and not result.is_raised_by_cyclones:
            yield tr(
                "The wind here is very steady. In our tests on such a climate, the values were about 6 % too high."
            )
    else:
        yield tr(
            "Annual maxima tell less than a full record. In our tests on Dutch stations, 100-year values from them "
            "were exceeded nearly four times as often as they should be."
        )
    if result.is_raised_by_cyclones:
        yield tr(
            "The cyclones' part is a screening value, good to about 25 %. It lacks storms that are rarer than the "
            "years of their tracks can show."
        )
    if result.converts_height and result.scale.height > REFERENCE_HEIGHT and _is_over_water(result):
        yield tr("In storms at sea, the logarithmic profile has given speeds at 100 m that were up to 7 % too low.")
    if not words.is_model and not _is_at_sea(result):
        yield tr(
            "Where thunderstorms bring the strongest winds, one station's record can give values that are too low."
        )
    yield _of_exposure(words)
    yield tr("These values are not a building code's design wind.")


def _of_length(years: int) -> Iterator[str]:
    if years <= _TOO_FEW_YEARS:
        yield tr(
            "{years} [year of records is|years of records are] too few. In our tests, values from three to five years "
            "were exceeded two to three times as often as they should be.",
            years=years,
        )
    elif years < _ENOUGH_YEARS:
        yield tr(
            "A record of {years} years is short. In our tests, values from such records were exceeded 1.3 to 2 times "
            "as often as they should be.",
            years=years,
        )


def _of_exposure(words: ReportWording) -> str:
    if not words.is_model:
        return tr("The values are for the wind at this sensor. They are not corrected for shelter or for hills.")
    if words.model:
        return tr(
            "{model} gives the wind over a whole cell of its grid, without the site's own shelter or hills.",
            model=words.model,
        )
    return tr("A model gives the wind over a whole cell of its grid, without the site's own shelter or hills.")


def _is_over_water(result: StationResult) -> bool:
    return result.scale.roughness <= OPEN_SEA_ROUGHNESS


def _is_at_sea(result: StationResult) -> bool:
    if result.position:
        return not land_share(*result.position)[0]
    return all(guess.is_marine for guess in result.guesses)
