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
    """Along a meridian between each two vertices, or along many of them for a large area."""
    if not len(pieces):
        return True
    cuts = np.unique(pieces[:, ::2].round(_DECIMALS))
    probes = (cuts[:-1] + np.diff(cuts) * 0.4321)[:: len(cuts) // _MOST_PROBES + 1]
    piece, probe = _spanned(pieces, probes)
    y = _y_at(pieces[piece], probes[probe])
    order = np.lexsort((y, probe))
    winding = np.cumsum(np.sign(pieces[:, 0] - pieces[:, 2])[piece][order])[:-1]
    depths = np.abs(np.diff(y[order]))
    return bool(depths[(winding < 0) | (winding > 1)].sum() <= 1e-7 * depths[winding != 0].sum())


def repaired(pieces: Floats) -> Floats:
    """The boundary of all that the area winds round, each part once."""
    cuts = np.unique(pieces[:, ::2].round(_DECIMALS))
    slab, piece, left, right = _in_slabs(pieces, cuts)
    # Cut again where two neighbours cross within a slab.
    at_left, at_right = np.diff(left), np.diff(right)
    crossed = np.flatnonzero((np.diff(slab) == 0) & (at_left * at_right < 0))
    shares = at_left[crossed] / (at_left - at_right)[crossed]
    cuts = np.union1d(cuts, (cuts[slab[crossed]] + shares * np.diff(cuts)[slab[crossed]]).round(_DECIMALS))
    slab, piece, left, right = _in_slabs(pieces, cuts)

    steps = np.sign(pieces[piece, 0] - pieces[piece, 2])
    winding = np.cumsum(steps)
    enters, leaves = winding == steps, winding == 0
    eastwards = np.column_stack([cuts[slab], left, cuts[slab + 1], right])
    return np.vstack([eastwards[leaves], eastwards[enters][:, [2, 3, 0, 1]]])


def _in_slabs(pieces: Floats, cuts: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """Each piece in each slab that it spans, in order down the slabs, with its y at both sides."""
    piece, slab = _spanned(pieces, (cuts[:-1] + cuts[1:]) / 2)
    left, right = _y_at(pieces[piece], cuts[slab]), _y_at(pieces[piece], cuts[slab + 1])
    order = np.lexsort((left + right, slab))
    return slab[order], piece[order], left[order], right[order]


def _spanned(pieces: Floats, meridians: Floats) -> tuple[Ints, Ints]:
    """Each piece, with each of the meridians that it crosses."""
    first, stop = np.searchsorted(meridians, np.sort(pieces[:, ::2].round(_DECIMALS), axis=1)).T
    piece = np.repeat(np.arange(len(pieces)), stop - first)
    return piece, first[piece] + ranks_within(stop - first)


def _y_at(pieces: Floats, x: Floats) -> Floats:
    x0, y0, x1, y1 = pieces.T
    return y0 + np.clip((x - x0) / (x1 - x0), 0, 1) * (y1 - y0)
