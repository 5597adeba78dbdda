"""One run of an algorithm: its parameters' values, and its way to report."""

from __future__ import annotations

import math
from functools import cached_property
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsCoordinateReferenceSystem, QgsExpression, QgsProcessingException, QgsProperty, QgsRectangle

from ..p2148_plugin.basics.errors import InputError
from ..p2148_plugin.basics.options import REAL_NUMBERS, Kind, Option
from ..p2148_plugin.basics.typed import parse_number
from ..p2148_plugin.desktop.values import is_null
from ..p2148_plugin.maps.sets.locations import maps_folder


class Call:
    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        from ..p2148_plugin.basics.progress import Progress

        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self.feedback = feedback
        self.progress = Progress(
            on_fraction=lambda fraction: feedback.setProgress(100 * fraction),
            is_cancelled=feedback.isCanceled,
            on_info=feedback.pushInfo,
            on_warning=feedback.pushWarning,
        )

    @cached_property
    def values(self) -> dict[str, Any]:
        """The declared options' values, by their keywords."""
        return {option.keyword: self._value_of(option) for option in self.algorithm.options}

    def _value_of(self, option: Option) -> Any:
        """Return the option's value as the jobs take it. An extent and a CRS are QGIS's own, and are read apart."""
        name, kind = option.id, option.kind
        if kind in REAL_NUMBERS:
            has_default = self.algorithm.parameterDefinition(name).defaultValue() is not None
            return self.number(name) if has_default else self.optional_number(name)
        if kind is Kind.WHOLE_NUMBER:
            return option.checked(self.optional_number(name))
        if kind is Kind.BAND:
            return max(int(self.number(name)), 1)  # "Not set" is −1
        if kind is Kind.SWITCH:
            return self.flag(name)
        if kind is Kind.CHOICE:
            return list(option.choices)[self.choice(name)] if self.given(name) else option.default
        if kind is Kind.PROBABILITIES:
            from ..p2148_plugin.maps.probabilities import parse_probabilities

            return parse_probabilities(self.text(name))
        if kind is Kind.FOLDER:
            return self.path(name)
        if kind in (Kind.EXTENT, Kind.CRS):
            return None
        return option.checked(self.text(name))

    def given(self, name: str) -> bool:
        value = self.parameters.get(name)
        return not (is_null(value) or (isinstance(value, str) and not value))

    def refuse_values_by_feature(self) -> None:
        """Refuse data-defined values. QGIS would evaluate them with no feature, and take the default in silence."""
        labels = self.algorithm.labels()
        for name, value in self.parameters.items():
            definition = self.algorithm.parameterDefinition(name)
            if definition is None or not isinstance(value, QgsProperty) or not value.isActive():
                continue
            expression = QgsExpression(value.asExpression())
            result = expression.evaluate(self.context.expressionContext())
            by_feature = expression.referencedColumns() or expression.needsGeometry()
            if by_feature and self.algorithm.parameterDefinition(f"{name}_FIELD"):
                raise InputError(
                    "'{name}' cannot be data-defined. For each feature's own, use '{field}'.",
                    name=labels[name],
                    field=labels[f"{name}_FIELD"],
                )
            failed = expression.hasParserError() or expression.hasEvalError()
            if by_feature or failed or (is_null(result) and definition.defaultValue() is not None):
                raise InputError(
                    "'{name}' takes one value for the whole run, and '{expression}' does not give one.",
                    name=labels[name],
                    expression=value.asExpression(),
                )

    def afterwards(self, step: Callable[[Any], None]) -> None:
        """Have the step called with the context on the project's own thread, once the run has succeeded."""
        self.algorithm.last_steps.append(step)

    def maps_folder(self) -> Path:
        return maps_folder(self.path("MAPS"), self.algorithm.project_maps)

    def text(self, name: str) -> str:
        value = self.parameters.get(name)
        if isinstance(value, (list, tuple)):
            return "; ".join(map(str, value))
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context) or "")

    def number(self, name: str) -> float:
        return float(self.algorithm.parameterAsDouble(self.parameters, name, self.context))

    def optional_number(self, name: str) -> float | None:
        if isinstance(self.parameters.get(name), QgsProperty) and not self.text(name):
            return None  # an expression that gave NULL, which QGIS would read as 0
        return self.number(name) if self.given(name) else None

    def flag(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def choice(self, name: str) -> int:
        return int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))

    def path(self, name: str) -> Path | None:
        text = self.algorithm.parameterAsFile(self.parameters, name, self.context)
        return Path(text).expanduser() if text else None

    def output_path(self, name: str) -> Path | None:
        """Return an output's file or folder. Call this once: a temporary output gets a new name each time."""
        text = self.algorithm.parameterAsFileOutput(self.parameters, name, self.context)
        return Path(text).expanduser() if text else None

    def required_output_path(self, name: str) -> Path:
        path = self.output_path(name)
        if path is None:
            raise InputError("Choose where to write {name}.", name=name)
        return path

    def output_layer_path(self, name: str) -> str:
        return str(self.algorithm.parameterAsOutputLayer(self.parameters, name, self.context))

    def source(self, name: str, needs_crs: bool = True) -> Any:
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if source is None:
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.parameters, name))
        if needs_crs and not source.sourceCrs().isValid():
            raise InputError(
                "The layer '{name}' has no CRS. Set one with Layer > Set CRS of Layer(s), or with the algorithm "
                "'Assign projection'. For latitude and longitude, choose EPSG:4326.",
                name=source.sourceName(),
            )
        return source

    def extent(self, name: str, usual_crs: Any) -> tuple[tuple[float, float, float, float] | None, Any]:
        """Return the extent as it was given, and its CRS.

        QGIS itself would reorder 170,-170, and would transform only some points of the edge.
        """
        if not self.given(name):
            return None, usual_crs
        value = self.parameters[name]
        text = self.text(name) if isinstance(value, (str, QgsProperty)) else ""
        numbers = [parse_number(part) for part in text.partition("[")[0].split(",")]
        is_typed = len(numbers) == 4 and not math.isnan(sum(numbers))
        has_own_crs = "[" in text if is_typed else type(value) is not QgsRectangle

        crs = usual_crs
        if has_own_crs:
            own_crs = self.algorithm.parameterAsExtentCrs(self.parameters, name, self.context)
            if own_crs.isValid() and own_crs != usual_crs:
                crs = own_crs

        box = self.algorithm.parameterAsExtent(self.parameters, name, self.context)
        left, right = box.xMinimum(), box.xMaximum()
        if is_typed and crs.isGeographic():
            left, right = numbers[:2]
        return (left, box.yMinimum(), right, box.yMaximum()), crs

    def crs(self, name: str) -> Any:
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        if crs.isValid():
            return crs
        if isinstance(self.parameters.get(name), str) and self.given(name):
            raise InputError("'{crs}' is not a CRS that QGIS knows. Give one such as EPSG:4326.", crs=self.text(name))
        return QgsCoordinateReferenceSystem("EPSG:4326")
