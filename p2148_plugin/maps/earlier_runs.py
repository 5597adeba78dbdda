"""Warnings for a job that would take an earlier run's output to mean something else than it does."""

from __future__ import annotations

from ..basics.progress import Progress
from ..files.tables.field_plan import facts_of_field

_SCALE = ("SPEED_UNIT", "HEIGHT_M", "AVERAGING")


def warn_of_other_meanings(tags: dict[str, str], earlier: dict[str, str], progress: Progress) -> None:
    """Compare this job's tags with those that its input records."""
    speed_field = tags.get("SPEED_FIELD", "")
    recorded = facts_of_field(speed_field, earlier)
    differing = [fact for fact in _SCALE if fact in recorded and recorded[fact] != tags[fact]]
    if differing:
        progress.warn(
            "The field {name} records its speeds as {recorded}, but this run reads them as {asked}. Choose the same "
            "unit, height and gust, unless you mean them to differ.",
            name=speed_field,
            recorded=_scale_in(recorded),
            asked=_scale_in(tags),
        )
    if "EDGES" in earlier and "EDGES" not in tags:
        progress.warn(
            "An earlier run took this layer's edges as the shortest paths on the Earth, but this one takes them as "
            "straight. To get the same, turn on --geodesic (GEODESIC)."
        )


def _scale_in(facts: dict[str, str]) -> str:
    return f"{facts.get('SPEED_UNIT')}, {facts.get('HEIGHT_M')} m, {facts.get('AVERAGING', 'hourly mean')}"
