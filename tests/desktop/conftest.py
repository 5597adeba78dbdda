import pytest


@pytest.fixture(autouse=True)
def in_qgis(layer_tree, clean_qgis):
    """Every test here runs with the plugin loaded and an empty project."""
