"""Subcommands and their flags, made from the declared options."""

from __future__ import annotations

import argparse
import json
import math
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

from ..basics.errors import InputError
from ..basics.options import Group, Kind, Option, Values, checked_values, filled
from ..basics.progress import Progress
from ..basics.typed import parse_coordinate, parse_number, parse_roughness
from ..basics.units import unit_named
from ..files.overwriting import Dataset, check_outputs, files_behind
from ..files.tables.sites.batch import TableOptions
from ..maps.probabilities import parse_probabilities
from ..maps.sets.store import refuse_map_set_file

SITE_FORMATS = "The file to write: .csv, .geojson, .gpkg, .shp, .xlsx or .ods."
SITES = "A table with latitudes and longitudes, or a file of points."
_INPUTS = ("input", "sites", "source", "places", "land", "raster", "estimate", "reference")
_OUTPUTS = ("output", "report")
Parser = argparse.ArgumentParser
if TYPE_CHECKING:
    Subcommands = argparse._SubParsersAction[Parser]
else:
    Subcommands = argparse._SubParsersAction


def command(
    subcommands: Subcommands,
    name: str,
    run: Callable[[Values, Progress], None],
    *groups: Group,
    example: str,
    remark: str = "",
    hidden: Sequence[Group] = (),
) -> Parser:
    """Add a subcommand, whose summary is the docstring of `run`. The `hidden` flags are accepted, but not shown."""
    summary = run.__doc__ or ""
    parser: Parser = subcommands.add_parser(name, help=summary.replace("%", "%%"))
    parser.formatter_class = _Help
    parser.description = textwrap.fill(f"{summary} {remark}".strip(), 78)
    parser.epilog = f"example:\n  p2148 {name} {example}".rstrip()

    sections: dict[str, argparse._ArgumentGroup] = {}
    declared = []
    for group in (*groups, *hidden):
        if group.heading not in sections:
            sections[group.heading] = parser.add_argument_group(group.heading[0].lower() + group.heading[1:])
        for option in group:
            if option.in_command:
                help_text = argparse.SUPPRESS if group in hidden else _help_of(option)
                sections[group.heading].add_argument(*option.flags, help=help_text, **_arguments_of(option))
                declared.append(option)
    parser.set_defaults(run=run, declared=declared)
    return parser


class _Help(argparse.RawDescriptionHelpFormatter):
    def add_usage(self, usage: str | None, actions: Any, groups: Any, prefix: str | None = None) -> None:
        """Show only what is required, since dozens of flags would bury it."""
        required = [action for action in actions if action.required or not action.option_strings]
        self._prog += " [options]"
        super().add_usage(usage, required, groups, prefix)


def _help_of(option: Option) -> str:
    text = option.description
    if option.kind is Kind.SWITCH and option.default:
        text = f"Turn this off: {text[0].lower()}{text[1:]}"
    if option.default_text() and not option.is_required:
        text = f"{text.removesuffix('.')} (default: {option.default_text()})."
    return text.replace("%", "%%")


def _arguments_of(option: Option) -> dict[str, Any]:
    """Return what argparse must know of the option, beside its flags and its help."""
    if option.kind is Kind.SWITCH:
        return {"dest": option.keyword, "action": "store_false" if option.default else "store_true"}
    arguments = {"dest": option.keyword, "required": option.is_required, "default": option.default}
    arguments.update(_BY_KIND.get(option.kind, {}))
    if option.kind is Kind.CHOICE:
        arguments["choices"] = list(option.choices)
    metavar = option.metavar or _UNIT_METAVARS.get(option.unit)
    if metavar and option.kind is not Kind.FIELD:
        arguments["metavar"] = metavar
    return arguments


def values_of(parsed: argparse.Namespace) -> dict[str, Any]:
    """Return all that was typed, with the declared options as the jobs take them."""
    typed = vars(parsed)
    values = {**typed, **checked_values(typed, parsed.declared)}
    for option in parsed.declared:
        if option.kind is Kind.PROBABILITIES:
            values[option.keyword] = _probabilities(typed[option.keyword] or [option.default or ""])
    return values


def _probabilities(texts: Sequence[str]) -> list[float]:
    every = [p for text in texts for p in parse_probabilities(text)]
    return list(dict.fromkeys(every))


def number(text: str) -> float:
    return _parsed(parse_number(text), f"'{text}' is not a number")


def latitude(text: str) -> float:
    return _parsed(parse_coordinate(text, "lat"), f"'{text}' is not a latitude such as 51.5 or 51°30'N")


def longitude(text: str) -> float:
    return _parsed(parse_coordinate(text, "lon"), f"'{text}' is not a longitude such as -0.12 or 0°07'W")


def _parsed(value: float, complaint: str) -> float:
    if math.isnan(value):
        raise argparse.ArgumentTypeError(complaint)
    return value


def _terrain(text: str) -> str:
    """Check a terrain, but leave it as text: that shows that it was given."""
    try:
        parse_roughness(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(error) from error
    return text


def _choice(text: str) -> str:
    """Accept a unit in any of its spellings."""
    return unit_named(text) or text


_BY_KIND: dict[Kind, dict[str, Any]] = {
    Kind.NUMBER: {"type": number, "metavar": "NUMBER"},
    Kind.WHOLE_NUMBER: {"type": int, "metavar": "N"},
    Kind.BAND: {"type": int, "metavar": "N"},
    Kind.PROBABILITIES: {"action": "append", "default": None, "metavar": "P"},
    Kind.LATITUDE: {"type": latitude},
    Kind.LONGITUDE: {"type": longitude},
    Kind.TERRAIN: {"type": _terrain, "metavar": "TERRAIN"},
    Kind.CHOICE: {"type": _choice},
    Kind.FIELD: {"metavar": "NAME"},
    Kind.FOLDER: {"metavar": "DIR"},
    Kind.EXTENT: {"type": number, "nargs": 4, "metavar": ("XMIN", "YMIN", "XMAX", "YMAX")},
}
_UNIT_METAVARS = {
    "m": "METRES",
    "km": "KM",
    "°": "DEGREES",
    "s": "SECONDS",
    "h": "HOURS",
    "years": "YEARS",
    "m/s": "M/S",
    "%": "PERCENT",
    "MB": "MB",
}


def add_json(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="Print the results as JSON.")


def add_output(parser: Parser, description: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, help=description)


def add_sites(parser: Parser) -> None:
    """Add a file of sites to read, and one to write."""
    parser.add_argument("sites", metavar="SITES", type=Path, help=SITES)
    add_output(parser, SITE_FORMATS)


def add_records(parser: Parser) -> None:
    parser.add_argument("input", metavar="INPUT", type=Path, help="A file or a folder of records, zipped or not.")


def table_options(values: Values) -> TableOptions:
    return filled(TableOptions, values)


def check_paths(values: Values) -> None:
    """Refuse an output that is one of the command's inputs, or a file of a map set."""
    outputs = [Dataset(Path(values[name])) for name in _OUTPUTS if values.get(name)]
    inputs = [Dataset(file) for name in _INPUTS if values.get(name) for file in files_behind(str(values[name]))]
    check_outputs(outputs, inputs)
    for output in outputs:
        refuse_map_set_file(output.path)


def print_numbers(values: Values, numbers: Mapping[str, object]) -> None:
    if values["json"]:
        print(json.dumps(numbers))
        return
    for name, number in numbers.items():
        if number is None:
            print(name, "NULL")
        elif isinstance(number, float):
            print(name, f"{number:.4f}")
        else:
            print(name, number)
