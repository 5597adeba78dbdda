"""The cyclone method in plain scalar Python, as docs/cyclones.md states it, and made-up storms to feed it."""

import math
from collections import namedtuple

import numpy as np

from p2148.p2148_plugin.cyclones.tracks import Fixes, Tracks

DEGREE = 111.195
Centre = namedtuple("Centre", "hour lat lon knots cx cy")


def hour_of(time):
    return int(np.datetime64(time, "h").astype(np.int64))


def straight_storm(start, lat, lon, north, east, knots):
    """Return the fixes of a storm that moves so many degrees in each 6 h, with a fix for each of `knots`."""
    return [(hour_of(start) + 6 * i, lat + north * i, short_way(lon + east * i), wind) for i, wind in enumerate(knots)]


def tracks_of(storms, years=range(1980, 2025)):
    hour, lat, lon, knots = np.array([fix for fixes in storms for fix in fixes], float).T
    storm = np.repeat(np.arange(len(storms)), [len(fixes) for fixes in storms])
    return Tracks(Fixes(storm=storm, hour=hour.astype(np.int64), lat=lat, lon=lon, knots=knots), years)


def short_way(degrees):
    return (degrees + 180) % 360 - 180


def centres_of(fixes):
    for (hour, lat, lon, knots), (next_hour, next_lat, next_lon, next_knots) in zip(fixes, fixes[1:]):
        if next_hour - hour != 6 or max(knots, next_knots) < 34:
            continue
        north, east = next_lat - lat, short_way(next_lon - lon)
        for h in range(6):
            phi = lat + north * h / 6
            cx = east * DEGREE * 1000 / 21600 * math.cos(math.radians(phi))
            cy = north * DEGREE * 1000 / 21600
            yield Centre(hour + h, phi, lon + east * h / 6, knots + (next_knots - knots) * h / 6, cx, cy)


def offset(centre, lat, lon):
    return short_way(lon - centre.lon) * DEGREE * math.cos(math.radians(centre.lat)), (lat - centre.lat) * DEGREE


def wind(centre, lat, lon):
    x, y = offset(centre, lat, lon)
    r, phi = math.hypot(x, y), abs(centre.lat)
    if r > 500:
        return 0.0
    s = max(centre.knots * 1852 / 3600 - math.hypot(centre.cx, centre.cy) / 2, 0)
    g = s / 0.9
    radius = 46.4 * math.exp(-0.0155 * g + 0.0169 * phi)
    n = 0.4067 + 0.0144 * g - 0.0038 * phi
    length = 317.1 - 2.026 * g + 1.915 * phi
    a = max(0.0696 + 0.0049 * g - 0.0064 * phi, 0)
    f = (1 - a) * math.exp((radius - r) / length) + a * math.exp((radius - r) / 25)
    if r < radius:
        f = (r / radius) ** n
    motion = np.sign(centre.lat) * (x * centre.cy - y * centre.cx) * radius / (radius**2 + r**2)
    return (s * f * (1 - max(r - 100, 0) / 3600) + motion) / 1.103


def count(storms, lat, lon):
    return sum(
        any(centre.knots >= 34 and math.hypot(*offset(centre, lat, lon)) <= 150 for centre in centres_of(fixes))
        for fixes in storms
    )


def rate_function(storms, lat, lon, land, years=45):
    """Return λ(v) at a site. `land` gives the share of land at a place."""
    centres = [list(centres_of(fixes)) for fixes in storms]
    total, peaks = 0.0, []
    for row in range(round(lat * 4) - 16, round(lat * 4) + 17):
        for column in range(round(lon * 4) - 30, round(lon * 4) + 31):
            d = DEGREE * math.hypot(row / 4 - lat, (column / 4 - lon) * math.cos(math.radians(lat)))
            if d >= 400:
                continue
            node = (row / 4, short_way(column / 4))
            w = (1 - d**2 / 400**2) * math.exp(-0.5 * ((land(*node) - land(lat, lon)) / 0.15) ** 2)
            total += w
            for storm in centres:
                log_peak = round(math.log(max(1, *(wind(centre, *node) for centre in storm))), 2)
                if log_peak >= 2:
                    peaks.append((w, log_peak))

    def rate(v):
        return sum(w * math.erfc((math.log(v) - peak) / 0.1 / math.sqrt(2)) / 2 for w, peak in peaks) / (years * total)

    return rate
