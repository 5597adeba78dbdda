"""Making an output ready to use when QGIS loads it: name, style, aliases and metadata."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingContext, QgsProcessingLayerPostProcessorInterface, QgsRasterLayer

from ...p2148_plugin.basics.i18n import tr
from ...p2148_plugin.maps.sets.provenance import DEMO_LABEL
from ..call import Call

if TYPE_CHECKING:
    from ...p2148_plugin.files.tables.columns import Column

# QGIS keeps only the C++ half of a post-processor alive.
_live: dict[str, _Finisher] = {}


class _Finisher(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, tags: dict[str, str], columns: dict[str, Column]) -> None:
        super().__init__()
        self._tags, self._columns = tags, columns

    def postProcessLayer(self, layer: Any, _context: Any, _feedback: Any) -> None:
        if isinstance(layer, QgsRasterLayer):
            layer.loadNamedStyle(str(Path(layer.source()).with_suffix(".qml")))
        elif graded := [(name, column.graded) for name, column in self._columns.items() if column.graded]:
            from .styling import grade

            grade(layer, *graded[0])
        describe(layer, self._tags, self._columns)


def describe(layer: Any, tags: dict[str, str], columns: dict[str, Column]) -> None:
    """`columns` are by the names that they were given."""
    from ...p2148_plugin.files.sidecars import as_abstract

    metadata = layer.metadata()
    metadata.setAbstract(as_abstract(tags))
    layer.setMetadata(metadata)
    for name, column in columns.items():
        layer.setFieldAlias(layer.fields().lookupField(name), column.alias)


def present(
    call: Call, parameter: str, output: str, title: str, tags: dict[str, str], columns: dict[str, Column] | None = None
) -> None:
    """If the output is to be loaded, have it finished then."""
    if not call.context.willLoadLayerOnCompletion(output):
        return
    details = call.context.layerToLoadOnCompletionDetails(output)
    definition = call.algorithm.parameterDefinition(parameter)
    if details.name in ("", parameter, definition.description()):  # not a name that a model gave
        is_demo = any(DEMO_LABEL in value for value in tags.values())  # a comparison has two sources
        # At the start, because the layer list cuts long names short.
        details.name = tr("Demo: {title}", title=title) if is_demo else title
        details.forceName = is_demo
    _live[output] = finisher = _Finisher(tags, columns or {})
    details.setPostProcessor(finisher)


def load_raster(call: Call, path: Path, title: str, tags: dict[str, str]) -> None:
    """Have QGIS load a file from a folder output, which it would not do by itself."""
    details = QgsProcessingContext.LayerDetails(title, call.context.project(), path.stem)
    details.forceName = True
    call.context.addLayerToLoadOnCompletion(str(path), details)
    present(call, "OUTPUT", str(path), title, tags)


def release_post_processors() -> None:
    _live.clear()
