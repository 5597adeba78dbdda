"""A gust that its producer has flagged, forecast or measured too briefly is dropped alone. Its record stays."""

import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.station.job import StationJob
from support.files import write

TIMES = [datetime(2020, 1, 1) + timedelta(hours=3 * n) for n in range(40)]
# A header; a row; the cell of a good gust and those of bad ones; and the file's unit, as a multiple of m/s.
PRODUCERS = {
    "ghcnh": (
        "Station_ID,DATE,wind_speed,wind_speed_Quality_Code,wind_gust,wind_gust_Quality_Code,wind_gust_Source_Code",
        "A,{time},{speed},1,{gust},{mark}",
        ["U,313", "3,313", "U,220", "5,220", "o,343"],
        1,
    ),
    "meteo-france": ("POSTE,DATE,FF,QFF,FXI,QFXI", "1,{time:%Y%m%d%H},{speed},1,{gust},{mark}", ["1", "2", "2.0"], 1),
    "meteostat": (
        "time,wspd,wspd_source,wpgt,wpgt_source",
        "{time},{speed},metar,{gust},{mark}",
        ["isd_lite metar", "dwd_mosmix", "metar metno_forecast", "dwd_mosmix dwd_poi"],
        3.6,
    ),
    "synop": ("numer_sta,date,ff,rafper,per", "1,{time:%Y%m%d%H%M%S},{speed},{gust},{mark}", ["-180", "-10", "-60"], 1),
}


def studied(path, **options):
    job = StationJob.of(options)
    return job.run(file_source(path, job.reading, False), Progress(on_warning=print))


def records(tmp_path, producer):
    """Winds of 5 m/s with gusts of 8, but for a few false gusts of 50 that are marked."""
    header, row, (good, *bad), unit = PRODUCERS[producer]
    marks = bad + [good] * (len(TIMES) - len(bad))
    gusts = [50] * len(bad) + [8] * (len(TIMES) - len(bad))
    rows = [row.format(time=t, speed=5 * unit, gust=g * unit, mark=m) for t, g, m in zip(TIMES, gusts, marks)]
    return write(tmp_path / "a.csv", "\n".join([header, *rows]) + "\n"), len(bad)


@pytest.mark.parametrize("producer", PRODUCERS)
def test_a_marked_gust_is_dropped_and_counted(tmp_path, producer):
    path, bad = records(tmp_path, producer)
    result = studied(path)
    np.testing.assert_allclose(result.station.record.gusts.speeds, [5] * bad + [8] * (len(TIMES) - bad))
    assert result.station.record.gusts.is_reported.sum() == len(TIMES) - bad
    assert sum(map(int, re.findall(r"(\d+) gusts? (?:was|were|is|are)", " ".join(result.warnings())))) == bad


def test_a_gusts_flag_can_be_turned_off_and_follows_it_when_it_is_the_speed(tmp_path):
    path, bad = records(tmp_path, "ghcnh")
    assert studied(path, use_flags=False).station.record.gusts.speeds.max() == 50
    as_speeds = studied(path, speed_variable="wind_gust")
    assert as_speeds.speeds.tolist() == [8] * (len(TIMES) - bad)
    assert as_speeds.guesses[0].is_gust


def test_midas_rows_are_labelled_by_their_own_averaging_time(tmp_path):
    rows = [f"{time},1,10" for time in TIMES] + [f"{time},24,4" for time in TIMES[::8]]
    path = write(tmp_path / "a.csv", "\n".join(["ob_end_time,ob_hour_count,mean_wind_speed", *rows]) + "\n")
    hourly, daily = studied(path), studied(path, where="ob_hour_count=24")
    assert (hourly.guesses[0].averaging.value, len(hourly.speeds)) == (3600, 40)
    assert "5 rows are means over another time" in " ".join(hourly.warnings())
    assert (daily.guesses[0].averaging.value, len(daily.speeds)) == (86400, 5)
