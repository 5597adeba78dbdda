"""The expression functions as QGIS lists them. `evaluation` is loaded when one is first used."""

from __future__ import annotations

from functools import cached_property
from html import escape
from typing import Any, Callable

from qgis.core import QgsExpressionFunction

from ...basics.errors import P2148Error
from ...basics.i18n import tr, translatable
from ...basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT
from ..values import is_null

_GROUP = "P.2148 Wind"
_SCALE_DEFAULTS = {"unit": "m/s", "height": REFERENCE_HEIGHT, "roughness": OPEN_SEA_ROUGHNESS}
_OF_GEOMETRY = translatable(
    "geometry is a point, taken to be in this layer's CRS. Whenever it is another layer's, as in aggregate() and "
    "overlay_nearest(), or there is no layer, as in a layout, pass its CRS: crs:='EPSG:4326'."
)
_OF_SCALE = translatable(
    "The optional unit is 'm/s', 'knots', 'km/h' or 'mph', and height is in metres. For another height, roughness is "
    "'sea' (the default), 'open land', 'farmland', 'suburb', 'city' or a length in metres. gust is in seconds, and 0 "
    "is the hourly mean; on land it needs the roughness too. NULL gives NULL. The "
    "default map set is used: p2148_source() names it."
)


class _Function(QgsExpressionFunction):
    def __init__(self, name: str, required: list[str], summary: str, example: str) -> None:
        call = f"p2148_{name}"
        optional: dict[str, object] = {}
        paragraphs = [summary]
        if "geometry" in required:
            optional = {**_SCALE_DEFAULTS, "crs": "", "gust": 0}
            paragraphs += [tr(_OF_GEOMETRY), tr(_OF_SCALE)]
        elif required:
            optional = {**_SCALE_DEFAULTS, "gust": 0}
            paragraphs.append(tr(_OF_SCALE))
        arguments = [QgsExpressionFunction.Parameter(argument) for argument in required]
        arguments += [QgsExpressionFunction.Parameter(argument, True, usual) for argument, usual in optional.items()]

        help_text = f"<h3>{call}({', '.join([*required, *optional])})</h3>"
        help_text += "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)
        help_text += f"<h4>{tr('Example')}</h4><p><code>{escape(call + example)}</code></p>"
        super().__init__(call, arguments, _GROUP, help_text, handlesNull=True)
        self._name = name

    @cached_property
    def _compute(self) -> Callable[..., object]:
        from . import evaluation

        return getattr(evaluation, self._name)

    def func(self, values: list[Any], context: Any, parent: Any, _node: Any) -> Any:
        if any(map(is_null, values)):
            return None
        try:
            return self._compute(context, *values)
        except P2148Error as error:
            parent.setEvalErrorString(str(error))
            return None

    def usesGeometry(self, _node: Any) -> bool:
        return False  # the geometry argument says so itself

    def referencedColumns(self, _node: Any) -> set[str]:
        return set()


def functions() -> list[Any]:
    wind = tr("The wind speed exceeded for p % of an average year, for p from 0.01 to 99.")
    return [
        _Function("wind", ["geometry", "p"], wind, "($geometry, 1)"),
        _Function("wind_at", ["lat", "lon", "p"], wind, "(51.5, -0.12, 1)"),
        _Function(
            "exceedance",
            ["geometry", "speed"],
            tr(
                "The percentage of an average year for which a wind speed is exceeded. Beyond the curve's ends it "
                "is 0.01 (meaning less) or 99 (meaning more)."
            ),
            "($geometry, 40, unit:='knots')",
        ),
        _Function(
            "exceedance_bound",
            ["geometry", "speed"],
            tr("'<' or '>' where the true share is below or above that of p2148_exceedance, and otherwise empty."),
            "($geometry, 30) || p2148_exceedance($geometry, 30)",
        ),
        _Function(
            "source",
            [],
            tr("Where the default map set's values came from. Put it in a label or a layout to credit them."),
            "()",
        ),
    ]
