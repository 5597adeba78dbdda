"""From observations as read to speeds in m/s at 10 m, accounting for every record that is dropped."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..basics.arrays import Floats, Mask
from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.progress import Progress, Tally
from ..basics.times import parse_time
from ..basics.units import IMPOSSIBLE_SPEED, INPUT_UNITS, REFERENCE_HEIGHT, TENTHS, SpeedScale
from .sources.records import Observations, ReadOptions

_NO_TIME = translatable(
    "{count} [record has|records have] no readable time and [was|were] dropped. Write times as 2020-01-31 13:00."
)
_NO_SPEED = translatable("{count} [record has|records have] a missing or impossible speed and [was|were] dropped.")
_SUSPECT = translatable(
    "{count} [speed is|speeds are] exactly 99 or 99.9 and [was|were] kept. If that means 'missing', give it "
    "as the missing value."
)
_FLAGGED = translatable("{count} [record was|records were] dropped for [its|their] quality flag.")
_EARLIEST, _LATEST = parse_time("1800-01-01"), parse_time("2200-01-01")
_HIGHEST_MEDIAN = 20  # m/s; no site is that windy
_HIGHEST_MEDIAN_MAXIMUM = 60
_MOST_IMPOSSIBLE = 0.01  # as a share


def origin_tags(name: str) -> dict[str, str]:
    """What every result from the user's observations records."""
    return {"SOURCE": f"observations in {name}, not ITU-R P.2148", **SpeedScale().tags()}


class Cleaner:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        SpeedScale("m/s", REFERENCE_HEIGHT if options.height is None else options.height, options.roughness)
        self.tally = Tally()
        self.formats: dict[str, None] = {}
        self.flag_counts: Counter[str] = Counter()
        self._notes: dict[str, None] = {}
        self._warnings: dict[str, None] = {}
        self._assumed = _Assumed(_HIGHEST_MEDIAN_MAXIMUM if options.annual_maxima else _HIGHEST_MEDIAN)

    @property
    def notes(self) -> list[str]:
        counts = [
            tr("Flag {name}: {count} [record|records] dropped.", name=name, count=count)
            for name, count in self.flag_counts.items()
        ]
        return (
            [tr("Format: {name}.", name=", ".join(self.formats)), *self._notes, *counts]
            if self.formats
            else [*self._notes]
        )

    @property
    def warnings(self) -> list[str]:
        return [*self._warnings, *self.tally.messages()]

    def note(self, text: str) -> None:
        """Something for the log and the output's metadata, however many files it is true of."""
        self._notes[text] = None

    def warn(self, text: str) -> None:
        self._warnings[text] = None

    def speeds(self, found: Observations) -> tuple[Floats, Mask]:
        """In m/s at 10 m, and which records are usable."""
        unit, scale = self._unit(found), self._scale(found)
        self.formats[found.format] = None
        self.note(
            tr("Speed: {name}, in {unit} at {height:g} m.", name=found.speed_name, unit=unit, height=scale.height)
        )
        self._notes.update(dict.fromkeys(found.notes))
        self._warnings.update(dict.fromkeys(found.warnings))
        if conversion := scale.tags().get("HEIGHT_CONVERSION"):
            self.note(conversion)
        elif not found.height and not self._options.height:
            self.note(tr("No height is stated or given, so 10 m is taken."))
        timed = (found.seconds >= _EARLIEST) & (found.seconds < _LATEST)
        possible = (found.speeds >= 0) & (found.speeds < IMPOSSIBLE_SPEED / INPUT_UNITS[unit])
        self.tally.add(_NO_TIME, (~timed).sum())
        self.tally.add(_NO_SPEED, (timed & ~possible).sum())
        if unit not in ("m/s", TENTHS):
            self.tally.add(_SUSPECT, np.isin(found.speeds, (99, 99.9)).sum())
        usable = timed & possible
        unflagged = usable.copy()
        for name, flagged in found.flagged.items():
            self.flag_counts[name] += int(np.count_nonzero(flagged & usable))
            unflagged &= ~flagged
        self.tally.add(_FLAGGED, np.count_nonzero(usable) - np.count_nonzero(unflagged))
        if not self._options.use_flags and not found.flagged:
            self.note(tr("Quality flags are turned off."))
        return found.speeds * (INPUT_UNITS[unit] / scale.factor), unflagged

    def check_assumed_unit(self) -> None:
        """Once all the records have been seen."""
        self._assumed.check()

    def report(self, progress: Progress) -> None:
        for note in self.notes:
            progress.on_info(note)
        for warning in self.warnings:
            progress.on_warning(warning)

    def _unit(self, found: Observations) -> str:
        given = self._options.unit
        if given and found.unit and given != found.unit:
            raise InputError(
                "{path} says that its speeds are in {found}, but the unit is set to {unit}. Leave the unit unset.",
                path=found.origin,
                found=found.unit,
                unit=given,
            )
        if unit := found.unit or given or found.usual_unit:
            return unit
        self._assumed.add(found)
        self.warn(
            tr(
                "Nothing states the unit of '{name}', so m/s is assumed. If it is another, give it with --unit (UNIT).",
                name=found.speed_name,
            )
        )
        return "m/s"

    def _scale(self, found: Observations) -> SpeedScale:
        given = self._options.height
        if given and found.height and abs(found.height - given) > 0.5:
            raise InputError(
                "{path}: '{name}' is at {found:g} m, but the height is set to {height:g} m. Leave the height unset.",
                path=found.origin,
                name=found.speed_name,
                found=found.height,
                height=given,
            )
        return SpeedScale("m/s", given or found.height or REFERENCE_HEIGHT, self._options.roughness)


class _Assumed:
    """Whether the speeds that were only assumed to be in m/s can be."""

    def __init__(self, highest_median: float) -> None:
        self._highest_median = highest_median
        self._count = self._high = self._impossible = 0
        self._impossible_values: set[float] = set()
        self._origin = ""

    def add(self, found: Observations) -> None:
        speeds = found.speeds
        speeds = speeds[(speeds >= 0) & (speeds < 990) & ~np.isin(speeds, (99, 99.9, 99.99))]  # not codes for "missing"
        impossible = speeds[speeds >= IMPOSSIBLE_SPEED]
        self._origin = self._origin or found.origin
        self._count += len(speeds)
        self._high += int(np.count_nonzero(speeds > self._highest_median))
        self._impossible += len(impossible)
        self._impossible_values.update(impossible[:100].tolist() if len(self._impossible_values) < 3 else ())

    def check(self) -> None:
        many = self._impossible > _MOST_IMPOSSIBLE * self._count and len(self._impossible_values) > 2
        if many or 2 * self._high > self._count:
            raise InputError(
                "{path} states no unit, and its speeds are too high for m/s: {high:.0%} are above {limit:g}, and "
                "{impossible:.0%} above 99. Give the unit with --unit (UNIT): knots, km/h, mph, 0.1 m/s or m/s.",
                path=self._origin,
                high=self._high / self._count,
                limit=self._highest_median,
                impossible=self._impossible / self._count,
            )
