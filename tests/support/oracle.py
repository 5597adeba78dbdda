"""P.2148's interpolation in plain scalar Python, written from the Recommendation's formulas."""

import math

NAMES = "001 002 003 005 01 02 03 05 1 2 3 5 10 20 50 60 70 80 90 95 99"
LISTED = [0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 50, 60, 70, 80, 90, 95, 99]
STEMS = {p: f"W_{name}" for p, name in zip([*LISTED, 30], [*NAMES.split(), "30"])}


def bilinear(grid, lat, lon):
    r, c = (90 - lat) / 0.25, (lon % 360) / 0.25
    row, column = math.floor(r), math.floor(c)
    a, b = r - row, c - column
    corners = [((1 - a) * (1 - b), 0, 0), (a * (1 - b), 1, 0), ((1 - a) * b, 0, 1), (a * b, 1, 1)]
    return sum(weight * float(grid[row + i, (column + j) % 1440]) for weight, i, j in corners if weight)


def wind(maps, lat, lon, p, levels=LISTED):
    below, above = max(level for level in levels if level <= p), min(level for level in levels if level >= p)
    first, second = bilinear(maps[below], lat, lon), bilinear(maps[above], lat, lon)
    return first if below == above else first + (second - first) * math.log10(p / below) / math.log10(above / below)


def exceedance(maps, lat, lon, speed):
    """By bisection, so that it owes nothing to the closed form."""
    low, high = 0.01, 99
    for _ in range(50):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if wind(maps, lat, lon, middle) >= speed else (low, middle)
    return low
