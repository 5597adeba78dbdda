"""The map tool, and the markers of the places that it has picked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject
from qgis.gui import QgsMapTool, QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ..basics.errors import InputError
from ..files.raster.unprojecting import is_on_earth


@dataclass(frozen=True)
class Place:
    letter: str
    colour: str
    lat: float
    lon: float

    @property
    def name(self) -> str:
        lat = f"{abs(self.lat):.3f}°{'N' if self.lat >= 0 else 'S'}"
        return f"{self.letter} {lat} {abs(self.lon):.3f}°{'E' if self.lon >= 0 else 'W'}"


class Picker(QgsMapTool):
    picked = pyqtSignal(float, float)  # latitude, longitude
    missed = pyqtSignal(str)

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._places: list[Place] = []
        self._markers: list[Any] = []
        canvas.destinationCrsChanged.connect(self._place_markers)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        try:
            self.picked.emit(*self._position(event.mapPoint()))
        except InputError as error:
            self.missed.emit(str(error))

    def mark(self, places: list[Place]) -> None:
        self._places = list(places)
        self._place_markers()

    def shut_down(self) -> None:
        self.mark([])
        self.canvas().destinationCrsChanged.disconnect(self._place_markers)
        self.canvas().unsetMapTool(self)

    def _position(self, point: Any) -> tuple[float, float]:
        crs = self.canvas().mapSettings().destinationCrs()
        if not crs.isValid():
            raise InputError("The project has no CRS. Set one under Project > Properties > CRS, or type the place.")
        # QGIS's own transform follows the project's datum choices, but wraps round beyond the Earth's edge.
        wkt = crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)
        place = self._moved(point, QgsCoordinateTransform(crs, _wgs84(), QgsProject.instance()))
        if place is None or not is_on_earth(wkt, point.x(), point.y()):
            raise InputError("That point is not on the Earth.")
        return place.y(), place.x()

    def _place_markers(self) -> None:
        for marker in self._markers:
            sip.delete(marker)
        self._markers = []
        transform = QgsCoordinateTransform(
            _wgs84(), self.canvas().mapSettings().destinationCrs(), QgsProject.instance()
        )
        for place in self._places:
            if (centre := self._moved(QgsPointXY(place.lon, place.lat), transform)) is not None:
                marker = QgsVertexMarker(self.canvas())
                marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
                marker.setIconSize(12)
                marker.setPenWidth(2)
                marker.setColor(QColor("black"))
                marker.setFillColor(QColor(place.colour))
                marker.setCenter(centre)
                self._markers.append(marker)

    @staticmethod
    def _moved(point: Any, transform: Any) -> Any:
        try:
            return transform.transform(point)
        except QgsCsException:
            return None


def _wgs84() -> Any:
    return QgsCoordinateReferenceSystem("EPSG:4326")
