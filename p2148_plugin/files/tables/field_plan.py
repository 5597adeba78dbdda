"""Where a job's fields go in a layer, and the record of what each of our fields is, which later runs carry along."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Callable, NamedTuple

from ...basics.progress import Progress
from .columns import SHAPEFILE_NAME_BYTES, Column, fitted_name, free_names

# Each of our fields has a tag FIELD_<name>. Its value, the field's record, is "alias | FACT=value | FACT=value".
_FIELD = "FIELD_"
_FACTS = ("SPEED_UNIT", "HEIGHT_M", "ROUGHNESS_M", "AVERAGING", "SOURCE", "MAP_SET")
_REMARKS = {"HEIGHT_M": "HEIGHT_CONVERSION", "AVERAGING": "GUST_CONVERSION"}  # the tag that explains a fact
_MIXED = "differs by field"

# Judges, by its values, whether an earlier run could have written this column into the field at this index.
CouldBeOurs = Callable[[int, Column], bool]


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
    could_be_ours: CouldBeOurs | None = None,
) -> Plan:
    """Give each of a job's columns a name and a place among the `existing` fields, and work out the output's tags.

    `tags` are this job's, and `earlier` the input's. With `could_be_ours`, fields of an earlier run are replaced.
    """
    old_records = _records_of(existing, earlier)
    places = _fields_to_replace(columns, existing, old_records, could_be_ours) if could_be_ours else {}
    names = {column: existing[index] for column, index in places.items()}
    for name in names.values():
        if name in old_records:
            del old_records[name]
        else:
            progress.warn("The field {name} was replaced, though nothing records that it is ours.", name=name)

    added = [column for column in columns if column not in places]
    for number, name in enumerate(free_names(added, existing, progress, longest)):
        names[added[number]] = name
        places[added[number]] = len(existing) + number

    records = {name[:longest]: record for name, record in old_records.items()}
    output_tags = _tags_true_of_all(tags, records.values())
    for column in columns:
        records[names[column]] = _as_record(column.alias, _facts_among(tags))
    for name, record in records.items():
        output_tags[_FIELD + name] = record
    return Plan(
        columns={names[column]: column for column in columns},
        places=[places[column] for column in columns],
        tags=output_tags,
        aliases=_aliases_in(records),
    )


def facts_of_field(name: str, tags: dict[str, str]) -> dict[str, str]:
    """Return the unit, the height and the like that a layer's tags record of one field, if it is ours."""
    return _facts_in(tags.get(_FIELD + name, ""))


def _fields_to_replace(
    columns: Sequence[Column], existing: Sequence[str], records: dict[str, str], could_be_ours: CouldBeOurs
) -> dict[Column, int]:
    """Return the index of the old field that each column replaces. The user's own fields are never among them."""
    replaced: dict[Column, int] = {}
    for column in columns:
        index = _namesake(column, existing)
        if index is None:
            continue
        if existing[index] in records and index not in replaced.values():
            replaced[column] = index
            continue
        # If the name was the user's, an earlier run wrote ours with a number after it.
        renamed = _renamed_earlier(column, existing, records)
        if renamed is not None and renamed not in replaced.values():
            replaced[column] = renamed
        elif could_be_ours(index, column):
            replaced[column] = index
    return replaced


def _renamed_earlier(column: Column, existing: Sequence[str], records: dict[str, str]) -> int | None:
    """Return the index of the first field of ours that has the column's name and a number, as W_1_2 has."""
    number = 2
    while True:
        index = _namesake(column, existing, f"_{number}")
        if index is None or existing[index] in records:
            return index
        number += 1


def _namesake(column: Column, existing: Sequence[str], suffix: str = "") -> int | None:
    """Return the index of the field that has the column's name, in full or as a Shapefile shortens it."""
    lowered = [name.strip().lower() for name in existing]
    for spelling in (column.name + suffix, fitted_name(column, suffix, SHAPEFILE_NAME_BYTES)):
        if spelling.lower() in lowered:
            return lowered.index(spelling.lower())
    return None


def _tags_true_of_all(tags: dict[str, str], old_records: Iterable[str]) -> dict[str, str]:
    """Return a job's tags, with "differs by field" for each fact that an older field of ours does not share."""
    result = dict(tags)
    new_facts = _facts_among(tags)
    for record in old_records:
        old_facts = _facts_in(record)
        if not (old_facts and new_facts):
            continue
        for fact in _FACTS:
            if old_facts.get(fact) != new_facts.get(fact):
                result[fact] = _MIXED
    for fact, remark in _REMARKS.items():
        if result.get(fact) == _MIXED:
            result.pop(remark, None)
    return result


def _facts_among(tags: dict[str, str]) -> dict[str, str]:
    return {fact: tags[fact] for fact in _FACTS if fact in tags}


def _as_record(alias: str, facts: dict[str, str]) -> str:
    parts = [alias, *(f"{fact}={value}" for fact, value in facts.items())]
    on_one_line = [" ".join(part.replace("|", "/").split()) for part in parts]
    return " | ".join(on_one_line)


def _facts_in(record: str) -> dict[str, str]:
    facts = {}
    for part in record.split(" | ")[1:]:
        fact, _, value = part.partition("=")
        facts[fact] = value
    return facts


def _aliases_in(records: dict[str, str]) -> dict[str, str]:
    aliases = {name: record.partition(" | ")[0] for name, record in records.items()}
    return {name: alias for name, alias in aliases.items() if alias != name}


def _records_of(existing: Sequence[str], earlier: dict[str, str]) -> dict[str, str]:
    """Return the record of each existing field that the input's tags show to be ours."""
    if any(key.startswith(_FIELD) for key in earlier):
        return {name: earlier[_FIELD + name] for name in existing if earlier.get(_FIELD + name)}
    ours = _fields_of_version_1_1(existing, earlier)
    return {name: _as_record(name, _facts_among(earlier)) for name in existing if name in ours}


def _fields_of_version_1_1(existing: Sequence[str], earlier: dict[str, str]) -> list[str]:
    """Return the fields that these tags describe. Version 1.1 recorded only its last run, for the whole layer."""
    usual_names = []
    for probability in filter(None, earlier.get("PROBABILITY_PERCENT", "").split(", ")):
        stem = "W_" + probability.replace(".", "p")
        usual_names += [stem, f"{stem}_min", f"{stem}_mean", f"{stem}_max"]
    if "PROBABILITY_FIELD" in earlier:
        usual_names.append("W_p")
    if "SPEED" in earlier or "SPEED_FIELD" in earlier:
        usual_names += ["p_exceed", "hours_yr", "p_bound"]
    # A second run's fields ended in _2.
    return [f"{name}_2" if f"{name}_2" in existing else name for name in usual_names]
