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
        """Keep what the layer is to be given. `columns` and `aliases` are by the fields' names."""
        super().__init__()
        self._tags = tags
        self._columns = columns or {}
        self._aliases = aliases or {}
        self.is_demo = any(DEMO_LABEL in value for value in tags.values())  # a comparison has two sources
        # At the start, because the layer list cuts long names short.
        self.title = tr("Demo: {title}", title=title) if self.is_demo else title

    def postProcessLayer(self, layer: Any, context: Any, _feedback: Any) -> None:
        project = context.project()
        if isinstance(layer, QgsRasterLayer) and project and project.layerTreeRoot().findLayer(layer.id()):
            put_under_vectors(layer, project)
        self._finish(layer, project)

    def _finish(self, layer: Any, project: Any) -> None:
        from ...p2148_plugin.desktop.styling import restyle_raster

        if isinstance(layer, QgsRasterLayer):
            restyle_raster(layer, project)
        else:
            self._colour_features(layer, project)
        self.describe(layer)

    def _colour_features(self, layer: Any, project: Any) -> None:
        """Colour them by the first of our columns that is meant for it, if there is one."""
        from ...p2148_plugin.desktop.styling import grade

        graded = [name for name, column in self._columns.items() if column.graded]
        if not graded:
            return
        name = graded[0]
        column = self._columns[name]
        grade(layer, name, column.graded, column.quantity or column.alias, project)
        layer.setCustomProperty(CAPTION, f"{column.alias} ({tr(self._tags['SOURCE'])})")
        dress_layer(layer, project)

    def describe(self, layer: Any) -> None:
        """Give the layer its metadata, its aliases and a tidy attribute table."""
        metadata = layer.metadata()
        metadata.setAbstract(as_abstract(self._tags))
        layer.setMetadata(metadata)
        layer.setCustomProperty(_TITLE, self.title)
        for name, alias in self._aliases.items():
            layer.setFieldAlias(layer.fields().lookupField(name), alias)
        if self._columns:  # after the aliases, whose setting can lose a field's widget
            tidy_table(layer, {name: column.alias for name, column in self._columns.items()})

    def refresh(self, written: str, context: Any) -> None:
        """Reload the layers that were open on the output. They would show the old values under the new headings."""
        from .origins import layers_on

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
        details.name = finisher.title
        details.forceName = finisher.is_demo
    _live[output] = finisher
    details.setPostProcessor(finisher)


def present_raster(call: Call, path: Path, finisher: Finisher, load: bool) -> None:
    """Present a file in a folder output, which QGIS would not load by itself."""
    if load:
        details = QgsProcessingContext.LayerDetails(finisher.title, call.context.project(), path.stem)
        details.forceName = True
        call.context.addLayerToLoadOnCompletion(str(path), details)
    present(call, "OUTPUT", str(path), finisher)


def release_post_processors() -> None:
    _live.clear()
