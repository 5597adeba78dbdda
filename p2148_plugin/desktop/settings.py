"""What the plugin takes from QGIS's settings: the map set's folder and the language."""

from __future__ import annotations

import json
import re

from qgis.core import QgsApplication, QgsSettings

from ..basics import i18n
from ..basics.resources import RESOURCES
from ..maps.sets import locations

_MAPS_KEY = "p2148/maps"


def chosen_folder() -> str:
    return str(QgsSettings().value(_MAPS_KEY, "") or "")


def choose_folder(folder: str) -> None:
    """An empty name returns to the per-user data folder."""
    QgsSettings().setValue(_MAPS_KEY, folder)


def apply() -> None:
    locations.use_setting(chosen_folder)
    language = QgsApplication.instance().translation() or QgsApplication.locale()
    if re.fullmatch(r"zh([-_](CN|SG|Hans).*)?", language):
        i18n.use_catalogue(json.loads((RESOURCES / "i18n" / "zh_CN.json").read_bytes()))


def withdraw() -> None:
    locations.use_setting(None)
    i18n.use_catalogue({})
