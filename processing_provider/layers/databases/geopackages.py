"""Finishing a GeoPackage that QGIS has written: its metadata, its index, and moving its table into another."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ....p2148_plugin.files.gdal_calls import gdal_errors, present
from ....p2148_plugin.files.overwriting import Dataset
from ....p2148_plugin.files.sidecars import as_abstract


def finish(path: Path, tags: dict[str, str]) -> None:
    """Give the file's one table its tags, and a spatial index if it has none."""
    with gdal_errors():
        dataset = present(gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE))
        layer = present(dataset.GetLayer(0))
        _tag(layer, tags)
        if layer.GetGeometryColumn() and not layer.TestCapability(ogr.OLCFastSpatialFilter):
            # With SQLite's default cache of 2 MB, indexing slows down badly as a layer grows.
            dataset.ExecuteSQL("PRAGMA cache_size = -131072")
            names = ", ".join(_literal(name) for name in (layer.GetName(), layer.GetGeometryColumn()))
            dataset.ReleaseResultSet(dataset.ExecuteSQL(f"SELECT CreateSpatialIndex({names})"))
        del layer, dataset


def add_index(path: Path) -> None:
    finish(path, {})


def add_table(draft: Path, target: Dataset, tags: dict[str, str]) -> None:
    """Copy the draft's table in one transaction, so that one of that name is either replaced or left as it was."""
    with gdal_errors():
        source = present(gdal.OpenEx(str(draft), gdal.OF_VECTOR))
        if target.path.exists():
            dataset = present(gdal.OpenEx(str(target.path), gdal.OF_VECTOR | gdal.OF_UPDATE))
        else:
            dataset = present(gdal.GetDriverByName("GPKG").Create(str(target.path), 0, 0, 0, gdal.GDT_Unknown))
        options = ["-preserve_fid", "-overwrite", "-ds_transaction", "-gt", "unlimited", "-nln", target.table]
        if not gdal.VectorTranslate(dataset, source, options=options):
            raise RuntimeError(gdal.GetLastErrorMsg())
        _tag(present(dataset.GetLayerByName(target.table)), tags)
        del source, dataset


def _tag(layer: Any, tags: dict[str, str]) -> None:
    for key, value in {**tags, "DESCRIPTION": as_abstract(tags)}.items():
        layer.SetMetadataItem(key, value)


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
