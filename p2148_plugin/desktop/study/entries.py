"""The window's entries, and how a project keeps them."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ...basics.errors import InputError
from ...basics.units import REFERENCE_HEIGHT
from ..panel.places import panel_scale
from ..settings import SCOPE

_ENTRY = "study"


@dataclass(frozen=True)
class Results:
    height: float = REFERENCE_HEIGHT
    terrain: str = "sea"  # a key of TERRAINS, or a length as typed
    gust: float = 0.0  # seconds; 0 is none
    unit: str = "m/s"
    title: str = ""
    author: str = ""


@dataclass(frozen=True)
class Entries:
    """The project's entry `p2148/study`, as JSON. Every later release must read it."""

    path: str = ""
    layer_id: str = ""
    given: dict[str, str] = field(default_factory=dict)  # how to read the input, as typed
    results: Results = Results()


def remember(entries: Entries, project: Any) -> None:
    entry = {**asdict(entries), "panel": asdict(_from_panel())}
    project.writeEntry(SCOPE, _ENTRY, json.dumps(entry))


def remembered(project: Any) -> Entries:
    """Return the last entries. The panel's height, terrain, gust and unit win if they have changed since."""
    text, _ = project.readEntry(SCOPE, _ENTRY)
    panel = _from_panel()
    if not text:
        return Entries(results=panel)
    try:
        entry = json.loads(text)
        results = _parsed_results(entry["results"])
        if _parsed_results(entry["panel"]) != panel:
            results = replace(panel, title=results.title, author=results.author)
        given = {name: str(typed) for name, typed in entry["given"].items()}
        return Entries(path=str(entry["path"]), layer_id=str(entry["layer_id"]), given=given, results=results)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError("The study's entries in this project are damaged, and were not loaded.") from error


def _parsed_results(entry: dict[str, Any]) -> Results:
    values = {name: type(default)(entry.get(name, default)) for name, default in asdict(Results()).items()}
    return Results(**values)


def _from_panel() -> Results:
    """Take the panel's terrain only where its answers depend on it. Otherwise it may be a forgotten one."""
    panel = panel_scale()
    results = Results(height=panel.height, gust=panel.gust or 0.0, unit=panel.unit)
    if panel.uses_roughness:
        return replace(results, terrain=f"{panel.roughness:g}")
    return results
