"""Carrying a gridded climate to the coast: each point takes the values of the nearest cell that has data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats, spans
from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...basics.limits import is_within
from ...basics.progress import Progress, Tally
from ...basics.sphere import Nearest, Outline, points_along
from ...basics.units import SpeedScale
from ...files.tables.columns import Column
from ...maps.queries import answer
from ..statistics.settings import CAUTIONS
from .cautions import SPARSE_CAVEAT, explain, with_cyclones
from .contents import titles
from .folder import read_climate
from .pooling import check_outlines

_TOO_FAR = translatable("{count} [point has|points have] no cell with data within the greatest distance, and got NULL.")
_CAUTIONED = translatable("{count} [point has|points have] the caution {code}: {reason}.")
_LEFT_OUT = ("monthly_count",)
_FIELD_NAMES = {"annual_mean": "mean"}


class CoastalQuery:
    input_fields: Sequence[str] = ()

    def __init__(self, folder: Path, within_km: float, progress: Progress) -> None:
        if not within_km > 0:
            raise InputError("The greatest distance must be above 0 km.")
        climate = read_climate(folder)
        has_cautions = not np.isnan(climate.statistics["cautions"]).all()
        if has_cautions:  # folders of version 1.2 lack this one
            stored = climate.statistics["cautions"]
            climate.statistics["cautions"] = with_cyclones(stored, climate.lat, climate.lon, progress)
        self._nearest = Nearest(climate.lat, climate.lon)
        self._within_km = within_km
        self.title = tr("Coastal wind climate")
        self.tags = {**climate.tags, "MAX_DISTANCE_KM": f"{within_km:g}"}
        self.columns = [
            Column("dist_km", tr("Distance to the cell's centre (km)")),
            Column("cell_lat", tr("Latitude of the cell")),
            Column("cell_lon", tr("Longitude of the cell")),
        ]
        rows = [climate.lat, climate.lon]
        for name, (title, unit) in titles().items():
            if name not in _LEFT_OUT:
                bands = climate.statistics[name]
                self.columns += _columns_of(name, title, unit, is_monthly=len(bands) > 1)
                rows += list(bands)
        # The last column, which the index −1 picks, is for points with no cell.
        self._table = np.column_stack([np.array(rows), np.full(len(rows), np.nan)])
        progress.on_info(climate.tags["SOURCE"])
        self._cautions = np.append(climate.statistics["cautions"][0], np.nan)
        if has_cautions:
            explain(self._cautions, progress)
        else:
            progress.warn(
                "This folder is from an older version, so storms_50, storms_100 and cautions are NULL. Make the "
                "climate again."
            )
            progress.warn(SPARSE_CAVEAT)

    def evaluate(self, lat: Floats, lon: Floats, own: Sequence[Sequence[object]], tally: Tally) -> list[Floats]:
        index, distance = self._nearest.find(lat, lon, self._within_km)
        tally.add(_TOO_FAR, (np.isnan(distance) & np.isfinite(lat + lon)).sum())
        totals = np.nan_to_num(self._cautions[index]).astype(int)
        for code, reason in CAUTIONS.items():
            tally.add(_CAUTIONED, np.count_nonzero(totals & code), code=str(code), reason=tr(reason))
        return [distance, *self._table[:, index]]

    def along(
        self, outlines: Sequence[Outline], spacing_km: float, progress: Progress
    ) -> Iterator[list[tuple[float, float, tuple[object, ...]]]]:
        """Yield batches of the coast's points that are within reach: latitude, longitude and the columns' values."""
        check_outlines(outlines)
        if not is_within(spacing_km, 0.1):
            raise InputError("The spacing must be 0.1 km or more.")
        lon, lat = np.vstack([points_along(outline.vertices, spacing_km) for outline in outlines]).T
        kept = 0
        tally = Tally()
        for batch in spans(len(lat), 4096):
            progress.step(batch.start / len(lat))
            near = self._nearest.find(lat[batch], lon[batch], self._within_km)[0] >= 0
            near_lat = lat[batch][near]
            near_lon = lon[batch][near]
            kept += len(near_lat)
            columns = answer(self, near_lat, near_lon, [], tally)
            yield list(zip(near_lat.tolist(), near_lon.tolist(), zip(*columns)))
        tally.report(progress)
        say = progress.info if kept else progress.warn
        say(
            "{kept} of {count} [point|points] along the coast [has|have] a cell with data within {km:g} km.",
            kept=kept,
            count=len(lat),
            km=self._within_km,
        )


def _columns_of(name: str, title: str, unit: str, is_monthly: bool) -> list[Column]:
    """Return a statistic's field, or its twelve. The layer is coloured by the annual mean."""
    quantity = f"{title}, {SpeedScale().describe()}"
    alias = quantity if unit else title
    if is_monthly:
        return [Column(f"{name}_{month:02}", f"{alias}, {month:02}") for month in range(1, 13)]
    graded = unit if name == "annual_mean" else ""
    return [Column(_FIELD_NAMES.get(name, name), alias, graded=graded, quantity=quantity)]
