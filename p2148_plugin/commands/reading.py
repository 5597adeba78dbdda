"""The flags of every subcommand that reads observations."""

from __future__ import annotations

from pathlib import Path

from ..basics.times import DATE_ORDERS
from ..basics.units import INPUT_UNITS
from ..observations.sources.records import ReadOptions
from ..observations.statistics.settings import ExtremeSettings
from . import flags
from .flags import Options, Parser, number

USUAL = ExtremeSettings()


def add_flags(parser: Parser) -> None:
    add = parser.add_argument
    add("input", metavar="INPUT", type=Path, help="a file or a folder")
    add("--unit", type=flags.unit, choices=list(INPUT_UNITS), help="of the speeds, if the files state none")
    add("--height", type=number, help="of the speeds, in m (default: the file's, else 10)")
    flags.roughness(parser)
    add("--speed-variable", metavar="NAME", help="a column or variable, or u and v as in u100,v100")
    add("--time-variable", metavar="NAME", help="a column, or date and time as in day,clock")
    add("--date-order", choices=DATE_ORDERS, help="for dates such as 01/02/2020")
    add("--missing-value", type=number, help="a speed that means 'missing'")
    add("--reject-flags", metavar="MEANINGS", default="", help="what to drop, in place of the producer's flags")
    add("--no-flags", dest="use_flags", action="store_false", help="keep the records that the producer has flagged")
    flags.encoding(parser)
    add("--percentile", type=number, default=USUAL.percentile, help="of the threshold (default: 90)")
    add("--storm-gap", type=number, default=USUAL.storm_gap_hours, metavar="HOURS", help="default: 48")
    add("--exponential", action="store_true", help="fit an exponential tail, not a generalized Pareto one")


def read_options(options: Options) -> ReadOptions:
    names = options.speed_variable, options.time_variable
    details = options.date_order, options.encoding, options.missing_value, options.use_flags, options.reject_flags
    return ReadOptions(options.unit, options.height, options.roughness, *names, *details)


def settings(options: Options) -> ExtremeSettings:
    return ExtremeSettings(options.percentile, options.storm_gap, options.exponential)
