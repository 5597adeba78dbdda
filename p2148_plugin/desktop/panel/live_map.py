"""The wind map that follows the panel. It is rendered in the background, and only for the latest question."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsDataProvider, QgsProject, QgsRasterLayer, QgsSingleBandPseudoColorRenderer
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal

from ...basics.errors import P2148Error
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...files.sidecars import Ramp
from ...files.staging import writing
from ...maps.framing import MapRequest
from ...maps.render import render, wind_product
from ...maps.sets.provenance import DEMO
from ...maps.use import MapUse
from .. import lasting_files
from ..legends import bring_into_view, put_under_vectors
from ..styling import restyle_raster

_LIVE = "p2148/live"  # the layer's custom property: what it shows
_REQUEST = MapRequest(compress=False)  # packing would take most of the time


@dataclass(frozen=True)
class _Wanted:
    use: MapUse
    p: float
    ramp: Ramp | None  # held while the user slides

    @property
    def key(self) -> str:
        return repr((self.use.tags["MAP_SET"], self.use.scale, self.p, bool(self.ramp)))


class LiveMap(QObject):
    shown = pyqtSignal()
    failed = pyqtSignal(str)
    _rendered = pyqtSignal(object, object)  # what was wanted, and the future file

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1, "p2148-live-map")
        self._latest: _Wanted | None = None
        self._running: Future[Path] | None = None
        self._held: Ramp | None = None
        self._rendered.connect(self._arrived, Qt.ConnectionType.QueuedConnection)

    @property
    def layer(self) -> Any:
        for layer in QgsProject.instance().mapLayers().values():
            if layer.customProperty(_LIVE):
                return layer
        return None

    def add(self, use: MapUse, p: float) -> None:
        """Add the live map, or bring the one that is there up to date and into view."""
        wanted = self._latest = _Wanted(use, p, None)
        path = self._render(wanted)
        project = QgsProject.instance()
        layer = self.layer
        if layer is None:
            layer = project.addMapLayer(QgsRasterLayer(str(path), ""), False)
            put_under_vectors(layer, project)
        self._show(layer, wanted, path)

    def follow(self, use: MapUse, p: float, is_sliding: bool) -> None:
        layer = self.layer
        if layer is None:
            self._latest = None
            return
        renderer = layer.renderer()
        if is_sliding and isinstance(renderer, QgsSingleBandPseudoColorRenderer):
            self._held = self._held or Ramp(renderer.classificationMin(), renderer.classificationMax(), use.scale.unit)
        else:
            self._held = None
        self._latest = _Wanted(use, p, self._held)
        self._start()

    def shut_down(self) -> None:
        self._latest = None
        self._pool.shutdown()
        if self._running and not self._running.exception():
            lasting_files.release(self._running.result().parent)

    def _start(self) -> None:
        wanted, layer = self._latest, self.layer
        if wanted and layer is not None and not self._running:
            if wanted.key == layer.customProperty(_LIVE) and layer.isValid():
                return
            self._running = self._pool.submit(self._render, wanted)
            self._running.add_done_callback(partial(self._rendered.emit, wanted))

    def _render(self, wanted: _Wanted) -> Path:
        product = wind_product(wanted.use, [wanted.p])
        ramp = wanted.ramp
        if ramp:
            product = replace(product, ramp=lambda *_: ramp)
        with writing(lasting_files.lasting_folder()):
            path = lasting_files.new_lasting_folder() / "wind.tif"
        render(product, _REQUEST, path, Progress(on_warning=lambda _: None))
        return path

    def _arrived(self, wanted: _Wanted, rendering: Future[Path]) -> None:
        self._running = None
        try:
            path = rendering.result()
        except P2148Error as error:
            self.failed.emit(str(error))
            return
        if self._latest and self._latest.key == wanted.key and self.layer is not None:
            self._show(self.layer, wanted, path)
        else:
            lasting_files.release(path.parent)
            self._start()

    def _show(self, layer: Any, wanted: _Wanted, path: Path) -> None:
        source = wanted.use.source
        title = tr("Live: {title}", title=source.titled(wanted.use.wording.wind_title(wanted.p)))
        name = tr("Demo: {title}", title=title) if source.kind == DEMO else title
        layer.setDataSource(str(path), name, "gdal", QgsDataProvider.ProviderOptions())
        restyle_raster(layer, QgsProject.instance())
        bring_into_view(layer, QgsProject.instance())
        layer.setCustomProperty(_LIVE, wanted.key)
        layer.triggerRepaint()
        lasting_files.release(path.parent)
        self.shown.emit()
