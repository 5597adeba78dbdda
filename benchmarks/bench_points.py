import math
from functools import partial

import numpy as np
from harness import DATA, compare, growth
from rough_set import FOLDER, MAPS
from scipy.interpolate import RegularGridInterpolator

import p2148
from support import files, oracle

MILLION, P = 1_000_000, 0.7
WEIGHT = math.log(P / 0.5) / math.log(1 / 0.5)
agree = partial(np.testing.assert_allclose, rtol=0, atol=1e-4)
random = np.random.default_rng(0)
all_lat, all_lon = random.uniform(-90, 90, 10 * MILLION), random.uniform(0, 360, 10 * MILLION)
lat, lon, own_p = all_lat[:MILLION], all_lon[:MILLION], 10 ** random.uniform(-2, 1.99, MILLION)
maps = p2148.open_maps(FOLDER)

# Float64 values and ready-made point arrays are what SciPy is fastest with.
axes = (np.linspace(-90, 90, 721), np.linspace(0, 360, 1441))
cube = np.array([np.hstack([MAPS[p], MAPS[p][:, :1]])[::-1] for p in oracle.LISTED], np.float64)
below, above = (RegularGridInterpolator(axes, cube[oracle.LISTED.index(p)]) for p in (0.5, 1))
in_three = RegularGridInterpolator((np.log(oracle.LISTED), *axes), cube)
pairs, triples = np.column_stack([lat, lon]), np.column_stack([np.log(own_p), lat, lon])

one_p = partial(maps.wind_speed, lat, lon, P)
compare("1,000,000 points, one p", one_p, lambda: (1 - WEIGHT) * below(pairs) + WEIGHT * above(pairs), agree, 8, 15)
compare("1,000,000 points, own p", lambda: maps.wind_speed(lat, lon, own_p), lambda: in_three(triples), agree, 4, 9)
growth("Points", one_p, lambda: maps.wind_speed(all_lat, all_lon, P))

texts = {p: files.write(DATA / f"{oracle.STEMS[p]}.txt", files.as_text(MAPS[p])) for p in (0.5, 1)}
compare(
    "One point from a cold start",
    lambda: p2148.open_maps(FOLDER).wind_speed(51.5, -0.12, P),
    lambda: oracle.wind({p: np.loadtxt(path) for p, path in texts.items()}, 51.5, -0.12, P),
    agree,
    5,
    15,
)
