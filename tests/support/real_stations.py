"""The statistics of the long third-party records, each read once for all the tests that check them."""

from functools import cache

from .files import real_data
from .product import statistics

POSITIONS = {"ndbc_44005": (43.201, -69.128), "ndbc_44014": (36.606, -74.840), "era5_hornsrev": (55.75, 7.75)}


@cache
def real_station(name):
    lat, lon = POSITIONS[name]
    return statistics(real_data(name), lat=lat, lon=lon, speed=15)
