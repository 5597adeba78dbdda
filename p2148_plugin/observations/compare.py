"""Validation: estimates against reference sites, and one map against another."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ..basics.arrays import Floats
from ..basics.errors import InputError
from ..basics.i18n import tr, translatable
from ..basics.progress import Progress, Tally
from ..basics.typed import parse_number
from ..basics.units import unit_named
from ..files.raster.adapter import write_geotiff
from ..files.raster.geographic import GeographicRaster, RasterOpener
from ..files.raster.types import Band, Frame
from ..files.sidecars import BLUE_WHITE_RED, Ramp
from ..files.staging import staged
from ..files.tables.columns import Column
from ..maps.render import add_style, check_geotiff_name
from .statistics.comparison import Scores, averaged

_UNPAIRED = translatable(
    "{count} [site lacks|sites lack] an estimate or a reference, and [is|are] left out of the scores."
)


class ComparisonQuery:
    def __init__(
        self, reference_field: str, estimate_field: str | None, raster: RasterOpener | None, band: int
    ) -> None:
        if bool(estimate_field) == bool(raster):
            raise InputError("Give the estimates either as a field or as a raster.")
        self._raster, self._band, self.scores = raster, band, Scores()
        self.input_fields: Sequence[str] = [reference_field, *filter(None, [estimate_field])]
        self.title = tr("Errors at the reference sites")
        self.tags = {"REFERENCE": reference_field, "ESTIMATE": estimate_field or ""}
        if raster:
            with raster() as estimates:
                self.tags.update(ESTIMATE=_origin(estimates, band))
        self.columns = [
            Column("estimate", tr("Estimate")),
            Column("error", tr("Estimate − reference")),
            Column("rel_error", tr("Relative error (%)")),
        ]

    def evaluate(self, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally) -> list[Floats]:
        reference, *estimate = (np.array([parse_number(value) for value in field], np.float64) for field in own)
        if self._raster:
            with self._raster() as estimates:
                estimate = [estimates.values_at(self._band, lat, lon).astype(np.float64)]
        error, relative = self.scores.add(estimate[0], reference)
        tally.add(_UNPAIRED, np.isnan(error).sum())
        return [estimate[0], error, relative]


def score_numbers(scores: Scores, progress: Progress) -> dict[str, object]:
    if not scores.count:
        progress.warn("No place has both an estimate and a reference, so there are no scores.")
        return {"COUNT": 0, "BIAS": None, "RMSE": None, "RELATIVE_ERROR": None}
    progress.info(
        "{count} [pair|pairs]: bias {bias:+.3f}, RMSE {rmse:.3f}, mean relative error {relative:+.1f} %.",
        count=scores.count,
        bias=scores.bias,
        rmse=scores.rmse,
        relative=scores.relative_error,
    )
    relative = None if math.isnan(scores.relative_error) else scores.relative_error
    return {"COUNT": scores.count, "BIAS": scores.bias, "RMSE": scores.rmse, "RELATIVE_ERROR": relative}


def compare_maps(
    estimate: tuple[RasterOpener, int],
    reference: tuple[RasterOpener, int],
    tolerance: float,
    target: Path,
    progress: Progress,
) -> tuple[dict[str, object], dict[str, str]]:
    """Write the difference of two maps, each a raster and a band. Return the scores, and what that map records."""
    if not tolerance >= 0:
        raise InputError("The tolerance must be 0 or more.")
    check_geotiff_name(target)
    with estimate[0]() as first, reference[0]() as second:
        maps = [(first, estimate[1]), (second, reference[1])]
        unit = _common_unit(maps)
        grid = max(second.grid, first.grid, key=lambda grid: grid.lat_step * grid.lon_step)
        values = []
        for done, (raster, band) in enumerate(maps):
            strips = _reporting(raster, band, progress.part(done / 2, (done + 1) / 2))
            values.append(np.vstack(list(strips)) if raster.grid == grid else averaged(raster.grid, strips, grid))
        tags = {"ESTIMATE": _origin(*maps[0]), "REFERENCE": _origin(*maps[1])}

    scores = Scores(tolerance)
    difference, _ = scores.add(*values)
    if not scores.count:
        raise InputError("The two maps have no cell with data in common. Check their extents and bands.")
    numbers = {**score_numbers(scores, progress), "SHARE_WITHIN": scores.share_within}
    progress.info(
        "{share:.1f} % of the cells are within {tolerance:g}.", share=scores.share_within, tolerance=tolerance
    )
    largest = max(float(np.nanmax(np.abs(difference))), 0.01)
    caption = f"{tr('Estimate − reference')}: {tags['ESTIMATE']} − {tags['REFERENCE']}"
    with staged(target) as path:
        frame = Frame(grid.rows, grid.columns, grid.transform)
        write_geotiff(path, frame, [Band(caption, unit)], tags, difference)
        add_style(path.parent, target, Ramp(-largest, largest, unit, BLUE_WHITE_RED), progress, caption)
    return numbers, tags


def _origin(raster: GeographicRaster, band: int) -> str:
    return f"{Path(raster.path).name}, band {band}" + (f" ({raster.tags['SOURCE']})" if "SOURCE" in raster.tags else "")


def _common_unit(maps: list[tuple[GeographicRaster, int]]) -> str:
    units = {unit_named(raster.unit(band)) or raster.unit(band) for raster, band in maps} - {""}
    heights = {raster.tags["HEIGHT_M"] + " m" for raster, _ in maps if "HEIGHT_M" in raster.tags}
    for kinds in (units, heights):
        if len(kinds) > 1:
            raise InputError(
                "The maps differ in unit or height ({kinds}). Make them alike first.", kinds=", ".join(sorted(kinds))
            )
    return units.pop() if units else ""


def _reporting(raster: GeographicRaster, band: int, progress: Progress) -> Iterator[Floats]:
    rows = 0
    for strip in raster.strips(band):
        rows += len(strip)
        progress.step(rows / raster.grid.rows)
        yield strip
