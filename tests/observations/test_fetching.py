import re
from datetime import date

import netCDF4
import numpy as np
import pytest

from p2148.p2148_plugin.basics.errors import InputError
from p2148.p2148_plugin.observations.fetching import service
from support.files import names_in, real_data, write
from support.open_meteo import KEY, made_up
from support.product import printed, read_csv, statistics

HERE = "--lat", 55.53, "--lon", 6.91


@pytest.fixture
def fetch(cli, era5, tmp_path):
    def run(*flags, first=2001, last=2002, fails=False):
        years = "--first-year", first, "--last-year", last
        return cli("fetch-era5", *(flags or HERE), *years, "-o", tmp_path / "out", fails=fails)

    return run


def asked(server):
    return [(request.start_date[:4], request.end_date[:4]) for request in server.requests]


def test_a_site_from_the_server_to_its_report(fetch, cli, era5, tmp_path):
    assert "non-commercial" in fetch().err
    run = cli("station", tmp_path / "out", "--report", tmp_path / "r.html")
    speeds = made_up(55.5, 7, np.arange("2001", "2003", dtype="datetime64[h]"))[0].round(2)
    assert (printed(run)["RECORDS"], printed(run)["MEAN"]) == pytest.approx((len(speeds), speeds.mean()), abs=1e-4)
    assert ("assumed" in run.err, "gzip" in era5.requests[0].headers["Accept-Encoding"]) == (False, True)
    page = (tmp_path / "r.html").read_text(encoding="utf-8").replace("\N{NO-BREAK SPACE}", " ")
    for text in (
        "ERA5 at 55.50°N 7.00°E, 6.6 km from the site, 2001–2002",
        "55.5300°N 6.9100°E",
        '<a href="https://open-meteo.com/">',
        '<a href="https://creativecommons.org/licenses/by/4.0/">',
        "Copernicus Climate Change Service",
        "Wind statistics from ERA5",
        "ERA5 smooths storm peaks",
        "<th>ERA5 (m/s)</th>",
    ):
        assert text in page
    assert not re.search("(?i)observed|sensor|measured|station's|another model", page)


def test_sites_share_a_node_and_get_safe_names(fetch, cli, era5, tmp_path):
    sites = [("../A", 55.5, 7), ("a", 55.51, 7.01), ("=1+1;CON", 89.76, 0), ("CON", 89.76, 0.25), ("塔", 0, 179.9)]
    rows = "".join(f'"{name}",{lat},{lon}\n' for name, lat, lon in [*sites, ("nowhere", "", "")])
    fetch(write(tmp_path / "sites.csv", f"name,lat,lon\n{rows}".encode()), last=2001)
    assert sorted(names_in(tmp_path / "out")) == ["1 1 CON.csv", "A.csv", "_CON.csv", "a (2).csv", "塔.csv"]
    assert [float(request.longitude) for request in era5.requests] == [7, 0, 0.25, -180]
    cli("stations", tmp_path / "out", "-o", tmp_path / "all.csv")
    found = {row["station"]: row for row in read_csv(tmp_path / "all.csv")}
    assert (len(found), float(found["a (2)"]["lat"]), found["A"]["mean"]) == (5, 55.51, found["a (2)"]["mean"])
    assert "ERA5 at 89.75°N 0.25°E" in found["_CON"]["name"]


def test_only_missing_years_are_fetched(fetch, era5, default_place):
    fetch()
    fetch()
    next(default_place.with_name("era5").rglob("2002.npz")).write_bytes(b"PK damaged")
    fetch(first=2000, last=2003)
    assert asked(era5) == [("2001", "2002"), ("2000", "2000"), ("2002", "2003")]
    fetch(*HERE, "--cell", "sea")
    fetch(*HERE, "--url", era5.url + "/own")
    assert [(request.cell_selection, request.latitude) for request in era5.requests[3:]] == [
        ("sea", "55.53"),
        ("nearest", "55.5"),
    ]


def test_a_year_with_a_gap_and_the_current_year_are_given_but_not_kept(fetch, era5, tmp_path):
    era5.faults = ["gap"]
    assert "1 hour has no value" in fetch().err
    assert "no value" not in fetch().err
    assert asked(era5) == [("2001", "2002"), ("2001", "2001")]
    year = service.today().year
    for _ in range(2):
        assert "no value" not in fetch(first=year - 1, last=year).err
    assert (len(era5.requests), era5.requests[-1].end_date) == (4, str(service.today()))


@pytest.mark.parametrize(("day", "last"), [(date(2027, 1, 10), 2025), (date(2027, 1, 11), 2026)])
def test_the_usual_years(monkeypatch, day, last):
    monkeypatch.setattr(service, "today", lambda: day)
    assert service.years_asked(None, None) == range(last - 29, last + 1)


@pytest.mark.parametrize(
    ("fault", "again", "pause"),
    [
        ("minute", "2001", 61),
        ("busy", "2001", 1),
        ("cut", "2002", 1),
        ("streaming", "2002", 1),
        ("last digit", "2002", 1),
    ],
)
def test_retries(fetch, cli, era5, tmp_path, fault, again, pause):
    era5.faults = [fault]
    fetch()
    assert (asked(era5), era5.waits) == ([("2001", "2002"), (again, "2002")], [pause])
    assert printed(cli("station", tmp_path / "out"))["RECORDS"] == 2 * 8760


@pytest.mark.parametrize(
    ("fault", "cause", "requests"),
    [
        ("hour", "Hourly API request limit", 1),
        ("day", "Daily API request limit.*resumes", 1),
        ("bad", "HTTP 400: Parameter 'start_date'", 1),
        ("busy", "overloaded", 4),
        ("huge", "far larger", 1),
        ("km/h", "not hourly wind in m/s", 1),
        ("page", "not hourly wind", 1),
        ("redirect", "redirect", 1),
    ],
)
def test_failures(fetch, era5, tmp_path, fault, cause, requests):
    era5.faults = [fault] * 9
    assert re.search(cause, fetch(fails=True).err)
    assert (len(era5.requests), list(tmp_path.glob("out/*"))) == (requests, [])


def test_a_failed_run_resumes(fetch, era5):
    era5.faults = ["cut", "day"]
    fetch(fails=True)
    fetch()
    assert asked(era5) == [("2001", "2002"), ("2002", "2002"), ("2002", "2002")]


def test_the_minutes_limit_and_the_days_allowance(fetch, era5, tmp_path, monkeypatch):
    monkeypatch.setattr("p2148.p2148_plugin.observations.fetching.client.MINUTE_LIMIT", 12)  # a year weighs 5.2
    sites = write(tmp_path / "sites.csv", "lat,lon\n" + "".join(f"0,{lon}\n" for lon in range(70)))
    era5.faults = [None, None, "day"]
    fetch(sites, last=2001, fails=True)
    assert era5.waits == [pytest.approx(61, abs=20)]
    era5.faults = ["day"]
    assert re.search("(?s)need 10,9.. calls.*10,000 a day.*Daily", fetch(sites, first=1991, last=2020, fails=True).err)


def test_the_key_goes_only_to_the_customer_host(fetch, era5, tmp_path, default_place, monkeypatch):
    monkeypatch.setenv(service.KEY_VARIABLE, KEY)
    era5.faults = ["redirect", "plan"]
    runs = [fetch(fails=True), fetch(fails=True), fetch(), fetch(*HERE, "--url", era5.url)]
    runs.append(fetch(*HERE, "--url", f"{era5.url}?apikey={KEY}", fails=True))
    assert [("/customer" in request.path, request.key) for request in era5.requests] == [
        *[(True, KEY)] * 3,
        (False, None),
    ]
    files = [path for folder in (tmp_path, default_place.parent) for path in folder.rglob("*") if path.is_file()]
    texts = [*(run.out + run.err for run in runs), *(request.path for request in era5.requests)]
    assert not any(KEY in text for text in texts + [f"{path}{path.read_bytes()}" for path in files])
    assert "Professional" in runs[1].err


@pytest.mark.parametrize("ending", ["/", "/other"])
def test_the_customer_host_gets_the_key_under_any_path(fetch, era5, monkeypatch, ending):
    monkeypatch.setenv(service.KEY_VARIABLE, KEY)
    fetch(*HERE, "--url", era5.customer_url + ending, last=2001)
    assert [request.key for request in era5.requests] == [KEY]


def test_which_addresses_are_the_customer_hosts(monkeypatch):
    """No request is made: `server_at` only reads the address."""
    monkeypatch.setattr(service, "CUSTOMER_URL", "https://localhost/v1/archive")
    monkeypatch.setenv(service.KEY_VARIABLE, KEY)
    for url in ("HTTPS://LOCALHOST/v1/archive/", "https://localhost:443/v1/era5", "https://localhost"):
        assert service.server_at(url).key == KEY
    for url in ("https://localhost:8443/v1/archive", "https://own.localhost/", "https://127.0.0.1/localhost/"):
        assert service.server_at(url).key == ""
    with pytest.raises(InputError, match="never sent unencrypted"):
        service.server_at("http://localhost/v1/archive")


def test_a_missing_or_wrong_key_is_named_as_the_cause(fetch, era5, monkeypatch):
    monkeypatch.delenv(service.KEY_VARIABLE, raising=False)
    assert re.search(f"needs a key.*{service.KEY_VARIABLE}", fetch(*HERE, "--url", era5.customer_url, fails=True).err)
    monkeypatch.setenv(service.KEY_VARIABLE, "mistyped")
    assert re.search(f"does not accept your key.*{service.KEY_VARIABLE}", fetch(fails=True).err)
    monkeypatch.setenv(service.KEY_VARIABLE, KEY)
    era5.faults = ["bad"]
    assert "Check the address and the years" in fetch(fails=True).err


def test_a_node_across_the_coast(fetch, cli, tmp_path):
    assert "--cell" not in fetch(last=2001).err
    off_holland = "--lat", 52.42, "--lon", 4.39
    assert "with --cell sea" in fetch(*off_holland, "--cell", "land", last=2001).err
    assert "with --cell sea" in cli("station", next(tmp_path.glob("out/52*"))).err
    assert "its ERA5 node" not in fetch(*off_holland, "--cell", "sea", last=2001).err


def test_the_kind_of_node_that_is_set_is_not_advised(fetch):
    """Here the server's node for land lies east of the site, in the North Sea."""
    warning = fetch("--lat", 52.6, "--lon", 1.65, "--cell", "land", last=2001).err
    assert "on land, but its ERA5 node at sea" in warning
    assert ("Check the node's position" in warning, "--cell" in warning) == (True, False)


def test_nothing_is_sent_for_a_bad_request(fetch, era5, tmp_path):
    write(tmp_path / "out" / "55.5300N 6.9100E.csv", "my own file")
    assert "did not write" in fetch(fails=True).err
    assert "from 1940" in fetch(first=1939, fails=True).err
    assert "after the last" in fetch(first=2003, fails=True).err
    assert "either a layer" in fetch("--lat", 1, fails=True).err
    assert era5.requests == []


@pytest.mark.realdata
def test_statistics_equal_those_of_the_netcdf_files(fetch, era5, tmp_path):
    parts = []
    for path in sorted(real_data("era5_hornsrev").glob("*.nc")):
        with netCDF4.Dataset(path) as file:
            row, column = file["latitude"][:].tolist().index(55.75), file["longitude"][:].tolist().index(7.75)
            parts.append([file[name][:, row, column].filled() for name in ("u10", "v10")])
    u, v = np.hstack(parts)
    expected = statistics(real_data("era5_hornsrev"), lat=55.75, lon=7.75)
    first = int(min(row["level"] for row in expected.table if row["statistic"] == "annual_mean"))

    def winds(_lat, _lon, hours):
        steps = (hours - np.datetime64(str(first), "h")).astype(int)
        return np.hypot(u, v)[steps], np.degrees(np.arctan2(-u, -v))[steps] % 360

    era5.winds = winds
    fetch("--lat", 55.7, "--lon", 7.8, first=first, last=first + 11)
    found = statistics(tmp_path / "out")
    for name in ("records", "mean", "largest", "storms_100", "gumbel_100", "weibull_scale"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=0.02), name
    assert found.return_100 == pytest.approx(expected.return_100, abs=0.05)
