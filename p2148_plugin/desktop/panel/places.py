"""The panel's places and settings, and how a project keeps them."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QThread

from ...basics.errors import InputError
from ...basics.typed import parse_percent, parse_roughness
from ...basics.units import REFERENCE_HEIGHT, UNITS, SpeedScale
from ...maps.method.levels import HIGHEST, LOWEST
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

    @property
    def title(self) -> str:
        return f"{self.letter} ({self.label})"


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
    """Return the places with one more. The oldest that has no name makes way for a seventh."""
    kept = list(places)
    if len(kept) >= len(COLOURS):
        unnamed = [place for place in kept if not place.name]
        if not unnamed:
            raise InputError("The list is full of named places. Remove one with its × first.")
        kept.remove(unnamed[0])
    free_letters = set(COLOURS) - {place.letter for place in kept}
    if abs(lon) > 180:
        lon = (lon + 180) % 360 - 180
    return [*kept, Place(letter=min(free_letters), lat=lat, lon=lon, name=tidy_name(name))]


def store(kept: Kept, project: Any) -> None:
    project.writeEntry(SCOPE, _ENTRY, json.dumps(asdict(kept)))


def stored(project: Any) -> Kept:
    """Return what the project keeps for the panel. A damaged entry is an InputError."""
    text, _ = project.readEntry(SCOPE, _ENTRY)
    try:
        return _parsed(json.loads(text or "{}"))
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError("The places saved in this project are damaged, and were not loaded.") from error


def _parsed(entry: dict[str, Any]) -> Kept:
    """Read the keys that this release knows, each as the type of its default."""
    kept = Kept()
    for name, default in asdict(kept).items():
        if name in entry:
            setattr(kept, name, type(default)(entry[name]))
    kept.places = [_parsed_place(place) for place in entry.get("places", [])]
    letters = {place.letter for place in kept.places}
    if len(letters) < len(kept.places) or kept.unit not in UNITS:
        raise ValueError(entry)
    return kept


def _parsed_place(entry: dict[str, Any]) -> Place:
    place = Place(
        letter=entry["letter"], lat=float(entry["lat"]), lon=float(entry["lon"]), name=tidy_name(entry.get("name", ""))
    )
    is_on_earth = abs(place.lat) <= 90 and abs(place.lon) <= 180
    if place.letter not in COLOURS or not is_on_earth:
        raise ValueError(entry)
    return place


def panel_scale() -> SpeedScale:
    """Return the unit, height, terrain and gust with which dialogs open."""
    kept = _for_dialogs()
    try:
        roughness = parse_roughness(kept.terrain)
        return SpeedScale(unit=kept.unit, height=kept.height, roughness=roughness, gust=kept.gust or None)
    except InputError:
        return SpeedScale()


def panel_probability() -> str:
    """Return the p with which dialogs open, as text. If the panel's box holds no valid one, it is the usual one."""
    p = parse_percent(_for_dialogs().probability)
    return f"{p:.10g}" if LOWEST <= p <= HIGHEST else Kept().probability


def _for_dialogs() -> Kept:
    if QThread.currentThread() != QgsApplication.instance().thread():
        return Kept()  # other threads show no dialog, and may not ask the project
    try:
        return stored(QgsProject.instance())
    except InputError:
        return Kept()


def was_open(project: Any) -> bool:
    try:
        kept = stored(project)
    except InputError:
        return False
    return bool(kept.places) and not kept.is_closed
