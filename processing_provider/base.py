"""What all the algorithms share: their description, and how errors reach the user."""

from __future__ import annotations

import re
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException
from qgis.PyQt.QtGui import QIcon

from ..p2148_plugin.basics.errors import P2148Error
from ..p2148_plugin.basics.i18n import tr, translatable
from ..p2148_plugin.basics.naming import by_labels
from ..p2148_plugin.basics.options import Group, Option
from ..p2148_plugin.basics.resources import RESOURCES
from ..p2148_plugin.desktop.manual import manual_url
from ..p2148_plugin.desktop.settings import project_folder
from ..p2148_plugin.desktop.watcher import look_for_change
from .call import Call
from .declared import parameter_for

ICON = str(RESOURCES / "icon.svg")
_GROUPS = {
    "mapsets": translatable("Map sets"),
    "wind": translatable("Wind from the maps"),
    "cyclones": translatable("Wind from tropical cyclones"),
    "observations": translatable("Wind from observations"),
}
# Of the manual, by algorithm or else by group.
_PAGES = {
    "buildmaps": "building-from-era5",
    "exportmaps": "building-from-era5",
    "fetchera5": "era5-for-a-site",
    "mapsheet": "sheets-and-reports",
    "sitereport": "sheets-and-reports",
    "stationlayer": "stations",
    "stationstatistics": "stations",
    "mapsets": "getting-the-maps",
    "wind": "algorithms",
    "cyclones": "cyclones",
    "observations": "observations",
}
_MEANING_OF_P = translatable(
    "p is the exceedance probability: the percentage of an average year for which a wind speed is exceeded, from "
    "0.01 to 99. A small p is a strong wind: p = 1 is the 99th percentile, exceeded for about 88 hours a year."
)


class Algorithm(QgsProcessingAlgorithm):
    ID: str
    GROUP: str
    TITLE: str
    HELP: tuple[str, ...]  # paragraphs
    TAGS: str
    project_maps: str | None = None
    options: list[Option]  # the declared ones
    last_steps: list[Callable[[Any], None]]

    def define(self) -> None:
        """Add the parameters and outputs."""
        raise NotImplementedError

    def execute(self, call: Call) -> dict[str, Any]:
        raise NotImplementedError

    def add_options(self, *groups: Group, opening: Mapping[str, object] | None = None) -> None:
        """Add declared options. `opening` holds, by their ids, what the dialog shows at first."""
        for group in groups:
            for option in group:
                if option.in_dialog:
                    self.options.append(option)
                    self.addParameter(parameter_for(option, (opening or {}).get(option.id)))

    def add_input(self, parameter: Any, tooltip: str) -> None:
        parameter.setHelp(tooltip)
        self.addParameter(parameter)

    def add_output(self, parameter: Any) -> None:
        if parameter.name() == "REPORT":
            parameter.setHelp(tr("One HTML file. Print it from a browser to get a PDF."))
        else:
            parameter.setHelp(tr("Where to write the result. An old file is replaced only once the new one is whole."))
        self.addParameter(parameter)

    def labels(self) -> dict[str, str]:
        """Return each parameter's label for messages, which is without its remark in brackets."""
        return {each.name(): re.split(r" \(|（", each.description())[0] for each in self.parameterDefinitions()}

    def initAlgorithm(self, _configuration: Any = None) -> None:
        self.options = []
        self.define()

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        """Add the reason, where QGIS only says that it cannot load a raster."""
        accepted, message = super().checkParameterValues(parameters, context)
        if accepted:
            return accepted, message
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if definition.type() == "raster" and isinstance(value, str) and Path(value).is_file():
                from ..p2148_plugin.files.raster.geographic import open_geographic

                try:
                    with open_geographic(value):
                        pass
                except P2148Error as error:
                    return False, f"{message}\n{error}"
        return accepted, message

    def prepareAlgorithm(self, _parameters: dict[str, Any], context: Any, _feedback: Any) -> bool:
        self.project_maps = project_folder(context.project()) if context.project() else None
        self.last_steps = []
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        from .layers.datasets import check_datasets

        try:
            with by_labels(self.labels()):
                call = Call(self, parameters, context, feedback)
                call.refuse_values_by_feature()
                check_datasets(call)
                return self.execute(call)
        except P2148Error as error:
            message = str(error)
        # Raised out here, or QGIS would bury the message under the first exception's traceback.
        raise QgsProcessingException(message)

    def postProcessAlgorithm(self, context: Any, _feedback: Any) -> dict[str, Any]:
        while self.last_steps:
            self.last_steps.pop(0)(context)
        if self.GROUP == "mapsets":
            look_for_change()
        return {}

    def createInstance(self) -> Algorithm:
        return type(self)()

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return tr(self.TITLE)

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return tr(_GROUPS[self.GROUP])

    def tags(self) -> list[str]:
        if self.GROUP == "cyclones":  # they are no part of the Recommendation
            return ["wind", *self.TAGS.split()]
        return ["wind", "itu", "p.2148", *self.TAGS.split()]

    def shortHelpString(self) -> str:
        paragraphs = list(self.HELP)
        if self.GROUP != "cyclones":  # which have no p
            paragraphs.append(_MEANING_OF_P)
        return "".join(f"<p>{escape(tr(text), quote=False)}</p>" for text in paragraphs)

    def helpUrl(self) -> str:
        page = _PAGES.get(self.ID) or _PAGES[self.GROUP]
        return bytes(manual_url(page, self.ID).toEncoded()).decode()

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON
