"""Where a job's fields go in a layer, and the record of what each of our fields is, which later runs carry along."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

from ...basics.progress import Progress
from .columns import SHAPEFILE_NAME_BYTES, Column, fitted_name, free_names

_FIELD = "FIELD_"
_FACTS = ("SPEED_UNIT", "HEIGHT_M", "ROUGHNESS_M", "AVERAGING", "SOURCE", "MAP_SET")
_MIXED = "differs by field"


class Plan(NamedTuple):
    columns: dict[str, Column]  # by the names that they get
    places: list[int]  # of each among the output's fields; an old field's, if it is replaced
    tags: dict[str, str]
    aliases: dict[str, str]  # of our fields, old and new


def plan_fields(
    columns: Sequence[Column],
    tags: dict[str, str],
    existing: Sequence[str],
    earlier: dict[str, str],
    progress: Progress,
    longest: int | None = None,
    could_be_ours: Callable[[int, Column], bool] | None = None,
) -> Plan:
    """`earlier` are the input's tags. With `could_be_ours`, which judges an old field's values, ours are replaced."""
    records = {name: record for name in existing if (record := _record_of(name, existing, earlier))}
    lowered, replaced = [name.strip().lower() for name in existing], {}
    for column in columns if could_be_ours else ():
        spellings = [column.name.lower(), fitted_name(column, "", SHAPEFILE_NAME_BYTES).lower()]
        index = next((lowered.index(name) for name in spellings if name in lowered), None)
        if index is not None and could_be_ours and (existing[index] in records or could_be_ours(index, column)):
            replaced[column] = index
            if not records.pop(existing[index], ""):
                progress.warn(
                    "The field {name} was replaced, though nothing records that it is ours.", name=existing[index]
                )
    added = [column for column in columns if column not in replaced]
    names = {
        **{column: existing[index] for column, index in replaced.items()},
        **dict(zip(added, free_names(added, existing, progress, longest))),
    }
    places = {**replaced, **{column: index for index, column in enumerate(added, len(existing))}}

    records = {name[:longest]: record for name, record in records.items()}
    own = {key: tags[key] for key in _FACTS if key in tags}
    older = [facts for record in records.values() if (facts := _facts_in(record))]
    mixed = {key: _MIXED for key in _FACTS if own and any(facts.get(key) != own.get(key) for facts in older)}
    records.update({names[column]: _as_record(column.alias, own) for column in columns})
    labelled = {**tags, **mixed, **{_FIELD + name: record for name, record in records.items()}}
    for fact, remark in (("HEIGHT_M", "HEIGHT_CONVERSION"), ("AVERAGING", "GUST_CONVERSION")):
        if fact in mixed:
            labelled.pop(remark, None)
    aliases = {name: alias for name, record in records.items() if (alias := record.partition(" | ")[0]) != name}
    return Plan(
        {names[column]: column for column in columns}, [places[column] for column in columns], labelled, aliases
    )


def _as_record(alias: str, facts: dict[str, str]) -> str:
    parts = [alias, *(f"{key}={value}" for key, value in facts.items())]
    return " | ".join(" ".join(part.replace("|", "/").split()) for part in parts)


def _facts_in(record: str) -> dict[str, str]:
    return dict(part.partition("=")[::2] for part in record.split(" | ")[1:])


def _record_of(name: str, existing: Sequence[str], earlier: dict[str, str]) -> str:
    if any(key.startswith(_FIELD) for key in earlier):
        return earlier.get(_FIELD + name, "")
    # Version 1.1 recorded only its last run, for the whole layer.
    levels = [level.replace(".", "p") for level in earlier.get("PROBABILITY_PERCENT", "").split(", ") if level]
    own = [f"W_{level}{part}" for level in levels for part in ("", "_min", "_mean", "_max")]
    own += ["W_p"] * ("PROBABILITY_FIELD" in earlier)
    own += ["p_exceed", "hours_yr", "p_bound"] * ("SPEED" in earlier or "SPEED_FIELD" in earlier)
    last = [f"{usual}_2" if f"{usual}_2" in existing else usual for usual in own]
    return _as_record(name, {key: earlier[key] for key in _FACTS if key in earlier}) if name in last else ""
