"""The names in results that programs read. They may gain others, and keep their order."""

import json

import p2148
from support.climate import series_csv, stormy
from support.files import write
from support.product import read_csv

STATION_NUMBERS = (
    "records largest mean threshold peaks shape scale return_50 return_100 gumbel_50 gumbel_100 gev_50 gev_100 "
    "weibull_shape weibull_scale power_density hours_above spells storms_50 storms_100 mean_of_months gust_50 "
    "gust_100 measured_gust_50 measured_gust_100"
)
LATER_ROWS = (
    "mean_of_months annual_mean window_share window_wait gumbel_location gumbel_scale gev_location gev_scale "
    "gev_shape storms gust"
)
STATION_ROWS = (
    "records years_covered years_spanned mean largest exceeded monthly_mean monthly_percentile weibull_shape "
    "weibull_scale power_density sector_share calm_share hours_above spells longest_spell annual_maximum gumbel gev "
    "highest_peak threshold peaks shape scale return"
)


def keeps(released, names):
    return [name for name in names if name in released.split()] == released.split()


def test_a_stations_numbers_and_table():
    times, speeds = stormy(9000)
    station = p2148.station_statistics(times, speeds, directions=speeds * 10, unit="m/s", speed=15, gust=3)
    assert set(STATION_NUMBERS.split()) <= set(dir(station))
    assert list(station.table[0])[:8] == ["statistic", "month", "level", "value", "lower", "upper", "note", "sector"]
    assert keeps(STATION_ROWS, dict.fromkeys(row["statistic"] for row in station.table))
    assert set(LATER_ROWS.split()) <= {row["statistic"] for row in station.table}


def test_fields_of_layers(cli, flat_set, tmp_path):
    def fields(*arguments):
        cli(*arguments, "-o", tmp_path / "out.csv")
        return list(read_csv(tmp_path / "out.csv")[0])

    sites, maps = write(tmp_path / "sites.csv", "lat,lon,p\n1,2,3\n"), ("--maps", flat_set)
    line = write(tmp_path / "line.geojson", json.dumps({"type": "LineString", "coordinates": [[0, 0], [1, 1]]}))
    series = write(tmp_path / "series.csv", series_csv(*stormy(100)))
    assert keeps("W_0p01 W_p", fields("sample", sites, "-p", 0.01, "--probability-field", "p", *maps))
    assert keeps("p_exceed hours_yr p_bound", fields("exceedance-points", sites, "-s", 9, *maps))
    assert keeps("W_1_min W_1_mean W_1_max covered", fields("sample-zones", line, *maps))
    compared = fields("compare-points", sites, "--reference-field", "p", "--estimate-field", "lat")
    assert keeps("estimate error rel_error", compared)
    released = "station records years mean largest W_0p01 W_1 W_50 return_50 return_100 quality name warnings lat lon"
    assert keeps(released, fields("stations", series))
    assert keeps("warnings storms_50 storms_100 lat", fields("stations", series))
    assert keeps("covered W_1_lat W_1_lon", fields("sample-zones", line, "--locate", *maps))
