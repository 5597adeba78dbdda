"""ERA5 and its preliminary release, ERA5T. Where both have an hour, the final one wins."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..basics.arrays import Floats, Mask
from ..files.netcdf.types import Variable, Where
from .contents import Contents, aligned

VERSIONS = "expver"  # a dimension in older files, and a value for each time in newer ones


def merged_versions(values: Floats, variable: Variable, dimensions: Sequence[str]) -> Floats:
    """Fill the gaps of the final version, which comes first, from the others. The result has these dimensions."""
    versions = aligned(values, variable, [*dimensions, VERSIONS])
    merged = versions[..., 0]
    for index in range(1, versions.shape[-1]):
        merged = np.where(np.isnan(merged), versions[..., index], merged)
    return merged


def version_of(contents: Contents, wind: Variable) -> Variable | None:
    """Find the variable that gives each time's version. There is none where the versions lie side by side."""
    if wind.sizes.get(VERSIONS, 1) > 1:
        return None
    return contents.optional(VERSIONS, wind)


def is_preliminary(version: Variable, where: Where | None = None) -> Mask:
    return np.isin(version.stored(where).astype(str), ("0005", "5", "5.0"))
