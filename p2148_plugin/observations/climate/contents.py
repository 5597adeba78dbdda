"""The rasters of a climate folder. They are listed apart, so that loading the plugin does not load NumPy."""

from __future__ import annotations

from ...basics.i18n import tr
from ..statistics.settings import MONTHLY_PERCENTILES, STANDARD_PERIODS


def titles() -> dict[str, tuple[str, str]]:
    """Return each file's title and unit, by its name without .tif."""
    return {
        "annual_mean": (tr("Mean wind"), "m/s"),
        **_design_winds("return", tr("Peaks over threshold")),
        "quality": (tr("Quality of the return values"), ""),
        "count": (tr("Records"), ""),
        "peaks": (tr("Storm peaks"), ""),
        "threshold": (tr("Threshold"), "m/s"),
        "shape": (tr("Shape"), ""),
        "scale": (tr("Scale"), "m/s"),
        "mean": (tr("Mean wind"), "m/s"),
        **{f"p{q}": (tr("{percentile}th percentile", percentile=q), "m/s") for q in MONTHLY_PERCENTILES},
        "monthly_count": (tr("Records"), ""),
        **_design_winds("storms", tr("recommended")),
        "cautions": (tr("Cautions"), ""),
    }


def _design_winds(prefix: str, method: str) -> dict[str, tuple[str, str]]:
    return {
        f"{prefix}_{years:g}": (f"{tr('{years:g}-year wind', years=years)} ({method})", "m/s")
        for years in STANDARD_PERIODS
    }
