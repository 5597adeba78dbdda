"""Great-circle geometry. Unit vectors have no seam at the antimeridian or the poles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints, ranks_within, spans

EARTH_KM = 6371.0088  # the mean radius (IUGG)
KM_PER_DEGREE = EARTH_KM * np.pi / 180
_PAIRS_AT_ONCE = 4_000_000


def unit_vectors(lat: Floats | float, lon: Floats | float) -> Floats:
    lat, lon = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def kilometres(first: Floats, second: Floats) -> Floats:
    return 2 * EARTH_KM * np.arcsin(np.minimum(np.linalg.norm(first - second, axis=-1) / 2, 1))


class Nearest:
    """Finds the nearest of a fixed set of places."""

    def __init__(self, lat: Floats, lon: Floats) -> None:
        self._order = np.argsort(lat, kind="stable")
        self._lat = lat[self._order]
        self._vectors = unit_vectors(lat, lon)[self._order]

    def find(self, lat: Floats, lon: Floats, within_km: float) -> tuple[Ints, Floats]:
        """Return each point's nearest place and its distance, or −1 and NaN if there is none so close."""
        index, distance = np.full(len(lat), -1), np.full(len(lat), np.nan)
        located = np.flatnonzero(np.isfinite(lat + lon))
        located = located[np.argsort(lat[located])]
        reach = within_km / KM_PER_DEGREE + 1e-9
        batch_size = int(np.clip(_PAIRS_AT_ONCE // max(len(self._lat), 1), 1, 512))
        for batch in spans(len(located), batch_size):
            points = located[batch]
            low, high = np.searchsorted(self._lat, [lat[points[0]] - reach, lat[points[-1]] + reach])
            if low < high:
                vectors = unit_vectors(lat[points], lon[points])
                best = low + (vectors @ self._vectors[low:high].T).argmax(axis=1)
                index[points] = self._order[best]
                distance[points] = kilometres(vectors, self._vectors[best])
        near = distance <= within_km
        return np.where(near, index, -1), np.where(near, distance, np.nan)


def densified(line: Floats, step_degrees: float) -> Floats:
    """Add vertices to a line of longitudes and latitudes, along legs that are straight on the map."""
    legs = np.diff(line, axis=0)
    pieces = np.maximum(np.ceil(np.abs(legs).max(axis=1) / step_degrees), 1).astype(np.intp)
    shares = (ranks_within(pieces) / np.repeat(pieces, pieces))[:, np.newaxis]
    vertices = np.repeat(line[:-1], pieces, axis=0) + np.repeat(legs, pieces, axis=0) * shares
    return np.vstack([vertices, line[-1:]])


def unwrapped(line: Floats) -> Floats:
    """Make a line that steps from 179° to −179° go on to 181°. A leg from −180° to 180° that closes a pole is left."""
    steps = np.diff(line[:, 0], prepend=line[0, 0])
    along_a_pole = (np.abs(steps) > 359.999) & (np.abs(line[:, 1]) > 89.9)
    crossing = (np.abs(steps) > 300) & ~along_a_pole
    turns = np.cumsum(np.where(crossing, np.sign(steps), 0))
    return line - np.outer(turns, [360, 0])


def points_along(line: Floats, spacing_km: float) -> Floats:
    """Return evenly spaced points from the line's start, as rows of longitude and latitude."""
    line = densified(unwrapped(line), 0.1)
    vectors = unit_vectors(line[:, 1], line[:, 0])
    travelled = np.append(0, np.cumsum(kilometres(vectors[:-1], vectors[1:])))
    stops = np.arange(0, max(travelled[-1], 1e-9), spacing_km)
    lon = np.interp(stops, travelled, line[:, 0])
    lat = np.interp(stops, travelled, line[:, 1])
    return np.column_stack([(lon + 180) % 360 - 180, lat])


@dataclass(frozen=True)
class Outline:
    vertices: Floats  # rows of longitude and latitude
    role: int  # 1 for a polygon's outer ring, −1 for a hole, 0 for a line


def position_text(lat: float, lon: float, decimals: int = 4) -> str:
    lon = (lon + 180) % 360 - 180
    north_or_south = "N" if lat >= 0 else "S"
    east_or_west = "E" if lon >= 0 else "W"
    return f"{abs(lat):.{decimals}f}°{north_or_south} {abs(lon):.{decimals}f}°{east_or_west}"
