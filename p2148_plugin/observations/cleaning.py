"""From observations as read to speeds in m/s at 10 m, accounting for every record that is dropped."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Floats, Mask
from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.progress import Progress, Tally
from ..basics.times import parse_time
from ..basics.units import IMPOSSIBLE_SPEED, UNITS, SpeedScale
from .sources.records import Observations, ReadOptions

TEXT_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".gz")
_NO_TIME = translatable("{count} records have no readable time and were dropped. Write times as 2020-01-31 13:00.")
_NO_SPEED = translatable("{count} records have a missing or impossible speed and were dropped.")
_SUSPECT = translatable(
    "{count} speeds are exactly 99 or 99.9 and were kept. If that means 'missing', give it as the missing value."
)
_EARLIEST, _LATEST = parse_time("1800-01-01"), parse_time("2200-01-01")


def origin_tags(name: str) -> dict[str, str]:
    """What every result from the user's observations records."""
    return {"SOURCE": f"observations in {name}, not ITU-R P.2148", **SpeedScale().tags()}


class Cleaner:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._scale = SpeedScale("m/s", options.height, options.roughness)
        self.tally = Tally()
        self._notes: dict[str, None] = {}
        if conversion := self._scale.tags().get("HEIGHT_CONVERSION"):
            self.note(conversion)

    @property
    def notes(self) -> list[str]:
        return list(self._notes)

    def note(self, text: str) -> None:
        """Something for the log and the output's metadata, however many files it is true of."""
        self._notes[text] = None

    def speeds(self, found: Observations) -> tuple[Floats, Mask]:
        """In m/s at 10 m, and which records are usable."""
        unit = self._unit(found)
        if found.height is not None and abs(found.height - self._options.height) > 0.5:
            raise InputError(
                "{path}: '{name}' is at {found:g} m, but the height is set to {height:g} m. Set the height to match.",
                path=found.origin,
                name=found.speed_name,
                found=found.height,
                height=self._options.height,
            )
        self.note(
            tr(
                "Speed: {name}, in {unit} at {height:g} m.",
                name=found.speed_name,
                unit=unit,
                height=self._options.height,
            )
        )
        for note in found.notes:
            self.note(note)
        timed = (found.seconds >= _EARLIEST) & (found.seconds < _LATEST)
        possible = (found.speeds >= 0) & (found.speeds < IMPOSSIBLE_SPEED / UNITS[unit])
        self.tally.add(_NO_TIME, (~timed).sum())
        self.tally.add(_NO_SPEED, (timed & ~possible).sum())
        if unit != "m/s":
            self.tally.add(_SUSPECT, np.isin(found.speeds, (99, 99.9)).sum())
        return found.speeds * (UNITS[unit] / self._scale.factor), timed & possible

    def report(self, progress: Progress) -> None:
        for note in self._notes:
            progress.on_info(note)
        self.tally.report(progress)

    def _unit(self, found: Observations) -> str:
        given = self._options.unit
        if given and found.unit and given != found.unit:
            raise InputError(
                "{path} says that its speeds are in {found}, but the unit is set to {unit}. Leave the unit unset.",
                path=found.origin,
                found=found.unit,
                unit=given,
            )
        return found.unit or given or "m/s"
