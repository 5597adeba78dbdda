import io
import json

import pytest

from p2148.p2148_plugin.commands import progress_bar
from support.files import ROOT, SOURCE_LABEL, write
from support.product import read_raster


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_version_is_the_packages(cli, capsys):
    with pytest.raises(SystemExit) as stopped:
        cli("--version")
    name, version = capsys.readouterr().out.split()
    assert (stopped.value.code, name) == (0, "p2148")
    assert f'version = "{version}"' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("unit", ["kn", "kt", "Knots"])
def test_json_at_a_place(cli, flat_set, unit):
    found = json.loads(cli("at", 1, 2, "-p", "0.01, 50", "--unit", unit, "--maps", flat_set, "--json").out)
    assert [found["W_0p01"], found["W_50"]] == pytest.approx([30 * 3600 / 1852, 16 * 3600 / 1852])
    assert (found["unit"], found["height"], found["source"]) == ("knots", 10, SOURCE_LABEL)
    found = json.loads(cli("exceedance-at", 1, 2, "-s", 99, "--unit", unit, "--maps", flat_set, "--json").out)
    assert (found["p_exceed"], found["p_bound"], found["hours_yr"]) == (0.01, "<", pytest.approx(0.8766))


def test_hours_band(cli, flat_set, tmp_path):
    cli("exceedance-map", "-s", 16, "--hours-band", "--resolution", 90, "--maps", flat_set, "-o", tmp_path / "a.tif")
    assert read_raster(tmp_path / "a.tif").values[:, 0, 0].tolist() == [50, 0, 4383]


@pytest.mark.parametrize("stream", [Terminal, io.StringIO])
def test_the_bar_waits_estimates_and_makes_way(stream, monkeypatch):
    monkeypatch.setenv("COLUMNS", "38")
    screen = stream()
    bar = progress_bar.ProgressBar(screen, iter([0, 0.5, 100, 100.1]).__next__)
    for fraction in (0.1, 0.25, 0.26):
        bar.show(fraction)
    bar.write_line("Done.")
    line = "[##------]  25%, 5 min left"
    assert screen.getvalue() == f"{line}\r{' ' * len(line)}\r" * screen.isatty() + "Done.\n"


def test_a_long_table_moves_the_bar(cli, flat_set, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(progress_bar.ProgressBar, "show", lambda _, fraction: shown.append(fraction))
    sites = write(tmp_path / "sites.csv", "lat,lon\n" + "1.5,2.5\n" * 60_000)
    cli("sample", sites, "-p", 1, "--maps", flat_set, "-o", tmp_path / "out.csv")
    assert shown == sorted(shown)
    assert 0.5 < shown[-1] < 1
