import numpy as np
import pandas as pd
import pytest
from pyextremes import EVA

import p2148
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from p2148.p2148_plugin.observations.statistics.station import Station
from support.climate import stormy


@pytest.mark.parametrize("distribution", ["genpareto", "expon"])
def test_peaks_and_return_values_agree(distribution):
    times, speeds = (np.delete(values, np.s_[20_000:26_000]) for values in stormy(12 * 8766, seed=4))
    settings = ExtremeSettings(years_spanned=True, exponential=distribution == "expon")
    ours = Station(times.astype(np.int64), speeds, settings)
    theirs = EVA(pd.Series(speeds, pd.to_datetime(times)))
    theirs.get_extremes("POT", threshold=np.percentile(speeds, 90), r="48h")
    theirs.fit_model(distribution=distribution)
    assert ours.paper.peaks.tolist() == theirs.extremes.tolist()
    assert ours.paper.tail.return_values([50, 100])[:, 0] == pytest.approx(
        theirs.get_return_value([50, 100])[0], abs=0.005
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("distribution", "name"), [("gumbel_r", "gumbel_100"), ("genextreme", "gev_100")])
def test_annual_maxima_of_a_pandas_series_agree(distribution, name):
    times, speeds = stormy(20 * 8766 - 6, seed=4)
    series = pd.Series(speeds, pd.to_datetime(times))
    theirs = EVA(series)
    theirs.set_extremes(series[series.groupby(series.index.year).idxmax()], block_size="365.2425D")
    theirs.fit_model(distribution=distribution)
    local = series.tz_localize("UTC").tz_convert("Asia/Tokyo")
    for ours in (p2148.station_statistics(series), p2148.station_statistics(local.index, local.values)):
        assert getattr(ours, name) == pytest.approx(theirs.get_return_value(100)[0], abs=0.01)
