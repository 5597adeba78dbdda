"""What `p2148.cyclone_wind` does."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...basics.arrays import Floats, as_floats
from ...cyclones.climate import cyclone_climate
from ..method.field import checked_latitudes
from .use import check_periods, sea_scale

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def cyclone_wind(
    lat: ArrayLike, lon: ArrayLike, period: ArrayLike, *, unit: str, height: float, gust: float | None
) -> float | Floats:
    scale = sea_scale(unit, height, gust)
    north, east, years = np.broadcast_arrays(as_floats(lat), as_floats(lon), as_floats(period))
    check_periods(years.ravel())
    (winds,) = cyclone_climate().winds(checked_latitudes(north.ravel()), east.ravel(), [years.ravel()])
    winds *= scale.factor
    if north.ndim == 0:
        return float(winds[0])
    return winds.reshape(north.shape)
