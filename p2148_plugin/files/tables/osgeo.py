"""Layers and sheets on `osgeo`, as QGIS ships it. Failures are OSError."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr, osr

from ..gdal_calls import gdal_errors, present
from .types import KINDS, Layer, kind_of

_HEADERS = ("OGR_XLSX_HEADERS", "OGR_ODS_HEADERS")


def layer_names(path: Path) -> list[str]:
    with gdal_errors(strict=False):
        dataset = present(gdal.OpenEx(str(path), gdal.OF_VECTOR))
        return [dataset.GetLayer(index).GetName() for index in range(dataset.GetLayerCount())]


def read(path: Path, name: str, has_header: bool) -> Layer:
    for option in _HEADERS:
        gdal.SetThreadLocalConfigOption(option, "FORCE" if has_header else "DISABLE")
    try:
        with gdal_errors():
            dataset = present(gdal.OpenEx(str(path), gdal.OF_VECTOR))
            source = present(dataset.GetLayerByName(name))
            fields, crs = source.schema, source.GetSpatialRef()
            layer = Layer(name, [field.GetName() for field in fields], [], crs=crs.ExportToWkt() if crs else "")
            layer.kinds = [
                kind_of(ogr.GetFieldTypeName(field.GetType()), ogr.GetFieldSubTypeName(field.GetSubType()))
                for field in fields
            ]
            layer.key, layer.abstract = source.GetFIDColumn(), source.GetMetadataItem("DESCRIPTION") or ""
            geometries = []
            for feature in source:
                layer.rows.append([_value(feature, index, kind) for index, kind in enumerate(layer.kinds)])
                layer.ids.append(feature.GetFID())
                geometry = feature.GetGeometryRef()
                geometries.append(bytes(geometry.GetLinearGeometry().ExportToIsoWkb()) if geometry else None)
            layer.geometries = geometries if source.GetGeomType() != ogr.wkbNone else None
            return layer
    finally:
        for option in _HEADERS:
            gdal.SetThreadLocalConfigOption(option, None)


def iso_time(text: str) -> str:
    """From OGR's 2020/01/02 03:04:05+02."""
    iso = re.sub(r"(?<=:\d\d)((?:\.\d+)?[+-]\d\d)(\d\d)?$", lambda zone: f"{zone[1]}:{zone[2] or '00'}", text)
    return iso.replace("/", "-").replace(" ", "T").replace("+00:00", "Z")


def _value(feature: Any, index: int, kind: str) -> object:
    if not feature.IsFieldSetAndNotNull(index):
        return None
    if kind == "blob":
        return bytes(feature.GetFieldAsBinary(index) or b"")
    value = feature.GetField(index)
    return iso_time(value) if kind.startswith("date") else bool(value) if kind == "bool" else value


def write(path: Path, driver: str, layer: Layer, options: dict[str, str], metadata: dict[str, str]) -> None:
    with gdal_errors():
        dataset = present(gdal.GetDriverByName(driver).Create(str(path), 0, 0, 0, gdal.GDT_Unknown))
        crs, shape = None, ogr.wkbNone
        if layer.geometries is not None:
            crs, (number, has_z) = osr.SpatialReference(), layer.shape
            shape = ogr.GT_SetZ(number) if has_z and number else number
            crs.SetFromUserInput(layer.crs)
            crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        target = present(dataset.CreateLayer(layer.name, crs, shape, [f"{k}={v}" for k, v in options.items()]))
        for name, kind in zip(layer.header, layer.kinds):
            field = ogr.FieldDefn(name, getattr(ogr, f"OFT{KINDS[kind][0]}"))
            field.SetSubType(getattr(ogr, f"OFST{KINDS[kind][1]}"))
            target.CreateField(field)
        places = [*range(len(layer.header))]
        if layer.key:  # which is no field, but each feature's id
            key = layer.header.index(layer.key)
            places = [target.GetLayerDefn().GetFieldIndex(name) for name in layer.header]
        for item in metadata.items():
            target.SetMetadataItem(*item)
        target.StartTransaction()
        for number, row in enumerate(layer.rows):
            feature = ogr.Feature(target.GetLayerDefn())
            if layer.key:
                feature.SetFID(row[key])
            for index, cell in zip(places, row):
                if cell is not None and index >= 0:
                    feature.SetField(index, int(cell) if isinstance(cell, bool) else cell)
            if layer.geometries and layer.geometries[number]:
                feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(layer.geometries[number]))
            target.CreateFeature(feature)
        target.CommitTransaction()
        del target, dataset
