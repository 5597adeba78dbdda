"""The `p2148` command: its entry point, messages and exit codes. The subcommands are in `commands`."""

from __future__ import annotations

import argparse
import csv
import io
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib import import_module

from .basics.errors import Cancelled, P2148Error
from .basics.naming import by_labels
from .basics.progress import Progress
from .basics.resources import version
from .commands.flags import Parser, check_paths, values_of
from .commands.progress_bar import ProgressBar
from .files.tables.text.delimited import LONGEST_LINE

# The modules of `commands`, and what each adds. Importing them all would take longer than a small job does.
COMMANDS = {
    "sets": ["import", "download", "demo", "sets", "build", "export"],
    "maps": [
        "at",
        "sample",
        "sample-zones",
        "site-report",
        "render",
        "exceedance-at",
        "exceedance-points",
        "exceedance-map",
    ],
    "cyclones": ["cyclone-points", "cyclone-map"],
    "stations": ["inspect", "station", "stations"],
    "fetching": ["fetch-era5"],
    "observations": ["grid-climate", "coastal-climate", "compare-points", "compare-maps"],
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str | None = None, **_newer_pythons: object) -> None:
        # Abbreviated flags would stop working whenever a later release adds a similar one.
        super().__init__(prog, description=description, allow_abbrev=False)
        # argparse takes -1e-15 or -0,12 for a flag.
        self._negative_number_matcher = re.compile(r"^-[\d.]")


def make_parser(command: str = "") -> Parser:
    """Return a parser for every command or, if a known one is named, for those of its module alone."""
    parser: Parser = _Parser(
        prog="p2148", description="The wind exceeded for p % of an average year, by Recommendation ITU-R P.2148."
    )
    parser.add_argument("--version", action="version", version=f"p2148 {version()}")
    subcommands = parser.add_subparsers(required=True, metavar="COMMAND")
    needed = [module for module, commands in COMMANDS.items() if command in commands]
    for module in needed or COMMANDS:
        import_module(f".commands.{module}", __package__).add_commands(subcommands)
    return parser


@by_labels({})
def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        arguments = sys.argv[1:]
    command = arguments[0] if arguments else ""
    parsed = make_parser(command).parse_args(arguments)
    csv.field_size_limit(LONGEST_LINE)  # for WKT; the limit is the whole process's, so QGIS's is left alone
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    warnings.filterwarnings("ignore", "Neither .*UseExceptions", FutureWarning)
    warnings.filterwarnings("ignore", "Dataset has no geotransform")  # we say so ourselves
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    bar = ProgressBar(sys.stderr)
    results = io.StringIO()
    progress = Progress(bar.show, on_info=bar.write_line, on_warning=lambda text: bar.write_line(f"Warning: {text}"))
    try:
        values = values_of(parsed)
        check_paths(values)
        try:
            with redirect_stdout(results):  # held until the bar has gone
                parsed.run(values, progress)
        finally:
            bar.clear()
            print(results.getvalue(), end="")
    except (Cancelled, KeyboardInterrupt):
        bar.write_line("Cancelled.")
        return 130
    except (P2148Error, OSError) as error:
        bar.write_line(f"Error: {error}")
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous_handler)
    return 0


if __name__ == "__main__":
    sys.exit(main())
