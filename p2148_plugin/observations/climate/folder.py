"""The folder of GeoTIFFs that `gridclimate` writes: one for each statistic."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats, Ints, spans, value_range
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.times import MONTH_NAMES
from ...basics.units import SpeedScale
from ...files.raster import adapter as raster
from ...files.raster.geographic import open_geographic
from ...files.raster.types import Band, Frame
from ...files.sidecars import Ramp, write_style
from ...files.staging import refuse_foreign_files, staging_folder
from ..statistics.cells import Cells
from ..statistics.extremes import REASONS
from ..statistics.settings import CAUTIONS
from .contents import titles

_STATISTIC_TAG = "P2148_CLIMATE"
STORMS_TAG = "STORMS"  # which the first folders lack, with these files
_SINCE_STORMS = ("storms_50", "storms_100", "cautions")


@dataclass(frozen=True)
class StoredClimate:
    """The cells that have a mean, with each statistic as bands by cells."""

    lat: Floats
    lon: Floats
    statistics: dict[str, Floats]
    tags: dict[str, str]


def check_writable(folder: Path) -> None:
    refuse_foreign_files(folder, [f"{name}.tif" for name in titles() if not _absent_or_ours(folder / f"{name}.tif")])


def write_climate(
    folder: Path, cells: Cells, numbers: Ints, statistics: dict[str, Floats], tags: dict[str, str]
) -> Generator[float, None, None]:
    """Write the folder, and yield the share that is done. Nothing is replaced unless this runs to its end."""
    frame, rows, columns = _tightest_frame(cells, numbers)
    with staging_folder(folder) as stage:
        for done, (name, (title, unit)) in enumerate(titles().items()):
            yield done / len(statistics)
            values = statistics[name]
            names = [f"{title}, {month.title()}" for month in MONTH_NAMES] if len(values) == 12 else [title]
            scale = f", {SpeedScale().describe()}" if unit else ""
            bands = [Band(f"{band_name}{scale} ({tags['SOURCE']})", unit) for band_name in names]
            with raster.create_geotiff(stage / f"{name}.tif", frame, bands, {**tags, _STATISTIC_TAG: name}) as writer:
                for strip in spans(frame.rows, raster.TILE):
                    here = (rows >= strip.start) & (rows < strip.stop)
                    block = np.full((len(values), strip.stop - strip.start, frame.columns), np.nan, np.float32)
                    block[:, rows[here] - strip.start, columns[here]] = values[:, here]
                    writer.write(block, strip.start, 0)
            write_style(stage, folder / f"{name}.tif", _ramp(name, values, unit), bands[0].name, names[0] + scale)
        check_writable(folder)


def read_climate(folder: Path) -> StoredClimate:
    if not (folder / "annual_mean.tif").exists():
        raise InputError(
            "{folder} holds no gridded climate. Make one with 'Wind climate on a grid' (gridclimate).", folder=folder
        )
    with open_geographic(folder / "annual_mean.tif") as mean:
        grid, tags = mean.grid, mean.tags
        rows, columns = np.nonzero(~np.isnan(np.vstack(list(mean.strips(1)))))
    lat, lon, statistics = grid.latitudes()[rows], grid.longitudes()[columns], {}
    for name in titles():
        if name in _SINCE_STORMS and STORMS_TAG not in tags:
            statistics[name] = np.full((1, len(lat)), np.nan)
            continue
        with open_geographic(folder / f"{name}.tif") as file:
            if file.grid != grid or file.tags != {**tags, _STATISTIC_TAG: name}:
                raise InputError(
                    "{path} is from another run than the files beside it. Make the climate again.", path=file.path
                )
            statistics[name] = np.array([file.values_at(band + 1, lat, lon) for band in range(file.band_count)])
    kept = {key: value for key, value in tags.items() if key not in (_STATISTIC_TAG, "AREA_OR_POINT")}
    return StoredClimate(lat, (lon + 180) % 360 - 180, statistics, kept)


def _absent_or_ours(path: Path) -> bool:
    try:
        with raster.open_raster(path) as reader:
            return _STATISTIC_TAG in reader.tags
    except OSError:
        return not path.exists()


def _tightest_frame(cells: Cells, numbers: Ints) -> tuple[Frame, Ints, Ints]:
    """Return the frame around the cells, and their rows and columns. It crosses 180° if that halves its width."""
    rows, columns = np.divmod(numbers.astype(np.int64), cells.columns)
    used = np.unique(columns)
    west = used[0]
    if len(used) > 1 and cells.columns - np.diff(used).max() < (used[-1] - used[0]) / 2:
        west = used[np.diff(used).argmax() + 1]
    top, size = rows.min(), 180 / cells.rows
    rows, columns = rows - top, (columns - west) % cells.columns
    transform = (float(west * size - 180), size, 0, float(90 - top * size), 0, -size)
    return Frame(int(rows.max()) + 1, int(columns.max()) + 1, transform), rows, columns


def _ramp(name: str, values: Floats, unit: str) -> Ramp:
    if name == "quality":
        colours = ("#009e73", "#f0e442", "#d55e00", "#cc79a7", "#999999", "#dddddd")
        return Ramp(0, 1, "", colours, classes={int(code): tr(reason) for code, reason in REASONS.items()})
    if name == "cautions":
        totals = np.unique(values).astype(int).tolist()
        names = {
            total: "; ".join(tr(text) for code, text in CAUTIONS.items() if total & code) or tr("none")
            for total in totals
        }
        colours = ("#009e73", "#f0e442", "#e69f00", "#d55e00", "#cc79a7", "#7b3294")
        is_any_without_caution = totals[0] == 0  # green is for those alone
        return Ramp(0, 1, "", colours if is_any_without_caution else colours[1:], classes=names)
    return Ramp(*value_range(values), unit)
