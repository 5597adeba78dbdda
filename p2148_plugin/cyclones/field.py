"""Step 2: the wind around a storm's centre.

After Willoughby, Darling and Rahn (2006), with the constants as the R package stormwindmodel gives them.
Places broadcast against the centres, which are the last axis. The work is in Float32, which halves its time.
"""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Floats, run_starts
from ..basics.sphere import KM_PER_DEGREE
from ..basics.units import UNITS
from .tracks import Centres, degrees_east

FIELD_KM = 500  # beyond it, a storm gives no wind
_MINUTE_OVER_HOUR = 1.103  # the highest 1-minute mean at sea, as a multiple of the hour's mean


def offsets(centres: Centres, lat: Floats | float, lon: Floats | float) -> tuple[Floats, Floats]:
    """Return x and y: how many km each place lies east and north of each centre."""
    x = degrees_east(lon, centres.lon) * (KM_PER_DEGREE * np.cos(np.radians(centres.lat)))
    y = (lat - centres.lat) * KM_PER_DEGREE
    return _single(x), _single(y)


def winds(centres: Centres, lat: Floats | float, lon: Floats | float) -> Floats:
    """Return u: the wind that each centre gives at each place."""
    return _Field(centres).wind(*offsets(centres, lat, lon))


def storm_peaks(centres: Centres, lat: Floats, lon: Floats) -> Floats:
    """Return each storm's largest wind on a lattice, as latitudes by longitudes by storms."""
    field = _Field(centres)
    first_of_storm = run_starts(centres.storm)
    x, y_of_rows = offsets(centres, lat[:, np.newaxis], lon[:, np.newaxis])
    # One row's arrays stay in the cache, where the whole lattice's would not.
    return np.array([np.maximum.reduceat(field.wind(x, y), first_of_storm, axis=1) for y in y_of_rows])


class _Field:
    """The shape of the wind around each centre."""

    def __init__(self, centres: Centres) -> None:
        latitude = _single(np.abs(centres.lat))
        motion = _single(np.hypot(centres.motion_east, centres.motion_north))
        # S: the storm's strongest wind, less its motion's part. G: the same above the surface's friction.
        self.surface_wind = np.maximum(_single(centres.knots) * UNITS["knots"] - motion / 2, 0)
        gradient_wind = self.surface_wind / 0.9
        # R: the radius of the strongest wind. n: the power by which the wind rises towards it.
        self.radius = 46.4 * np.exp(-0.0155 * gradient_wind + 0.0169 * latitude)
        self.power = 0.4067 + 0.0144 * gradient_wind - 0.0038 * latitude
        # X: the length over which it decays outside. A: the share that decays faster, over 25 km.
        self.decay_length = 317.1 - 2.026 * gradient_wind + 1.915 * latitude
        self.fast_share = np.maximum(0.0696 + 0.0049 * gradient_wind - 0.0064 * latitude, 0)
        # sign(φ)·c: the motion adds to the wind on the right of the track in the north, and on its left in the south.
        self.cx = _single(np.sign(centres.lat) * centres.motion_east)
        self.cy = _single(np.sign(centres.lat) * centres.motion_north)

    def wind(self, x: Floats, y: Floats) -> Floats:
        """Return u at x km east and y km north of each centre."""
        radius = self.radius
        r_squared = x**2 + y**2
        r = np.sqrt(r_squared)
        # f: the share of the strongest wind that blows at r. Inside R it is (r/R)ⁿ.
        inward = radius - r
        slow_decay = np.exp(inward / self.decay_length)
        fast_decay = np.exp(inward / 25)
        profile = (1 - self.fast_share) * slow_decay + self.fast_share * fast_decay
        np.power(r / radius, self.power, out=profile, where=r < radius)
        # Beyond 100 km, less of the wind aloft reaches the surface.
        reduction = 1 - np.maximum(r - 100, 0) / 3600
        from_motion = (x * self.cy - y * self.cx) * radius / (radius**2 + r_squared)

        u = (self.surface_wind * profile * reduction + from_motion) / _MINUTE_OVER_HOUR
        u[r > FIELD_KM] = 0
        return u


def _single(values: Floats) -> Floats:
    return values.astype(np.float32)
