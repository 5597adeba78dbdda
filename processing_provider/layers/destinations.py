"""Where a Processing output's text sends features: to a file, a table, a database or memory."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProcessingOutputLayerDefinition, QgsProperty, QgsVectorFileWriter

from ...p2148_plugin.files.overwriting import Dataset, files_behind
from ..call import Call

POSTGRES, MEMORY, APPENDED = "postgres", "memory", "appended"  # kinds of output, beside files' suffixes
DBASE_SUFFIXES = (".shp", ".dbf")
TEMPORARY = ("", "TEMPORARY_OUTPUT")
_PROVIDER = re.compile(r"([A-Za-z0-9]{2,}):(?://)?(.*)", re.DOTALL)  # two letters at least, so not a drive


@dataclass(frozen=True)
class Destination:
    text: str
    definition: Any  # QGIS's QgsProcessingOutputLayerDefinition, or None if the output was given as text
    dataset: Dataset | None  # None if it is not in a file

    @classmethod
    def of(cls, call: Call, name: str) -> Destination:
        value = call.parameters.get(name)
        definition = value if isinstance(value, QgsProcessingOutputLayerDefinition) else None
        text = destination_text(call, name)
        return cls(text=text, definition=definition, dataset=sink_dataset(text))

    @property
    def kind(self) -> str:
        """APPENDED, MEMORY, POSTGRES, a file's suffix, or "" for any other database."""
        if self.appends:
            return APPENDED
        if self.text in TEMPORARY:
            return MEMORY
        provider, _ = split_provider(self.text)
        return provider if provider in (MEMORY, POSTGRES) else self.suffix

    @property
    def suffix(self) -> str:
        return self.dataset.path.suffix.lower() if self.dataset else ""

    @property
    def appends(self) -> bool:
        return bool(self.definition and self.definition.useRemapping())

    @property
    def options(self) -> dict[str, Any]:
        """The user's options for creating the layer."""
        return dict(self.definition.createOptions) if self.definition else {}

    @property
    def file(self) -> Path | None:
        """The file that is replaced whole. None for one table of a file, and for what is no file of the system's."""
        if self.appends or not self.dataset or self.dataset.table:
            return None
        provider, _ = split_provider(self.text)
        if provider == "spatialite" or self.text.startswith("/vsi") or "|" in self.text:
            return None
        return self.dataset.path

    @property
    def geopackage_table(self) -> Dataset | None:
        """The table that is added to a GeoPackage, or replaced in it."""
        if self.is_geopackage and self.dataset and self.dataset.table and not self.appends:
            return self.dataset
        return None

    @property
    def is_geopackage(self) -> bool:
        return self.suffix == ".gpkg"

    @property
    def is_own_geopackage(self) -> bool:
        """Whether we make a GeoPackage's table anew, and can finish it before it takes its place."""
        return self.is_geopackage and bool(self.file or self.geopackage_table)

    @property
    def is_dbase(self) -> bool:
        return self.suffix in DBASE_SUFFIXES

    @property
    def is_delimited_text(self) -> bool:
        return self.suffix in (".csv", ".tsv")


def destination_text(call: Call, name: str) -> str:
    value = call.parameters.get(name)
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if isinstance(value, QgsProperty):
        value, _ = value.valueAsString(call.context.expressionContext())
    return value if isinstance(value, str) else ""


def split_provider(text: str) -> tuple[str, str]:
    """Return the data provider that a destination begins with, or "", and the rest of it."""
    match = _PROVIDER.fullmatch(text)
    if not match:
        return "", text
    provider = match[1].lower().replace("postgis", POSTGRES)
    return provider, match[2]


def sink_dataset(text: str) -> Dataset | None:
    """Return where QGIS writes features that are sent to this destination, or None if that is not in a file."""
    provider, rest = split_provider(text)
    if provider in ("ogr", "spatialite"):
        uri = QgsDataSourceUri(rest)
        if uri.database():
            return Dataset(Path(uri.database()), uri.table())
        path, _, table = rest.partition("|layername=")
        return Dataset(Path(path), table)
    if provider or text in TEMPORARY:
        return None
    if text.startswith("/vsi"):
        return Dataset(files_behind(text)[0])
    suffix = Path(text).suffix[1:]
    if suffix and QgsVectorFileWriter.driverForExtension(suffix):
        return Dataset(Path(text))
    return Dataset(Path(text + ".gpkg"))
