"""Mending an area that crosses or overlaps itself, with NumPy alone, since an install by pip has no GEOS.

Pieces are rows of x, y, x, y in a grid's columns and rows, and none is upright. Going down a meridian, one that runs
west enters the area and one that runs east leaves it. In a sound area that count, the winding, is 0 or 1.
"""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Floats, Ints, ranks_within

_MOST_PROBES = 2000
_DECIMALS = 9  # of a cell


def is_sound(pieces: Floats) -> bool:
    """Test the winding along a meridian between each two vertices, or along many of them for a large area."""
    if not len(pieces):
        return True
    cuts = _meridians_of_vertices(pieces)
    between = cuts[:-1] + np.diff(cuts) * 0.4321  # off the middle, where the edges of a regular shape cross
    probes = between[:: len(cuts) // _MOST_PROBES + 1]
    piece, probe = _spanned(pieces, probes)
    y = _y_at(pieces[piece], probes[probe])
    order = np.lexsort((y, probe))
    winding = np.cumsum(_winding_steps(pieces)[piece][order])[:-1]  # from each crossing to the next
    depths = np.abs(np.diff(y[order]))
    depth_unsound = depths[(winding < 0) | (winding > 1)].sum()
    depth_inside = depths[winding != 0].sum()
    return bool(depth_unsound <= 1e-7 * depth_inside)


def repaired(pieces: Floats) -> Floats:
    """Return the boundary of all that the area winds round, each part once."""
    cuts = _meridians_of_vertices(pieces)
    cuts = np.union1d(cuts, _meridians_of_crossings(pieces, cuts))
    slab, piece, left, right = _in_slabs(pieces, cuts)
    steps = _winding_steps(pieces)[piece]
    winding = np.cumsum(steps)
    enters = winding == steps
    leaves = winding == 0
    eastwards = np.column_stack([cuts[slab], left, cuts[slab + 1], right])
    westwards = eastwards[:, [2, 3, 0, 1]]
    return np.vstack([eastwards[leaves], westwards[enters]])


def _winding_steps(pieces: Floats) -> Floats:
    """Return 1 for each piece that runs west, and −1 for each that runs east."""
    return np.sign(pieces[:, 0] - pieces[:, 2])


def _meridians_of_vertices(pieces: Floats) -> Floats:
    return np.unique(pieces[:, ::2].round(_DECIMALS))


def _meridians_of_crossings(pieces: Floats, cuts: Floats) -> Floats:
    """Return the x at which two neighbours cross within a slab, which is the strip between two cuts."""
    slab, _, left, right = _in_slabs(pieces, cuts)
    gap_at_left = np.diff(left)
    gap_at_right = np.diff(right)
    are_neighbours = np.diff(slab) == 0
    crossed = np.flatnonzero(are_neighbours & (gap_at_left * gap_at_right < 0))
    shares = gap_at_left[crossed] / (gap_at_left - gap_at_right)[crossed]
    return (cuts[slab[crossed]] + shares * np.diff(cuts)[slab[crossed]]).round(_DECIMALS)


def _in_slabs(pieces: Floats, cuts: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """List each piece in each slab that it spans, in order down the slabs: slab, piece, and its y at both sides."""
    piece, slab = _spanned(pieces, (cuts[:-1] + cuts[1:]) / 2)
    left = _y_at(pieces[piece], cuts[slab])
    right = _y_at(pieces[piece], cuts[slab + 1])
    order = np.lexsort((left + right, slab))
    return slab[order], piece[order], left[order], right[order]


def _spanned(pieces: Floats, meridians: Floats) -> tuple[Ints, Ints]:
    """Pair each piece with each of the meridians that it crosses, both by their indexes."""
    west_and_east = np.sort(pieces[:, ::2].round(_DECIMALS), axis=1)
    first, stop = np.searchsorted(meridians, west_and_east).T
    piece = np.repeat(np.arange(len(pieces)), stop - first)
    return piece, first[piece] + ranks_within(stop - first)


def _y_at(pieces: Floats, x: Floats) -> Floats:
    x0, y0, x1, y1 = pieces.T
    return y0 + np.clip((x - x0) / (x1 - x0), 0, 1) * (y1 - y0)
