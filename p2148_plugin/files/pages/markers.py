"""Markers for the sites on a map, with labels that overlap nothing.

Positions are on the paper, from the map's top left corner, in any one unit.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...basics.arrays import Floats

# The sides of its marker that a label may take, the best first. y runs downwards.
_SIDES = np.array([(1, -1), (1, 0), (1, 1), (-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1)])
_MOST_RUNS = 3  # in one label, such as "1–4, 7, 9–12"
_ROWS = 8  # in which the map is read, where the sites are numbered anew

Group = list[int]  # indices of sites


@dataclass(frozen=True)
class Paper:
    width: float
    height: float
    radius: float  # of a marker
    measure: Callable[[str], tuple[float, float]]  # a label's width and height


@dataclass(frozen=True)
class Marker:
    sites: Group
    x: float
    y: float
    text: str
    offset: tuple[float, float]  # from the marker to the middle of its label


def named_markers(xy: Floats, texts: Sequence[str], paper: Paper) -> list[Marker] | None:
    """Give each site a marker with its own text. Return None if that cannot be done without overlaps."""
    groups = [[index] for index in range(len(xy))]
    if _touching(xy, paper):
        return None
    offsets, crowded = _place_labels(xy, texts, paper)
    if crowded:
        return None
    return _markers(groups, xy, texts, offsets)


def numbered_markers(xy: Floats, numbers: Sequence[int], paper: Paper) -> tuple[list[Marker], list[int]]:
    """Return markers labelled with numbers, and the number of each site. Sites that overlap share a marker.

    The sites keep their numbers unless a marker would then need a long list of them. In that case the same numbers are
    dealt out anew, marker by marker, so that each marker has one range.
    """
    groups = [[index] for index in range(len(xy))]
    dealt = list(numbers)
    keeps_numbers = True
    while True:
        centres = np.array([xy[group].mean(axis=0) for group in groups]).reshape(-1, 2)
        crowded = _touching(centres, paper)
        if not crowded:
            if keeps_numbers and any(len(_runs(group, dealt)) > _MOST_RUNS for group in groups):
                # Long lists have crowded markers together that ranges will not, so begin again.
                keeps_numbers = False
                groups = [[index] for index in range(len(xy))]
                continue
            if not keeps_numbers:
                dealt = _dealt_by_marker(groups, centres, numbers, paper)
            texts = [", ".join(_runs(group, dealt)) for group in groups]
            offsets, crowded = _place_labels(centres, texts, paper)
            if not crowded or len(groups) == 1:
                return _markers(groups, centres, texts, offsets), dealt
        groups = _merged(groups, centres, crowded)


def _markers(groups: list[Group], centres: Floats, texts: Sequence[str], offsets: Floats) -> list[Marker]:
    return [
        Marker(sites=group, x=x, y=y, text=text, offset=(right, down))
        for group, (x, y), text, (right, down) in zip(groups, centres.tolist(), texts, offsets.tolist())
    ]


def _runs(group: Group, numbers: Sequence[int]) -> list[str]:
    """Return a group's numbers as ranges.

    >>> _runs([0, 1, 2, 3], [7, 1, 2, 3])
    ['1–3', '7']
    """
    held = {numbers[index] for index in group}
    firsts = sorted(number for number in held if number - 1 not in held)
    lasts = sorted(number for number in held if number + 1 not in held)
    return [str(first) if first == last else f"{first}–{last}" for first, last in zip(firsts, lasts)]


def _dealt_by_marker(groups: list[Group], centres: Floats, numbers: Sequence[int], paper: Paper) -> list[int]:
    """Deal out the numbers as one reads a page, so that a number is easy to find on the map."""
    rows = np.floor(centres[:, 1] / paper.height * _ROWS)
    sites = [site for index in np.lexsort((centres[:, 0], rows)) for site in sorted(groups[index])]
    number_of = dict(zip(sites, sorted(numbers)))
    return [number_of[site] for site in range(len(numbers))]


def _distances(centres: Floats) -> Floats:
    distances = np.linalg.norm(centres[:, np.newaxis] - centres, axis=2)
    np.fill_diagonal(distances, np.inf)
    return distances


def _touching(centres: Floats, paper: Paper) -> list[int]:
    """Return the markers that overlap another, the closest first."""
    nearest = _distances(centres).min(axis=1, initial=np.inf)
    return [index for index in np.argsort(nearest, kind="stable").tolist() if nearest[index] < 2 * paper.radius]


def _merged(groups: list[Group], centres: Floats, crowded: list[int]) -> list[Group]:
    """Join each crowded group to its nearest neighbour. A group grows once a call, so that no long chains form."""
    distances = _distances(centres)
    joined: list[Group] = []
    used: set[int] = set()
    for index in crowded:
        is_nearest = distances[index] <= distances[index].min()
        free = [other for other in np.flatnonzero(is_nearest).tolist() if other not in used]
        if free and index not in used:
            joined.append(sorted(groups[index] + groups[free[0]]))
            used.update((index, free[0]))
    return sorted(joined + [group for index, group in enumerate(groups) if index not in used])


def _place_labels(centres: Floats, texts: Sequence[str], paper: Paper) -> tuple[Floats, list[int]]:
    """Return the offset of each label's middle, and the markers whose labels found no free side."""
    count = len(centres)
    # The boxes that are taken: every marker, with room so that no label seems to be its own, and then the labels.
    middles = np.vstack([centres, np.full((count, 2), np.inf)])
    halves = np.full((2 * count, 2), 1.4 * paper.radius)
    gaps = 1.3 * paper.radius * _SIDES / np.linalg.norm(_SIDES, axis=1, keepdims=True)
    offsets = np.zeros((count, 2))
    crowded = []
    for index in np.argsort(_distances(centres).min(axis=1, initial=np.inf), kind="stable").tolist():
        half = np.array(paper.measure(texts[index])) / 2
        choices = centres[index] + gaps + _SIDES * half
        overlaps = (np.abs(choices[:, np.newaxis] - middles) < half + halves).all(axis=2)
        overlaps[:, index] = False
        is_on_paper = ((choices >= half) & (choices + half <= [paper.width, paper.height])).all(axis=1)
        is_free = is_on_paper & ~overlaps.any(axis=1)
        choice = choices[is_free.argmax()]
        offsets[index] = choice - centres[index]
        if is_free.any():
            middles[count + index] = choice
            halves[count + index] = half + np.array([paper.radius, 0])  # two labels side by side would read as one
        else:
            crowded.append(index)
    return offsets, crowded
