"""Flags that several subcommands share."""

from __future__ import annotations

import argparse
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Callable

from ..basics.errors import InputError
from ..basics.progress import Progress
from ..basics.typed import parse_coordinate, parse_number, parse_roughness
from ..basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT, UNITS, unit_named
from ..files.overwriting import Dataset, check_outputs, files_behind
from ..files.tables.sites.batch import TableOptions
from ..maps.probabilities import parse_probabilities
from ..maps.sets.store import refuse_map_set_file

_INPUTS = ("input", "sites", "source", "places", "land", "raster", "estimate", "reference")
SITE_FORMATS = "a .csv, .geojson, .gpkg, .shp, .xlsx or .ods file"
_OUTPUTS = ("output", "report")
Options = argparse.Namespace
Parser = argparse.ArgumentParser
if TYPE_CHECKING:
    Subcommands = argparse._SubParsersAction[Parser]
else:
    Subcommands = argparse._SubParsersAction


def command(
    subcommands: Subcommands, name: str, run: Callable[[Options, Progress], None], *flags: Callable[[Parser], None]
) -> Parser:
    """Add a subcommand, whose help is the docstring of `run`."""
    summary = run.__doc__ or ""
    parser: Parser = subcommands.add_parser(name, help=summary.replace("%", "%%"), description=summary)
    parser.set_defaults(run=run)
    for add in flags:
        add(parser)
    return parser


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


def as_json(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def check_paths(options: Options) -> None:
    """Refuse an output that is one of the command's inputs, or a file of a map set."""
    given = {name: str(value) for name, value in vars(options).items() if value}
    outputs = [Dataset(Path(given[name])) for name in _OUTPUTS if name in given]
    check_outputs(outputs, [Dataset(file) for name in _INPUTS if name in given for file in files_behind(given[name])])
    for output in outputs:
        refuse_map_set_file(output.path)


def maps(parser: Parser) -> None:
    parser.add_argument("--maps", metavar="DIR", help="the map set (default: $P2148_MAPS, else your data folder)")


def output(parser: Parser, description: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, help=description)


def sites(parser: Parser) -> None:
    parser.add_argument(
        "sites", metavar="SITES", type=Path, help="a table with lat and lon columns, or a file of points"
    )
    output(parser, SITE_FORMATS)


def roughness(parser: Parser) -> None:
    description = "in m, or sea (the default), 'open land', farmland, suburb or city; on land, gusts need it"
    parser.add_argument("--roughness", type=terrain, default=OPEN_SEA_ROUGHNESS, help=description)


def gust(parser: Parser) -> None:
    parser.add_argument("--gust", type=number, metavar="SECONDS", help="1 to 600 (default: the hourly mean)")


def terrain(text: str) -> float:
    try:
        return parse_roughness(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(error) from error


def unit(text: str) -> str:
    return unit_named(text) or text


def probabilities(texts: Sequence[str] | None) -> list[float]:
    return list(dict.fromkeys(p for text in texts or [] for p in parse_probabilities(text)))


def print_numbers(options: Options, numbers: Mapping[str, object]) -> None:
    if options.json:
        print(json.dumps(numbers))
        return
    for name, value in numbers.items():
        print(name, "NULL" if value is None else f"{value:.4f}" if isinstance(value, float) else value)


def map_use(parser: Parser) -> None:
    maps(parser)
    parser.add_argument("--unit", type=unit, choices=list(UNITS), default="m/s", help="of the speeds (default: m/s)")
    parser.add_argument("--height", type=number, default=REFERENCE_HEIGHT, help="of the speeds, in m (default: 10)")
    roughness(parser)
    gust(parser)
    parser.add_argument("--all-levels", action="store_true", help="use the 30 %% map too, if the set has one")


def encoding(parser: Parser) -> None:
    parser.add_argument("--encoding", help="of a table that is not Unicode, such as cp1252 or gbk")


def table(parser: Parser) -> None:
    encoding(parser)
    parser.add_argument("--lat-column", metavar="NAME", help="if it has no usual name")
    parser.add_argument("--lon-column", metavar="NAME", help="if it has no usual name")
    parser.add_argument("--crs", help="of projected coordinates, such as EPSG:25832")
    parser.add_argument("--x-column", metavar="NAME", help="the easting, if it has no usual name")
    parser.add_argument("--y-column", metavar="NAME", help="the northing, if it has no usual name")


def title_block(parser: Parser) -> None:
    parser.add_argument("--title", default="", help="of the report")
    parser.add_argument("--author", default="", help="of the report")


def replace_fields(parser: Parser) -> None:
    description = "refresh our fields of the same name, in place of adding W_1_2"
    parser.add_argument("--replace-fields", action="store_true", help=description)


def table_options(options: Options) -> TableOptions:
    return TableOptions(
        options.encoding, options.lat_column, options.lon_column, options.crs, options.x_column, options.y_column
    )


def set_name(parser: Parser) -> None:
    parser.add_argument("--name", default="", help="of the set, in lists")
