"""Subcommands that get, build, list and export map sets."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path

from ..basics.options import Values
from ..basics.progress import Progress
from ..files.transfer import fetch_with_urllib
from ..maps import options
from ..maps.archive.demo import import_demo
from ..maps.archive.download import download_maps
from ..maps.archive.export import export_maps
from ..maps.archive.importing import import_maps
from ..maps.sets.known import forget
from ..maps.sets.listing import list_sets
from ..maps.sets.mapset import MapSet
from ..reanalysis.build import Resources, build_maps
from ..reanalysis.inputs import Selection
from ..reanalysis.options import BUILD
from . import flags
from .flags import Subcommands, command

_DESTINATION = "The folder of the new map set. Without it, the set becomes the default one."


def add_commands(subcommands: Subcommands) -> None:
    parser = command(subcommands, "import", _import, options.IMPORT, example="archive.zip")
    parser.add_argument("source", metavar="SOURCE", type=Path, help="ITU's zip, its folder or one of its text files.")
    parser.add_argument("destination", metavar="DEST", nargs="?", help=_DESTINATION)

    parser = command(subcommands, "download", _download, options.DOWNLOAD, example="")
    parser.add_argument("destination", metavar="DEST", nargs="?", help=_DESTINATION)

    parser = command(subcommands, "demo", _demo, example="demo-maps")
    parser.add_argument("destination", metavar="DEST", type=Path, help="The folder of the new map set.")

    parser = command(subcommands, "sets", _sets, example="--forget demo-maps")
    parser.add_argument("--forget", metavar="DIR", help="Take this folder off the list. Its files stay.")
    flags.add_json(parser)

    parser = command(subcommands, "build", _build, BUILD, example="era5/ north-sea --years 2011-2020")
    source = "Hourly wind at 10 m, in NetCDF or GRIB: a file, a zip or a folder."
    parser.add_argument("source", metavar="SOURCE", type=Path, help=source)
    parser.add_argument("destination", metavar="DEST", type=Path, help="The folder of the new map set.")

    parser = command(subcommands, "export", _export, options.EXPORT, example="--maps my-maps -o my-maps.zip")
    flags.add_output(parser, "The .zip file to write.")


def _import(values: Values, progress: Progress) -> None:
    """Turn ITU's archive into a map set."""
    import_maps(values["source"], values["destination"], progress, values["name"])


def _download(values: Values, progress: Progress) -> None:
    """Download ITU's archive and import it."""
    download_maps(values["url"], values["destination"], fetch_with_urllib, progress, max(values["timeout"], 0.1))


def _demo(values: Values, progress: Progress) -> None:
    """Make a map set of demo data, not ITU-R P.2148."""
    import_demo(values["destination"], progress)


def _sets(values: Values, progress: Progress) -> None:
    """List the map sets that were imported, built or opened. A star marks the default one."""
    if values["forget"]:
        forget(Path(values["forget"]))
    listed = list_sets()
    if values["json"]:
        print(json.dumps([{**asdict(entry), "folder": str(entry.folder)} for entry in listed], indent=1))
        return
    for entry in listed:
        print("*" if entry.is_default else " ", entry.folder)
        print("   ", entry.fault or f"{entry.source}; {entry.extent}")
    if not listed:
        progress.info("There is no map set yet. Get one with 'p2148 download', 'p2148 import' or 'p2148 build'.")


def _build(values: Values, progress: Progress) -> None:
    """Build a map set of your own from ERA5. Run it again to resume."""
    selection = Selection.typed(years=values["years"], months=values["months"], variable=values["speed_variable"])
    resources = Resources(
        memory_mb=values["memory"], workers=values["workers"], processes=True, scheduler=values["scheduler"]
    )
    build_maps(values["source"], values["destination"], selection, resources, progress, values["name"])


def _export(values: Values, progress: Progress) -> None:
    """Write a global 0.25 degree map set in ITU's text format."""
    export_maps(MapSet(values["maps"]), values["output"], progress)
