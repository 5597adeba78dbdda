"""Our parsers as functions of bytes. Each may refuse its input with our own error, and with no other."""

import io
import math
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from p2148 import P2148Error
from p2148.p2148_plugin.basics import times, typed
from p2148.p2148_plugin.files.grib.frames import grid_definitions
from p2148.p2148_plugin.files.netcdf.classic import expected_length
from p2148.p2148_plugin.files.tables import geojson
from p2148.p2148_plugin.files.tables.sites import SiteFile, TableOptions
from p2148.p2148_plugin.maps.archive.members import Archive
from p2148.p2148_plugin.maps.archive.text import parse_map
from p2148.p2148_plugin.maps.probabilities import parse_probabilities
from p2148.p2148_plugin.maps.sets.manifest import Manifest
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from p2148.p2148_plugin.observations.sources.stations.ndbc import is_ndbc, read_ndbc
from p2148.p2148_plugin.observations.sources.table import read_table

from .files import zipped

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
    assert all(len(site.values) == len(file.header) for site in file)


def _geojson(content):
    list(SiteFile(_file("sites.geojson", content), TableOptions()))
    geojson.read_outlines(_file("sites.geojson", content))


def _series(content):
    path = _file("series.txt", content)
    for found in [read_ndbc(path, ReadOptions())] if is_ndbc(content[:512]) else read_table(path, ReadOptions(), False):
        assert len(found.seconds) == len(found.speeds)


def _archive(content):
    with Archive(_file("maps.zip", content)):
        pass


def _frames(content):
    with suppress(OSError):
        expected_length(io.BytesIO(content))
    with suppress(OSError):
        grid_definitions(_file("wind.grib", content))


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
    "archive": (
        _archive,
        [zipped({"a.zip": zipped({"W_1.txt": b"1"}), "p2148-source.json": b'{"kind":"a","label":"b"}'})],
    ),
    "manifest": (
        lambda content: Manifest.read(_file("mapset.json", content).parent),
        [b'{"format":1,"levels":[1],"files":{}}'],
    ),
    "frames": (_frames, [b"CDF\1" + bytes(28), b"GRIB\0\0\x14\1" + bytes(8) + b"7777"]),
}


def survives(name, content):
    with suppress(P2148Error):
        TARGETS[name][0](content)
