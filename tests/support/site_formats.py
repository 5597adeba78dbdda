"""Writers and readers of site files that use neither the product nor GDAL, each from its format's specification.

A geometry is a `Shape`, whose parts are lists of rings, lines or single points, and those are lists of vertices.
"""

import csv
import json
import re
import sqlite3
import struct
import zipfile
from contextlib import closing
from datetime import date, datetime
from typing import NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

import openpyxl

KINDS = ["POINT", "LINESTRING", "POLYGON"]
PRJ = 'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],PRIMEM["Greenwich",0],'
PRJ += 'UNIT["Degree",0.0174532925199433]]'


class Shape(NamedTuple):
    kind: str  # one of KINDS
    is_multiple: bool
    dimensions: str  # "", "Z", "M" or "ZM"
    parts: list


class Features(NamedTuple):
    fields: list  # of name, kind and values
    wkts: list
    keys: tuple = (10, 25, 7000)

    @property
    def shapes(self):
        return [shape_of_wkt(wkt) for wkt in self.wkts]

    @property
    def names(self):
        return [name for name, _, _ in self.fields]

    @property
    def rows(self):
        return [[values[number] for _, _, values in self.fields] for number in range(len(self.wkts))]


def as_text(value):
    if isinstance(value, (bool, list, dict)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, bytes):
        return value.hex()
    return "" if value is None else str(value)


# Geometries


def shape_of_wkt(wkt):
    if not wkt:
        return None
    multi, kind, dimensions, body = re.fullmatch(r"(MULTI)?(\w+) ?(Z?M?) ?(\(.*\))", wkt).groups()
    in_brackets = re.sub(r"[^(),]*\d", lambda vertex: str(vertex[0].split()).replace("'", ""), body)
    nested = json.loads(in_brackets.replace("(", "[").replace(")", "]"))
    parts = nested if multi else [nested]
    return Shape(kind, bool(multi), dimensions, parts if kind == "POLYGON" else [[part] for part in parts])


def shape_of_json(geometry):
    if geometry is None:
        return None
    kind = geometry["type"].upper().removeprefix("MULTI")
    is_multiple = geometry["type"].startswith("Multi")
    parts = geometry["coordinates"] if is_multiple else [geometry["coordinates"]]
    for _ in range(2 - KINDS.index(kind)):
        parts = [[part] for part in parts]
    return Shape(kind, is_multiple, ["", "Z", "ZM"][len(parts[0][0][0]) - 2], parts)


def json_of(shape):
    if shape is None:
        return None
    parts = shape.parts
    for _ in range(2 - KINDS.index(shape.kind)):
        parts = [part[0] for part in parts]
    name = {"POINT": "Point", "LINESTRING": "LineString", "POLYGON": "Polygon"}[shape.kind]
    if shape.is_multiple:
        return {"type": "Multi" + name, "coordinates": parts}
    return {"type": name, "coordinates": parts[0]}


def doubles(numbers):
    return struct.pack(f"<{len(numbers)}d", *numbers)


def wkb_of(shape):
    code = KINDS.index(shape.kind) + 1 + 1000 * ["", "Z", "M", "ZM"].index(shape.dimensions)
    parts = []
    for part in shape.parts:
        body = struct.pack("<I", len(part)) if shape.kind == "POLYGON" else b""
        for line in part:
            body += b"" if shape.kind == "POINT" else struct.pack("<I", len(line))
            body += b"".join(map(doubles, line))
        parts.append(struct.pack("<BI", 1, code) + body)
    return struct.pack("<BII", 1, code + 3, len(parts)) + b"".join(parts) if shape.is_multiple else parts[0]


class Bytes:
    def __init__(self, content):
        self.rest = content

    def take(self, layout):
        values = struct.unpack_from(layout, self.rest)
        self.rest = self.rest[struct.calcsize(layout) :]
        return list(values)


def shape_of_wkb(stream):
    _, code = stream.take("<BI")
    dimensions = ["", "Z", "M", "ZM"][code // 1000]
    kind = KINDS[(code % 1000 - 1) % 3]
    if code % 1000 > 3:
        members = [shape_of_wkb(stream) for _ in range(stream.take("<I")[0])]
        return Shape(kind, True, dimensions, [member.parts[0] for member in members])
    lines = []
    for _ in range(stream.take("<I")[0] if kind == "POLYGON" else 1):
        count = 1 if kind == "POINT" else stream.take("<I")[0]
        lines.append([stream.take(f"<{2 + len(dimensions)}d") for _ in range(count)])
    return Shape(kind, False, dimensions, [lines])


# Tables. A geometry goes in a column of WKT.


def table_of(features):
    return [[*features.names, "WKT"], *([*row, wkt] for row, wkt in zip(features.rows, features.wkts))]


def read_table(rows):
    """Return a record and a shape for each row. The shape is in the column WKT, or else in lat and lon."""
    header, *body = rows
    records = [dict(zip(header, [*row, *[None] * len(header)])) for row in body]
    if "WKT" in header:
        return records, [shape_of_wkt(record["WKT"]) for record in records]
    axes = [name for name in ("lon", "lat", "z") if name in header]
    vertices = [[float(record[name]) for name in axes if record[name] not in (None, "")] for record in records]
    return records, [shape_of_json({"type": "Point", "coordinates": each} if each else None) for each in vertices]


def write_csv(path, features):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(map(as_text, row) for row in table_of(features))


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return read_table(list(csv.reader(file)))


def write_xlsx(path, features):
    book = openpyxl.Workbook()
    for row in table_of(features):
        book.active.append(row)
    for (_, kind, _), (_, *cells) in zip(features.fields, book.active.columns):
        for cell in (cell for cell in cells if cell.value is not None):
            if kind == "text":
                cell.data_type = "s"  # even =1+1
            elif kind in ("date", "datetime"):
                cell.value = (date if kind == "date" else datetime).fromisoformat(cell.value)
    book.save(path)


def read_xlsx(path):
    rows = list(openpyxl.load_workbook(path).active.rows)
    assert not [cell for row in rows for cell in row if cell.data_type == "f"]
    return read_table([[cell.value for cell in row] for row in rows])


ODS = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")}


def write_ods(path, features):
    def cell(value, kind):
        if value is None:
            return "<table:table-cell/>"
        typed = {
            "text": 'office:value-type="string"',
            "bool": f'office:value-type="boolean" office:boolean-value="{as_text(value)}"',
            "date": f'office:value-type="date" office:date-value="{value}"',
            "datetime": f'office:value-type="date" office:date-value="{value}"',
        }.get(kind, f'office:value-type="float" office:value="{value}"')
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in as_text(value).split("\n"))
        return f"<table:table-cell {typed}>{lines}</table:table-cell>"

    header, *body = table_of(features)
    kinds = [*(kind for _, kind, _ in features.fields), "text"]
    rows = ["".join(cell(name, "text") for name in header), *("".join(map(cell, row, kinds)) for row in body)]
    sheet = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{name}="{address}"' for name, address in ODS.items())
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<?xml version="1.0" encoding="UTF-8"?><office:document-content {spaces}><office:body><office:spreadsheet>'
            f'<table:table table:name="sites">{sheet}</table:table></office:spreadsheet></office:body>'
            "</office:document-content>",
        )


def read_ods(path):
    def value(cell):
        given = {name.rpartition("}")[2]: text for name, text in cell.items()}
        assert given.get("formula", "of:=TRUE()") in ("of:=TRUE()", "of:=FALSE()")  # as GDAL writes a Boolean
        if "date-value" in given:
            return datetime.fromisoformat(given["date-value"])
        if "value" in given:
            return json.loads(given["value"].lower())
        if "boolean-value" in given:
            return given["boolean-value"] == "true"
        return "\n".join("".join(line.itertext()) for line in cell) or None

    with zipfile.ZipFile(path) as archive:
        content = ElementTree.fromstring(archive.read("content.xml"))
    return read_table([list(map(value, row)) for row in content.iterfind(".//table:table-row", ODS)])


# GeoJSON (RFC 7946)


def write_geojson(path, features):
    listed = [
        {"type": "Feature", "id": key, "geometry": json_of(shape), "properties": dict(zip(features.names, row))}
        for key, shape, row in zip(features.keys, features.shapes, features.rows)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}), encoding="utf-8")


def read_geojson(path):
    features = json.loads(path.read_bytes())["features"]
    records = [{"id": feature.get("id"), **feature["properties"]} for feature in features]
    return records, [shape_of_json(feature["geometry"]) for feature in features]


# GeoPackage (OGC 12-128)

GEOPACKAGE = """
PRAGMA synchronous = OFF; PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name, srs_id INTEGER PRIMARY KEY, organization, organization_coordsys_id, definition, description);
CREATE TABLE gpkg_contents (
    table_name, data_type, identifier, description, last_change, min_x, min_y, max_x, max_y, srs_id);
CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m);
CREATE TABLE gpkg_data_columns (table_name, column_name, name, title, description, mime_type, constraint_name);
INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES ('sites', 'features', 'sites', 4326);
"""
SQL_TYPES = {"int": "INTEGER", "real": "REAL", "bool": "BOOLEAN", "json": "TEXT"}


def write_gpkg(path, features):
    drawn = list(filter(None, features.shapes))
    types = {("MULTI" if shape.is_multiple else "") + shape.kind for shape in drawn}
    declared = types.pop() if len(types) == 1 else "GEOMETRY"
    columns = "".join(f', "{name}" {SQL_TYPES.get(kind, kind.upper())}' for name, kind, _ in features.fields)
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(GEOPACKAGE)
        database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES ('WGS 84', 4326, 'EPSG', 4326, ?, '')", [PRJ])
        database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES ('sites', 'shape', ?, 4326, ?, ?)",
            [declared, "Z" in drawn[0].dimensions, "M" in drawn[0].dimensions],
        )
        database.execute(f"CREATE TABLE sites (id INTEGER PRIMARY KEY, shape {declared}{columns})")
        for name in (name for name, kind, _ in features.fields if kind == "json"):
            database.execute(
                "INSERT INTO gpkg_data_columns VALUES ('sites', ?, NULL, NULL, NULL, ?, NULL)", [name, JSON]
            )
        for key, shape, row in zip(features.keys, features.shapes, features.rows):
            blob = shape and b"GP\0\1" + struct.pack("<i", 4326) + wkb_of(shape)
            values = [key, blob, *(as_text(value) if isinstance(value, (list, dict)) else value for value in row)]
            database.execute(f"INSERT INTO sites VALUES ({', '.join('?' * len(values))})", values)


JSON = "application/json"


def read_gpkg(path):
    with closing(sqlite3.connect(path)) as database:
        table, column, has_z, has_m = database.execute(
            "SELECT table_name, column_name, z, m FROM gpkg_geometry_columns"
        ).fetchone()
        database.row_factory = sqlite3.Row
        records = list(map(dict, database.execute(f'SELECT * FROM "{table}"')))
    shapes = []
    for blob in (record.pop(column) for record in records):
        envelope = blob and [0, 32, 48, 48, 64][blob[3] >> 1 & 7]
        shapes.append(blob and shape_of_wkb(Bytes(blob[8 + envelope :])))
        assert not blob or ((has_z or "Z" not in shapes[-1].dimensions) and (has_m or "M" not in shapes[-1].dimensions))
    return records, shapes


# Shapefile (ESRI, 1998) and dBASE III

DBASE_TYPES = {"text": (b"C", 80, 0), "int": (b"N", 18, 0), "real": (b"N", 24, 15), "date": (b"D", 8, 0)}


def write_shp(path, features, encoding="utf-8", states_encoding=True, language_driver=0):
    drawn = list(filter(None, features.shapes))
    code = {"POINT": 8 if drawn[0].is_multiple else 1, "LINESTRING": 3, "POLYGON": 5}[drawn[0].kind]
    code += {"": 0, "Z": 10, "ZM": 10, "M": 20}[drawn[0].dimensions]
    records = index = b""
    for number, shape in enumerate(features.shapes, 1):
        content = struct.pack("<i", code) + shp_record(shape, code) if shape else bytes(4)
        index += struct.pack(">2i", 50 + len(records) // 2, len(content) // 2)
        records += struct.pack(">2i", number, len(content) // 2) + content
    for suffix, body in ((".shp", records), (".shx", index)):
        head = struct.pack(">7i", 9994, 0, 0, 0, 0, 0, 50 + len(body) // 2) + struct.pack("<2i", 1000, code)
        path.with_suffix(suffix).write_bytes(head + doubles([0, 50, 10, 60, 0, 99, 0, 999]) + body)
    path.with_suffix(".prj").write_text(PRJ, encoding="ascii")
    path.with_suffix(".dbf").write_bytes(dbase_table(features, encoding, language_driver))
    if states_encoding:
        path.with_suffix(".cpg").write_text(encoding.upper(), encoding="ascii")


def shp_record(shape, code):
    lines = [line for part in shape.parts for line in part]
    vertices = [vertex for line in lines for vertex in line]
    if code % 10 == 1:
        return doubles(vertices[0])
    x, y, *others = zip(*vertices)
    record = doubles([min(x), min(y), max(x), max(y)])
    if shape.kind == "POINT":
        record += struct.pack("<i", len(vertices))
    else:
        starts = [sum(map(len, lines[:number])) for number in range(len(lines))]
        record += struct.pack(f"<{2 + len(lines)}i", len(lines), len(vertices), *starts)
    record += b"".join(doubles(vertex[:2]) for vertex in vertices)
    return record + b"".join(doubles([min(axis), max(axis), *axis]) for axis in others)


def dbase_table(features, encoding, language_driver):
    layouts = [DBASE_TYPES[kind] for _, kind, _ in features.fields]
    sizes = (len(features.wkts), 33 + 32 * len(layouts), 1 + sum(width for _, width, _ in layouts))
    table = struct.pack("<4BIHH17xB2x", 3, 120, 1, 1, *sizes, language_driver)
    for name, layout in zip(features.names, layouts):
        table += struct.pack("<11sc4xBB14x", name.encode(encoding), *layout)
    table += b"\r"
    for row in features.rows:
        table += b" "
        for value, (letter, width, _) in zip(row, layouts):
            text = as_text(value).encode(encoding)
            table += (
                text.rjust(width)
                if letter == b"N"
                else text.replace(b"-", b"" if letter == b"D" else b"-").ljust(width)
            )
    return table + b"\x1a"


def read_shp(path):
    assert path.with_suffix(".cpg").read_text(encoding="ascii") == "UTF-8"
    table = Bytes(path.with_suffix(".dbf").read_bytes())
    count, head_size, _ = table.take("<4xIHH20x")
    fields = [table.take("<11sc4xB15x") for _ in range((head_size - 33) // 32)]
    table.take("x")
    records = []
    for _ in range(count):
        cells = table.take("x" + "".join(f"{width}s" for _, _, width in fields))
        records.append(
            {name.rstrip(b"\0").decode(): dbase_value(cell, kind) for (name, kind, _), cell in zip(fields, cells)}
        )
    stream = Bytes(path.read_bytes()[100:])
    return records, [shape_of_shp(Bytes(stream.take(f"{2 * stream.take('>2i')[1]}s")[0])) for _ in range(count)]


def dbase_value(cell, kind):
    text = cell.decode().strip()
    if not text.strip("*?") or (kind == b"D" and not int(text)):
        return None
    if kind == b"D":
        return f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if kind == b"L":
        return text == "T"
    if kind == b"N":
        return float(text) if "." in text else int(text)
    return text


def shape_of_shp(record):
    (code,) = record.take("<i")
    if not code:
        return None
    kind = {1: "POINT", 8: "POINT", 3: "LINESTRING", 5: "POLYGON"}[code % 10]
    starts, count = [0], 1
    if code % 10 == 8:
        (count,) = record.take("<32xi")
    elif kind != "POINT":
        line_count, count = record.take("<32x2i")
        starts = record.take(f"<{line_count}i")
    vertices = [record.take("<2d") for _ in range(count)]
    dimensions = ""
    for name in ["", "ZM", "M"][code // 10]:
        if record.rest:
            axis = record.take(f"<{count}d" if code % 10 == 1 else f"<16x{count}d")
            if axis[0] > -1e38:  # which is "no data"
                dimensions += name
                vertices = [[*vertex, value] for vertex, value in zip(vertices, axis)]
    parts = []
    for line in (vertices[start:stop] for start, stop in zip(starts, [*starts[1:], count])):
        is_a_hole = kind == "POLYGON" and sum((b[0] - a[0]) * (b[1] + a[1]) for a, b in zip(line, line[1:])) < 0
        if is_a_hole:
            parts[-1].append(line)
        else:
            parts.append([line])
    return Shape(kind, len(parts) > 1 or code % 10 == 8, dimensions, parts)


def write_zip(path, features):
    write_shp(path.with_suffix(".shp"), features)
    with zipfile.ZipFile(path, "w") as archive:
        for suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
            archive.write(path.with_suffix(suffix), f"sites{suffix}")


# KML and GPX, which the command only reads


def kml_of(features):
    def coordinates(line):
        return f"<coordinates>{' '.join(','.join(map(str, vertex)) for vertex in line)}</coordinates>"

    def geometry(shape):
        if shape.kind == "POLYGON":
            sides = ["outerBoundaryIs", *["innerBoundaryIs"] * 9]
            ring = "<{0}><LinearRing>{1}</LinearRing></{0}>".format
            parts = [f"<Polygon>{''.join(map(ring, sides, map(coordinates, part)))}</Polygon>" for part in shape.parts]
        else:
            tag = "Point" if shape.kind == "POINT" else "LineString"
            parts = [f"<{tag}>{coordinates(part[0])}</{tag}>" for part in shape.parts]
        return f"<MultiGeometry>{''.join(parts)}</MultiGeometry>" if shape.is_multiple else parts[0]

    types = {"text": "string", "real": "double", "int": "int", "bool": "bool"}
    schema = "".join(f'<SimpleField name="{name}" type="{types[kind]}"/>' for name, kind, _ in features.fields)
    body = f'<Schema id="s">{schema}</Schema>'
    for row, shape in zip(features.rows, features.shapes):
        filled = [(name, value) for name, value in zip(features.names, row) if value is not None]
        data = "".join(f"<SimpleData name={quoteattr(n)}>{escape(as_text(value))}</SimpleData>" for n, value in filled)
        body += f'<Placemark><ExtendedData><SchemaData schemaUrl="#s">{data}</SchemaData></ExtendedData>'
        body += f"{geometry(shape) if shape else ''}</Placemark>"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def write_kml(path, features):
    path.write_text(kml_of(features), encoding="utf-8")


def write_kmz(path, features):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("doc.kml", kml_of(features))


def write_gpx(path, features):
    """Write points as waypoints, single lines as routes and multiple lines as tracks. Fields need GPX's own names."""

    def point(tag, vertex, inside=""):
        height = "".join(f"<ele>{z}</ele>" for z in vertex[2:])
        return f'<{tag} lon="{vertex[0]}" lat="{vertex[1]}">{height}{inside}</{tag}>'

    body = ""
    for row, shape in zip(features.rows, features.shapes):
        inside = "".join(f"<{name}>{escape(value)}</{name}>" for name, value in zip(features.names, row) if value)
        lines = [part[0] for part in shape.parts]
        if shape.kind == "POINT":
            body += point("wpt", lines[0][0], inside)
        elif shape.is_multiple:
            segments = ("".join(point("trkpt", vertex) for vertex in line) for line in lines)
            body += f"<trk>{inside}{''.join(f'<trkseg>{segment}</trkseg>' for segment in segments)}</trk>"
        else:
            body += f"<rte>{inside}{''.join(point('rtept', vertex) for vertex in lines[0])}</rte>"
    head = '<gpx version="1.1" creator="test" xmlns="http://www.topografix.com/GPX/1/1">'
    path.write_text(f"{head}{body}</gpx>", encoding="utf-8")


WRITERS = {
    "csv": write_csv,
    "geojson": write_geojson,
    "gpkg": write_gpkg,
    "shp": write_shp,
    "zip": write_zip,
    "xlsx": write_xlsx,
    "ods": write_ods,
    "kml": write_kml,
    "kmz": write_kmz,
    "gpx": write_gpx,
}
READERS = {
    "csv": read_csv,
    "geojson": read_geojson,
    "gpkg": read_gpkg,
    "shp": read_shp,
    "xlsx": read_xlsx,
    "ods": read_ods,
}
