"""The ordinary ways in which a record falls short of an even, hourly one. Each takes a record and a generator."""

from dataclasses import dataclass, replace

import numpy as np

from .climate import START


@dataclass(frozen=True)
class Made:
    """Equally long arrays. A direction or a gust that is missing is NaN."""

    times: np.ndarray
    speeds: np.ndarray
    directions: np.ndarray
    gusts: np.ndarray

    def __getitem__(self, kept):
        return Made(self.times[kept], self.speeds[kept], self.directions[kept], self.gusts[kept])

    @property
    def hours(self):
        return self.times.astype("datetime64[h]").astype(int)

    @property
    def months(self):
        return self.times.astype("datetime64[M]").astype(int) % 12 + 1

    @property
    def years(self):
        """Counted from the first."""
        years = self.times.astype("datetime64[Y]").astype(int)
        return years - years[0]


def with_gusts(times, speeds, directions):
    speeds = speeds.round(1)
    return Made(times, speeds, directions, (1.4 * speeds).round(1))


def made_record(seed=1):
    """Ten hourly years, with a windy winter, a breeze by day, and a prevailing direction that turns with the season."""
    hours = np.arange(3652 * 24)
    random = np.random.default_rng(seed)
    memory = np.exp(-np.arange(120) / 20)
    u, v = (np.convolve(random.normal(size=len(hours) + 119), memory, "valid") * 1.6 for _ in "uv")
    winter = np.cos(2 * np.pi * hours / 8766)
    u, v = u + 2.5, v + 2 * winter
    speeds = np.hypot(u, v) * (1 + 0.18 * winter) * (1 - 0.08 * np.cos(2 * np.pi * hours / 24))
    return with_gusts(START + hours * 3600, speeds, np.degrees(np.arctan2(-u, -v)) % 360)


def _some_years(record, random, share):
    count = record.years[-1] + 1
    return np.isin(record.years, random.permutation(count)[: round(share * count)])


def gaps(hours, share):
    def degrade(record, random):
        blocks = (record.hours - record.hours[0] + random.integers(hours)) // hours
        return record[(random.random(blocks[-1] + 1) >= share)[blocks]]

    return degrade


def regular_gaps(hours, every):
    return lambda record, random: record[(record.hours + random.integers(every)) % every >= hours]


def without_months(months, share_of_years):
    return lambda record, random: record[
        ~(np.isin(record.months, months) & _some_years(record, random, share_of_years))
    ]


def by_day_only(record, random):
    return record[np.isin(record.hours % 24, range(7, 19))]


def thinned(hours, share_of_years=1):
    return lambda record, random: record[
        ((record.hours + random.integers(hours)) % hours == 0) | ~_some_years(record, random, share_of_years)
    ]


def thinned_in_summer(record, random):
    return record[(record.hours % 6 == 0) | ~np.isin(record.months, range(4, 10))]


def daily_means(record, random):
    days = record[: len(record.times) // 24 * 24]
    return replace(days[::24], speeds=days.speeds.reshape(-1, 24).mean(axis=1), gusts=days.gusts.reshape(-1, 24).max(1))


def stray_records(count):
    """Two years are cut to so many records each."""

    def degrade(record, random):
        kept = record.years >= 2
        for year in (0, 1):
            kept[random.choice(np.flatnonzero(record.years == year), count, replace=False)] = True
        return record[kept]

    return degrade


def rounded(step):
    def degrade(record, random):
        return replace(record, speeds=np.rint(record.speeds / step) * step, gusts=np.rint(record.gusts / step) * step)

    return degrade


def compass(points, in_tens=False):
    def degrade(record, random):
        degrees = np.rint(record.directions * points / 360) * 360 / points
        return replace(record, directions=(np.floor(degrees / 10 + 0.5) * 10 if in_tens else degrees) % 360)

    return degrade


def only_where(column, is_kept):
    """The gusts or the directions are there in part of the record."""
    return lambda record, random: replace(
        record, **{column: np.where(is_kept(record, random), getattr(record, column), np.nan)}
    )


def altered(column, is_altered, new_values):
    def degrade(record, random):
        values = np.where(is_altered(record, random), new_values(record), getattr(record, column))
        return replace(record, **{column: values})

    return degrade


def in_months(*months):
    return lambda record, random: np.isin(record.months, months)


def in_years(share):
    return lambda record, random: _some_years(record, random, share)


def at_random(share):
    return lambda record, random: random.random(len(record.times)) < share


def both(first, second):
    return lambda record, random: second(first(record, random), random)


WINTER = (11, 12, 1, 2, 3)
SINGLE = {
    "hours missing": gaps(1, 0.1),
    "most hours missing": gaps(1, 0.7),
    "four hours missing each month": regular_gaps(4, 730),
    "3 % missing, in runs of four hours": gaps(4, 0.03),
    "20 % missing, in runs of six hours": gaps(6, 0.2),
    "half days missing": gaps(12, 0.1),
    "days missing": gaps(24, 0.2),
    "weekends missing": regular_gaps(48, 168),
    "weeks missing": gaps(168, 0.2),
    "months missing": gaps(730, 0.2),
    "seasons missing": gaps(2190, 0.2),
    "a third of the winters missing": without_months(WINTER, 0.33),
    "most winters missing": without_months(WINTER, 0.8),
    "every winter missing": without_months(WINTER, 1),
    "half the summers missing": without_months((5, 6, 7, 8), 0.5),
    "nights missing": by_day_only,
    "two-hourly": thinned(2),
    "three-hourly": thinned(3),
    "six-hourly": thinned(6),
    "twelve-hourly": thinned(12),
    "daily": thinned(24),
    "daily means": daily_means,
    "a third of the years three-hourly": thinned(3, 0.33),
    "half the years three-hourly": thinned(3, 0.5),
    "half the years six-hourly": thinned(6, 0.5),
    "one year daily": thinned(24, 0.1),
    "most years daily": thinned(24, 0.8),
    "summers six-hourly": thinned_in_summer,
    "two years of two records": stray_records(2),
    "two years of six records": stray_records(6),
    "two years of a hundred records": stray_records(100),
    "whole m/s": rounded(1),
    "4 points": compass(4),
    "8 points": compass(8),
    "8 points in tens": compass(8, in_tens=True),
    "12 points": compass(12),
    "16 points": compass(16),
    "16 points in tens": compass(16, in_tens=True),
    "steps of 20°": compass(18),
    "32 points": compass(32),
    "32 points in tens": compass(32, in_tens=True),
    "steps of 10°": compass(36),
    "directions in summer": only_where("directions", in_months(4, 5, 6, 7, 8, 9)),
    "directions in two years": only_where("directions", in_years(0.2)),
    "tens of degrees in some years": altered("directions", in_years(0.3), lambda made: np.rint(made.directions / 10)),
    "8 points, but for a few": altered("directions", at_random(0.99), lambda made: compass(8)(made, None).directions),
    "north for light winds": altered("directions", lambda made, _: made.speeds < 3.5, lambda made: 0),
    "a vane stuck for a year": altered("directions", in_years(0.1), lambda made: 137),
    "a vane that is blind to the west": only_where("directions", lambda made, _: abs(made.directions - 270) > 20),
    "gusts that copy the speed in most years": altered("gusts", in_years(0.7), lambda made: made.speeds),
    "no gusts above 30 m/s": only_where("gusts", lambda made, _: made.gusts <= 30),
    "gusts in July": only_where("gusts", in_months(7)),
    "gusts from January to June": only_where("gusts", in_months(1, 2, 3, 4, 5, 6)),
    "gusts in a quarter of the years": only_where("gusts", in_years(0.25)),
    "gusts in 60 % of the records": only_where("gusts", at_random(0.6)),
    "strong gusts only": only_where("gusts", lambda record, random: record.gusts > 15),
}
PAIRS = [
    ("three-hourly", "3 % missing, in runs of four hours"),
    ("three-hourly", "whole m/s"),
    ("whole m/s", "hours missing"),
    ("whole m/s", "16 points in tens"),
    ("weeks missing", "two years of six records"),
    ("most years daily", "days missing"),
    ("most winters missing", "gusts from January to June"),
    ("half the years six-hourly", "gusts in a quarter of the years"),
    ("months missing", "half the years three-hourly"),
]
WAYS = {**SINGLE, **{f"{first}, and {second}": both(SINGLE[first], SINGLE[second]) for first, second in PAIRS}}
