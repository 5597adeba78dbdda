import pytest
from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsProcessingException

from support.files import names_in
from support.layers import layer_of
from support.open_meteo import KEY

YEAR = {"FIRST_YEAR": 2001, "LAST_YEAR": 2001}


def test_a_layers_sites_through_qgiss_network(run, log, era5, tmp_path):
    sites = layer_of([("POINT(779236 7459517)", "Horns Rev")], crs="EPSG:3857", fields=["Name:string"])
    era5.faults = ["busy", "streaming"]
    folder = run("fetchera5", INPUT=sites, OUTPUT=tmp_path / "out", **YEAR)["OUTPUT"]
    assert list(names_in(tmp_path / "out")) == ["Horns Rev.csv"]
    assert [(r.latitude, r.longitude, "gzip" in r.headers["Accept-Encoding"]) for r in era5.requests] == [
        ("55.5", "7.0", True)
    ] * 3
    assert run("stationstatistics", FOLDER=folder)["RECORDS"] == 8760


@pytest.mark.parametrize(
    ("fault", "cause"), [("day", "Daily API request"), ("redirect", "redirect"), ("huge", "far larger")]
)
def test_failures(run, era5, tmp_path, fault, cause):
    era5.faults = [fault] * 2
    with pytest.raises(QgsProcessingException, match=cause):
        run("fetchera5", LATITUDE=1, LONGITUDE=2, OUTPUT=tmp_path / "out", **YEAR)
    assert len(era5.requests) == 1


def test_the_key_comes_from_the_authentication_store(run, era5, tmp_path):
    manager, entry = QgsApplication.authManager(), QgsAuthMethodConfig("Basic")
    entry.setName("Open-Meteo")
    entry.setConfig("password", KEY)
    assert manager.setMasterPassword("only for this test", True)
    assert manager.storeAuthenticationConfig(entry)
    try:
        for url in ("", era5.url):
            run("fetchera5", LATITUDE=1, LONGITUDE=2, URL=url, OUTPUT=tmp_path / "out", **YEAR)
    finally:
        manager.removeAllAuthenticationConfigs()
    assert [("/customer" in request.path, request.key) for request in era5.requests] == [(True, KEY), (False, None)]
