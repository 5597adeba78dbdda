"""Layers and sheets on `osgeo`, as QGIS ships it. Failures are OSError."""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal, ogr, osr

from ..gdal_calls import gdal_errors, present
from .types import Layer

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
            dated = [index for index, field in enumerate(fields) if field.GetType() in (ogr.OFTDate, ogr.OFTDateTime)]
            geometries = []
            for feature in source:
                row = [feature.GetField(index) for index in range(len(fields))]
                for index in dated:
                    row[index] = row[index] and row[index].replace("/", "-").replace(" ", "T")
                layer.rows.append(row)
                geometry = feature.GetGeometryRef()
                geometries.append(bytes(geometry.GetLinearGeometry().ExportToIsoWkb()) if geometry else None)
            layer.geometries = geometries if source.GetGeomType() != ogr.wkbNone else None
            return layer
    finally:
        for option in _HEADERS:
            gdal.SetThreadLocalConfigOption(option, None)


def write(
    path: Path,
    driver: str,
    layer: Layer,
    columns: list[tuple[type, list[object]]],
    options: dict[str, str],
    metadata: dict[str, str],
) -> None:
    kinds = {int: ogr.OFTInteger64, float: ogr.OFTReal, str: ogr.OFTString}
    with gdal_errors():
        dataset = present(gdal.GetDriverByName(driver).Create(str(path), 0, 0, 0, gdal.GDT_Unknown))
        crs, shape = None, ogr.wkbNone
        if layer.geometries is not None:
            crs, shape = osr.SpatialReference(), ogr.wkbPoint if layer.has_only_points else ogr.wkbUnknown
            crs.SetFromUserInput(layer.crs)
            crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        target = present(dataset.CreateLayer(layer.name, crs, shape, [f"{k}={v}" for k, v in options.items()]))
        for name, (kind, _) in zip(layer.header, columns):
            target.CreateField(ogr.FieldDefn(name, kinds[kind]))
        for key, value in metadata.items():
            target.SetMetadataItem(key, value)
        target.StartTransaction()
        for number in range(len(layer.rows)):
            feature = ogr.Feature(target.GetLayerDefn())
            for index, (_, values) in enumerate(columns):
                if (cell := values[number]) is not None:
                    feature.SetField(index, int(cell) if isinstance(cell, bool) else cell)
            if layer.geometries and layer.geometries[number]:
                feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(layer.geometries[number]))
            target.CreateFeature(feature)
        target.CommitTransaction()
        del target, dataset
