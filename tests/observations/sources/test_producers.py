import gzip
import re
import shlex
import zipfile

import numpy as np
import pytest

from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.basics.times import as_stamp
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from p2148.p2148_plugin.observations.station.grouping import sort_stations
from p2148.p2148_plugin.observations.station.job import StationJob
from support.files import real_data, write, zipped
from support.producers import SAMPLES
from support.product import printed, read_csv


@pytest.mark.parametrize("name", SAMPLES)
def test_each_producers_file(cli, tmp_path, name):
    sample = SAMPLES[name]
    path = write(tmp_path / "records", sample.text)
    run = cli("station", path, "--report", tmp_path / "r.html")
    assert (printed(run)["RECORDS"], printed(run)["LARGEST"]) == pytest.approx((2, sample.speeds[1]), abs=1e-4)
    assert (sample.times in run.err, "assumed" in run.err) == (True, False)
    assert ("daily values" in run.err) == ("00:00 to" in sample.times)
    assert f"Format: {sample.format}" in run.err
    assert f">{sample.format}" in (tmp_path / "r.html").read_text(encoding="utf-8")
    (station,) = sort_stations(file_source(path, ReadOptions(), False), Progress())
    assert (station.position or ()) == sample.position
    if "270" in sample.text or ",27," in sample.text:
        assert np.nanmax(station.parts[0].directions) == np.nanmin(station.parts[0].directions) == 270


def test_the_users_unit_overrides_the_producers_but_not_the_files(cli, tmp_path):
    assert printed(cli("station", write(tmp_path / "a", SAMPLES["meteostat"].text), "--unit", "m/s"))["LARGEST"] == 36
    assert (
        "says that its speeds are in km/h"
        in cli("station", write(tmp_path / "a", SAMPLES["eccc"].text), "--unit", "kt", fails=True).err
    )


def test_flags_can_be_turned_off_or_named(cli, tmp_path):
    path = write(tmp_path / "a", SAMPLES["isd"].text)
    assert "wind_quality: erroneous: 1 record dropped" in cli("station", path).err
    for flags in (["--no-flags"], ["--reject-flags", "suspect"]):
        assert printed(cli("station", path, *flags))["LARGEST"] == 40


def test_a_folder_of_packed_files_and_notes(cli, tmp_path):
    text = SAMPLES["dwd"].text
    write(
        tmp_path / "in" / "a.zip", zipped({"produkt.txt": text, "Metadaten.txt": "Id;Hoehe\n1;92\n", "a.html": "<p>"})
    )
    write(tmp_path / "in" / "b.psv.gz", gzip.compress(text.replace("2020", "2021").replace(";", "|").encode()))
    write(tmp_path / "in" / "2022", text.replace("2020", "2022"))
    run = cli("station", tmp_path / "in")
    assert (printed(run)["RECORDS"], "1 file was skipped" in run.err) == (6, True)


def test_limits_on_unpacked_sizes_and_lines(cli, tmp_path):
    archive = bytearray(zipped({"a.csv": b"time,ws\n" * 600_000}, zipfile.ZIP_DEFLATED))
    at = archive.rindex(b"PK\1\2") + 24
    archive[at : at + 4] = (3 << 30).to_bytes(4, "little")
    assert "2 GB" in cli("station", write(tmp_path / "a.zip", bytes(archive)), fails=True).err
    assert "million characters" in cli("station", write(tmp_path / "a.csv", "x" * 2_000_000), fails=True).err


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("folder", "row"), [*(("stations", row) for row in range(29)), *(("more_stations", row) for row in range(9))]
)
def test_real_files(folder, row):
    expected = read_csv(real_data(folder) / "expected.tsv", delimiter="\t")[row]
    words = shlex.split(expected["options"])
    given = {flag.strip("-").replace("-", "_"): value for flag, value in zip(words[::2], words[1::2])}
    if "height" in given:
        given["height"] = float(given["height"])
    job = StationJob.of(given)
    source = file_source(real_data(folder) / expected["file"], job.reading, False)
    result = job.run(source, Progress(on_warning=print))
    seconds, speeds = result.station.seconds, result.station.speeds
    assert (len(speeds), as_stamp(seconds[0]), as_stamp(seconds[-1])) == (
        int(expected["records"]),
        expected["first"],
        expected["last"],
    )
    assert speeds.max() == pytest.approx(float(expected["largest"]), abs=0.006)
    assert speeds.mean() == pytest.approx(float(expected["unweighted_mean"]), abs=0.0006)
    if folder == "stations":
        assert not re.search("assumed|general table|could not tell", " ".join(result.notes + result.warnings()))


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("stations/ndbc_44013.supl", [], "highest"),
        ("stations/met_eireann_monthly.csv", [], "monthly"),
        ("stations/eccc_daily.csv", [], "gust"),
        ("stations/kma_daily.csv", [], "--encoding"),
        ("more_stations/no_year.csv", ["--time-variable", "month,day,hour"], "no year"),
        ("more_stations/sam_wind.srw", [], "no times at all"),
        ("more_stations/cds_u100_v10.csv", ["--speed-variable", "u100,v10"], "at 100 m, but 'v10' at 10 m"),
        ("more_stations/frost_long.csv", ["--speed-variable", "value"], "--where elementId=wind_speed"),
    ],
)
def test_real_files_that_are_refused_say_why(cli, name, flags, message):
    assert message in cli("station", real_data(name), *flags, fails=True).err


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("aemet_daily.csv", [], "Gust: Racha"),
        ("aemet_daily.csv", [], "not degrees, and there is no wind rose"),
        ("davis_downld08.txt", [], "Gust: Hi Speed"),
        ("visual_crossing.csv", [], "usually in km/h or mph"),
        ("triton_sodar.csv", ["--height", 200], "Warning: The column 'Quality (Station Height 200m)'"),
        ("tutiempo.csv", ["--speed-variable", "v", "--time-variable", "day"], "Records: 155"),
    ],
)
def test_what_is_said_of_real_files(cli, name, flags, said):
    assert said in cli("station", real_data("more_stations") / name, *flags).err
