"""From observations as read to speeds in m/s at one height, accounting for every record that is dropped."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..basics.arrays import Floats, Mask
from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.progress import Progress, Tally
from ..basics.times import parse_time
from ..basics.units import IMPOSSIBLE_SPEED, INPUT_UNITS, REFERENCE_HEIGHT, TENTHS, UNITS, SpeedScale
from .sources.guess import ASSUMED, PRODUCER, Guess
from .sources.records import Observations, ReadOptions
from .statistics.station import Gusts

_NO_TIME = translatable(
    "{count} [record has|records have] no readable time and [was|were] dropped. Write times as 2020-01-31 13:00."
)
_NO_SPEED = translatable("{count} [record has|records have] a missing or impossible speed and [was|were] dropped.")
_SUSPECT = translatable(
    "{count} [speed is|speeds are] exactly 99 or 99.9 and [was|were] kept. If that means 'missing', give it "
    "as the missing value."
)
_FLAGGED = translatable("{count} [record was|records were] dropped for [its|their] quality flag.")
MODEL_CAUTION = translatable(
    "This is a reanalysis or another model. It smooths storm peaks and misses cyclone cores and thunderstorms, so "
    "its return values are too low to design with unchecked."
)
MONTHLY_CAUTION = translatable(
    "These are monthly means: their percentiles are not those of hourly winds, and they hold no storms."
)
NEUTRAL_PROFILE = translatable("The profile is neutral: in storms at sea it has fallen up to 7 % short at 100 m.")
_EARLIEST, _LATEST = parse_time("1800-01-01"), parse_time("2200-01-01")
_HIGHEST_MEDIAN = 20  # m/s; no site is that windy
_HIGHEST_MEDIAN_MAXIMUM = 60
_LIKELY_MEDIAN = 11  # m/s at 10 m; few sites are windier
_HIGHEST_GUST = 120  # m/s; the record is 113
_MOST_IMPOSSIBLE = 0.01  # as a share


def origin_tags(name: str, height: float = REFERENCE_HEIGHT, source: str = "") -> dict[str, str]:
    """What every result from the user's observations records."""
    label = f"{source or f'observations in {name}'}, not ITU-R P.2148"
    return {"SOURCE": label, "SPEED_UNIT": "m/s", "HEIGHT_M": f"{height:g}"}


class Cleaner:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        SpeedScale("m/s", REFERENCE_HEIGHT if options.height is None else options.height, options.roughness)
        height = REFERENCE_HEIGHT if options.result_height is None else options.result_height
        self.result_scale = SpeedScale("m/s", height, options.roughness)
        self.guesses: dict[str, Guess] = {}
        self.tally = Tally()
        self._columns: dict[str, None] = {}
        self.flag_counts: Counter[str] = Counter()
        self._notes: dict[str, None] = {}
        self._warnings: dict[str, None] = {}
        self._assumed = _Assumed(_HIGHEST_MEDIAN_MAXIMUM if options.annual_maxima else _HIGHEST_MEDIAN)

    @property
    def notes(self) -> list[str]:
        formats = dict.fromkeys(guess.format.value for guess in self.guesses.values())
        return [*[tr("Format: {name}.", name=", ".join(formats))] * bool(formats), *self._columns, *self.remarks]

    @property
    def remarks(self) -> list[str]:
        counts = self.flag_counts.items()
        return [
            *self._notes,
            *(tr("Flag {name}: {count} [record|records] dropped.", name=name, count=count) for name, count in counts),
        ]

    @property
    def warnings(self) -> list[str]:
        return [*self.doubts, *self.tally.messages()]

    @property
    def doubts(self) -> list[str]:
        """The warnings that are no routine counts."""
        return [*self._assumed.unlikely(), *self._warnings]

    def note(self, text: str) -> None:
        """Something for the log and the output's metadata, however many files it is true of."""
        self._notes[text] = None

    def warn(self, text: str) -> None:
        self._warnings[text] = None

    def speeds(self, found: Observations) -> tuple[Floats, Mask]:
        """In m/s at the results' height, and which records are usable."""
        guess = found.guess
        unit, scale = guess.unit.value, SpeedScale("m/s", guess.height.value, self._options.roughness)
        if self.guesses.get(guess.file) is not guess:
            self.guesses[guess.file] = guess
            self._describe(guess)
        self._notes.update(dict.fromkeys(found.notes))
        self._warnings.update(dict.fromkeys(found.warnings))
        if guess.unit.basis == ASSUMED:
            self._assumed.add(found, scale.factor)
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
        return found.speeds * (INPUT_UNITS[unit] * (self.result_scale.factor / scale.factor)), unflagged

    def gusts(self, found: Observations) -> Gusts:
        """A record with no gust counts its speed as it was measured."""
        step = INPUT_UNITS[found.guess.unit.value]
        gusts = np.full(len(found.speeds), np.nan) if found.gusts is None else found.gusts
        is_reported = (
            (gusts > 0) & (gusts < _HIGHEST_GUST / step) & ~np.isin(gusts, (99, 99.9) if step == 1 else (99.9, 999))
        )
        return Gusts(np.where(is_reported, gusts, found.speeds) * step, is_reported)

    def check_assumed_unit(self) -> None:
        """Once all the records have been seen."""
        self._assumed.check()

    def report(self, progress: Progress) -> None:
        for note in self.notes:
            progress.on_info(note)
        for warning in self.warnings:
            progress.on_warning(warning)

    def _describe(self, guess: Guess) -> None:
        height, wanted, name = guess.height.value, self.result_scale.height, guess.speed.value
        lines = [tr("Speed: {name}, in {unit} at {height:g} m.", name=name, unit=guess.unit.value, height=height)]
        if guess.time.basis != PRODUCER and guess.time.value:
            lines.append(tr("Time: {name}.", name=guess.time.value))
        lines += [tr("Direction: {name}.", name=name) for name in filter(None, [guess.direction.value])]
        lines += [tr("Gust: {name}.", name=name) for name in filter(None, [guess.gust.value])]
        self._columns.update(dict.fromkeys(lines))
        if guess.height.basis == ASSUMED:
            self.note(tr("No height is stated or given, so 10 m is taken."))
        if height != wanted:
            self.note(
                tr(
                    "Converted from {height:g} m to {wanted:g} m by the logarithmic profile with a roughness length "
                    "of {roughness:g} m.",
                    height=height,
                    wanted=wanted,
                    roughness=self._options.roughness,
                )
            )
            if wanted != REFERENCE_HEIGHT:
                self.note(tr(NEUTRAL_PROFILE))
        if guess.unit.basis == ASSUMED:
            self.warn(
                tr(
                    "Nothing states the unit of '{name}', so m/s is assumed. If it is another, give it with --unit "
                    "(UNIT).",
                    name=name,
                )
            )


class _Assumed:
    """Whether the speeds that were only assumed to be in m/s can be."""

    def __init__(self, highest_median: float) -> None:
        self._highest_median = highest_median
        self._count = self._high = self._impossible = 0
        self._impossible_values: set[float] = set()
        self._origin = ""
        self._total, self._unlikely = 0.0, 0

    def add(self, found: Observations, height_factor: float) -> None:
        speeds = found.speeds
        speeds = speeds[(speeds >= 0) & (speeds < 990) & ~np.isin(speeds, (99, 99.9, 99.99))]  # not codes for "missing"
        impossible = speeds[speeds >= IMPOSSIBLE_SPEED]
        self._origin = self._origin or found.guess.file
        self._total += float(speeds.sum()) / height_factor
        self._unlikely += int(np.count_nonzero(speeds > _LIKELY_MEDIAN * height_factor))
        self._count += len(speeds)
        self._high += int(np.count_nonzero(speeds > self._highest_median))
        self._impossible += len(impossible)
        self._impossible_values.update(impossible[:100].tolist() if len(self._impossible_values) < 3 else ())

    def unlikely(self) -> list[str]:
        if 2 * self._unlikely <= self._count or self._highest_median != _HIGHEST_MEDIAN:
            return []
        mean = self._total / self._count
        warning = tr(
            "The unit is unlikely to be m/s: the mean at 10 m would be {mean:.1f} m/s, which few places have. It "
            "would be {kmh:.1f} m/s if the file is in km/h, {mph:.1f} if in mph, and {knots:.1f} if in knots. Give "
            "the unit with --unit (UNIT).",
            mean=mean,
            kmh=mean * UNITS["km/h"],
            mph=mean * UNITS["mph"],
            knots=mean * UNITS["knots"],
        )
        return [warning]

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
