"""However a record falls short, each whole-year output stays near the whole record's, is withheld with the reason, or
gets a warning that names it and says how it is affected.

With P2148_THOROUGH=1, every way is tried on both records, with both limits and more seeds. That takes minutes.
"""

import os
import re
from types import SimpleNamespace

import numpy as np
import pytest

from p2148.p2148_plugin.observations.sources.guess import GIVEN, Fact, Guess
from p2148.p2148_plugin.observations.sources.records import Observations, ReadOptions
from p2148.p2148_plugin.observations.station.analysis import analyse_records
from p2148.p2148_plugin.observations.station.grouping import StationRecords
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from support.degrading import WAYS, made_record, with_gusts
from support.files import write
from support.product import statistics
from support.real_stations import real_station

THOROUGH = bool(os.environ.get("P2148_THOROUGH"))
# The limits are midway between two whole m/s.
LOW = ExtremeSettings(speed=8.5, duration_hours=72)
HIGH = ExtremeSettings(speed=15.5)
# For each output: how near it must stay, and how a warning names it.
OUTPUTS = {
    "mean": (0.03, r"[Tt]he mean\b"),
    "recommended": (0.05, r"[Tt]he return values"),
    "gust": (0.05, r"[Tt]he (gusts' )?return values|The gusts"),
    "spells": (0.15, r"spells"),
    "window share": (0.15, r"weather windows"),
    "window wait": (0.15, r"weather windows"),
    "rose": (2, r"wind rose"),
}
HOW = r"too (low|high|few|many|short)|lean towards|windier or calmer|other sectors|its neighbours"
WITHHELD = r"There are no .*, because .|(No|no) return values: ."
MILD = [
    "hours missing",
    "four hours missing each month",
    "3 % missing, in runs of four hours",
    "two years of six records",
    "whole m/s",
    "16 points in tens",
    "32 points in tens",
    "strong gusts only",
]
ONCE_WRONG = [*MILD[1:4], "gusts in July", "most years daily", "three-hourly", "most winters missing"]


def study(record, settings):
    name = Fact("made", GIVEN)
    guess = Guess(file="made", format=name, speed=name, unit=Fact("m/s", GIVEN), height=Fact(10.0, GIVEN))
    seconds = record.times.astype("datetime64[s]").astype(float)
    found = Observations(guess, seconds, record.speeds, directions=record.directions, gusts=record.gusts)
    result = analyse_records(StationRecords(parts=[found]), "made", ReadOptions(), settings)
    station = result.station
    windows = station.workability.windows
    share, wait = (np.nan, np.nan) if windows is None else windows[-1]
    values = {
        "mean": station.climate.mean,
        "recommended": result.recommended()[:, 0],
        "gust": result.measured_gusts()[:, 0],
        "spells": station.workability.time_above.spells,
        "window share": share,
        "window wait": wait,
        "rose": station.climate.rose.sectors,
    }
    return SimpleNamespace(values=values, warnings=result.warnings())


def test_one_false_gust_is_named():
    record = made_record()
    assert not any("far above the rest" in warning for warning in study(record, HIGH).warnings)
    record.gusts[40_000] = 75
    assert any(re.search("far above the rest.* 75.00 m/s", warning) for warning in study(record, HIGH).warnings)


def breaches(record, whole, way, settings, seeds):
    """A run that warns of an output, or withholds it, is excused. The others must be near on average."""
    runs = [study(WAYS[way](record, np.random.default_rng(seed)), settings) for seed in range(seeds)]
    for output, (near, name) in OUTPUTS.items():
        errors = []
        for run in runs:
            about_it = " ".join(warning for warning in run.warnings if re.search(name, warning))
            value = run.values[output]
            if np.isnan(value).any():
                if not re.search(WITHHELD, about_it):
                    yield f"{output} is withheld with no reason"
            elif not re.search(HOW, about_it):
                truth = whole.values[output]
                errors.append(value - truth if output == "rose" else value / truth - 1)
        error = np.abs(np.mean(errors, axis=0)).max() if errors else 0
        if error > near:
            yield f"{output} is off by {error:.3f} with no warning"


@pytest.fixture(scope="module")
def made():
    record = made_record()
    return record, {settings: study(record, settings) for settings in (LOW, HIGH)}


@pytest.fixture(scope="module")
def era5():
    found = real_station("era5_hornsrev")._result.station.record
    record = with_gusts(found.seconds.astype("datetime64[s]"), found.speeds, found.directions)
    return record, {settings: study(record, settings) for settings in (LOW, HIGH)}


def check(records, way):
    record, whole = records
    for settings in (LOW, HIGH) if THOROUGH else (LOW,):
        # The rule is about the average. A few seeds are enough unless chance puts them near the limit.
        if THOROUGH or any(breaches(record, whole[settings], way, settings, seeds=2)):
            assert list(breaches(record, whole[settings], way, settings, seeds=10)) == []


def test_the_whole_record_gets_no_warning(made):
    assert [whole.warnings for whole in made[1].values()] == [[], []]


@pytest.mark.parametrize("way", WAYS)
def test_a_made_record(made, way):
    check(made, way)


@pytest.mark.parametrize("way", MILD)
def test_a_mild_fault_costs_no_output_and_no_warning(made, way):
    """Warning of everything would meet the rule too."""
    found = study(WAYS[way](made[0], np.random.default_rng(0)), LOW)
    assert not any(np.isnan(value).any() for value in found.values.values())
    assert [warning for warning in found.warnings if "covers only" not in warning] == []


@pytest.mark.parametrize(
    ("way", "warning"),
    [
        ("three-hourly", r"67% of the hours .* the spells are too few"),
        ("most years daily", r"In 8 of the 10 years \(20.*about 24 h apart .* too low.*--first-date"),
        ("most winters missing", r"too little of Jan, Feb, Mar, Nov, Dec\..*the return values.*spells.*wind rose"),
        ("gusts in July", r"no year has gusts for half of its strongest winds"),
        ("weekends missing", r"no weather windows, because .* only 120 h between gaps, and 144 h"),
        ("directions in summer", r"too little of Jan, Feb, Mar, Oct, Nov, Dec\..* months: the wind rose\."),
        ("nights missing", r"hours of the day are unevenly covered"),
    ],
)
def test_a_warning_gives_the_facts(made, way, warning):
    assert re.search(warning, " ".join(study(WAYS[way](made[0], np.random.default_rng(0)), LOW).warnings))


def test_flagged_values_have_no_say(made, tmp_path):
    record = made[0][: 2 * 8760]
    whole = study(record, LOW).values
    rows = [
        [f"{time:%Y%m%d%H}", speed, 1, gust, 1]
        for time, speed, gust in zip(record.times.astype(object), record.speeds, record.gusts)
    ]
    for hour in (1000, 7000, 15000):
        rows[hour][3:] = 80, 2
        rows[hour + 500][1:3] = 60, 2
    lines = ["POSTE,DATE,FF,QFF,FXI,QFXI", *(",".join(map(str, [1, *row])) for row in rows)]
    found = statistics(write(tmp_path / "a.csv", "\n".join(lines)))
    assert (found.recommended_100, found.measured_gust_100) == pytest.approx(
        (whole["recommended"][1], whole["gust"][1]), rel=0.01
    )


@pytest.mark.realdata
@pytest.mark.parametrize("way", WAYS if THOROUGH else ONCE_WRONG)
def test_era5(era5, way):
    assert era5[1][LOW].warnings == []
    check(era5, way)
