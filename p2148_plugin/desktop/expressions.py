"""The expression functions. They run in rendering threads, so they use only their context, never the project."""

from __future__ import annotations

import math
from html import escape
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsExpressionFunction,
    QgsGeometry,
    QgsPointXY,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from ..basics.errors import InputError, P2148Error
from ..basics.i18n import tr
from ..basics.units import REFERENCE_HEIGHT, SpeedScale

_GROUP = "P.2148 Wind"


class _Function(QgsExpressionFunction):
    def __init__(
        self, name: str, arguments: list[Any], compute: Callable[..., Any], summary: str, example: str
    ) -> None:
        names = ", ".join(argument.name() for argument in arguments)
        paragraphs = [summary]
        if arguments:
            paragraphs.append(
                tr(
                    "geometry is a point in the layer's CRS. The optional unit is 'm/s', 'knots', 'km/h' or 'mph', "
                    "and height is in metres. NULL gives NULL. The default map set is used: p2148_source() names it."
                )
            )
        text = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)
        help_text = f"<h3>{name}({names})</h3>{text}<h4>{tr('Example')}</h4><p><code>{escape(example)}</code></p>"
        super().__init__(name, arguments, _GROUP, help_text, handlesNull=True)
        self._compute = compute

    def func(self, values: list[Any], context: Any, parent: Any, _node: Any) -> Any:
        if any(value is None or (isinstance(value, QVariant) and value.isNull()) for value in values):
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
    def arguments(second: str) -> list[Any]:
        new = QgsExpressionFunction.Parameter
        return [new("geometry"), new(second), new("unit", True, "m/s"), new("height", True, REFERENCE_HEIGHT)]

    return [
        _Function(
            "p2148_wind",
            arguments("p"),
            _wind,
            tr("The wind speed exceeded for p % of an average year, for p from 0.01 to 99."),
            "p2148_wind($geometry, 1)",
        ),
        _Function(
            "p2148_exceedance",
            arguments("speed"),
            _exceedance,
            tr(
                "The percentage of an average year for which a wind speed is exceeded. Beyond the curve's ends it "
                "is 0.01 (meaning less) or 99 (meaning more)."
            ),
            "p2148_exceedance($geometry, 40, unit:='knots')",
        ),
        _Function(
            "p2148_source",
            [],
            lambda _context: _maps().source.shown,
            tr("Where the default map set's values came from. Put it in a label or a layout to credit them."),
            "p2148_source()",
        ),
    ]


def _maps() -> Any:
    from ..maps.sets.mapset import shared_map_set
    from .demo_notice import announce_if_demo

    maps = shared_map_set()
    announce_if_demo(maps)
    return maps


def _wind(context: Any, geometry: Any, p: Any, unit: Any, height: Any) -> float | None:
    from ..basics.typed import parse_percent
    from ..maps.method.annex1 import wind_at

    wind = wind_at(_maps().field(), *_place(context, geometry), parse_percent(p))
    return _or_null(wind * _scale(unit, height).factor)


def _exceedance(context: Any, geometry: Any, speed: Any, unit: Any, height: Any) -> float | None:

    from ..basics.typed import parse_number
    from ..maps.method.annex1 import exceedance_at
    from ..maps.queries import checked_speed

    stored_speed = checked_speed(parse_number(speed)) / _scale(unit, height).factor
    return _or_null(exceedance_at(_maps().field(), *_place(context, geometry), stored_speed)[0])


def _scale(unit: Any, height: Any) -> SpeedScale:
    from ..basics.typed import parse_number

    return SpeedScale(str(unit), parse_number(height))


def _or_null(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _place(context: Any, geometry: Any) -> tuple[float, float]:
    """Latitude and longitude; NaN where there is no one position."""
    nowhere = math.nan, math.nan
    if isinstance(geometry, QgsGeometry) and geometry.isEmpty():
        return nowhere
    if not isinstance(geometry, QgsGeometry) or geometry.type() != QgsWkbTypes.GeometryType.PointGeometry:
        raise InputError("The first argument must be a point. For a line or a polygon, use centroid($geometry).")
    if geometry.constGet().partCount() > 1:
        return nowhere
    datum_choices = context.variable("_project_transform_context") if context else None
    transform = QgsCoordinateTransform(
        _layer_crs(context), QgsCoordinateReferenceSystem("EPSG:4326"), datum_choices or QgsCoordinateTransformContext()
    )
    try:
        point = transform.transform(QgsPointXY(geometry.vertexAt(0)))
    except QgsCsException:
        return nowhere
    return (point.y(), point.x()) if transform.isValid() and abs(point.y()) <= 90 else nowhere


def _layer_crs(context: Any) -> Any:
    crs = context.variable("_layer_crs") if context else None
    if not isinstance(crs, QgsCoordinateReferenceSystem) or not crs.isValid():
        raise InputError("This function needs a layer with a CRS. Set one with Layer > Set CRS of Layer(s).")
    return crs
