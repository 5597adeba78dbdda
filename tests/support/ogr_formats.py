"""Making a layer in any format, and reading one back, with OGR alone: the witness of what QGIS and we wrote."""

import json
import re
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree import ElementTree

from osgeo import gdal, ogr, osr

DRIVERS = {
    "geojson": "GeoJSON",
    "geojsonl": "GeoJSONSeq",
    "gpkg": "GPKG",
    "shp": "ESRI Shapefile",
    "csv": "CSV",
    "tab": "MapInfo File",
    "fgb": "FlatGeobuf",
    "kml": "LIBKML",
    "sqlite": "SQLite",
    "postgis": "PostgreSQL",
}
HAS_LIBKML = ogr.GetDriverByName("LIBKML") is not None
_OPTIONS = {
    "shp": ["ENCODING=UTF-8"],
    "csv": ["GEOMETRY=AS_WKT", "CREATE_CSVT=YES"],
    "tab": ["ENCODING=CP936"],
    "fgb": ["SPATIAL_INDEX=NO"],
    "postgis": ["LAUNDER=NO", "GEOMETRY_NAME=shape", "FID=pk", "SPATIAL_INDEX=NONE"],
    "gpkg": ["GEOMETRY_NAME=shape"],
    "sqlite": ["LAUNDER=NO"],
}
_TYPES = {
    "text": (ogr.OFTString, ogr.OFSTNone),
    "int": (ogr.OFTInteger64, ogr.OFSTNone),
    "small": (ogr.OFTInteger, ogr.OFSTNone),
    "real": (ogr.OFTReal, ogr.OFSTNone),
    "bool": (ogr.OFTInteger, ogr.OFSTBoolean),
    "date": (ogr.OFTDate, ogr.OFSTNone),
    "time": (ogr.OFTTime, ogr.OFSTNone),
    "datetime": (ogr.OFTDateTime, ogr.OFSTNone),
    "blob": (ogr.OFTBinary, ogr.OFSTNone),
    "json": (ogr.OFTString, ogr.OFSTJSON),
    "integers": (ogr.OFTIntegerList, ogr.OFSTNone),
    "texts": (ogr.OFTStringList, ogr.OFSTNone),
}
# The names and kinds that GDAL would take for a field, and then fail to write.
_LACKED = {
    "gpkg": ["TYPE"],
    "sqlite": ["TYPE"],
    "kml": ["TYPE", "visibility"],
    "tab": ["Höhe"],
    "postgis": ["TYPE"],
    "fgb": ["integers", "texts", "time"],
}


class Row(NamedTuple):
    values: dict
    geometry: object  # OGR's, or None if there is none or it is empty


@contextmanager
def quietly():
    """What a format cannot hold is left out of an input, whether GDAL says so or raises."""
    was_raising = ogr.GetUseExceptions()
    ogr.DontUseExceptions()
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    finally:
        gdal.PopErrorHandler()
        if was_raising:
            ogr.UseExceptions()


def write_layer(form, place, name, shapes, fields):
    """Write as much as the format takes of these WKT shapes and fields. A field is a name, a kind and its values."""
    geometries = [ogr.CreateGeometryFromWkt(wkt) if wkt else None for wkt in shapes]
    kinds = {geometry.GetGeometryType() for geometry in geometries if geometry}
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(4326)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    with quietly():
        if form == "postgis":
            dataset = gdal.OpenEx(place, gdal.OF_VECTOR | gdal.OF_UPDATE)
        else:
            dataset = gdal.GetDriverByName(DRIVERS[form]).Create(str(place), 0, 0, 0, gdal.GDT_Unknown)
        gdal.SetThreadLocalConfigOption("SHAPE_REWIND_ON_WRITE", "NO")  # GDAL 3.6 would fill a sloping polygon's holes
        layer = dataset.CreateLayer(name, crs, _declared(kinds, form), _OPTIONS.get(form, []))
        gdal.SetThreadLocalConfigOption("SHAPE_REWIND_ON_WRITE", None)
        made = []
        for field_name, kind, values in fields:
            if {field_name, kind} & set(_LACKED.get(form, ())):
                continue
            field = ogr.FieldDefn(field_name, _TYPES[kind][0])
            field.SetSubType(_TYPES[kind][1])
            if layer.CreateField(field) == ogr.OGRERR_NONE:
                made.append(values)
        first = layer.GetLayerDefn().GetFieldCount() - len(made)  # KML begins with fields of its own
        for number, geometry in enumerate(geometries):
            feature = ogr.Feature(layer.GetLayerDefn())
            for index, values in enumerate(made, first):
                _set(feature, index, values[number])
            feature.SetGeometry(geometry)
            layer.CreateFeature(feature)
        del feature, layer, dataset


def _declared(kinds, form):
    if len(kinds) == 1:
        return next(iter(kinds))
    several = max(kinds, key=ogr.GT_Flatten)
    if form == "shp":
        return several
    return ogr.GT_SetModifier(ogr.wkbUnknown, ogr.GT_HasZ(several), ogr.GT_HasM(several))


def _set(feature, index, value):
    if value is None:
        feature.SetFieldNull(index)
    elif isinstance(value, bytes):
        feature.SetFieldBinaryFromHexString(index, value.hex())
    elif isinstance(value, (list, dict)) and feature.GetFieldType(index) == ogr.OFTString:
        feature.SetField(index, json.dumps(value, ensure_ascii=False))
    elif isinstance(value, list):
        setter = feature.SetFieldStringList if isinstance(value[0], str) else feature.SetFieldIntegerList
        setter(index, value)
    else:
        feature.SetField(index, int(value) if isinstance(value, bool) else value)


def read_rows(place):
    if str(place).endswith(".kml") and not HAS_LIBKML:
        document = ElementTree.parse(place)
        names = [field.get("name") for field in document.iterfind(".//{*}SimpleField")]
        return [_placemark_row(placemark, names) for placemark in document.iterfind(".//{*}Placemark")]
    with quietly():
        options = ["HEADERS=FORCE"] if str(place).endswith((".xlsx", ".ods")) else []
        dataset = gdal.OpenEx(str(place), gdal.OF_VECTOR, open_options=options)
        assert dataset, f"{place} does not open"
        layer = dataset.GetLayer(0)
        return [_row(feature, layer) for feature in layer]


def read_table(place, name):
    """Read a table of PostGIS. OGR would take its column TYPE for its column type, so that is renamed meanwhile."""
    with quietly():
        dataset = gdal.OpenEx(place, gdal.OF_VECTOR | gdal.OF_UPDATE)
        dataset.ExecuteSQL(f'ALTER TABLE {name} RENAME "TYPE" TO in_capitals')
        layer = dataset.GetLayerByName(name)
        rows = [_row(feature, layer) for feature in layer]
    for row in rows:
        if "in_capitals" in row.values:
            row.values["TYPE"] = row.values.pop("in_capitals")
    return rows


def _placemark_row(placemark, names):
    """Read a feature of KML, whose attributes GDAL's other driver skips. One that is left out is NULL."""
    values = dict.fromkeys(names)
    values.update({data.get("name"): data.text for data in placemark.iterfind(".//{*}SimpleData")})

    def corners(element):
        text = element.find(".//{*}coordinates").text
        return "(" + ", ".join(vertex.replace(",", " ") for vertex in text.split()) + ")"

    parts = [f"POINT {corners(point)}" for point in placemark.iterfind(".//{*}Point")]
    parts += [f"LINESTRING {corners(line)}" for line in placemark.iterfind(".//{*}LineString") if _has_corners(line)]
    for polygon in filter(_has_corners, placemark.iterfind(".//{*}Polygon")):
        parts.append(f"POLYGON ({', '.join(map(corners, polygon.iterfind('.//{*}LinearRing')))})")
    return Row(values, ogr.CreateGeometryFromWkt(f"GEOMETRYCOLLECTION ({', '.join(parts)})") if parts else None)


def _has_corners(element):
    return bool((element.findtext(".//{*}coordinates") or "").strip())


def _row(feature, layer):
    values = {layer.GetFIDColumn(): feature.GetFID()} if layer.GetFIDColumn() else {}
    for index, field in enumerate(layer.schema):
        if not feature.IsFieldSetAndNotNull(index):
            values[field.GetName()] = None
        elif field.GetType() == ogr.OFTBinary:
            values[field.GetName()] = bytes(feature.GetFieldAsBinary(index))
        else:
            values[field.GetName()] = feature.GetField(index)
    geometry = feature.GetGeometryRef()
    if geometry is None and values.get("WKT"):  # in a workbook
        return Row(values, ogr.CreateGeometryFromWkt(values["WKT"]))
    return Row(values, geometry.Clone() if geometry and not geometry.IsEmpty() else None)


def vertices(geometry):
    """Return the sorted corners of each line or ring, as x, y, z and m. Formats differ on a ring's direction."""
    if geometry is None:
        return []
    if geometry.GetGeometryCount():
        return [line for part in geometry for line in vertices(part)]
    return [sorted({geometry.GetPointZM(index) for index in range(geometry.GetPointCount())})]


def meaning(value):
    """Return what a value says, however a format spells it."""
    if isinstance(value, bytes):
        return value.hex()
    if not isinstance(value, str):
        return value
    time = re.fullmatch(r"(?:(\d{4})[-/](\d\d)[-/](\d\d))?[T ]?(?:(\d\d:\d\d):([\d.]+))?(Z|[+-][\d:]+)?", value)
    if time and (time[1] or time[4]):
        day = [int(number or 1) for number in time.group(1, 2, 3)]
        moment = datetime(*day, *map(int, (time[4] or "0:0").split(":"))) + timedelta(seconds=float(time[5] or 0))
        if not time[6]:
            return moment
        offset = time[6].replace("Z", "+00").replace(":", "").ljust(5, "0")
        return moment.replace(tzinfo=datetime.strptime(offset, "%z").tzinfo)
    if value[:1] in ("{", "["):
        try:
            return json.loads(value)
        except ValueError:
            return value
    return value or None  # most formats cannot tell an empty text from NULL
