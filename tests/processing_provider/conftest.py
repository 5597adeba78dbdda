import pytest

from support.postgis import running_postgis


@pytest.fixture(scope="session")
def postgis():
    with running_postgis() as running:
        yield running


@pytest.fixture(autouse=True)
def in_qgis(layer_tree, clean_qgis):
    """Every test here runs with the plugin loaded and an empty project."""
