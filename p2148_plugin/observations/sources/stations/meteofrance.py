"""Météo-France: SYNOP reports, under French labels or WMO's short names, and climatological data."""

from dataclasses import replace

from ..producer import Producer

_LABELLED = Producer(
    "Météo-France SYNOP",
    "Données SYNOP essentielles OMM, descriptif des paramètres",
    marks=("ID OMM station", "Date", "Vitesse du vent moyen 10 mn"),
    speed=("Vitesse du vent moyen 10 mn|ff",),
    unit="m/s",
    same_unit="Rafale.*|raf10|rafper",
    time=("Date",),
    direction="Direction du vent moyen 10 mn|dd",
    no_direction=(0,),
    station="ID OMM station|numer_sta",
    station_name="Nom",
)
FORMATS = (
    _LABELLED,
    replace(_LABELLED, marks=("numer_sta", "date", "ff")),
    Producer(
        "Météo-France climatological data",
        "Données climatologiques de base, descriptif des champs",
        marks=("NUM_POSTE", "AAAAMMJJ(HH)?", "FFM?"),
        speed=("FF", "FFM"),
        unit="m/s",
        same_unit="FXY|FXI",
        time=("AAAAMMJJ(HH)?",),
        direction="DD",
        no_direction=(0,),
        station="NUM_POSTE",
        station_name="NOM_USUEL",
    ),
)
