"""Subcommands that make a map set from hourly wind, and pass it on."""

from __future__ import annotations

from pathlib import Path

from ..basics.progress import Progress
from ..maps.archive.export import export_maps
from ..maps.sets.mapset import MapSet
from ..reanalysis.build import Resources, build_maps
from ..reanalysis.inputs import Selection
from ..reanalysis.settings import BUILD_MEMORY_MB
from . import flags
from .flags import Options, Subcommands, command


def add_commands(subcommands: Subcommands) -> None:
    add = command(subcommands, "build", _build, flags.set_name).add_argument
    add("source", metavar="SOURCE", type=Path, help="hourly 10 m wind in NetCDF or GRIB: a file, a zip or a folder")
    add("destination", metavar="DEST", type=Path, help="the folder of the new map set")
    add("--years", default="", help="such as 2011-2020 (default: all)")
    add("--months", default="", help="such as '12, 1, 2' (default: all)")
    add("--speed-variable", metavar="NAME", help="the wind, or u and v as in ua,va, if they have no usual name")
    add("--memory", type=flags.number, default=BUILD_MEMORY_MB, metavar="MB", help="the cap (default: 2000)")
    add("--workers", type=int, help="default: one for each core, as far as the memory allows")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler; --memory is then for each worker")
    flags.output(command(subcommands, "export", _export, flags.maps), "a .zip file")


def _build(options: Options, progress: Progress) -> None:
    """Build a map set of your own from ERA5. Run it again to resume."""
    resources = Resources(options.memory, options.workers, processes=True, scheduler=options.scheduler)
    build_maps(
        options.source,
        options.destination,
        Selection.typed(options.years, options.months, options.speed_variable),
        resources,
        progress,
        options.name,
    )


def _export(options: Options, progress: Progress) -> None:
    """Write a global 0.25 degree map set in ITU's text format."""
    export_maps(MapSet(options.maps), options.output, progress)
