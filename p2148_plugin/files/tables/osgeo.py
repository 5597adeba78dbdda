"""Layers and sheets on `osgeo`, as QGIS ships it. Failures are OSError."""

from __future__ import annotations

import re
from itertools import repeat
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr, osr

from ..gdal_calls import gdal_errors, gdal_settings, present
from .types import KINDS, Layer, kind_of

_OGR_ZONE = re.compile(r":\d\d(?:\.\d+)?(?P<hours>[+-]\d\d)(?P<minutes>\d\d)?$")


def layer_names(path: Path) -> list[str]:
    with gdal_errors(strict=False):
        dataset = present(gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR))
        return [dataset.GetLayer(index).GetName() for index in range(dataset.GetLayerCount())]


def read(path: Path, name: str, has_header: bool, as_latin_1: bool = False) -> Layer:
    """Read one layer. `has_header` is for a sheet's first row, and `as_latin_1` is for a Shapefile."""
    headers = "FORCE" if has_header else "DISABLE"
    settings = {"OGR_XLSX_HEADERS": headers, "OGR_ODS_HEADERS": headers}
    settings["GPX_ELE_AS_25D"] = "NO"  # only the newest GDAL would copy the field ele into the geometry
    with gdal_settings(settings), gdal_errors():
        encoding = "ISO-8859-1" if as_latin_1 else _stated_encoding(path)
        options = [f"ENCODING={encoding}"] if encoding else []
        dataset = present(gdal.OpenEx(str(path), gdal.OF_VECTOR, open_options=options))
        return _read_features(present(dataset.GetLayerByName(name)))


def _stated_encoding(path: Path) -> str:
    """Return a Shapefile's own encoding. It must be passed to GDAL, whose decoding QGIS can switch off for all."""
    if path.suffix.lower() != ".shp":
        return ""
    dataset = present(gdal.OpenEx(str(path), gdal.OF_VECTOR))
    stated = dataset.GetLayer(0).GetMetadata("SHAPEFILE")
    return str(stated.get("ENCODING_FROM_CPG") or stated.get("ENCODING_FROM_LDID") or "")


def _read_features(source: Any) -> Layer:
    fields = source.schema
    kinds = [_kind_of_field(field) for field in fields]
    rows = []
    ids = []
    geometries = []
    for feature in source:
        rows.append([_value(feature, index, kind) for index, kind in enumerate(kinds)])
        ids.append(feature.GetFID())
        geometries.append(_as_wkb(feature.GetGeometryRef()))
    crs = source.GetSpatialRef()
    return Layer(
        name=source.GetName(),
        header=[field.GetName() for field in fields],
        rows=rows,
        geometries=None if source.GetGeomType() == ogr.wkbNone else geometries,
        crs=crs.ExportToWkt() if crs else "",
        kinds=kinds,
        key=source.GetFIDColumn(),
        ids=ids,
        abstract=source.GetMetadataItem("DESCRIPTION") or "",
    )


def _kind_of_field(field: Any) -> str:
    return kind_of(ogr.GetFieldTypeName(field.GetType()), ogr.GetFieldSubTypeName(field.GetSubType()))


def _as_wkb(geometry: Any) -> bytes | None:
    """Return a geometry's WKB, with its arcs as short straight lines."""
    if not geometry:
        return None
    return bytes(geometry.GetLinearGeometry().ExportToIsoWkb())


def iso_time(text: str) -> str:
    """Turn OGR's spelling of a date or a time, such as 2020/01/02 03:04:05+02, into ISO's."""
    zone = _OGR_ZONE.search(text)
    if zone:
        text = f"{text[: zone.end('hours')]}:{zone['minutes'] or '00'}"
    return text.replace("/", "-").replace(" ", "T").replace("+00:00", "Z")


def _value(feature: Any, index: int, kind: str) -> object:
    if not feature.IsFieldSetAndNotNull(index):
        return None
    if kind == "blob":
        return bytes(feature.GetFieldAsBinary(index) or b"")
    value = feature.GetField(index)
    if kind in ("date", "datetime"):
        return iso_time(value)
    if kind == "bool":
        return bool(value)
    return value


def write(path: Path, driver: str, layer: Layer, options: dict[str, str], metadata: dict[str, str]) -> None:
    """Write a new file of one layer. `options` are the driver's options for a layer."""
    settings = {}
    if layer.geometry_form().has_z:  # GDAL before 3.7 would turn the holes of a sloping polygon into islands
        settings["SHAPE_REWIND_ON_WRITE"] = "NO"
    with gdal_settings(settings), gdal_errors():
        dataset = present(gdal.GetDriverByName(driver).Create(str(path), 0, 0, 0, gdal.GDT_Unknown))
        target = _create_layer(dataset, layer, options)
        for name, value in metadata.items():
            target.SetMetadataItem(name, value)
        target.StartTransaction()
        _write_features(target, layer)
        target.CommitTransaction()
        del target, dataset  # which closes the file, while errors are still collected


def _create_layer(dataset: Any, layer: Layer, options: dict[str, str]) -> Any:
    crs = None
    geometry_type = ogr.wkbNone
    if layer.geometries is not None:
        crs = osr.SpatialReference()
        crs.SetFromUserInput(layer.crs)
        crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        form = layer.geometry_form()
        geometry_type = ogr.GT_SetModifier(form.number, form.has_z, form.has_m) if form.number else ogr.wkbUnknown
    listed_options = [f"{name}={value}" for name, value in options.items()]
    with gdal_errors(strict=False):  # GDAL 3.6 complains of a CRS that has no WKT 1, but writes it well
        target = present(dataset.CreateLayer(layer.name, crs, geometry_type, listed_options))
    for name, kind in zip(layer.header, layer.kinds):
        field = ogr.FieldDefn(name, getattr(ogr, f"OFT{KINDS[kind].ogr_type}"))
        field.SetSubType(getattr(ogr, f"OFST{KINDS[kind].ogr_subtype}"))
        target.CreateField(field)
    return target


def _write_features(target: Any, layer: Layer) -> None:
    definition = target.GetLayerDefn()
    field_indexes = list(range(len(layer.header)))
    if layer.key:  # which is no field, but each feature's id, so its index is −1
        key_column = layer.header.index(layer.key)
        field_indexes = [definition.GetFieldIndex(name) for name in layer.header]
    for row, wkb in zip(layer.rows, layer.geometries or repeat(None)):
        feature = ogr.Feature(definition)
        if layer.key:
            feature.SetFID(row[key_column])
        for index, value in zip(field_indexes, row):
            if value is not None and index >= 0:
                feature.SetField(index, int(value) if isinstance(value, bool) else value)
        if wkb:
            feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(wkb))
        target.CreateFeature(feature)
