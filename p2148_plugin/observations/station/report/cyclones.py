"""What a station's report says of tropical cyclones."""

from __future__ import annotations

import math

from ....basics.i18n import tr
from ....maps.cyclone_winds.wording import track_years
from ..analysis import StationResult
from ..cyclone_cautions import NOT_CONSIDERED
from ..findings import StationCyclones
from .wording import ReportWording


def on_cyclones(result: StationResult, words: ReportWording) -> str:
    """Say for the first page whether cyclones were considered, and what they did to the values."""
    if result.position is None:
        return tr(NOT_CONSIDERED)
    cyclones = result.cyclones
    if cyclones is None:
        return tr("Tropical cyclones were considered. They are too rare or too weak here to matter.")
    passed = tr("From {first} to {last}, {count} passed within 150 km.", count=cyclones.count, **track_years())
    if result.station is None:
        reached = tr("Tropical cyclones reach this place, and annual maxima hold only those that they caught.")
        return f"{reached} {passed}"
    if not result.is_raised_by_cyclones:
        considered = tr("Tropical cyclones were considered, and do not raise the 50- or 100-year value.")
        return f"{considered} {passed}"
    raised = tr("Tropical cyclones raise these values.")
    return " ".join([raised, passed, _measured(cyclones, words), _from_record_alone(result, words)])


def own_cyclones_only(result: StationResult) -> str:
    """Qualify values by month or by direction, where cyclones matter."""
    if result.cyclones is None:
        return ""
    return tr("They hold only the tropical cyclones in the record itself, and so may be too low.")


def _measured(cyclones: StationCyclones, words: ReportWording) -> str:
    if words.is_model:
        return tr("Their winds are worked out from their tracks.")
    # A cyclone that passed farther away can still be measured, so this count may be the larger.
    return tr("The station measured the winds of {count}, near and far.", count=cyclones.measured)


def _from_record_alone(result: StationResult, words: ReportWording) -> str:
    wind = result.from_record()[-1, 0]
    if math.isnan(wind):
        return tr("The record alone gives no 100-year value.")
    return tr("From the record alone, the 100-year value would be {wind}.", wind=words.with_unit(wind))
