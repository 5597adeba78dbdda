"""Météo-France: SYNOP reports, under French labels or WMO's short names, and climatological data."""

from dataclasses import replace

from ..producer import Flag, Producer

_LABELLED = Producer(
    "Météo-France SYNOP",
    "Données SYNOP essentielles OMM, descriptif des paramètres",
    marks=("ID OMM station", "Date", "Vitesse du vent moyen 10 mn"),
    speed=("Vitesse du vent moyen 10 mn|ff",),
    unit="m/s",
    gust="Rafales sur une période|rafper",
    gust_minutes="P[eé]riode de mesure de la rafale|per",
    same_unit="Rafale.*|raf10",
    averaging={".*": 600},
    zone="UTC",
    time=("Date",),
    direction="Direction du vent moyen 10 mn|dd",
    no_direction=(0,),
    station="ID OMM station|numer_sta",
    station_name="Nom",
)
_CLIMATOLOGY = Producer(
    "Météo-France climatological data",
    "Données climatologiques de base, descriptif des champs",
    marks=("NUM_POSTE", "AAAAMMJJ(HH)?", "FFM?"),
    speed=("FF", "FFM"),
    unit="m/s",
    gust="FXI",
    same_unit="FXY|FXI3S",
    averaging={"FF": 600, "FFM": 86400},
    flags=(Flag("Q{name}", "doubtful", r"2([.,]0)?"),),
    time=("AAAAMMJJ(HH)?",),
    direction="DD",
    no_direction=(0,),
    station="(NUM_)?POSTE",
    station_name="NOM_USUEL",
)
FORMATS = (
    _LABELLED,
    replace(_LABELLED, marks=("numer_sta", "date", "ff")),
    _CLIMATOLOGY,
    replace(_CLIMATOLOGY, name="Météo-France API", marks=("POSTE", "DATE", "FFM?"), time=("DATE",)),
)
