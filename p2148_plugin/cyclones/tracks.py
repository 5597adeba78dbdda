"""The best tracks that ship with the plugin, and step 1: the storms' centres hour by hour."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..basics.arrays import Floats, Ints, Mask
from ..basics.resources import RESOURCES
from ..basics.sphere import KM_PER_DEGREE

STORM_KNOTS = 34  # the weakest tropical storm
FIX_HOURS = 6


def degrees_east(lon: Floats | float, origin: Floats | float) -> Floats:
    """Return how far east of the origin a longitude lies, going the short way."""
    difference = np.subtract(lon, origin)
    return difference - 360 * np.rint(difference / 360)


@dataclass(frozen=True)
class Box:
    """An area around a middle. By default it is that one place."""

    lat: float
    lon: float
    half_height: float = 0.0  # degrees
    half_width: float = 0.0

    @classmethod
    def around(cls, lat: Floats, lon: Floats) -> Box:
        """Return the box that holds these places, which must not lie on both sides of 180°."""
        south, north = float(lat.min()), float(lat.max())
        west, east = float(lon.min()), float(lon.max())
        return cls(
            lat=(south + north) / 2,
            lon=(west + east) / 2,
            half_height=(north - south) / 2,
            half_width=(east - west) / 2,
        )


@dataclass(frozen=True)
class Fixes:
    """The storms' positions and 1-minute winds as the agencies report them, by storm and then by time."""

    storm: Ints
    hour: Ints  # since 1970, UTC
    lat: Floats
    lon: Floats
    knots: Ints


@dataclass(frozen=True)
class Centres:
    """The storms' centres at whole hours, by storm and then by time."""

    storm: Ints
    seconds: Ints  # since 1970, UTC
    lat: Floats
    lon: Floats
    knots: Floats
    motion_east: Floats  # m/s
    motion_north: Floats

    def __len__(self) -> int:
        return len(self.storm)

    def only(self, kept: Mask) -> Centres:
        return Centres(**{name: values[kept] for name, values in vars(self).items()})


class Tracks:
    """The fixes of some years. A leg is the stretch from one fix to the next."""

    def __init__(self, fixes: Fixes, years: Collection[int]) -> None:
        self.fixes = fixes
        self.years = sorted(years)
        # Step 1 takes each pair of a storm's fixes 6 h apart, of which either has 34 kt or more.
        is_same_storm = np.diff(fixes.storm) == 0
        is_next_fix = np.diff(fixes.hour) == FIX_HOURS
        is_strong = np.maximum(fixes.knots[:-1], fixes.knots[1:]) >= STORM_KNOTS
        self._leg_starts = np.flatnonzero(is_same_storm & is_next_fix & is_strong)

    def without(self, years: Collection[int]) -> Tracks:
        """Return the tracks less these calendar years, so that a result can be tested in them."""
        year_of_fix = self.fixes.hour.astype("datetime64[h]").astype("datetime64[Y]").astype(int) + 1970
        kept = ~np.isin(year_of_fix, list(years))
        fixes = Fixes(**{name: values[kept] for name, values in vars(self.fixes).items()})
        return Tracks(fixes, set(self.years) - set(years))

    def centres_near(self, box: Box, km: float) -> Centres:
        """Return the centres that are within this distance of any part of the box."""
        centres = self._centres(self._legs_near(box, km))
        north = np.maximum(np.abs(centres.lat - box.lat) - box.half_height, 0)
        east = np.maximum(np.abs(degrees_east(centres.lon, box.lon)) - box.half_width, 0)
        distance = KM_PER_DEGREE * np.hypot(north, east * np.cos(np.radians(centres.lat)))
        return centres.only(distance <= km)

    def reach(self, box: Box, km: float) -> bool:
        """Return False only if no centre is within this distance of the box. It is quicker than `centres_near`."""
        return len(self._legs_near(box, km)) > 0

    def _centres(self, starts: Ints) -> Centres:
        """Step 1: interpolate the legs that start at these fixes to their hours 0 to 5."""
        fixes = self.fixes
        start = np.repeat(starts, FIX_HOURS)
        end = start + 1
        hour = np.tile(np.arange(FIX_HOURS), len(starts))
        north = fixes.lat[end] - fixes.lat[start]
        east = degrees_east(fixes.lon[end], fixes.lon[start])
        strengthening = fixes.knots[end] - fixes.knots[start]
        lat = fixes.lat[start] + north * hour / FIX_HOURS
        speed_of_a_degree = KM_PER_DEGREE * 1000 / (FIX_HOURS * 3600)  # m/s, for a degree in one leg
        return Centres(
            storm=fixes.storm[start],
            seconds=(fixes.hour[start].astype(np.int64) + hour) * 3600,
            lat=lat,
            lon=fixes.lon[start] + east * hour / FIX_HOURS,
            knots=fixes.knots[start] + strengthening * hour / FIX_HOURS,
            motion_east=east * np.cos(np.radians(lat)) * speed_of_a_degree,
            motion_north=north * speed_of_a_degree,
        )

    def _legs_near(self, box: Box, km: float) -> Ints:
        """Return the first fixes of the legs that may come within this distance of the box."""
        legs = self._leg_boxes
        degrees = km / KM_PER_DEGREE + 0.01  # with room for Float32's rounding
        in_band = np.flatnonzero(np.abs(legs.lat - box.lat) - legs.half_height <= box.half_height + degrees)
        east = np.abs(degrees_east(legs.lon[in_band], box.lon)) - legs.half_width[in_band] - box.half_width
        return self._leg_starts[in_band[east * legs.least_cosine[in_band] <= degrees]]

    @cached_property
    def _leg_boxes(self) -> _LegBoxes:
        start = self._leg_starts
        lat = self.fixes.lat.astype(np.float32)
        lon = self.fixes.lon.astype(np.float32)
        north = lat[start + 1] - lat[start]
        east = degrees_east(lon[start + 1], lon[start])
        highest_latitude = np.maximum(np.abs(lat[start]), np.abs(lat[start + 1]))
        return _LegBoxes(
            lat=lat[start] + north / 2,
            lon=lon[start] + east / 2,
            half_height=np.abs(north) / 2,
            half_width=np.abs(east) / 2,
            least_cosine=np.cos(np.radians(highest_latitude)),
        )


@dataclass(frozen=True)
class _LegBoxes:
    """A `Box` for each leg, so that only the legs near a place need be interpolated."""

    lat: Floats
    lon: Floats
    half_height: Floats
    half_width: Floats
    least_cosine: Floats  # of the leg's latitudes


@cache
def best_tracks() -> Tracks:
    """Load NOAA's IBTrACS, as tools/make_tracks.py stored it."""
    with np.load(RESOURCES / "cyclone_tracks.npz") as stored:
        sizes = stored["sizes"]
        steps = stored["steps"]
        first_year, last_year = stored["seasons"].tolist()
    hour, lat_tenths, lon_tenths, knots = np.cumsum(steps, axis=1, dtype=np.int32)
    fixes = Fixes(
        storm=np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
        hour=hour,
        lat=lat_tenths / 10,
        lon=lon_tenths / 10,
        knots=knots,
    )
    return Tracks(fixes, range(first_year, last_year + 1))
