"""From observations as read to speeds in m/s at one height, accounting for every record that is dropped."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from ..basics.arrays import Floats, Mask
from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.naming import named_once
from ..basics.progress import Progress, Tally
from ..basics.times import as_stamp, parse_time
from ..basics.units import IMPOSSIBLE_SPEED, INPUT_UNITS, REFERENCE_HEIGHT, TENTHS, UNITS, SpeedScale
from .sources.guess import ASSUMED, PRODUCER, Guess
from .sources.records import Observations, ReadOptions
from .sources.selection import period_text
from .statistics.station_parts.record import Gusts

_NO_TIME = translatable(
    "{count} [record has|records have] no readable time and [was|were] dropped. Write times as 2020-01-31 13:00."
)
_OUT_OF_RANGE = translatable(
    "{count} [record is|records are] not dated from 1800 to 2200, the years that we can read, and [was|were] dropped."
)
_NO_SPEED = translatable("{count} [record has|records have] a missing or impossible speed and [was|were] dropped.")
_SUSPECT = translatable(
    "{count} [speed is|speeds are] exactly {speed} and [was|were] kept. If that means 'missing', say so with {option}."
)
_FLAGGED = translatable("{count} [record was|records were] dropped for [its|their] quality flag.")
_FLAGGED_GUST = translatable("{count} [gust was|gusts were] dropped for [its|their] flag ({name}).")
_BRIEF_GUST = translatable(
    "{count} [gust is|gusts are] the highest of only part of the time between records, and [was|were] not used."
)
MODEL_CAUTION = translatable(
    "This is a reanalysis or another model. It smooths storm peaks and misses cyclone cores and thunderstorms, so "
    "its return values are too low to design with unchecked."
)
MONTHLY_CAUTION = translatable(
    "These are monthly means: their percentiles are not those of hourly winds, and they hold no storms."
)
NEUTRAL_PROFILE = translatable("The profile is neutral: in storms at sea it has fallen up to 7 % short at 100 m.")
_EARLIEST, _LATEST = parse_time("1800-01-01"), parse_time("2201-01-01")
_HIGHEST_MEDIAN = 20  # m/s; no site is that windy
_HIGHEST_MEDIAN_MAXIMUM = 60
_LIKELY_MEDIAN = 11  # m/s at 10 m; few sites are windier
_HIGHEST_GUST = 120  # m/s; the record is 113
_MOST_IMPOSSIBLE = 0.01  # as a share
_MOST_CODES = 2  # different values that may stand for "missing"


def origin_tags(name: str, height: float = REFERENCE_HEIGHT, source: str = "") -> dict[str, str]:
    """Return what every result from the user's observations records."""
    origin = source or f"observations in {name}"
    return {"SOURCE": f"{origin}, not ITU-R P.2148", "SPEED_UNIT": "m/s", "HEIGHT_M": f"{height:g}"}


class Cleaner:
    """Converts batches of observations, and gathers what the user should be told of them."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._scale_at(options.height)  # which refuses a height that the roughness does not allow
        self.result_scale = self._scale_at(options.result_height)
        self.guesses: dict[str, Guess] = {}  # by file
        self.tally = Tally()
        self.flag_counts: Counter[str] = Counter()
        # These dictionaries serve as sets that keep their order.
        self._columns: dict[str, None] = {}
        self._notes: dict[str, None] = {}
        self._warnings: dict[str, None] = {}
        self._assumed = _AssumedUnit(options.annual_maxima)
        self._dates = _ChosenDates(options)
        if options.where:
            self.note(tr("Only the rows where {where} are used.", where=options.where))
        if options.period.is_limited:
            self.note(tr("Only the records {period} are used.", period=self._dates.text()))

    @property
    def notes(self) -> list[str]:
        """Return all that there is to note: the formats, the columns that were used, and the remarks."""
        notes = [*self._columns, *self.remarks]
        formats = dict.fromkeys(guess.format.value for guess in self.guesses.values())
        if formats:
            notes.insert(0, tr("Format: {name}.", name=", ".join(formats)))
        return notes

    @property
    def remarks(self) -> list[str]:
        """Return the notes that the guesses do not repeat."""
        remarks = list(self._notes)
        for name, count in self.flag_counts.items():
            remarks.append(tr("Flag {name}: {count} [record|records] dropped.", name=name, count=count))
        return remarks

    @property
    def warnings(self) -> list[str]:
        """Return the doubts, and then the counts of what was dropped."""
        return [*self.doubts, *self.tally.messages()]

    @property
    def doubts(self) -> list[str]:
        """Return the warnings that are no routine counts."""
        return [*self._dates.warnings(), *self._assumed.warnings(), *self._warnings]

    def note(self, text: str) -> None:
        """Add something to the log and the output's metadata, once however many files it is true of."""
        self._notes[text] = None

    def warn(self, text: str) -> None:
        """Add a warning, once however many files it is true of."""
        self._warnings[text] = None

    def speeds(self, found: Observations) -> tuple[Floats, Mask]:
        """Return the speeds in m/s at the results' height, and which records are usable."""
        guess = found.guess
        sensor_scale = self._scale_at(guess.height.value)
        if self.guesses.get(guess.file) is not guess:
            self.guesses[guess.file] = guess
            self._describe(guess)
        self._notes.update(dict.fromkeys([*guess.notes, *found.notes]))
        self._warnings.update(dict.fromkeys([*guess.warnings, *found.warnings]))
        chosen = self._dates.chosen(found.seconds)
        if guess.unit.basis == ASSUMED:
            self._assumed.add(found.speeds[chosen], guess.file, sensor_scale.factor)

        usable = self._unflagged(found, self._possible(found, chosen))
        height_factor = self.result_scale.factor / sensor_scale.factor
        return found.speeds * (INPUT_UNITS[guess.unit.value] * height_factor), usable

    def gusts(self, found: Observations, usable: Mask, step: float) -> Gusts:
        """Return the usable records' gusts, in m/s at the sensor's height. One with no gust counts its speed.

        `step` is the usual time between the station's records, in seconds.
        """
        unit = found.guess.unit.value
        gusts = np.full(len(found.speeds), np.nan) if found.gusts is None else found.gusts
        codes_for_missing = (99, 99.9) if unit == "m/s" else (99.9, 999)
        is_possible = (gusts > 0) & (gusts < _HIGHEST_GUST / INPUT_UNITS[unit])
        is_reported = usable & is_possible & ~np.isin(gusts, codes_for_missing)
        is_reported &= gusts != found.speeds  # some files copy the speed where they have no gust
        for name, flagged in found.flagged_gusts.items():
            self.tally.add(_FLAGGED_GUST, np.count_nonzero(is_reported & flagged), name=name)
            is_reported &= ~flagged
        if found.gust_periods is not None:
            is_brief = found.gust_periods < step
            self.tally.add(_BRIEF_GUST, np.count_nonzero(is_reported & is_brief))
            is_reported &= ~is_brief
        speeds = np.where(is_reported, gusts, found.speeds) * INPUT_UNITS[unit]
        return Gusts(speeds=speeds[usable], is_reported=is_reported[usable])

    def check_assumed_unit(self) -> None:
        """Refuse speeds that cannot be in the m/s that was assumed. Call it once all the records have been seen."""
        self._assumed.check()

    def report(self, progress: Progress) -> None:
        """Log the notes and the warnings."""
        for note in self.notes:
            progress.on_info(note)
        for warning in self.warnings:
            progress.on_warning(warning)

    def _scale_at(self, height: float | None) -> SpeedScale:
        return SpeedScale(height=REFERENCE_HEIGHT if height is None else height, roughness=self._options.roughness)

    def _possible(self, found: Observations, chosen: Mask) -> Mask:
        """Return which of the chosen records have a time and a possible speed, and count the others."""
        unit = found.guess.unit.value
        has_time = (found.seconds >= _EARLIEST) & (found.seconds < _LATEST)
        has_speed = (found.speeds >= 0) & (found.speeds < IMPOSSIBLE_SPEED / INPUT_UNITS[unit])
        is_unreadable = np.isnan(found.seconds)
        self.tally.add(_NO_TIME, is_unreadable.sum())
        self.tally.add(_OUT_OF_RANGE, (chosen & ~has_time & ~is_unreadable).sum())
        self.tally.add(_NO_SPEED, (chosen & has_time & ~has_speed).sum())
        if unit not in ("m/s", TENTHS):
            for code in ("99", "99.9"):
                option = named_once(f"--missing-value {code} (MISSING_VALUE)")
                self.tally.add(_SUSPECT, (chosen & (found.speeds == float(code))).sum(), speed=code, option=option)
        return chosen & has_time & has_speed

    def _unflagged(self, found: Observations, possible: Mask) -> Mask:
        """Return which of the possible records no flag condemns, and count the others."""
        unflagged = possible.copy()
        for name, flagged in found.flagged.items():
            self.flag_counts[name] += int(np.count_nonzero(flagged & possible))
            unflagged &= ~flagged
        self.tally.add(_FLAGGED, np.count_nonzero(possible) - np.count_nonzero(unflagged))
        if not self._options.use_flags and not found.flagged:
            self.note(tr("Quality flags are turned off."))
        return unflagged

    def _describe(self, guess: Guess) -> None:
        name, height, wanted = guess.speed.value, guess.height.value, self.result_scale.height
        lines = [tr("Speed: {name}, in {unit} at {height:g} m.", name=name, unit=guess.unit.value, height=height)]
        if guess.time.basis != PRODUCER and guess.time.value:
            lines.append(tr("Time: {name}.", name=guess.time.value))
        if guess.direction.value:
            lines.append(tr("Direction: {name}.", name=guess.direction.value))
        if guess.gust.value:
            lines.append(tr("Gust: {name}.", name=guess.gust.value))
        self._columns.update(dict.fromkeys(lines))
        if guess.height.basis == ASSUMED and not guess.height_mention:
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
                    "Nothing states the unit of '{name}', so m/s is assumed. But exports from weather websites and "
                    "home stations are usually in km/h or mph, and often do not say so. Give the unit with --unit "
                    "(UNIT).",
                    name=name,
                )
            )


class _ChosenDates:
    """Tells the records between the user's first and last date from the others."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._period = options.period
        self._has_records = False
        self._earliest = math.inf  # of all the records
        self._latest = -math.inf

    def text(self) -> str:
        return period_text(self._options.first_date, self._options.last_date)

    def chosen(self, seconds: Floats) -> Mask:
        """Return which records are not outside the period."""
        if not self._period.is_limited:
            return np.ones(len(seconds), bool)
        is_outside = self._period.excludes(seconds)
        has_time = (seconds >= _EARLIEST) & (seconds < _LATEST)
        self._has_records |= bool((has_time & ~is_outside).any())
        self._earliest = seconds[has_time].min(initial=self._earliest)
        self._latest = seconds[has_time].max(initial=self._latest)
        return ~is_outside

    def warnings(self) -> list[str]:
        """Return a warning if there are records, but none in the period."""
        if self._has_records or self._earliest > self._latest:
            return []
        warning = tr(
            "There are no records {period}: they run from {first} to {last}. Change --first-date (FIRST_DATE) or "
            "--last-date (LAST_DATE).",
            period=self.text(),
            first=as_stamp(self._earliest),
            last=as_stamp(self._latest),
        )
        return [warning]


class _AssumedUnit:
    """Counts of the speeds that were only assumed to be in m/s, to tell whether they can be."""

    def __init__(self, are_maxima: bool) -> None:
        self._are_maxima = are_maxima
        self._highest_median = _HIGHEST_MEDIAN_MAXIMUM if are_maxima else _HIGHEST_MEDIAN
        self._first_file = ""
        self._count = 0
        self._sum_at_10_m = 0.0
        self._unlikely = 0
        self._high = 0
        self._impossible = 0
        self._impossible_values: set[float] = set()

    def add(self, speeds: Floats, file: str, height_factor: float) -> None:
        is_a_code = (speeds >= 990) | np.isin(speeds, (99, 99.9, 99.99))  # for "missing"
        speeds = speeds[(speeds >= 0) & ~is_a_code]
        impossible = speeds[speeds >= IMPOSSIBLE_SPEED]
        self._first_file = self._first_file or file
        self._count += len(speeds)
        self._sum_at_10_m += float(speeds.sum()) / height_factor
        self._unlikely += int(np.count_nonzero(speeds > _LIKELY_MEDIAN * height_factor))
        self._high += int(np.count_nonzero(speeds > self._highest_median))
        self._impossible += len(impossible)
        if len(self._impossible_values) <= _MOST_CODES:
            self._impossible_values.update(impossible[:100].tolist())

    def warnings(self) -> list[str]:
        """Return a warning if most speeds are higher than at all but a few places."""
        if self._are_maxima or 2 * self._unlikely <= self._count:
            return []
        mean = self._sum_at_10_m / self._count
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
        """Raise if most speeds are higher than at any place, or many are impossible."""
        could_be_codes = len(self._impossible_values) <= _MOST_CODES
        many_impossible = self._impossible > _MOST_IMPOSSIBLE * self._count and not could_be_codes
        if many_impossible or 2 * self._high > self._count:
            raise InputError(
                "{path} states no unit, and its speeds are too high for m/s: {high:.0%} are above {limit:g}, and "
                "{impossible:.0%} above 99. Give the unit with --unit (UNIT): knots, km/h, mph, 0.1 m/s or m/s.",
                path=self._first_file,
                high=self._high / self._count,
                limit=self._highest_median,
                impossible=self._impossible / self._count,
            )
