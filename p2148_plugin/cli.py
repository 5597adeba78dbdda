"""The `p2148` command: its entry point, messages and exit codes. The subcommands are in `commands`."""

from __future__ import annotations

import argparse
import io
import re
import signal
import sys
import warnings
from collections.abc import Sequence

from .basics.errors import Cancelled, P2148Error
from .basics.progress import Progress
from .commands import building, maps, observations, stations
from .commands.flags import Parser, check_paths


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str | None = None, **_newer_pythons: object) -> None:
        # Abbreviated flags would stop working whenever a later release adds a similar one.
        super().__init__(prog, description=description, allow_abbrev=False)
        # argparse takes -1e-15 or -0,12 for a flag.
        self._negative_number_matcher = re.compile(r"^-[\d.]")


def main(arguments: Sequence[str] | None = None) -> int:
    parser: Parser = _Parser(
        prog="p2148", description="The wind exceeded for p % of an average year, by Recommendation ITU-R P.2148."
    )
    subcommands = parser.add_subparsers(required=True, metavar="COMMAND")
    maps.add_commands(subcommands)
    stations.add_commands(subcommands)
    observations.add_commands(subcommands)
    building.add_commands(subcommands)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    warnings.filterwarnings("ignore", "Neither .*UseExceptions", FutureWarning)
    warnings.filterwarnings("ignore", "Dataset has no geotransform")  # we say so ourselves
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        check_paths(options)
        options.run(options, Progress(_show_fraction, on_info=_say, on_warning=lambda text: _say(f"Warning: {text}")))
    except (Cancelled, KeyboardInterrupt):
        _say("Cancelled.")
        return 130
    except (P2148Error, OSError) as error:
        _say(f"Error: {error}")
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous_handler)
    return 0


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def _show_fraction(fraction: float) -> None:
    if sys.stderr.isatty():
        print(f"{fraction:4.0%}" if fraction < 1 else "    ", end="\r", file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
