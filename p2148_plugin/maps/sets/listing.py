"""The known map sets, described for a user who is choosing among them."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ...basics.errors import P2148Error
from ...basics.grid import Grid
from ...basics.i18n import tr
from . import manifest
from .known import forget, known_folders
from .locations import chosen_folders, default_place, host, is_temporary, maps_folder
from .mapset import GoneMapSet, MapSet, NoMapSet


@dataclass(frozen=True)
class ListedSet:
    folder: Path
    is_default: bool
    source: str = ""
    extent: str = ""
    fault: str = ""  # why it cannot be used


def list_sets() -> list[ListedSet]:
    default = maps_folder().resolve()
    unlisted = [folder.resolve() for folder in (default, default_place()) if (folder / manifest.NAME).exists()]
    folders = dict.fromkeys([*known_folders(), *unlisted, *(folder.resolve() for folder in chosen_folders())])
    listed = []
    for folder in folders:
        if not folder.exists() and folder != default and is_temporary(folder):
            forget(folder)  # it will not come back
        else:
            listed.append(_described(folder, folder == default))
    return listed


def take_off_list(folder: Path) -> None:
    """Take a folder off the list. A set that has gone also stops being QGIS's choice, which would keep it listed."""
    forget(folder)
    if has_gone(folder, host.setting()):
        host.change_setting("")


def has_gone(folder: Path, choice: str) -> bool:
    """Return whether the choice is that folder, and it holds no set."""
    is_chosen = bool(choice) and Path(choice).expanduser().resolve() == folder.resolve()
    return is_chosen and not (folder / manifest.NAME).exists()


def describe_extent(grid: Grid) -> str:
    """Describe the area that a grid covers, and its step.

    >>> describe_extent(Grid(56, 359, 0.25, 0.25, 5, 9))
    '55°N–56°N, 1°W–1°E, 0.25°'
    """

    if grid.wraps and grid.south <= -90 + grid.lat_step and grid.north >= 90 - grid.lat_step:
        return tr("global, {step:g}°", step=grid.lat_step)
    latitudes = f"{_latitude_text(round(grid.south, 6))}–{_latitude_text(grid.north)}"
    longitudes = f"{_longitude_text(grid.west)}–{_longitude_text(grid.east)}"
    return f"{latitudes}, {longitudes}, {grid.lat_step:g}°"


def _latitude_text(lat: float) -> str:
    side = "S" if lat < 0 else "N"
    return f"{abs(lat):g}°{side}"


def _longitude_text(lon: float) -> str:
    lon = round((lon + 180) % 360 - 180, 6)
    side = "W" if lon < 0 else "E"
    return f"{abs(lon):g}°{side}"


def _described(folder: Path, is_default: bool) -> ListedSet:
    try:
        maps = MapSet(folder)
    except (GoneMapSet, NoMapSet):
        return ListedSet(folder, is_default, fault=tr("The folder has gone, or holds no map set."))
    except (P2148Error, OSError) as error:
        return ListedSet(folder, is_default, fault=str(error))
    return ListedSet(folder, is_default, source=maps.source.listed, extent=describe_extent(maps.grid))
