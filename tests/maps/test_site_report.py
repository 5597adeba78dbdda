import re
from datetime import date
from itertools import product

import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.land import land_share
from p2148.p2148_plugin.files.pages.locator import locator_map
from support import oracle
from support.files import SOURCE_LABEL, write
from support.product import read_csv, small_set


def test_pages_numbers_and_text(cli, rough_set, rough, tmp_path):
    sites = write(tmp_path / "s.csv", "name,lat,lon\n<script>x</script>,51.4,-0.1\n,-90,180\nlost,,\n")
    flags = ["--name-field", "name", "--speed", 72, "--unit", "km/h", "--maps", rough_set]
    assert "1 site has no position" in cli("site-report", sites, *flags, "--report", tmp_path / "r.html").err
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    summary, london, pole, lost = page.split('<div class="page">')
    assert not re.search(r"<(script|img|link)|https?:|\bnan\b", page)
    assert all(
        text in london
        for text in ("&lt;script&gt;", "51.4000°N 0.1000°W", SOURCE_LABEL, str(date.today()), p2148.__version__)
    )
    assert all(f"<td>{oracle.wind(rough, 51.4, -0.1, p) * 3.6:.2f}</td>" in london for p in oracle.LISTED)
    assert f"{oracle.exceedance(rough, 51.4, -0.1, 20) * 87.66:.1f}</td>" in summary
    assert ("Site 2" in pole, pole.count('role="img"'), "has no position" in lost) == (True, 2, True)


def test_demo_data_is_marked_on_every_page_and_many_sites_are_refused(cli, tmp_path):
    arguments = ["--maps", small_set(tmp_path / "set", kind="demo"), "-o", tmp_path / "r.html"]
    cli("site-report", write(tmp_path / "s.csv", "lat,lon\n0,0\n9,9\n"), *arguments)
    assert [
        "Do not design" in part for part in (tmp_path / "r.html").read_text(encoding="utf-8").split('class="page"')
    ] == [True] * 3
    assert (
        "'p2148 sample'"
        in cli("site-report", write(tmp_path / "s.csv", "lat,lon\n" + "0,0\n" * 501), *arguments, fails=True).err
    )


def test_each_site_has_its_own_height(cli, flat_set, tmp_path):
    sites = write(tmp_path / "s.csv", "lat,lon,h,p\n0,0,100,50\n0,0,10 m,50\n0,0,,50\n0,0,0,50\n")
    flags = ["--height-field", "h", "--roughness", 0.1, "--maps", flat_set, "-o", tmp_path / "o.csv"]
    assert "2 points have no height" in cli("sample", sites, "-p", 1, "--probability-field", "p", *flags).err
    found = [float(row[name] or -1) for row in read_csv(tmp_path / "o.csv") for name in ("W_1", "W_p")]
    assert found == pytest.approx([33, 24, 22, 16, -1, -1, -1, -1])
    cli("exceedance-points", sites, "-s", 24, *flags)
    assert [float(row["p_exceed"] or -1) for row in read_csv(tmp_path / "o.csv")] == pytest.approx([50, 0.3, -1, -1])


def test_the_overview_gives_sites_that_overlap_one_marker_whose_numbers_are_their_rows(cli, flat_set, tmp_path):
    # Two farms, whose turbines take turns in the file.
    rows = [f"{'AB'[index % 2]}{index},{55 + index * 0.001},{4 + 3 * (index % 2)}" for index in range(20)]
    sites = write(tmp_path / "s.csv", "\n".join(["name,lat,lon", *rows]))
    cli("site-report", sites, "--name-field", "name", "--maps", flat_set, "-o", tmp_path / "r.html")
    summary = (tmp_path / "r.html").read_text(encoding="utf-8").split('<div class="page">')[0]
    labels = {text: float(x) for x, text in re.findall(r'<text x="([\d.]+)"[^>]*>(\d+–\d+)<', summary)}
    assert sorted(labels, key=labels.get) == ["1–10", "11–20"]
    listed = re.findall(r"<tr><td>(\d+)</td><td>([AB])", summary)
    assert listed == [(str(number), "A" if number <= 10 else "B") for number in range(1, 21)]


@pytest.mark.parametrize(("lat", "lon"), [(25.77, -80.19), (51.5, 0), (22.3, 114.2), (-34, 18), (65, 179), (-20, 119)])
def test_the_locators_land_is_where_the_land_mask_has_it(lat, lon):
    path = re.search(r'<path d="(M[^"]*)" fill="#ebe7d6"', locator_map(lat, lon))[1]
    rings = [np.array([pair.split(",") for pair in ring.split()], float) for ring in re.findall(r"M([^Z]*)Z", path)]
    x0, y0, x1, y1 = np.vstack([np.hstack([ring, np.roll(ring, 1, 0)]) for ring in rings]).T
    degrees = 18 / 220  # to a pixel
    for x, y in product(np.arange(10.5, 300, 40), np.arange(10.5, 220, 40)):
        spans = (y0 < y) != (y1 < y)
        crossings = x0[spans] + (y - y0[spans]) / (y1 - y0)[spans] * (x1 - x0)[spans]
        share = land_share(lat - (y - 110) * degrees, lon + (x - 150) * degrees / np.cos(np.radians(lat)), reach=2)[0]
        assert 0 < share < 1 or (crossings < x).sum() % 2 == share


def test_cyclones_are_given_apart_where_they_outdo_the_map_set(cli, flat_set, tmp_path):
    # By the method, Miami has 42.3 m/s and 21 cyclones. Atlanta's 21.5 m/s is under this set's 30.
    sites = write(tmp_path / "s.csv", "name,lat,lon\nAtlanta,33.75,-84.39\nlost,,\nMiami,25.77,-80.19\n")
    cli("site-report", sites, "--name-field", "name", "--unit", "knots", "--maps", flat_set, "-o", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8").replace("\N{NO-BREAK SPACE}", " ")
    summary, atlanta, lost, miami = page.split('<div class="page">')
    from_the_set, from_the_tracks = summary.split("<h2>Tropical cyclones</h2>")
    assert re.findall("<tr><td>.*?</tr>", from_the_tracks) == [
        "<tr><td>3</td><td>Miami</td><td>82</td><td>21</td></tr>"
    ]
    assert all(text in miami for text in ("about 82 knots", "21 cyclones", "IBTrACS", "screening value"))
    assert "when both are taken as hourly means at 10 m" in from_the_tracks
    assert "cyclone" not in from_the_set + atlanta + lost
