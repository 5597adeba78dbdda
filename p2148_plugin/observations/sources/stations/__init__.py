"""A file for each service that publishes station records. To add one, describe it and list it here."""

from . import (
    dwd,
    eccc,
    iowa,
    knmi,
    loggers,
    met_eireann,
    meteofrance,
    meteostat,
    nasa_power,
    ncei,
    ndbc,
    open_meteo,
    smhi,
)

_SERVICES = (
    ndbc,
    knmi,
    ncei,
    iowa,
    dwd,
    eccc,
    smhi,
    meteofrance,
    met_eireann,
    meteostat,
    open_meteo,
    nasa_power,
    loggers,
)
PRODUCERS = tuple(producer for service in _SERVICES for producer in service.FORMATS)
