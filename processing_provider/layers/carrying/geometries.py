"""An input's geometries as the output can hold them. A layer's declared type does not bind its features."""

from __future__ import annotations

from typing import Any, Callable

from osgeo import ogr
from qgis.core import QgsFeatureRequest, QgsGeometry, QgsMultiPoint, QgsWkbTypes

from ....p2148_plugin.basics.progress import Progress
from ..destinations import APPENDED, DBASE_SUFFIXES, MEMORY
from ..origins import is_stored_as, ogr_layer
from ..positions import features_of
from .formats import format_of

_UNKNOWN = QgsWkbTypes.Type.Unknown


class Geometries:
    """The type to declare for an output, and what must be done to each geometry to fit it."""

    def __init__(self, source: Any, layer: Any, output: str, progress: Progress) -> None:
        self.wkb_type = source.wkbType()
        self.has_gaps = False  # whether some feature is known to have no geometry
        self._format = format_of(output)
        self._is_to_fit = False
        self._is_to_fill_gaps = False
        self._is_to_wind = False
        if output in (MEMORY, APPENDED) or not self._format.has_geometry:
            return
        types = {_iso_type(self.wkb_type)}
        minds_gaps = self._format.misplaces_empty or self._format.is_read_back
        if minds_gaps or not _keeps_its_type(layer):
            types = self._survey(source, progress) or types
        self.wkb_type = _common_type(types, self._format.has_one_geometry_type)
        if self._format.has_one_geometry_type and self.wkb_type != _UNKNOWN:
            self._is_to_fit = types != {self.wkb_type}
        self._is_to_wind = needs_winding(self.wkb_type, output)
        if self.has_gaps and self._format.misplaces_empty:
            self._plan_gaps()
        self._warn_of_axis("Z", QgsWkbTypes.hasZ, types, self._format.has_z, progress)
        self._warn_of_axis("M", QgsWkbTypes.hasM, types, self._format.has_m, progress)
        if not self._format.has_curves and any(map(QgsWkbTypes.isCurvedType, types)):
            progress.warn("This format has no curves, so any arcs became short straight lines.")

    def convert(self, features: list[Any]) -> None:
        if not (self._is_to_fit or self._is_to_fill_gaps or self._is_to_wind):
            return
        for feature in features:
            geometry = feature.geometry()
            if geometry.isEmpty():
                if self._is_to_fill_gaps:
                    feature.setGeometry(QgsGeometry(QgsMultiPoint()))
                continue
            if self._is_to_fit and geometry.wkbType() != self.wkb_type:
                geometry = self._fitted(geometry)
            if self._is_to_wind:
                geometry = geometry.forceRHR()
            feature.setGeometry(geometry)

    def _plan_gaps(self) -> None:
        """Keep QGIS from writing an empty point, which would be read back at (0, 0)."""
        if not self._format.has_z:
            self.wkb_type = _UNKNOWN  # QGIS then writes no geometry at all, but also no Z
        elif QgsWkbTypes.flatType(self.wkb_type) == QgsWkbTypes.Type.Point:
            self._is_to_fill_gaps = True

    def _warn_of_axis(
        self, axis: str, has_axis: Callable[[Any], bool], types: set[Any], is_held: bool, progress: Progress
    ) -> None:
        having = list(map(has_axis, types))
        if not any(having):
            return
        if not is_held:
            progress.warn("This format has no {axis} values, so the geometries lost theirs.", axis=axis)
        elif self.wkb_type == _UNKNOWN:
            progress.warn("The layer mixes kinds of geometry, so QGIS cannot write their {axis} values.", axis=axis)
        elif not all(having):
            progress.warn("Only some geometries have {axis} values, so the others got 0.", axis=axis)

    def _fitted(self, geometry: Any) -> Any:
        shape = geometry.constGet().clone()
        if QgsWkbTypes.hasZ(self.wkb_type):
            shape.addZValue(0)  # which leaves one that has them alone
        if QgsWkbTypes.hasM(self.wkb_type):
            shape.addMValue(0)
        fitted = QgsGeometry(shape)
        if QgsWkbTypes.isMultiType(self.wkb_type):
            fitted.convertToMultiType()
        return fitted

    def _survey(self, source: Any, progress: Progress) -> set[Any]:
        """Return the types that the features really have."""
        request = QgsFeatureRequest().setNoAttributes()
        types = set()
        for number, feature in enumerate(features_of(source, request)):
            if number % 4096 == 0:
                progress.check()
            geometry = feature.geometry()
            if geometry.isEmpty():
                self.has_gaps = True
            else:
                types.add(geometry.wkbType())
        return {_iso_type(each) for each in types}


def needs_winding(wkb_type: Any, output: str) -> bool:
    """Tell whether we must set the rings' directions. In a Shapefile with Z, GDAL 3.6 would turn holes into islands."""
    is_polygon = QgsWkbTypes.geometryType(wkb_type) == QgsWkbTypes.GeometryType.PolygonGeometry
    return output in DBASE_SUFFIXES and is_polygon and QgsWkbTypes.hasZ(wkb_type)


def _keeps_its_type(layer: Any) -> bool:
    """Tell whether the layer's storage makes each feature one of the layer's type, so that we need not look."""
    if layer is None or layer.isModified():
        return False
    if is_stored_as(layer, "ESRI Shapefile"):
        return True
    if not is_stored_as(layer, "GPKG"):
        return False
    try:
        with ogr_layer(layer) as table:  # GDAL lets a table of polygons hold multipolygons, and many do
            return bool(ogr.GT_Flatten(table.GetGeomType()) == ogr.wkbPoint)
    except OSError:  # then we look at the features
        return False


def _iso_type(wkb_type: Any) -> Any:
    """Return PointZ for Point25D, and so on."""
    return QgsWkbTypes.zmType(QgsWkbTypes.flatType(wkb_type), QgsWkbTypes.hasZ(wkb_type), QgsWkbTypes.hasM(wkb_type))


def _common_type(types: set[Any], is_binding: bool) -> Any:
    """Return the type to declare for features of these types. Unless it `is_binding`, each keeps its own."""
    flat = {QgsWkbTypes.flatType(each) for each in types}
    if len(flat) > 1 and is_binding:
        flat = {QgsWkbTypes.multiType(each) for each in flat}
        if len(flat) > 1:
            return _UNKNOWN
    elif len(flat) > 1:  # QGIS makes features multiple to fit the layer, but never single
        flat = {QgsWkbTypes.singleType(each) for each in flat} - {_UNKNOWN}
    return QgsWkbTypes.zmType(max(flat), any(map(QgsWkbTypes.hasZ, types)), any(map(QgsWkbTypes.hasM, types)))
