import gzip
import re
import sys
from datetime import date
from html import escape

import numpy as np
import pytest
from scipy.stats import genpareto

import p2148
from support import climate
from support.files import SOURCE_LABEL, real_data, write
from support.product import read_csv

TIMES, SPEEDS = climate.stormy(3 * 8766)
SHORT = list(zip(TIMES[:400].astype(object), SPEEDS[:400]))


@pytest.fixture
def station(cli, tmp_path):
    def run(source, *flags, fails=False):
        source = source if hasattr(source, "exists") else write(tmp_path / "series.csv", source)
        result = cli("station", source, "-o", tmp_path / "out.csv", *flags, fails=fails)
        if not fails:
            rows = read_csv(tmp_path / "out.csv")
            result.rows = {
                (row["statistic"], *(float(row[k]) for k in ("month", "level") if row[k])): row for row in rows
            }
            result.value = lambda *key: float(result.rows[key]["value"])
        return result

    return run


def test_against_numpy_and_a_plain_loop(station):
    order = np.random.default_rng(0).permutation(len(TIMES))
    found = station(
        climate.series_csv(TIMES[order], SPEEDS[order]) + f"{TIMES[5]},50\nsoon,3\n{TIMES[-1] + 3600},-999\n"
    )
    assert found.value("mean") == pytest.approx(SPEEDS.mean())
    assert found.value("years_covered") == pytest.approx(3)
    assert found.value("exceeded", 0.1) == pytest.approx(np.percentile(SPEEDS, 99.9))
    july = SPEEDS[TIMES.astype("datetime64[M]").astype(int) % 12 == 6]
    assert found.value("monthly_percentile", 7, 70) == pytest.approx(np.percentile(july, 70))
    assert found.value("return", 100) == pytest.approx(climate.return_value(TIMES, SPEEDS, 3, 100), abs=1e-3)
    row = found.rows["return", 50]
    assert float(row["lower"]) < float(row["value"]) < float(row["upper"])
    assert [bool(found.rows["exceeded", p]["note"]) for p in (0.01, 0.02)] == [True, False]
    assert all(f"1 record {cause}" in found.err for cause in ("repeats", "has no readable time", "has a missing"))


def test_parameters_of_the_fit(station):
    text = climate.series_csv(np.delete(TIMES, np.s_[9000:15000]), np.delete(SPEEDS, np.s_[9000:15000]))
    flags = ["--percentile", 80, "--storm-gap", 12, "--years", "spanned", "--return-periods", "10; 25"]
    found, again, other = station(text, *flags), station(text, *flags), station(text, *flags, "--seed", 1)
    kept = (np.delete(values, np.s_[9000:15000]) for values in (TIMES, SPEEDS))
    assert found.value("return", 25) == pytest.approx(climate.return_value(*kept, 3, 25, 80, 12), abs=1e-3)
    assert found.rows == again.rows != other.rows
    fixed = station(text, "--threshold", 13, "--exponential")
    assert (fixed.value("threshold"), fixed.value("shape")) == (13, 0)


def test_ten_minute_years_do_not_count_six_times(station):
    hourly, dense = climate.START + np.arange(8760) * 3600, climate.START + 8760 * 3600 + np.arange(6 * 8760) * 600
    found = station(climate.series_csv([*hourly, *dense], [4] * len(hourly) + [10] * len(dense)))
    assert (found.value("mean"), found.value("exceeded", 60)) == pytest.approx((7, 4))


def table(header, row):
    return header + "\n" + "".join(row(time, speed) + "\n" for time, speed in SHORT)


FORMS = {
    "NDBC to 1998": table("YY MM DD hh WD   WSPD GST", lambda t, s: f"{t:%y %m %d %H} 270 {s} 99.0"),
    "NDBC 1999": table("YYYY MM DD hh WD   WSPD GST", lambda t, s: f"{t:%Y %m %d %H} 270 {s} 99.0"),
    "NDBC 2005": table("YYYY MM DD hh mm  WD  WSPD GST", lambda t, s: f"{t:%Y %m %d %H %M} 270 {s} 99.0"),
    "NDBC 2007": table(
        "#YY  MM DD hh mm WDIR WSPD GST\n#yr  mo dy hr mn degT m/s  m/s", lambda t, s: f"{t:%Y %m %d %H %M} MM {s} MM"
    )
    + "2001 03 01 00 00 999 99.0 99.0\n2001 03 01 01 00 MM MM MM\n2001 03 01 02 00 270 1",
    "German": table(
        "Messmast Süd\n\nDatum;Uhrzeit;Wind [m/s]", lambda t, s: f"{t:%d.%m.%Y;%H:%M};" + str(s).replace(".", ",")
    ),
    "American": table("Timestamp,Gust,Wind Speed (mph)", lambda t, s: f"{t:%m/%d/%Y %I:%M %p},50,{s / 0.44704}"),
    "u and v": table("valid_time\tu10\tv10", lambda t, s: f"{t}\t{-0.6 * s}\t{0.8 * s}"),
    "split time": table(
        "year,month,day,hour,ws_kt", lambda t, s: f"{t.year},{t.month},{t.day},{t.hour},{s * 3600 / 1852}"
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzip"])
def test_file_forms(station, tmp_path, form, pack):
    found = station(pack(FORMS[form].encode("cp1252")), "--report", tmp_path / "report.html")
    assert (found.value("records"), found.value("monthly_mean", 1)) == pytest.approx((400, SPEEDS[:400].mean()))
    assert "RETURN_100 NULL" in found.out
    assert (found.rows["return", 100]["value"], found.rows["return", 100]["note"]) == (
        "",
        "under 100 records, or under a year",
    )
    assert "2001-01-01 – 2001-01-17" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_height_unit_and_missing_value(station):
    text = table("time,speed", lambda t, s: f"{t},{s}") + "2001-03-01,99.9\n"
    assert "exactly 99" in station(text, "--unit", "km/h").err
    found = station(text, "--unit", "km/h", "--height", 100, "--roughness", 0.1, "--missing-value", 99.9)
    assert found.value("mean") == pytest.approx(SPEEDS[:400].mean() / 3.6 / 1.5)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("time,speed\n01/02/2020,3\n01/03/2020,4\n", [], "--date-order"),
        ("time,speed (kt)\n2020-01-01,3\n", ["--unit", "mph"], "says that its speeds are in knots"),
        ("time,speed (Bft)\n2020-01-01,3\n", [], "unit .* is unknown"),
        ("time,speed (cm s-1)\n2020-01-01,3\n", [], "unit .* is unknown"),
        ("time,ws_80m\n2020-01-01,3\n", ["--height", 10], "is at 80 m, but the height is set to 10"),
        ("time,ws_80m,ws_40m\n2020-01-01,3,2\n", [], "could each be the one"),
        ("time,speed\n2020-01-01,3\n2020-13-45,3\n", [], "fewer than two usable records.*no readable time"),
        ("when,how fast\n2020-01-01,3\n", [], "header is: when, how fast.*--speed-variable"),
        (gzip.compress(FORMS["German"].encode())[:900], [], "cannot be read"),
    ],
    ids=range(9),
)
def test_refusals(station, text, flags, message):
    assert re.search(message, station(text, *flags, fails=True).err)


def test_options_settle_names_and_dates(station):
    text = "when,how fast\n" + "".join(f"01/{month}/2020,{month}\n" for month in range(1, 13))
    flags = ["--time-variable", "when", "--speed-variable", "how fast", "--date-order"]
    assert station(text, *flags, "dmy").value("years_spanned") == pytest.approx(335 / 365.25)
    assert station(text, *flags, "mdy").value("monthly_mean", 1) == pytest.approx(6.5)


def test_one_node_of_a_netcdf_grid(station, tmp_path):
    u, v = climate.gusty_components((200, 2, 3))
    path = climate.write_netcdf(tmp_path / "grid.nc", climate.era5(u, v, [50, 50.25], [359.75, 0, 0.25]))
    assert station(path, "--lat", 50.2, "--lon", -0.2).value("mean") == pytest.approx(np.hypot(u, v)[:, 1, 0].mean())
    assert "has 6 nodes" in station(path, fails=True).err
    assert "km from that position" in station(path, "--lat", 0, "--lon", 50, fails=True).err
    assert "is at 10 m" in station(path, "--lat", 50, "--lon", 0, "--height", 100, fails=True).err
    assert "one component" in station(path, "--lat", 50, "--lon", 0, "--speed-variable", "u10", fails=True).err


def test_report_is_self_contained_and_keeps_text_as_text(station, flat_set, tmp_path):
    name = "&lt;img src=x" if sys.platform == "win32" else "<img src=x onerror=alert(1)>"  # no < in its file names
    source = write(tmp_path / f"{name}.csv", climate.series_csv(TIMES, SPEEDS).replace("speed", "speed (<script>)"))
    found = station(source, "--report", tmp_path / "r.html", "--lat", 1, "--lon", 2, "--maps", flat_set)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert not re.search(r"<(img|script|link)|https?:|nan\b", page)
    assert escape(name) in page
    assert "&lt;script&gt;" in page
    assert not re.search(r"\bP10\b|covered; spanned", page)
    assert all(text in page for text in ("10th percentile", "1.0000°N 2.0000°E", str(date.today()), p2148.__version__))
    assert SOURCE_LABEL in page
    assert f"{found.value('return', 100):.1f} (" in page


# Records and peaks; the mean, January's and July's; the wind at 50, 10, 1, 0.1 and 0.01 %; shape and scale.
BUOY = (257930, 1089), (6.714, 8.78, 4.66), (6.2, 11.8, 16.5, 19.8, 22.7), (-0.2535, 3.9553)
NORTH_WEST = (105192, 356), (8.130, 9.56, 6.69), (7.93, 12.87, 16.95, 20.38, 23.46), (-0.1136, 3.1762)
SOUTH_EAST = (105192, 363), (7.602, 8.88, 6.36), (7.38, 12.10, 16.16, 19.54, 22.72), (-0.1035, 3.0467)


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "flags", "counts", "means", "exceeded", "fit", "returns"),
    [
        ("ndbc_44005", [], *BUOY, (25.07, 25.45)),
        (
            "ndbc_44005",
            ["--years", "spanned"],
            *BUOY,
            genpareto.isf(38.14 / 1089 / np.array([50, 100]), -0.2535, 11.8, 3.9553),
        ),
        ("era5_hornsrev", ["--lat", 55.75, "--lon", 7.75], *NORTH_WEST, (28.63, 29.55)),
        ("era5_hornsrev", ["--lat", 55.5, "--lon", 8], *SOUTH_EAST, (27.74, 28.70)),
    ],
)
def test_right_values(station, name, flags, counts, means, exceeded, fit, returns):
    value = station(real_data(name), *flags).value
    assert (value("records"), value("peaks")) == counts
    assert (value("mean"), value("monthly_mean", 1), value("monthly_mean", 7)) == pytest.approx(means, abs=0.006)
    assert [value("exceeded", p) for p in (50, 10, 1, 0.1, 0.01)] == pytest.approx(exceeded, abs=0.02)
    assert (value("shape"), value("scale")) == pytest.approx(fit, abs=2e-4)
    assert (value("return", 50), value("return", 100)) == pytest.approx(returns, abs=0.006)


def test_report_on_ten_minute_records(station, tmp_path):
    station(climate.series_csv(climate.START + np.arange(3000) * 600, SPEEDS), "--report", tmp_path / "r.html")
    assert "<td>0.01 *</td>" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("folder", ["Müller", "风速"])
@pytest.mark.parametrize("file_format", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_in_a_folder_whose_name_is_not_ascii(station, tmp_path, folder, file_format):
    u, v = climate.gusty_components((200, 1, 1))
    written = climate.write_netcdf(tmp_path / "grid.nc", climate.era5(u, v, [50], [0]), file_format)
    path = write(tmp_path / folder / "grid.nc", written.read_bytes())
    assert station(path).value("mean") == pytest.approx(np.hypot(u, v).mean())
    path.unlink()  # it is not left open
