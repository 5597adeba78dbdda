"""Where on the Earth an expression's geometry is. QGIS does not tell a function whose geometry it was given."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsWkbTypes,
)

from ...basics.errors import InputError
from ...basics.limits import FARTHEST_LONGITUDE, slack

_NOWHERE = math.nan, math.nan
_POLE = 90 + slack(90)
_POLE_IN_GRADS = 100
_FAR_DEGREES = 20  # beyond a CRS's area of use; whole countries are mapped in one UTM zone


class UnknownCrs(InputError):
    pass


class Locator:
    """Places the points of one CRS, on one thread. If that CRS is only `assumed`, an unlikely point is an error."""

    def __init__(self, crs: Any, datum_choices: Any, assumed: bool) -> None:
        self.crs = crs
        self._assumed = assumed
        self._geographic = crs.isGeographic()
        wgs84 = QgsCoordinateReferenceSystem("EPSG:4326")
        self._transform = QgsCoordinateTransform(crs, wgs84, datum_choices or QgsCoordinateTransformContext())
        self._is_wgs84 = self._transform.isValid() and self._transform.isShortCircuited()
        box = crs.bounds()
        self._area = None if box.isNull() else (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())

    def place(self, geometry: Any) -> tuple[float, float]:
        """Return the latitude and longitude, or NaN where there is no one position."""
        try:
            point = geometry.asPoint()
        except (AttributeError, TypeError, ValueError):
            point = _only_point(geometry)
            if point is None:
                return _NOWHERE
        x, y = point.x(), point.y()
        looks_like_metres = self._geographic and (abs(x) > 720 or abs(y) > 360)
        looks_like_degrees = not self._geographic and abs(x) <= 360 and abs(y) <= 90
        if self._assumed and (looks_like_metres or looks_like_degrees):
            raise self._unlikely(x, y)
        if self._geographic and (abs(x) > FARTHEST_LONGITUDE or abs(y) > _POLE_IN_GRADS):
            return _NOWHERE
        if not self._is_wgs84:
            return self._checked(point)
        if abs(y) <= _POLE:
            return min(max(y, -90), 90), x
        return _NOWHERE

    def _checked(self, point: Any) -> tuple[float, float]:
        lat, lon = self._transformed(point)
        if self._assumed and not self._is_near_its_area(lat, lon) and not math.isnan(point.x() + point.y()):
            raise self._unlikely(point.x(), point.y())
        return lat, lon

    def _transformed(self, point: Any) -> tuple[float, float]:
        try:
            moved = self._transform.transform(point)
        except QgsCsException:
            return _NOWHERE
        if self._transform.isValid() and abs(moved.y()) <= 90:
            return moved.y(), moved.x()
        return _NOWHERE

    def _is_near_its_area(self, lat: float, lon: float) -> bool:
        if math.isnan(lat):
            return False
        if self._area is None:
            return True
        west, south, east, north = self._area
        width = east - west
        if width < 0:  # the area crosses 180°
            width += 360
        past_east = (lon - west) % 360 - width
        short_of_west = 360 - width - past_east
        across = min(past_east, short_of_west) * math.cos(math.radians(lat))
        return max(across, south - lat, lat - north) <= _FAR_DEGREES

    def _unlikely(self, x: float, y: float) -> InputError:
        return UnknownCrs(
            "The point ({x:.8g}, {y:.8g}) is unlikely in this layer's CRS, {crs}. Give the geometry's own CRS in the "
            "argument crs, as in crs:='EPSG:4326'.",
            x=x,
            y=y,
            crs=self.crs.authid() or self.crs.description(),
        )


def locator_for(context: Any, given: Any) -> Locator:
    """Return a locator for the CRS that the user gave, or else for the calling layer's."""
    datum_choices = context.variable("_project_transform_context") if context else None
    if isinstance(given, str) and not given:
        crs = context.variable("_layer_crs") if context else None
        if not isinstance(crs, QgsCoordinateReferenceSystem) or not crs.isValid():
            raise UnknownCrs(
                "There is no layer with a CRS here. Give the geometry's CRS in the argument crs, as in "
                "crs:='EPSG:4326', or use p2148_wind_at(lat, lon, p)."
            )
        return Locator(crs, datum_choices, assumed=True)
    if not isinstance(given, QgsCoordinateReferenceSystem):
        text = f"EPSG:{given}" if str(given).isdigit() else str(given)
        given = QgsCoordinateReferenceSystem(text)
        if not given.isValid() and not given.createFromUserInput(text):
            raise InputError("'{crs}' is not a CRS that QGIS knows. Give one such as EPSG:4326.", crs=text)
    return Locator(given, datum_choices, assumed=False)


def _only_point(geometry: Any) -> Any:
    if isinstance(geometry, QgsGeometry) and geometry.isEmpty():
        return None
    if not isinstance(geometry, QgsGeometry) or geometry.type() != QgsWkbTypes.GeometryType.PointGeometry:
        raise InputError("The first argument must be a point. For a line or a polygon, use centroid($geometry).")
    return QgsPointXY(geometry.vertexAt(0)) if geometry.constGet().partCount() == 1 else None
