import re
from datetime import date

import pytest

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
        text in london for text in ("&lt;script&gt;", "51.4000°N 0.1000°W", SOURCE_LABEL, str(date.today()), "1.2.0")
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
