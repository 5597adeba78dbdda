"""Files of sites that other programs exchange: KML, KMZ, GPX, and a zip with one file of sites in it."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from ....basics.errors import InputError
from ....basics.progress import Progress
from ...backends import backend_of
from ...inputs import split_layer, unreadable
from ...raster.types import WGS84
from ...unpacking import InputFile, unpacked
from ..layers import read_layer
from ..table import no_such_column
from ..types import Layer

EXCHANGE_SUFFIXES = (".kml", ".gpx")
_PACKED_SUFFIXES = (".shp", ".gpkg", ".kml", ".gpx", ".geojson", ".csv")  # in order of preference
_STYLING = ("tessellate", "extrude", "visibility", "altitudemode", "draworder", "icon")


def out_of_zip(path: Path, scratch: ExitStack) -> InputFile:
    """The file itself, unless it is a zip."""
    file, (whole, member) = InputFile(path, str(path)), split_layer(path)
    if whole.suffix.lower() not in (".zip", ".kmz"):
        return file
    folder = Path(scratch.enter_context(tempfile.TemporaryDirectory(prefix="p2148-")))
    members = list(unpacked(InputFile(whole, str(whole)), _PACKED_SUFFIXES, folder, Progress()))
    named = [each for each in members if member in ("", Path(each.label).stem)]
    by_kind = ([each for each in named if each.path.suffix.lower() == suffix] for suffix in _PACKED_SUFFIXES)
    found = next(filter(None, by_kind), [])
    if not found:
        raise InputError("{path} holds no files that end in {endings}.", path=path, endings=", ".join(_PACKED_SUFFIXES))
    if len(found) > 1:
        raise several_layers([f"{whole}|layername={Path(each.label).stem}" for each in found])
    return found[0]


def several_layers(labels: Sequence[str]) -> InputError:
    names = ", ".join(f"'{label}'" for label in labels)
    return InputError("The file has several layers of sites. Give one of these names: {names}", names=names)


def merged_layer(file: InputFile, zones: bool) -> Layer:
    """All of a KML file's folders. Of a GPX file, the routes and tracks, or else the waypoints."""
    path, chosen = split_layer(file.path)
    try:
        names = backend_of("tables").layer_names(path)
        if chosen and chosen not in names:
            raise no_such_column(chosen, names)
        choices = [[chosen] if chosen else names]
        if path.suffix.lower() == ".gpx" and not chosen:
            choices = [["routes", "tracks"]] if zones else [["waypoints"], ["route_points", "track_points"]]
        filled = ([layer for name in choice if (layer := read_layer(path, name)).rows] for choice in choices)
        layers = next(filter(None, filled), [])
    except OSError as error:
        raise unreadable(file.label, error) from error
    records = [dict(zip(layer.header, row)) for layer in layers for row in layer.rows]
    kinds = {name: kind for layer in layers for name, kind in zip(layer.header, layer.kinds)}
    header = [
        name
        for name in kinds
        if name.lower() not in _STYLING and any(record.get(name) not in (None, "") for record in records)
    ]
    rows = [[record.get(name) for name in header] for record in records]
    geometries = [wkb for layer in layers for wkb in layer.geometries or [None] * len(layer.rows)]
    return Layer(path.stem, header, rows, geometries, WGS84, [kinds[name] for name in header])
