"""Our parsers as functions of bytes. Each may refuse its input with our own error, and with no other."""

import gzip
import io
import math
import tempfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np

from p2148 import P2148Error
from p2148.p2148_plugin.basics import times, typed
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.files.grib.fields import read_fields
from p2148.p2148_plugin.files.grib.values import read_rows
from p2148.p2148_plugin.files.netcdf.classic import expected_length
from p2148.p2148_plugin.files.netcdf.types import Variable
from p2148.p2148_plugin.files.tables import geojson
from p2148.p2148_plugin.files.tables.sites.batch import TableOptions
from p2148.p2148_plugin.files.tables.sites.site_file import SiteFile
from p2148.p2148_plugin.maps.archive.members import Archive
from p2148.p2148_plugin.maps.archive.text import parse_map
from p2148.p2148_plugin.maps.probabilities import parse_probabilities
from p2148.p2148_plugin.maps.sets.manifest import Manifest
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from p2148.p2148_plugin.observations.station.grouping import sort_stations
from p2148.p2148_plugin.winds.calendars import decoded_times
from p2148.p2148_plugin.winds.flags import meanings_of

from .files import zipped
from .grib import message
from .producers import SAMPLES

_scratch = tempfile.TemporaryDirectory()


def _file(name, content):
    path = Path(_scratch.name) / name
    path.write_bytes(content)
    return path


def _map(content):
    values = parse_map(content, "W_1.txt", (2, 3))
    assert values.shape == (2, 3)
    assert np.all((values >= 0) & (values < 99))


def _probabilities(content):
    assert all(0.01 <= p <= 99 for p in parse_probabilities(content.decode(errors="replace")))


def _words(content):
    text = content.decode(errors="replace")
    assert not math.isinf(typed.parse_coordinate(text, "lat") + times.parse_time(text, "dmy"))
    times.settled_order([text])
    with suppress(P2148Error):
        typed.parse_selection(text, 12, cyclic=True)
    typed.parse_place(text)


def _sites(content):
    file = SiteFile(_file("sites.csv", content), TableOptions())
    assert all(len(row) == len(file.header) for sites in file.batches() for row in sites.rows)


def _geojson(content):
    list(SiteFile(_file("sites.geojson", content), TableOptions()).batches())
    geojson.read_outlines(_file("sites.geojson", content))


def _series(content):
    source = file_source(_file("series.txt", content), ReadOptions(), scattered=False)
    for station in sort_stations(source, Progress(on_warning=print)):
        assert all(len(found.seconds) == len(found.speeds) for found in station.parts)


def _attributes(content):
    text = content.decode(errors="replace")
    with suppress(ValueError):
        decoded_times(np.array([0.0, 1e7]), *text.partition("|")[::2])
    flag = Variable("flag", {}, {}, {"comment": text, "flag_meanings": text[40:], "flag_masks": text}, print)
    assert all(meaning.marks(np.arange(4)).shape == (4,) for meaning in meanings_of(flag))


def _archive(content):
    with Archive(_file("maps.zip", content)):
        pass


def _frames(content):
    with suppress(OSError):
        expected_length(io.BytesIO(content))
    with suppress(OSError), (path := _file("wind.grib", content)).open("rb") as file:
        for found in read_fields(path):
            if found.place.data and 0 < found.lattice.rows * found.lattice.columns < 1e6:
                read_rows(file, found.place, found.lattice, slice(0, found.lattice.rows))


# Each parser, and inputs to start from.
TARGETS = {
    "map": (
        _map,
        [b"1.25 2.00 13.75\r\n4.00 5.50 6.00\r\n", b"Title 1\n1,5;2;3e0\n4;5;6", "1 2 3\n4 5 6".encode("utf-16")],
    ),
    "probabilities": (_probabilities, [b"0.01, 1 %, 5e1", "0,1; ０，５".encode()]),
    "words": (
        _words,
        ["51°30'15\"N, 0d7m30s W".encode(), b"2020-01-31T13:00:00+01:00", b"3 Feb 2020 1:05 pm", b"11-2"],
    ),
    "sites": (_sites, [b'Title\nname;lat;lon;\n"a";51,5;-0,1;\n', "lat\tlon\n1\t2".encode("utf-16"), b"x y\n1 2\n"]),
    "geojson": (
        _geojson,
        [b'{"type":"Feature","properties":{"a":1},"geometry":{"type":"Polygon","coordinates":[[[1,2],[3,4]]]}}'],
    ),
    "series": (
        _series,
        [b"#YY MM DD hh mm WD WSPD GST\n01 02 03 04 05 6 7.0 8\n", b"date,time,u,v\n13/1/2020,10:00,1,2\n"],
    ),
    "producers": (_series, [sample.text.encode() for sample in SAMPLES.values()]),
    "packed": (_series, [zipped({"a.csv": b"time,ws\n2020-01-01,1\n"}), gzip.compress(b"time,ws\n43831.5,1\n")]),
    "attributes": (_attributes, [b"hours since 1-1-1 0:00 +1|360_day", b"1:Rain;2:over ice;4:x"]),
    "archive": (
        _archive,
        [zipped({"a.zip": zipped({"W_1.txt": b"1"}), "p2148-source.json": b'{"kind":"a","label":"b"}'})],
    ),
    "manifest": (
        lambda content: Manifest.read(_file("mapset.json", content).parent),
        [b'{"format":1,"levels":[1],"files":{}}'],
    ),
    "frames": (
        _frames,
        [
            b"CDF\1" + bytes(28),
            b"GRIB\0\0\x14\1" + bytes(8) + b"7777",
            message(165, datetime(2001, 1, 1), np.ones((2, 3)), 5, 5, 1),
        ],
    ),
}


def survives(name, content):
    with suppress(P2148Error):
        TARGETS[name][0](content)
