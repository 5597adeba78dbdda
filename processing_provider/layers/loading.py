"""Making an output ready to use when QGIS loads it: name, style, aliases and metadata. Also if it was loaded before."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsDataProvider, QgsProcessingContext, QgsProcessingLayerPostProcessorInterface, QgsRasterLayer

from ...p2148_plugin.basics.i18n import tr
from ...p2148_plugin.desktop.legends import dress_layer, put_under_vectors
from ...p2148_plugin.files.sidecars import CAPTION, as_abstract
from ...p2148_plugin.maps.sets.provenance import DEMO_LABEL
from ..call import Call
from .attribute_table import tidy_table

if TYPE_CHECKING:
    from ...p2148_plugin.files.tables.columns import Column

# QGIS keeps only the C++ half of a post-processor alive.
_live: dict[str, Finisher] = {}
_TITLE = "p2148/title"  # a layer's custom property


class Finisher(QgsProcessingLayerPostProcessorInterface):
    def __init__(
        self,
        title: str,
        tags: dict[str, str],
        columns: dict[str, Column] | None = None,
        aliases: dict[str, str] | None = None,
    ) -> None:
        """`columns` and `aliases` are by the fields' names."""
        super().__init__()
        self._tags, self._columns, self._aliases = tags, columns or {}, aliases or {}
        self.is_demo = any(DEMO_LABEL in value for value in tags.values())  # a comparison has two sources
        # At the start, because the layer list cuts long names short.
        self.title = tr("Demo: {title}", title=title) if self.is_demo else title

    def postProcessLayer(self, layer: Any, context: Any, _feedback: Any) -> None:
        project = context.project()
        if isinstance(layer, QgsRasterLayer) and project and project.layerTreeRoot().findLayer(layer.id()):
            put_under_vectors(layer, project)
        self._finish(layer, project)

    def _finish(self, layer: Any, project: Any) -> None:
        from ...p2148_plugin.desktop.styling import grade, restyle_raster

        if isinstance(layer, QgsRasterLayer):
            restyle_raster(layer, project)
        elif graded := [(name, column) for name, column in self._columns.items() if column.graded]:
            name, column = graded[0]
            grade(layer, name, column.graded, column.quantity or column.alias, project)
            layer.setCustomProperty(CAPTION, f"{column.alias} ({tr(self._tags['SOURCE'])})")
            dress_layer(layer, project)
        self.describe(layer)

    def describe(self, layer: Any) -> None:

        metadata = layer.metadata()
        metadata.setAbstract(as_abstract(self._tags))
        layer.setMetadata(metadata)
        layer.setCustomProperty(_TITLE, self.title)
        for name, alias in self._aliases.items():
            layer.setFieldAlias(layer.fields().lookupField(name), alias)
        if self._columns:  # after the aliases, whose setting can lose a field's widget
            tidy_table(layer, {name: column.alias for name, column in self._columns.items()})

    def refresh(self, written: str, context: Any) -> None:
        """A layer that was open would go on showing the old values, under the new headings."""
        from .datasets import layers_on

        for layer in layers_on(written, context.project()):
            if self.is_demo or layer.name() == layer.customProperty(_TITLE):
                layer.setName(self.title)
            layer.reload()
            if not layer.isEditable():
                layer.setDataSource(
                    layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions()
                )
            self._finish(layer, context.project())
            layer.triggerRepaint()


def present(call: Call, parameter: str, output: str, finisher: Finisher, written: str = "") -> None:
    """Have the output finished if it is loaded, now or already. `written` is where it is, if not at its id."""
    call.afterwards(partial(finisher.refresh, written or output))
    if not call.context.willLoadLayerOnCompletion(output):
        return
    details = call.context.layerToLoadOnCompletionDetails(output)
    definition = call.algorithm.parameterDefinition(parameter)
    if details.name in ("", parameter, definition.description()):  # not a name that a model gave
        details.name, details.forceName = finisher.title, finisher.is_demo
    _live[output] = finisher
    details.setPostProcessor(finisher)


def present_raster(call: Call, path: Path, finisher: Finisher, load: bool) -> None:
    """A file in a folder output, which QGIS would not load by itself."""
    if load:
        details = QgsProcessingContext.LayerDetails(finisher.title, call.context.project(), path.stem)
        details.forceName = True
        call.context.addLayerToLoadOnCompletion(str(path), details)
    present(call, "OUTPUT", str(path), finisher)


def release_post_processors() -> None:
    _live.clear()
