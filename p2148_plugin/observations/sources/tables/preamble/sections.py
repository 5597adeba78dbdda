"""The parts of a preamble or footer that describe single columns: titled sections, channels' blocks and JSON."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..names import is_other_quantity
from .facts import Pairs, as_key, pairs_in

_TITLED = re.compile(r"(?ms)^[#\s\"]{0,3}\[([^\]\n]+)\][\",; \t]*$(.*?)(?=^[#\s\"]{0,3}\[|\Z)")
_CHANNEL_BLOCK = re.compile(r"(?is)\bchannel\W+0*(\d+)\s(.*?)(?=\bchannel\W+\d|\n\s*\n|\Z)")
_CHANNEL_COLUMN = re.compile(r"(?i)ch(?:annel)?[ _]?0*(\d+)")
_START_OF_JSON = re.compile(r'\{\s*"')
_NAMING_KEYS = ("name", "id", "column", "variable", "field", "key")
_DEEPEST_JSON = 10  # levels
_MOST_JSON_TRIES = 200

Json = Any
Path = tuple[str, ...]


class About(NamedTuple):
    """A preamble and a footer, parted by what they speak of."""

    general: str  # all that is not said of one column, or of another quantity
    sections: dict[int, Pairs]  # the keys and values of each column that has some


def parted(text: str, header: Sequence[str], delimiter: str) -> About:
    """Part the text, so that the height or the unit of one sensor is never taken for another's."""
    names = [name.strip().lower() for name in header]
    sections: dict[int, Pairs] = defaultdict(list)

    def titled(match: re.Match[str]) -> str:
        title, pairs = match[1].strip().lower(), pairs_in(match[2], delimiter)
        owners = [column for column, name in enumerate(names) if re.match(rf"{re.escape(title)}(?![^\W_])", name)]
        for column in owners:
            sections[column] += pairs
        is_a_sensors = any(re.search("height|unit", as_key(key)) for key, _ in pairs)
        return "" if is_a_sensors and (owners or is_other_quantity(title)) else match[0]

    def channel(match: re.Match[str]) -> str:
        owners = [column for column, name in enumerate(names) if _channel_of(name) == match[1]]
        for column in owners:
            sections[column] += pairs_in(match[2], delimiter)
        return "" if owners else match[0]

    text = _without_json(text, names, sections)
    text = _TITLED.sub(titled, text)
    text = _CHANNEL_BLOCK.sub(channel, text)
    return About(general=text, sections=dict(sections))


def quantity_in(cell: str) -> str:
    """Return a cell such as {'unit': 'm', 'value': 10} as "10 m", and any other as it is."""
    if not cell.lstrip().startswith("{"):
        return cell
    try:
        node = json.loads(cell[:1000].replace("'", '"'))
    except (ValueError, RecursionError):
        return cell
    return _as_quantity(node) or cell


def _channel_of(name: str) -> str:
    match = _CHANNEL_COLUMN.match(name)
    return match[1] if match else ""


def _without_json(text: str, names: list[str], sections: dict[int, Pairs]) -> str:
    """Move what JSON says of each column to its section, and write the rest as lines of "key: value"."""
    if "{" not in text:
        return text
    rest = re.sub(r"(?m)^[ \t]*#", "", text)
    if '{""' in rest:  # saved by a spreadsheet, which doubles the quotes
        rest = rest.replace('""', '"')
    lines = []
    position = 0
    for _ in range(_MOST_JSON_TRIES):
        start = _START_OF_JSON.search(rest, position)
        if not start:
            break
        try:
            document, end = json.JSONDecoder().raw_decode(rest, start.start())
        except (ValueError, RecursionError):
            position = start.end()
            continue
        for path, value in _leaves(document, ()):
            lines += _placed(path, value, names, sections)
        rest, position = rest[: start.start()] + rest[end:], start.start()
    return "\n".join([rest, *lines])


def _placed(path: Path, value: str, names: list[str], sections: dict[int, Pairs]) -> list[str]:
    """Add a value to the section of the column that its path names. Return it as a line if it is of none."""
    owners = [column for column, name in enumerate(names) if name and name in path]
    for column in owners:
        keys = [key for key in path if key != names[column]]
        sections[column].append((keys[-1] if keys else "description", value))
    is_said_of_a_column = bool(owners) and path[-1] not in ("lat", "lon", "latitude", "longitude")
    if is_said_of_a_column or any(map(is_other_quantity, path)):
        return []
    return [f"{path[-1]}: {value}"]


def _leaves(node: Json, path: Path) -> Iterator[tuple[Path, str]]:
    """Yield each plain value with the keys that lead to it. An object's own name counts as a key."""
    if len(path) > _DEEPEST_JSON or node is None:
        return
    if isinstance(node, list):
        for item in node:
            yield from _leaves(item, (*path, path[-1]))
    elif not isinstance(node, dict):
        yield path, str(node)
    elif path and _as_quantity(node):
        yield path, _as_quantity(node)
    else:
        own_names = [node[key].lower() for key in _NAMING_KEYS if isinstance(node.get(key), str)]
        for key, value in node.items():
            is_hub_height = key == "height" and "turbine" in node
            yield from _leaves(value, (*path, *own_names[:1], "hub height" if is_hub_height else key.lower()))


def _as_quantity(node: Json) -> str:
    if isinstance(node, dict) and isinstance(node.get("value"), (int, float)) and "unit" in node:
        return f"{node['value']} {node['unit']}"
    return ""
