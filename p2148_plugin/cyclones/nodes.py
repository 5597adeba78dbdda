"""The first half of step 3: every storm's peak at the nodes of a 0.25° grid, counted by strength.

Nodes are worked out in square tiles, each when it is first needed, and then serve every place around them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Floats, Ints
from ..basics.land import land_share
from ..basics.sphere import KM_PER_DEGREE
from .field import FIELD_KM, storm_peaks
from .tracks import Box, Tracks, degrees_east

NODE_STEP = 0.25  # degrees
# ln(peak) is rounded to 0.01, from 2.00 (7.4 m/s) to 4.55 (95 m/s), which no storm's field reaches.
LOG_STEP = 0.01
LOG_PEAKS = np.arange(200, 456) * LOG_STEP
_LAND_REACH = 15  # cells of 0.1°
_SIDE = 8  # nodes. A larger tile wastes time on centres that reach only its corner.
_TILE_DEGREES = _SIDE * NODE_STEP
_TILES_AROUND = round(360 / _TILE_DEGREES)


def land_around(lat: Floats, lon: Floats) -> Floats:
    """Return L: the share of land within about 1.5° of each place."""
    return land_share(lat, lon, reach=_LAND_REACH)


@dataclass(frozen=True)
class Nodes:
    """A lattice of nodes."""

    lat: Floats  # of each row
    lon: Floats  # of each column
    storms: Ints  # rows by columns by LOG_PEAKS: how many storms had that peak

    def land(self) -> Floats:
        """Return L, as rows by columns."""
        rows, columns = len(self.lat), len(self.lon)
        return land_around(np.repeat(self.lat, columns), np.tile(self.lon, rows)).reshape(rows, columns)


class NodePeaks:
    """Counts the peaks of some tracks at any nodes. Threads may share it. The whole globe takes 90 MB."""

    def __init__(self, tracks: Tracks) -> None:
        self._tracks = tracks
        self._tiles: dict[tuple[int, int], Ints | None] = {}

    def around(self, box: Box, km: float) -> Nodes | None:
        """Return a lattice with every node within this distance of the box, or None if no storm reached them."""
        rows, columns = _nodes_around(box, km)
        lat = rows * NODE_STEP
        lon = degrees_east(columns * NODE_STEP, 0)
        if not self._tracks.reach(Box.around(lat, columns * NODE_STEP), FIELD_KM):
            return None
        storms = self._storms_at(rows, columns)
        if not storms.any():
            return None
        return Nodes(lat=lat, lon=lon, storms=storms)

    def _storms_at(self, rows: Ints, columns: Ints) -> Ints:
        """Lay the tiles that hold these nodes side by side, and cut the nodes out."""
        tile_rows = range(rows[0] // _SIDE, rows[-1] // _SIDE + 1)
        tile_columns = range(columns[0] // _SIDE, columns[-1] // _SIDE + 1)
        mosaic = np.zeros((len(tile_rows), _SIDE, len(tile_columns), _SIDE, len(LOG_PEAKS)), np.int8)
        for i, tile_row in enumerate(tile_rows):
            for j, tile_column in enumerate(tile_columns):
                tile = self._tile(tile_row, tile_column % _TILES_AROUND)
                if tile is not None:
                    mosaic[i, :, j] = tile
        lattice = mosaic.reshape(len(tile_rows) * _SIDE, len(tile_columns) * _SIDE, len(LOG_PEAKS))
        first_row = rows[0] % _SIDE
        first_column = columns[0] % _SIDE
        return lattice[first_row : first_row + len(rows), first_column : first_column + len(columns)]

    def _tile(self, row: int, column: int) -> Ints | None:
        if (row, column) not in self._tiles:
            lat = row * _TILE_DEGREES + np.arange(_SIDE) * NODE_STEP
            lon = column * _TILE_DEGREES + np.arange(_SIDE) * NODE_STEP
            self._tiles[row, column] = _count_peaks(self._tracks, lat, lon)
        return self._tiles[row, column]


def _nodes_around(box: Box, km: float) -> tuple[Ints, Ints]:
    """Return the rows and columns within this distance of the box, counted from the equator and from Greenwich."""
    degrees = km / KM_PER_DEGREE
    south = max(box.lat - box.half_height - degrees, -90)
    north = min(box.lat + box.half_height + degrees, 90)
    least_cosine = math.cos(math.radians(min(abs(box.lat) + box.half_height, 90)))
    half_width = min(box.half_width + degrees / least_cosine, 180)
    rows = np.arange(math.ceil(south / NODE_STEP), math.floor(north / NODE_STEP) + 1)
    columns = np.arange(math.ceil((box.lon - half_width) / NODE_STEP), math.ceil((box.lon + half_width) / NODE_STEP))
    return rows, columns


def _count_peaks(tracks: Tracks, lat: Floats, lon: Floats) -> Ints | None:
    """Return how many storms had each of LOG_PEAKS at each node of a lattice, or None if no storm came near."""
    centres = tracks.centres_near(Box.around(lat, lon), FIELD_KM)
    if not len(centres):
        return None
    peaks = storm_peaks(centres, lat, lon).reshape(len(lat) * len(lon), -1)
    log_peaks = np.log(np.maximum(peaks, 1))
    strength = np.rint((log_peaks - LOG_PEAKS[0]) / LOG_STEP).astype(np.intp)
    strength = np.minimum(strength, len(LOG_PEAKS) - 1)
    node, storm = np.nonzero(strength >= 0)
    counts = np.bincount(node * len(LOG_PEAKS) + strength[node, storm], minlength=len(peaks) * len(LOG_PEAKS))
    # The busiest node has few storms of one strength, so a byte holds the count.
    return counts.astype(np.int8).reshape(len(lat), len(lon), len(LOG_PEAKS))
