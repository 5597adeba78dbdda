"""The panel's places and settings, and how a project keeps them."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QThread

from ...basics.errors import InputError
from ...basics.typed import parse_roughness
from ...basics.units import REFERENCE_HEIGHT, UNITS, SpeedScale
from ..settings import SCOPE

# Okabe and Ito's palette: distinct for colour-blind readers, on light and dark alike.
COLOURS = {"A": "#0072b2", "B": "#e69f00", "C": "#009e73", "D": "#cc79a7", "E": "#d55e00", "F": "#56b4e9"}
LONGEST_NAME = 80
_ENTRY = "panel"


@dataclass(frozen=True)
class Place:
    letter: str
    lat: float
    lon: float
    name: str = ""

    @property
    def colour(self) -> str:
        return COLOURS[self.letter]

    @property
    def position(self) -> str:
        from ...basics.sphere import position_text  # with NumPy, which loading the plugin does without

        return position_text(self.lat, self.lon, 3)

    @property
    def label(self) -> str:
        return self.name or self.position


@dataclass
class Kept:
    """The project's entry `p2148/panel`, as JSON. Every later release must read it."""

    places: list[Place] = field(default_factory=list)
    probability: str = "1"
    speed: str = "20"
    unit: str = "m/s"
    height: float = REFERENCE_HEIGHT
    terrain: str = "sea"  # a key of TERRAINS, or a length as typed
    compared_set: str = ""
    compared_letter: str = ""
    gust: float = 0.0  # seconds; 0 is the hourly mean
    is_closed: bool = False  # so that the project does not reopen the panel


def tidy_name(text: object) -> str:
    return " ".join(str(text).split())[:LONGEST_NAME]


def with_place(places: list[Place], lat: float, lon: float, name: str = "") -> list[Place]:
    """The oldest that has no name makes way for a seventh."""
    kept = list(places)
    if len(kept) >= len(COLOURS):
        if all(place.name for place in kept):
            raise InputError("The list is full of named places. Remove one with its × first.")
        kept.remove(next(place for place in kept if not place.name))
    letter = next(letter for letter in COLOURS if letter not in {place.letter for place in kept})
    return [*kept, Place(letter, lat, lon if abs(lon) <= 180 else (lon + 180) % 360 - 180, tidy_name(name))]


def store(kept: Kept, project: Any) -> None:
    project.writeEntry(SCOPE, _ENTRY, json.dumps(asdict(kept)))


def stored(project: Any) -> Kept:
    """Raises InputError if the entry is damaged."""
    text, usual = project.readEntry(SCOPE, _ENTRY)[0], Kept()
    try:
        entry = json.loads(text or "{}")
        values = {item.name: entry[item.name] for item in fields(Kept) if item.name in entry}
        kept = Kept(**{name: type(getattr(usual, name))(value) for name, value in values.items()})
        kept.places = [
            Place(place["letter"], float(place["lat"]), float(place["lon"]), tidy_name(place.get("name", "")))
            for place in values.get("places", [])
        ]
        letters = {place.letter for place in kept.places if abs(place.lat) <= 90 and abs(place.lon) <= 180}
        if len(letters & set(COLOURS)) < len(kept.places) or kept.unit not in UNITS:
            raise ValueError(text)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError("The places saved in this project are damaged, and were not loaded.") from error
    return kept


def panel_scale() -> SpeedScale:
    """The settings with which dialogs open. Other threads show no dialog, and may not ask the project."""
    if QThread.currentThread() != QgsApplication.instance().thread():
        return SpeedScale()
    try:
        kept = stored(QgsProject.instance())
        return SpeedScale(kept.unit, kept.height, parse_roughness(kept.terrain), kept.gust or None)
    except InputError:
        return SpeedScale()


def was_open(project: Any) -> bool:
    try:
        kept = stored(project)
    except InputError:
        return False
    return bool(kept.places) and not kept.is_closed
