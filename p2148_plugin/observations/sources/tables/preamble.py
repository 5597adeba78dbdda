"""What the lines above a header say of the station, the unit and the height."""

from __future__ import annotations

import re

from ....basics.units import units_in
from ..producer import Producer
from .names import is_extreme

_DEGREES = r"\s*(?:\([^)]*\))?\W*?([NSEW]?\s*-?\d+(?:\.\d+)?\s*°?\s*[NSEW]?\b)"
_USUAL = {
    "lat": re.compile(rf"(?i)\blat(?:itude)?{_DEGREES}"),
    "lon": re.compile(rf"(?i)\blon(?:g|gitude)?{_DEGREES}"),
    "height": re.compile(r"(?i)\b(?:anemometer|measurement|measuring|sensor|hub) height\W*([\d.]+\s*(?:m|ft)\b)"),
}
_ABOUT_SPEED = re.compile(r"(?i)wind|speed|unit|calm|veloci|vitesse|vind|einheit|风速")


def station_facts(preamble: str, producer: Producer | None) -> dict[str, dict[str, str]]:
    """By station. Those under "" hold for all, and a file of one station has its id among them."""
    facts: dict[str, dict[str, str]] = {"": {}}
    for key, pattern in _USUAL.items():
        if len(found := set(pattern.findall(preamble))) == 1:
            facts[""][key] = found.pop()
    for line in producer.preamble if producer else ():
        for match in re.finditer(line, preamble, re.MULTILINE):
            said = {key: value for key, value in match.groupdict().items() if value}
            facts.setdefault(said.get("station", ""), {}).update(said)
    if len(facts) == 2:
        facts[""].update(facts[max(facts)])
    return {station: {**facts[""], **own} for station, own in facts.items()}


def legend_of(column: str, preamble: str) -> str:
    """The line that explains a column, as in "wdsp: Mean Wind Speed (knot)"."""
    match = re.search(rf"(?im)^\W*{re.escape(column.strip(' #'))}(?:\s*[:=,;\t-]|\s\s)(.*)", preamble)
    return match[1] if match else ""


def units_of_speeds(preamble: str) -> set[str]:
    lines = [line for line in preamble.splitlines() if not is_extreme(line)]
    return {unit for line in lines if _ABOUT_SPEED.search(line) or len(lines) < 4 for unit in units_in(line)}
