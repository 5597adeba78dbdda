"""Files of sites that other programs exchange: GPX, and a zip or a KMZ with one file of sites in it."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from ....basics.errors import InputError
from ....basics.i18n import translatable
from ....basics.progress import Progress, Tally
from ...inputs import open_bytes, split_layer, unreadable
from ...raster.types import WGS84
from ...unpacking import InputFile, unpacked
from ..layers import layer_names, read_layer
from ..types import Layer

_PACKED_SUFFIXES = (".shp", ".gpkg", ".kml", ".gpx", ".geojson", ".csv")  # in order of preference
_VERTEX_WITH_DATA = re.compile(rb"<(?:rtept|trkpt)\b[^<>/]*>\s*<\w")
_TAG_WITH_ZEROS = re.compile(rb"<(\w+:\w+)>\s*0\d+\s*<")
_NO_ZEROS = translatable("The field {name} was read as numbers, without their leading zeros.")
_ONLY_LINES = translatable(
    "Routes and tracks are read as lines, without the heights, times and names of their points. 'p2148 sample' keeps "
    "those, given the layer route_points or track_points."
)


def out_of_zip(path: Path, scratch: ExitStack) -> InputFile:
    """Return the file of sites in a zip, unpacked for as long as `scratch` lasts. Return any other file as it is."""
    archive, chosen = split_layer(path)
    if archive.suffix.lower() not in (".zip", ".kmz"):
        return InputFile(path, str(path))
    folder = Path(scratch.enter_context(tempfile.TemporaryDirectory(prefix="p2148-")))
    members = list(unpacked(InputFile(archive, str(archive)), _PACKED_SUFFIXES, folder, Progress()))
    if chosen:
        members = [member for member in members if Path(member.label).stem == chosen]
    for suffix in _PACKED_SUFFIXES:
        found = [member for member in members if member.path.suffix.lower() == suffix]
        if len(found) > 1:
            raise several_layers([f"{archive}|layername={Path(member.label).stem}" for member in found])
        if found:
            return found[0]
    raise InputError("{path} holds no files that end in {endings}.", path=path, endings=", ".join(_PACKED_SUFFIXES))


def several_layers(labels: Sequence[str]) -> InputError:
    names = ", ".join(f"'{label}'" for label in labels)
    return InputError("The file has several layers of sites. Give one of these names: {names}", names=names)


def read_gpx(file: InputFile, zones: bool, faults: Tally) -> Layer:
    """Read a GPX file's routes and tracks if `zones`, and else its waypoints, or failing those its lines' points."""
    path, chosen = split_layer(file.path)
    try:
        layers = _filled_layers(path, layer_names(path, chosen)) if chosen else _gpx_layers(path, zones)
    except OSError as error:
        raise unreadable(file.label, error) from error
    merged = _merged(path.stem, layers)
    with open_bytes(path) as stream:
        content = stream.read()
    if any(layer.name in ("routes", "tracks") for layer in layers):
        faults.add(_ONLY_LINES, bool(_VERTEX_WITH_DATA.search(content)))
    for name in _fields_without_zeros(merged, content):
        faults.add(_NO_ZEROS, name=name)
    return merged


def _fields_without_zeros(layer: Layer, content: bytes) -> list[str]:
    """Return the fields of extensions in which GDAL has read a text such as 007 as a number."""
    tags = {tag.decode() for tag in _TAG_WITH_ZEROS.findall(content)}
    names = {tag.removeprefix("ogr:").replace(":", "_") for tag in tags}
    return [name for name, kind in zip(layer.header, layer.kinds) if name in names and kind != "text"]


def _gpx_layers(path: Path, zones: bool) -> list[Layer]:
    if zones:
        return _filled_layers(path, ["routes", "tracks"])
    return _filled_layers(path, ["waypoints"]) or _filled_layers(path, ["route_points", "track_points"])


def _filled_layers(path: Path, names: Sequence[str]) -> list[Layer]:
    layers = [read_layer(path, name) for name in names]
    return [layer for layer in layers if layer.rows]


def _merged(name: str, layers: Sequence[Layer]) -> Layer:
    """Join layers by their fields' names, leaving out the fields that are empty."""
    records: list[dict[str, object]] = []
    geometries: list[bytes | None] = []
    kinds: dict[str, str] = {}
    for layer in layers:
        records += [dict(zip(layer.header, row)) for row in layer.rows]
        geometries += layer.geometries or [None] * len(layer.rows)
        kinds.update(zip(layer.header, layer.kinds))
    header = [field for field in kinds if _is_filled(field, records)]
    return Layer(
        name=name,
        header=header,
        rows=[[record.get(field) for field in header] for record in records],
        geometries=geometries,
        crs=WGS84,
        kinds=[kinds[field] for field in header],
    )


def _is_filled(field: str, records: Sequence[dict[str, object]]) -> bool:
    return any(record.get(field) not in (None, "") for record in records)
