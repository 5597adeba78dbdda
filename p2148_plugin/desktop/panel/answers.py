"""What the panel says of each place, and the same as text for a spreadsheet."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from ...basics.errors import InputError, P2148Error
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.units import SpeedScale
from ...files.tables.cells import defused
from ...maps.sets.mapset import MapSet, shared_map_set
from ...maps.sets.provenance import DEMO_WARNING
from ...maps.use import MapUse
from .places import Place
from .state import PanelState

_OTHER_SET = "′"


@dataclass(frozen=True)
class Answer:
    """One row of the panel. Numbers are NaN where the set has no value, or the question is not a valid one."""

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
        return self.place.letter + _OTHER_SET if self.other_set else self.place.letter

    @property
    def has_curve(self) -> bool:
        return not math.isnan(sum(self.curve))

    def texts(self, wind: str = ".2f", share: str = ".3g", hours: str = ".1f") -> list[str]:
        """Return the three numbers as text, in these formats."""
        return [_text(self.wind, wind), _text(self.share, share, self.bound), _text(self.hours, hours, self.bound)]


@dataclass(frozen=True)
class Answers:
    """All the rows, and the questions that they answer. A question is None if its box holds no valid one."""

    rows: list[Answer]
    use: MapUse
    p: float | None
    speed: float | None
    warnings: list[str]

    @property
    def remarks(self) -> list[str]:
        """Return what a reader must know of the numbers: which other set is shown, and how they were converted."""
        other_sets = [f"{row.letter}: {row.other_set}." for row in self.rows if row.other_set]
        return [*other_sets, *self.use.conversions]

    @property
    def caption(self) -> str:
        return " ".join([f"{self.use.source.shown}.", *self.remarks]).strip()

    def as_table(self, decimal_mark: str) -> str:
        """Return tab-separated text, with the decimal mark that the user's spreadsheet expects."""

        def local(numbers: Sequence[str]) -> list[str]:
            return [number.replace(".", decimal_mark) for number in numbers]

        answers = [row for row in self.rows if row.has_curve]
        lines = [["p (%)", *(self._heading(answer) for answer in answers)]]
        for index, level in enumerate(answers[0].levels):
            curves = [f"{answer.curve[index]:.4f}" for answer in answers]
            lines.append(local([f"{level:g}", *curves]))
        lines.append([])

        winds, shares, hours = zip(*(answer.texts(".4f", ".5g", ".2f") for answer in answers))
        if self.p is not None:
            lines.append([self.use.wording.wind_title(self.p), *local(winds)])
        if self.speed is not None:
            above = self.use.wording.exceedance_title(round(self.speed, 4))
            lines.append([f"{above} (%)", *local(shares)])
            lines.append([f"{above} ({self.use.wording.hours_title})", *local(hours)])
        one_line = " ".join(self.caption.split())
        lines.append([str(defused(one_line))])
        return "".join("\t".join(line) + "\n" for line in lines)

    def _heading(self, answer: Answer) -> str:
        words = filter(None, [answer.letter, answer.place.name, answer.place.position])
        return f"{' '.join(words)} ({self.use.scale.describe()})"


class Answerer:
    """Works out the panel's answers. It keeps the set that is compared open, from one question to the next."""

    def __init__(self, state: PanelState) -> None:
        self._state = state
        self._compared: MapSet | None = None

    def answer(self) -> Answers:
        questions = self._state.questions
        places = self._state.places
        warnings: list[str] = []
        p = _asked(questions.p, warnings)
        speed = _asked(questions.limit, warnings)
        use = map_use(shared_map_set(), questions.scale(), warnings)
        rows = [_answer_for(place, use, p, speed) for place in places]
        use.terrain.check([place.lat for place in places], [place.lon for place in places])
        rows += self._from_compared_set(p, speed, warnings)
        return Answers(rows=rows, use=use, p=p, speed=speed, warnings=warnings)

    def _from_compared_set(self, p: float | None, speed: float | None, warnings: list[str]) -> list[Answer]:
        folder = self._state.kept.compared_set
        if folder in ("", str(shared_map_set().folder.resolve())) or not self._state.places:
            self._compared = None
            return []
        try:
            if self._compared is None or self._compared.folder != Path(folder):
                self._compared = MapSet(folder)
            use = map_use(self._compared, self._state.questions.scale(), warnings)
            return [_answer_for(self._state.chosen_place, use, p, speed, other_set=use.source.shown)]
        except P2148Error as error:
            self._compared = None
            warnings.append(str(error))
            return []


def map_use(maps: MapSet, scale: SpeedScale, warnings: list[str]) -> MapUse:
    """Open a set for the panel. Its warnings go into the list, but for the demo's, which the banner gives."""

    def note(warning: str) -> None:
        if warning != tr(DEMO_WARNING):
            warnings.append(warning)

    return MapUse(maps, scale, all_levels=False, progress=Progress(on_warning=note))


def _asked(question: Callable[[], float], warnings: list[str]) -> float | None:
    try:
        return question()
    except InputError as error:
        warnings.append(str(error))
        return None


def _answer_for(place: Place, use: MapUse, p: float | None, speed: float | None, other_set: str = "") -> Answer:
    wind = share = hours = math.nan
    bound = ""
    if p is not None:
        wind = use.wind_at(place.lat, place.lon, p)
    if speed is not None:
        share, hours, bound = use.exceedance_at(place.lat, place.lon, speed)
    return Answer(
        place=place,
        other_set=other_set,
        levels=use.field.levels,
        curve=use.curve_at(place.lat, place.lon),
        wind=wind,
        share=share,
        hours=hours,
        bound=bound,
    )


def _text(value: float, form: str, sign: str = "") -> str:
    return "—" if math.isnan(value) else f"{sign}{value:{form}}"
