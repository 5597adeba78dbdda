"""Reading the placemarks of KML (OGC 07-147r2).

GDAL is not used: it drops addresses and folders, renames fields, and gives each field one type for all schemas.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder  # nosec B405
from xml.parsers import expat

from ....basics.errors import InputError
from ....basics.i18n import tr, translatable
from ....basics.progress import Tally
from ...decoding import Json, marked_encoding
from ...inputs import open_bytes, split_layer, unreadable
from ...unpacking import InputFile
from ..columns import unused_name
from ..kinds import inferred_kind
from ..shapes import from_json, members_of
from ..table import no_such_column

# The fields that come before a placemark's own data, under GDAL's names, and the elements that fill them.
_LEADING_FIELDS = {
    "Name": "name",
    "description": "description",
    "timestamp": "TimeStamp/when",
    "begin": "TimeSpan/begin",
    "end": "TimeSpan/end",
}
_TIME_FIELDS = ("timestamp", "begin", "end")
_CONTAINERS = ("kml", "Document", "Folder")
_COLLECTIONS = ("MultiGeometry", "MultiTrack", "MultiPoint", "MultiLineString", "MultiPolygon")  # three are not KML's
_GEOMETRIES = ("Point", "LineString", "LinearRing", "Polygon", "Track", "Model", *_COLLECTIONS)
_TRUTH = {"1": True, "true": True, "0": False, "false": False}
_DEEPEST = 100  # elements within elements
_LINKED = translatable(
    "{count} [network link was|network links were] not followed. To use the places behind a link, save them in the "
    "file itself."
)


class Placemarks(NamedTuple):
    header: list[str]
    kinds: list[str]
    rows: list[list[object]]
    shapes: list[Json]
    damaged: int  # geometries that could not be read


class _Placemark(NamedTuple):
    element: Element
    folders: tuple[str, ...]  # the names of those round it, the outermost first
    layer: str  # the name of the folder or the document that holds it, by which QGIS lists it


class _Field(NamedTuple):
    name: str
    kind: str
    values: list[object]


def read_placemarks(file: InputFile, encoding: str | None, faults: Tally) -> Placemarks:
    """Read the placemarks of all folders, or of the one that is chosen as a layer."""
    path, chosen = split_layer(file.path)
    root = _parsed(_decoded(path, file.label, encoding), file.label)
    placemarks = list(_placemarks_in(root, folders=(), layer=path.stem))
    faults.add(_LINKED, len(root.findall(".//NetworkLink")))
    if chosen:
        layers = list(dict.fromkeys(placemark.layer for placemark in placemarks))
        if chosen not in layers:
            raise no_such_column(chosen, layers)
        placemarks = [placemark for placemark in placemarks if placemark.layer == chosen]

    fields = _fields(root, placemarks)
    drawn = [_geometry_in(placemark.element) for placemark in placemarks]
    shapes = [None if element is None else _geometry(element) for element in drawn]
    return Placemarks(
        header=[field.name for field in fields],
        kinds=[field.kind for field in fields],
        rows=[[field.values[number] for field in fields] for number in range(len(placemarks))],
        shapes=shapes,
        damaged=sum(element is not None and shape is None for element, shape in zip(drawn, shapes)),
    )


def _decoded(path: Path, label: str, given: str | None) -> str:
    """Decode the file by the user's encoding, or else by its own mark or declaration, or else as UTF-8."""
    with open_bytes(path) as stream:
        content = stream.read()
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""", content)
    encoding = given or marked_encoding(content) or (declared[1].decode() if declared else "utf-8")
    try:
        return content.decode(encoding)
    except (UnicodeError, LookupError) as error:
        raise InputError(
            "{path} cannot be read as {encoding}. Give its code page, as in --encoding cp1252 or --encoding gbk.",
            path=label,
            encoding=encoding,
        ) from error


def _parsed(text: str, label: str) -> Element:
    """Parse XML, dropping the prefixes of namespaces, which many files never declare."""
    builder = TreeBuilder()
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            raise expat.ExpatError(tr("its elements are nested too deeply"))
        builder.start(name.rpartition(":")[2], attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(name.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise expat.ExpatError(tr("it declares XML entities"))  # which could fill the memory

    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(text.strip("\ufeff\0 \t\r\n").encode(errors="replace"), True)
        root = builder.close()
        if root.tag not in (*_CONTAINERS, "Placemark"):
            raise expat.ExpatError(tr("it is not KML"))
    except expat.ExpatError as error:
        raise unreadable(label, error) from error
    return root


def _placemarks_in(element: Element, folders: tuple[str, ...], layer: str) -> Iterator[_Placemark]:
    if element.tag == "Placemark":
        yield _Placemark(element, folders, layer)
    elif element.tag in _CONTAINERS:
        name = _text(element, "name")
        if element.tag == "Folder" and name:
            folders = (*folders, name)
        for child in element:
            yield from _placemarks_in(child, folders, name or layer)


def _text(element: Element, path: str) -> str:
    found = element.find(path)
    return "" if found is None else "".join(found.itertext()).strip()


def _fields(root: Element, placemarks: list[_Placemark]) -> list[_Field]:
    """Return KML's own fields that some placemark fills, and all of the user's."""
    elements = [placemark.element for placemark in placemarks]
    leading = {"id": [element.get("id", "") for element in elements]}
    for name, path in _LEADING_FIELDS.items():
        leading[name] = [_text(element, path) for element in elements]
    trailing = {
        "snippet": [_text(element, "Snippet") or _text(element, "snippet") for element in elements],
        "address": [_text(element, "address") for element in elements],
        "phoneNumber": [_text(element, "phoneNumber") for element in elements],
        "folder": ["/".join(placemark.folders) for placemark in placemarks],
    }
    users = list(_users_fields(root, elements))
    return [*_standard_fields(leading, users), *users, *_standard_fields(trailing, users)]


def _standard_fields(columns: dict[str, list[str]], users: list[_Field]) -> Iterator[_Field]:
    """Yield those that are filled. One that has the name of a user's field gets a number, unless it only repeats it."""
    taken = {field.name.lower(): field.values for field in users}
    for name, texts in columns.items():
        values: list[object] = [text or None for text in texts]
        if any(texts) and values != taken.get(name.lower()):
            kind = inferred_kind(values, dates=name in _TIME_FIELDS)
            yield _Field(unused_name(name, taken), kind, values)


def _users_fields(root: Element, placemarks: list[Element]) -> Iterator[_Field]:
    declared_types: dict[str, set[str]] = {}
    for declaration in root.iter("SimpleField"):
        declared_types.setdefault(declaration.get("name", ""), set()).add(declaration.get("type", "string"))
    records = [_extended_data(placemark) for placemark in placemarks]
    used = dict.fromkeys(name for record in records for name in record)
    for name in dict.fromkeys([*declared_types, *used]):
        if name and name in used:
            texts = [record.get(name) or None for record in records]
            yield _typed_field(name, texts, declared_types.get(name, {"string"}))


def _extended_data(placemark: Element) -> dict[str, str]:
    record = {}
    for data in placemark.iterfind("ExtendedData/*"):
        if data.tag == "Data":
            record[data.get("name", "")] = _text(data, "value")
        elif data.tag == "SchemaData":
            record.update((each.get("name", ""), _text(each, ".")) for each in data.iterfind("SimpleData"))
        else:  # of the user's own namespace
            record[data.tag] = _text(data, ".")
    return record


def _typed_field(name: str, texts: list[str | None], types: set[str]) -> _Field:
    """Give a field its schemas' type, if they agree on it and all its values fit. Otherwise it stays text."""
    filled = [text for text in texts if text is not None]
    whole_types = {"int", "uint", "short", "ushort"}
    if types <= whole_types and all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text) for text in filled):
        values: list[object] = [None if text is None else int(text) for text in texts]
        fits_32_bits = all(abs(int(text)) < 2**31 for text in filled)
        return _Field(name, "int32" if fits_32_bits else "int", values)
    if types <= {*whole_types, "float", "double"} and all(map(_is_a_float, filled)):
        return _Field(name, "real", [None if text is None else float(text) for text in texts])
    if types == {"bool"} and all(text.lower() in _TRUTH for text in filled):
        return _Field(name, "bool", [None if text is None else _TRUTH[text.lower()] for text in texts])
    return _Field(name, "text", list(texts))


def _is_a_float(text: str) -> bool:
    """Tell whether a float keeps all of a text. It would lose the zeros of 007, and the end of a long whole number."""
    is_a_number = re.fullmatch(r"-?((0|[1-9][0-9]{0,14})(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?", text)
    return bool(is_a_number) and math.isfinite(float(text))


def _geometry_in(placemark: Element) -> Element | None:
    return next((child for child in placemark if child.tag in _GEOMETRIES), None)


def _geometry(element: Element) -> Json:
    """Return a sound geometry, or None if it or any part of it is damaged."""
    if element.tag in _COLLECTIONS:
        return _collected([_geometry(child) for child in element if child.tag in _GEOMETRIES])
    if element.tag == "Polygon":
        rings = [*element.iterfind("outerBoundaryIs/LinearRing"), *element.iterfind("innerBoundaryIs/LinearRing")]
        return from_json({"type": "Polygon", "coordinates": [_positions(ring) for ring in rings]})
    positions = _positions(element)
    if element.tag in ("Point", "Model"):
        return from_json({"type": "Point", "coordinates": positions[0] if len(positions) == 1 else None})
    return from_json({"type": "LineString", "coordinates": positions})


def _positions(element: Element) -> list[list[str]]:
    """Return the longitude, the latitude and any height of each vertex."""
    if element.tag == "Track":
        return [_text(coord, ".").split() for coord in element.iterfind("coord")]
    if element.tag == "Model":
        return [[_text(element, f"Location/{name}") for name in ("longitude", "latitude", "altitude")]]
    text = " ".join(_text(element, "coordinates").split())
    vertices = text.replace(" ,", ",").replace(", ", ",").split()
    return [vertex.rstrip(",").split(",") for vertex in vertices]


def _collected(parts: list[Json]) -> Json:
    """Make one geometry of several: a multiple one if they are of a kind, and else a collection."""
    if not parts or any(part is None for part in parts):
        return None
    members = [member for part in parts for member in members_of(part)]
    kinds = {member["type"] for member in members}
    if len(kinds) == 1 and kinds <= {"Point", "LineString", "Polygon"}:
        return {"type": "Multi" + kinds.pop(), "coordinates": [member["coordinates"] for member in members]}
    return {"type": "GeometryCollection", "geometries": members}
