"""WHERE, FIRST_DATE and LAST_DATE choose the same records as a plain loop does, from every kind of source."""

import json
import operator
from datetime import date, datetime

import numpy as np
import pytest

from p2148.p2148_plugin.basics.errors import InputError
from p2148.p2148_plugin.observations.sources.selection import parse_conditions
from support import climate, grib
from support.files import write
from support.product import printed, read_csv, read_raster, statistics

RANDOM = np.random.default_rng(5)
COUNT = 3000
TIMES = np.datetime64("1999-11-01T00:00") + np.arange(COUNT) * np.timedelta64(4, "h")
SPEEDS = RANDOM.integers(1, 200, COUNT) / 10
# Names and values with the signs and words of a condition.
OTHERS = {
    "sun and wind": RANDOM.choice(["on and off", "off"], COUNT).tolist(),
    "sun": RANDOM.choice(["", "a=b"], COUNT).tolist(),
    "q>=50 (%)": RANDOM.choice(["7", "07.0", "85", "100", "x"], COUNT).tolist(),
}
CONDITIONS = [
    ("sun and wind", "=", "on and off"),
    ("sun", "=", "a=b"),
    ("sun", "=", ""),
    ("q>=50 (%)", "=", 7),
    ("q>=50 (%)", ">=", 85),
    ("q>=50 (%)", "<=", 85),
]
SIGNS = {"=": operator.eq, ">=": operator.ge, "<=": operator.le}


def table(path, quote=""):
    rows = [["time", "lat", "lon", "wind speed (m/s)", *OTHERS]]
    rows += zip(TIMES, ["5"] * COUNT, ["7"] * COUNT, SPEEDS, *OTHERS.values())
    return write(path, "".join(",".join(f"{quote}{cell}{quote}" for cell in row) + "\n" for row in rows))


def meeting(name, sign, value):
    if isinstance(value, str):
        return np.array([cell == value for cell in OTHERS[name]])
    return np.array([cell != "x" and SIGNS[sign](float(cell), value) for cell in OTHERS[name]])


def between(first, last):
    """Compare the texts, each time cut to the length of the date."""
    return np.array([first <= str(time)[: len(first)] and str(time)[: len(last)] <= last for time in TIMES])


@pytest.mark.parametrize("quote", ["", '"'], ids=["split in bulk", "row by row"])
def test_conditions_keep_the_rows_that_a_loop_keeps(cli, tmp_path, quote):
    path = table(tmp_path / "a.csv", quote)
    for first, second in [(0, 3), (1, 4), (2, 0), (4, 5), (5, 2)]:
        chosen = CONDITIONS[first], CONDITIONS[second]
        where = " and ".join("{}{}{}".format(*condition) for condition in chosen)
        wanted = SPEEDS[meeting(*chosen[0]) & meeting(*chosen[1])]
        assert printed(cli("station", path, "--where", where))["RECORDS"] == len(wanted)
        shown = json.loads(cli("inspect", path, "--where", where, "--json").out)["records"]
        assert [record["speed"] for record in shown] == wanted[:8].tolist()


@pytest.mark.parametrize("text", ["\"Kind\" = 'a b' AND #2 >= 5", '"kind=a b and q>=5"', " kind == a b  and  Q>=5 "])
def test_conditions_as_people_type_them(text):
    conditions = parse_conditions(text, {"kind": 0, "q": 1, "#2": 1})
    assert [(each.column, each.sign, each.value) for each in conditions] == [(0, "=", "a b"), (1, ">=", "5")]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--where", "sun=off and moon=1"], "no column 'moon'. The columns are: time, lat"),
        (["--where", "lat>4"], "'lat>4' is no condition"),
        (["--where", "sun>=high"], ">= needs a number, but has 'high'"),
        (["--where", "lat=5 and sun and wind=On"], "no row where lat=5 and sun and wind=On. The column 'sun and wind'"),
        (["--where", "x" * 3000], "2,000 characters"),
        (["--first-date", "2000-02-30"], "'2000-02-30' is not a date"),
        (["--last-date", "30/04/2000"], "as 1990, 1990-04 or 1990-04-30"),
        (["--first-date", "2001", "--last-date", "2000-12"], "is after the last date"),
        (["--first-date", "2002"], "no records from 2002 on"),
    ],
)
def test_a_wrong_choice_is_refused_with_its_cause(cli, tmp_path, flags, message):
    path = table(tmp_path / "a.csv")
    for command in ("station", "inspect"):
        assert message in cli(command, path, *flags, fails=True).err


@pytest.mark.parametrize(("first", "last"), [("2000", "2000"), ("1999-12", "2000-02"), ("2000-02-29", "2000-12-31")])
def test_both_dates_are_included_whatever_the_source(cli, tmp_path, first, last):
    wanted = SPEEDS[between(first, last)]
    variables = {
        "time": (("n",), np.arange(COUNT) * 4.0, {"units": "hours since 1999-11-01"}),
        "wind_speed": (("n",), SPEEDS, {"units": "m s-1"}),
    }
    for path in (table(tmp_path / "a.csv"), climate.write_netcdf(tmp_path / "a.nc", variables)):
        flags = ["--first-date", first, "--last-date", last]
        assert printed(cli("station", path, *flags))["RECORDS"] == len(wanted)
        shown = json.loads(cli("inspect", path, *flags, "--json").out)["records"]
        assert [record["speed"] for record in shown] == wanted[:8].tolist()
    assert statistics(TIMES, SPEEDS, first_date=first, last_date=last).records == len(wanted)


def test_python_takes_years_and_dates_as_they_are():
    found = statistics(TIMES, SPEEDS, first_date=2000, last_date=date(2000, 3, 1))
    assert found.records == between("2000", "2000-03-01").sum()
    with pytest.raises(InputError, match="they run from 1999-11-01 00:00 to 2001-03-14 20:00"):
        statistics(TIMES, SPEEDS, last_date=1998)


def test_conditions_on_arrays():
    directions = RANDOM.integers(0, 360, COUNT)
    found = statistics(TIMES, SPEEDS, directions=directions, where="directions>=180 and speeds<=15")
    assert found.records == ((directions >= 180) & (SPEEDS <= 15)).sum()
    with pytest.raises(InputError, match="The columns are: speeds"):
        statistics(TIMES, SPEEDS, where="directions>=180")


def test_dates_in_grib(cli, tmp_path):
    times = [datetime(2020, 1, day, hour) for day in (1, 2, 3) for hour in (0, 12)]
    fields = [grib.message(uv, time, np.full((2, 2), time.day), 51, 5, 1) for time in times for uv in (165, 166)]
    flags = [write(tmp_path / "a.grib", b"".join(fields)), "--lat", 51, "--lon", 5, "--first-date", "2020-01-02"]
    found = printed(cli("station", *flags, "--last-date", "2020-01-02"))
    assert (found["RECORDS"], found["LARGEST"]) == pytest.approx((2, np.hypot(2, 2)), abs=1e-3)
    assert json.loads(cli("inspect", *flags, "--json").out)["records"][0]["time"] == "2020-01-02 00:00"


def test_netcdf_refuses_conditions(cli, tmp_path):
    path = climate.write_netcdf(tmp_path / "a.nc", climate.era5(*climate.gusty_components((20, 1, 1)), [50], [5]))
    for command in ("station", "inspect"):
        assert "chooses the rows of a table" in cli(command, path, "--where", "a=1", fails=True).err


def test_inspect_looks_beyond_the_start_of_a_long_file(cli, tmp_path):
    times = climate.START + np.arange(30_000) * 3600
    rows = "".join(f"{time},{number // 1000},{number // 1000}\n" for number, time in enumerate(times))
    path = write(tmp_path / "a.csv", "time,wind speed,part\n" + rows)
    for flags in (["--where", "part=20"], ["--first-date", str(times[20_100])[:10]]):
        assert json.loads(cli("inspect", path, *flags, "--json").out)["records"][0]["speed"] == 20


def test_every_output_records_the_choice(cli, tmp_path):
    path = table(tmp_path / "a.csv")
    flags = ["--where", "q>=50 (%)>=85", "--first-date", "2000-02", "--last-date", "2000"]
    count = (meeting("q>=50 (%)", ">=", 85) & between("2000-02", "2000")).sum()
    cli("station", path, *flags, "--report", tmp_path / "r.html", "-o", tmp_path / "one.geojson")
    cli("stations", path, *flags, "-o", tmp_path / "all.csv")
    cli("stations", path, *flags, "-o", tmp_path / "all.geojson")
    cli("grid-climate", path, *flags, "-o", tmp_path / "grid")
    counts = read_raster(tmp_path / "grid" / "count.tif")
    assert int(read_csv(tmp_path / "all.csv")[0]["records"]) == counts.values.sum() == count
    texts = [(tmp_path / name).read_text(encoding="utf-8") for name in ("r.html", "one.geojson", "all.geojson")]
    for text in [*texts, counts.tags["NOTES"]]:
        assert "rows where q>=50 (%)>=85" in text.replace("&gt;", ">")
        assert "from 2000-02 to 2000" in text
