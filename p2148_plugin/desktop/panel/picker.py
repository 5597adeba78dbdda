"""The map tool, and what it draws on the canvas: the places' markers, and a regional set's outline."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointLocator,
    QgsPointXY,
    QgsProject,
    QgsWkbTypes,
)
from qgis.gui import QgsMapTool, QgsRubberBand, QgsSnapIndicator, QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QFont, QPainter, QPen

from ...basics.errors import InputError
from ...basics.grid import Grid
from ...files.raster.unprojecting import is_on_earth
from ..values import wkt_of
from .places import Place

_RADIUS = 10  # pixels
_ZOOMED_SCALE = 1_000_000  # which shows a few of the maps' cells


class Marker(QgsVertexMarker):
    def __init__(self, canvas: Any, place: Place, centre: Any) -> None:
        super().__init__(canvas)
        self.place = place
        self.setIconSize(2 * _RADIUS + 4)  # for its bounding rectangle
        self.setCenter(centre)

    def paint(self, painter: Any, *_: Any) -> None:
        disc = QRectF(-_RADIUS, -_RADIUS, 2 * _RADIUS, 2 * _RADIUS)
        colour = QColor(self.place.colour)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor("white"), 1.5))
        painter.setBrush(colour)
        painter.drawEllipse(disc)
        font = QFont(painter.font())
        font.setBold(True)
        font.setPixelSize(_RADIUS + 3)
        painter.setFont(font)
        painter.setPen(QColor("black" if colour.lightness() > 110 else "white"))
        painter.drawText(disc, Qt.AlignmentFlag.AlignCenter, self.place.letter)


class Picker(QgsMapTool):
    picked = pyqtSignal(float, float)  # latitude, longitude
    missed = pyqtSignal(str)

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._places: list[Place] = []
        self._markers: list[Marker] = []
        self.outline: Any = None
        self._snap: Any = None
        canvas.destinationCrsChanged.connect(self._redraw)

    def activate(self) -> None:
        self._snap = QgsSnapIndicator(self.canvas())
        super().activate()

    def deactivate(self) -> None:
        if self._snap is not None:
            self._snap.setMatch(QgsPointLocator.Match())
            self._snap = None
        super().deactivate()

    def canvasMoveEvent(self, event: Any) -> None:
        event.snapPoint()
        self._snap.setMatch(event.mapPointMatch())

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        try:
            self.picked.emit(*on_wgs84(event.snapPoint(), self.canvas().mapSettings().destinationCrs()))
        except InputError as error:
            self.missed.emit(str(error))

    def mark(self, places: list[Place]) -> None:
        self._places = list(places)
        self._redraw()

    def zoom_to(self, place: Place) -> None:
        centre = self._on_canvas(place.lat, place.lon)
        if centre is not None:
            self.canvas().setCenter(centre)
            self.canvas().zoomScale(min(self.canvas().scale(), _ZOOMED_SCALE))

    def show_outline(self, grid: Grid | None) -> None:
        if self.outline is not None:
            sip.delete(self.outline)
            self.outline = None
        if grid is None:
            return
        self.outline = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.LineGeometry)
        self.outline.setColor(QColor("#d55e00"))
        self.outline.setWidth(3)
        west = (grid.west + 180) % 360 - 180
        east = west + grid.east - grid.west
        spans = [(west, min(east, 180))]
        if east > 180:
            spans.append((-180, east - 360))
        for left, right in spans:
            corners = [(left, grid.south), (right, grid.south), (right, grid.north), (left, grid.north)]
            ring = QgsGeometry.fromPolylineXY([QgsPointXY(*corner) for corner in [*corners, corners[0]]])
            moved = (self._on_canvas(vertex.y(), vertex.x()) for vertex in ring.densifyByCount(32).asPolyline())
            self.outline.addGeometry(QgsGeometry.fromPolylineXY([point for point in moved if point is not None]), None)

    def shut_down(self) -> None:
        self.mark([])
        self.canvas().destinationCrsChanged.disconnect(self._redraw)
        self.canvas().unsetMapTool(self)

    def _redraw(self) -> None:
        self.show_outline(None)
        for marker in self._markers:
            sip.delete(marker)
        centres = ((place, self._on_canvas(place.lat, place.lon)) for place in self._places)
        self._markers = [Marker(self.canvas(), place, centre) for place, centre in centres if centre is not None]

    def _on_canvas(self, lat: float, lon: float) -> Any:
        return _moved(QgsPointXY(lon, lat), _wgs84(), self.canvas().mapSettings().destinationCrs())


def on_wgs84(point: Any, crs: Any) -> tuple[float, float]:
    """Return a point's latitude and longitude."""
    if not crs.isValid():
        raise InputError("The project or the layer has no CRS. Set one in its properties, or type the place.")
    # QGIS's own transform follows the project's datum choices, but wraps round beyond the Earth's edge.
    place = _moved(point, crs, _wgs84())
    if place is None or not is_on_earth(wkt_of(crs), point.x(), point.y()):
        raise InputError("That point is not on the Earth.")
    return place.y(), place.x()


def _moved(point: Any, source: Any, target: Any) -> Any:
    try:
        return QgsCoordinateTransform(source, target, QgsProject.instance()).transform(point)
    except QgsCsException:
        return None


def _wgs84() -> Any:
    return QgsCoordinateReferenceSystem("EPSG:4326")
