import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pandas as pd
from harness import DATA, compare, growth, memory
from pyextremes import EVA
from scipy.stats import genpareto

from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.observations.cleaning import Cleaner
from p2148.p2148_plugin.observations.climate.pooling import grid_climate
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from p2148.p2148_plugin.observations.station.grouping import sort_stations
from p2148.p2148_plugin.observations.station.one_series import clean_series
from p2148.p2148_plugin.observations.statistics.cells import Cells
from p2148.p2148_plugin.observations.statistics.pareto import fit_pareto
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from p2148.p2148_plugin.observations.statistics.station import Station

random = np.random.default_rng(0)


def fits() -> None:
    counts = random.integers(100, 400, 10_000)
    samples = [genpareto.rvs(random.uniform(-0.35, 0.2), scale=3, size=n, random_state=random) for n in counts]

    def no_worse(ours: Any, theirs: Any) -> None:
        for sample, shape, scale, other in zip(samples, ours.shape, ours.scale, theirs):
            np.testing.assert_array_less(
                genpareto.nnlf((shape, 0, scale), sample), genpareto.nnlf(other, sample) + 1e-6
            )

    def ours() -> Any:
        return fit_pareto(np.concatenate(samples), counts)

    compare("Fitting 10,000 cells", ours, lambda: [genpareto.fit(x, floc=0) for x in samples], no_worse, 30, rounds=0)


def buoy() -> None:
    folder = Path(os.environ.get("P2148_TEST_DATA") or DATA.parents[2] / "shared" / "data") / "ndbc_44005"
    if not folder.exists():
        print("| One buoy | skipped: P2148_TEST_DATA has no ndbc_44005 | | |")
        return
    (records,) = sort_stations(file_source(folder, ReadOptions(), scattered=False), Progress())
    seconds, speeds, *_ = clean_series(records, Cleaner(ReadOptions()), "buoy")
    series = pd.Series(speeds, pd.to_datetime(seconds, unit="s"))
    # Ours is a percentile weighted by time, which the peer cannot work out, so it gets that for nothing.
    threshold = Station(seconds, speeds, ExtremeSettings()).paper.threshold

    def ours() -> Any:
        return Station(seconds, speeds, ExtremeSettings(years_spanned=True)).paper.tail.return_values([50, 100])[:, 0]

    def peer() -> Any:
        model = EVA(series)
        model.get_extremes("POT", threshold=threshold, r="48h")
        model.fit_model(distribution="genpareto")
        return model.get_return_value([50, 100])[0]

    compare("One buoy, series to return values", ours, peer, partial(np.testing.assert_allclose, atol=0.01), 2)


def tracks(file_count: int) -> Iterator[Path]:
    """Five million observations a file, all over the globe, in 27 years."""
    for number in range(file_count):
        path, count = DATA / "tracks" / f"{number}.nc", 5_000_000
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with netCDF4.Dataset(DATA / "partial.nc", "w") as file:
                file.createDimension("n", count)
                columns = {
                    "time": (np.sort(random.uniform(0, 27 * 365, count)), "days since 1992-01-01", "f8"),
                    "lat": (random.uniform(-70, 70, count), "degrees_north", "f4"),
                    "lon": (random.uniform(0, 360, count), "degrees_east", "f4"),
                    "wind_speed": (8 * random.weibull(2, count), "m/s", "f4"),
                }
                for name, (values, unit, kind) in columns.items():
                    file.createVariable(name, kind, "n")[:] = values
                    file[name].units = unit
            (DATA / "partial.nc").rename(path)
        yield path


def climate(source: Path) -> None:
    options, quiet = ReadOptions(), Progress(on_warning=lambda text: None)
    grid_climate(
        file_source(source, options, scattered=True),
        options,
        None,
        Cells(2),
        ExtremeSettings(),
        DATA / "climate",
        quiet,
    )


files = list(tracks(10))
memory("50 million observations", partial(climate, files[0].parent), 1000)
growth("Observations", partial(climate, files[0]), partial(climate, files[0].parent), rounds=1)
buoy()
fits()
