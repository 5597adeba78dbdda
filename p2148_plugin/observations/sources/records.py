"""Observed winds as any reader gives them, and the user's say in how they are read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...basics.arrays import Floats
from ...basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT
from ..statistics.settings import COAST_KM

BATCH = 1 << 20
DISTANCE_NAMES = ("dist2coast", "distancetocoast", "disttocoast", "distcoast", "coastdistance", "distancetoland")


@dataclass(frozen=True)
class ReadOptions:
    unit: str | None = None  # for files that state none; m/s if neither does
    height: float = REFERENCE_HEIGHT
    roughness: float = OPEN_SEA_ROUGHNESS
    speed: str | None = None  # a column or variable, or u and v with a comma
    time: str | None = None  # a column, or date and time with a comma
    date_order: str | None = None
    encoding: str | None = None
    missing: float | None = None
    # For a station.
    position: tuple[float, float] | None = None
    # For scattered observations.
    quality: str | None = None
    accepted: tuple[float, ...] | None = None
    distance: str | None = None
    coast_km: float = COAST_KM


@dataclass
class Observations:
    """Equally long arrays, with NaN for whatever is missing or unreadable."""

    origin: str  # the file or layer
    seconds: Floats
    speeds: Floats  # as the file has them
    speed_name: str
    unit: str | None = None  # if the file states it
    height: float | None = None  # likewise
    lat: Floats | None = None
    lon: Floats | None = None
    distance_km: Floats | None = None
    distance_name: str = ""
    flags: Floats | None = None
    flag_name: str = ""
    accepted: tuple[float, ...] | None = None  # the flags that this product's makers call good
    notes: list[str] = field(default_factory=list)


def speed_of(parts: Sequence[Floats], missing: float | None) -> Floats:
    """From a speed, or from u and v."""
    if missing is not None:
        parts = [np.where(np.isclose(part, missing, rtol=1e-6), np.nan, part) for part in parts]
    return parts[0] if len(parts) == 1 else np.hypot(parts[0], parts[1])
