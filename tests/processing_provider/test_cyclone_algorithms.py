import numpy as np
import pytest
from qgis.core import QgsApplication, QgsProcessingException

from support.layers import column, layer_of, opened
from support.product import read_raster

MIAMI, DE_BILT = "POINT(-80.19 25.77)", "POINT(5.18 52.1)"


@pytest.fixture(autouse=True)
def no_map_set(default_place):
    """The cyclone algorithms need none."""


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.shp"])
def test_points_in_each_kind_of_output(run, tmp_path, name, log):
    layer = layer_of([(MIAMI, "Miami"), (DE_BILT, "De Bilt")], fields=["name:string"])
    output = run("cyclonepoints", INPUT=layer, OUTPUT=tmp_path / name if name else "TEMPORARY_OUTPUT")["OUTPUT"]
    assert opened(output).fields().names()[-4:] == ["name", "cyclones", "cyc_50", "cyc_100"]
    assert column(output, "cyclones") == [21, 0]
    assert column(output, "cyc_100") == [pytest.approx(47.2, abs=0.06), None]
    abstract = opened(output).metadata().abstract()
    assert "IBTrACS" in abstract and "not that the place is calm" in abstract and "ITU" not in abstract
    assert not log.warnings


def test_a_second_run_on_a_geopackage_refreshes_the_fields_or_adds_to_the_maps_own(run, tmp_path, flat_set):
    sampled = run(
        "samplepoints", INPUT=layer_of([(MIAMI,)]), MAPS=flat_set, PROBABILITIES="1", OUTPUT=tmp_path / "a.gpkg"
    )
    first = run("cyclonepoints", INPUT=sampled["OUTPUT"], RETURN_PERIODS="50", OUTPUT=tmp_path / "b.gpkg")["OUTPUT"]
    assert column(first, "cyclones") == [21]
    options = {"RETURN_PERIODS": "50", "UNIT": 2, "REPLACE_FIELDS": True}
    second = opened(run("cyclonepoints", INPUT=first, **options, OUTPUT=tmp_path / "c.gpkg")["OUTPUT"])
    assert second.fields().names() == ["fid", "W_1", "cyclones", "cyc_50"]
    assert column(second, "cyc_50") == [pytest.approx(42.3 * 3.6, abs=0.2)]
    assert "SOURCE: differs by field" in second.metadata().abstract()


def test_a_map_has_a_band_for_each_period_and_half_degree_pixels(run, tmp_path):
    run("cyclonemap", EXTENT="-80.44,-79.44,25.52,26.02", OUTPUT=tmp_path / "map.tif")  # one centre is at Miami
    written = read_raster(tmp_path / "map.tif")
    assert written.values.shape == (2, 1, 2)
    np.testing.assert_allclose(written.values[:, 0, 0], [42.3, 47.2], atol=0.06)
    assert "IBTrACS" in (tmp_path / "map.qml").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["cyclonepoints", "cyclonemap"])
def test_the_dialogs_ask_for_no_maps_or_terrain_and_do_not_name_itu(name):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"p2148:{name}")
    parameters = algorithm.parameterDefinitions()
    assert not {"MAPS", "ROUGHNESS"} & {each.name() for each in parameters}
    words = " ".join([algorithm.shortHelpString(), *(each.help() + each.description() for each in parameters)])
    assert "ITU" not in words and "exceedance probability" not in words


def test_a_bad_period_is_explained(run):
    with pytest.raises(QgsProcessingException, match="from 2 to 1000 years"):
        run("cyclonepoints", INPUT=layer_of([(MIAMI,)]), RETURN_PERIODS="1", OUTPUT="TEMPORARY_OUTPUT")
