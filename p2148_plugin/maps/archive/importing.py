"""ITU's archive to a map set."""

from __future__ import annotations

import os
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats, core_count
from ...basics.errors import InputError
from ...basics.grid import ITU_GRID
from ...basics.progress import Progress, ahead
from ..method.levels import stem
from ..method.orientation import seems_turned
from ..sets.destination import destination
from ..sets.provenance import DEMO, TURNED, TURNED_WARNING, checked_name
from ..sets.store import replacing
from .members import Archive, Member
from .text import parse_map

_ORDINARY_MAP_BYTES = 32 << 20
_TYPICAL_LEVEL = 50


def import_maps(source: Path, target: str | os.PathLike[str] | None, progress: Progress, name: str = "") -> Path:
    """Store an archive's maps as a set, and return its folder. With no target, they become the default set."""
    name = checked_name(name)
    with Archive(source) as archive, destination(target, progress, archive.source.kind == DEMO) as folder:
        levels = sorted(archive.maps)
        largest = max(member.size for members in archive.maps.values() for member in members)
        workers = min(core_count() + 1, 4) if largest < _ORDINARY_MAP_BYTES else 1

        with replacing(folder, ITU_GRID, archive.source.named(name), levels, progress.check) as new_set:

            def convert(level: float) -> Floats:
                values = _agreed_values(archive.maps[level])
                with new_set.create_map(level) as writer:
                    writer.write(values[np.newaxis], 0, 0)
                return values

            previous = None
            with closing(ahead(convert, levels, workers)) as converted:
                for index, values in enumerate(converted):
                    if previous is not None:
                        _warn_if_rising(previous, values, levels[index - 1 : index + 1], progress)
                    if levels[index] == _TYPICAL_LEVEL and seems_turned(values):
                        new_set.source = replace(new_set.source, details={**new_set.source.details, TURNED: True})
                        progress.warn(TURNED_WARNING)
                    previous = values
                    progress.step((index + 1) / (len(levels) + 1))
    progress.on_fraction(1)
    progress.info(
        "Stored {count} maps in {folder}: {source}", count=len(levels), folder=folder, source=archive.source.shown
    )
    progress.info(
        "These files run from 0° to 360°, as ITU's do, so on a world map they cover only the eastern half. To see "
        "the whole Earth, use 'Wind map' (p2148 render)."
    )
    return folder


def _agreed_values(members: list[Member]) -> Floats:
    first, *copies = members
    values = parse_map(first.read(), first.name)
    for copy in copies:
        if not np.array_equal(values, parse_map(copy.read(), copy.name)):
            raise InputError(
                "{first} and {second} are different maps for one probability. Remove the wrong one.",
                first=first.name,
                second=copy.name,
            )
    return values


def _warn_if_rising(rarer: Floats, commoner: Floats, levels: list[float], progress: Progress) -> None:
    count = np.count_nonzero(commoner > rarer)
    if count:
        progress.warn(
            "The wind rises with p from {first} to {second} at {count} [node|nodes], where it should fall. "
            "Were the files renamed?",
            first=stem(levels[0]),
            second=stem(levels[1]),
            count=count,
        )
