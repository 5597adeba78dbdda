"""What the panel says of each place, and the same as text for a spreadsheet."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...files.tables.cells import defused
from ...maps.use import MapUse
from .places import Place

_OTHER_SET = "′"


@dataclass(frozen=True)
class Answer:
    """Numbers are NaN where the set has no value, or the question is not a valid one."""

    place: Place
    other_set: str  # its source, if the answer is not the default set's
    levels: Sequence[float]
    curve: Sequence[float]
    wind: float
    share: float
    hours: float
    bound: str

    @property
    def letter(self) -> str:
        return self.place.letter + _OTHER_SET * bool(self.other_set)

    @property
    def has_curve(self) -> bool:
        return not math.isnan(sum(self.curve))

    def texts(self, wind: str = ".2f", share: str = ".3g", hours: str = ".1f") -> list[str]:
        numbers = [("", self.wind, wind), (self.bound, self.share, share), (self.bound, self.hours, hours)]
        return ["—" if math.isnan(value) else f"{sign}{value:{form}}" for sign, value, form in numbers]


def answer_for(place: Place, use: MapUse, p: float | None, speed: float | None, is_other: bool = False) -> Answer:
    at = place.lat, place.lon
    wind = math.nan if p is None else use.wind_at(*at, p)
    time = (math.nan, math.nan, "") if speed is None else use.exceedance_at(*at, speed)
    return Answer(place, use.source.shown * is_other, use.field.levels, use.curve_at(*at), wind, *time)


def as_table(
    answers: Sequence[Answer], use: MapUse, p: float | None, speed: float | None, caption: str, mark: str
) -> str:
    """Tab-separated, with the decimal `mark` that the user's spreadsheet expects."""

    def local(*numbers: str) -> list[str]:
        return [number.replace(".", mark) for number in numbers]

    answers = [answer for answer in answers if answer.has_curve]
    names = (" ".join(filter(None, [each.letter, each.place.name, each.place.position])) for each in answers)
    rows = [["p (%)", *(f"{name} ({use.scale.describe()})" for name in names)]]
    for level, *speeds in zip(answers[0].levels, *(answer.curve for answer in answers)):
        rows.append(local(f"{level:g}", *(f"{wind:.4f}" for wind in speeds)))
    rows.append([])
    winds, shares, hours = zip(*(local(*answer.texts(".4f", ".5g", ".2f")) for answer in answers))
    if p is not None:
        rows.append([use.wording.wind_title(p), *winds])
    if speed is not None:
        above = use.wording.exceedance_title(round(speed, 4))
        rows += [[f"{above} (%)", *shares], [f"{above} ({use.wording.hours_title})", *hours]]
    rows.append([str(defused(" ".join(caption.split())))])
    return "".join("\t".join(row) + "\n" for row in rows)
