"""What the plugin keeps in QGIS's settings and in the project: the map set's folder. Also the language."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsApplication, QgsProject, QgsSettings

from ..basics import i18n
from ..maps.sets import locations
from . import lasting_files
from .legends import dress_added

SCOPE = "p2148"
_MAPS_KEY = f"{SCOPE}/maps"


def chosen_folder() -> str:
    return str(QgsSettings().value(_MAPS_KEY, "") or "")


def choose_folder(folder: str) -> None:
    """Make a folder QGIS's default set. An empty name returns to the per-user data folder."""
    QgsSettings().setValue(_MAPS_KEY, folder)


def project_folder(project: Any) -> str:
    stored = project.readEntry(SCOPE, "maps")[0]
    return str(project.readPath(stored)) if stored else ""


def choose_for_project(folder: str, project: Any) -> None:
    project.writeEntry(SCOPE, "maps", folder and project.writePath(folder))
    if project is QgsProject.instance():
        locations.host.project_folder = folder


def adopt_new_default(folder: Path, project: Any) -> None:
    """Point a project that names a set at the new default, which it would otherwise hide."""
    if project is not None and project_folder(project):
        choose_for_project(str(folder), project)


def follow_project(*_: object) -> None:
    locations.host.project_folder = project_folder(QgsProject.instance())


def _store_anew(_document: Any) -> None:
    """Write the set's path again. It may be relative to the project's file, which "Save as" has just changed."""
    if locations.host.project_folder:
        choose_for_project(locations.host.project_folder, QgsProject.instance())


def _connections() -> list[tuple[Any, Callable[..., None]]]:
    project = QgsProject.instance()
    return [
        (project.readProject, follow_project),
        (project.cleared, follow_project),
        (project.writeProject, _store_anew),
        (project.projectSaved, lasting_files.note_saved_project),
        (project.cleared, lasting_files.tidy),
        (project.layerTreeRoot().addedChildren, dress_added),
    ]


def apply() -> None:
    locations.host.setting, locations.host.change_setting = chosen_folder, choose_folder
    follow_project()
    for signal, slot in _connections():
        signal.connect(slot)
    language = QgsApplication.instance().translation() or QgsApplication.locale()
    if re.fullmatch(r"zh([-_](CN|SG|Hans).*)?", language):
        i18n.use_catalogue(i18n.read_catalogue("zh_CN"))


def withdraw() -> None:
    vars(locations.host).update(vars(locations.Host()))
    for signal, slot in _connections():
        with suppress(TypeError):  # not connected
            signal.disconnect(slot)
    i18n.use_catalogue({})
