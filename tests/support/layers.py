"""Layers and feedback for tests in QGIS."""

import time

from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsProcessingFeedback, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QVariant


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.infos, self.warnings = [], []

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


def layer_of(rows, kind="Point", crs="EPSG:4326", fields=()):
    """Each row is a WKT text or None, or a tuple of that and the attributes."""
    layer = QgsVectorLayer(f"{kind}?crs={crs}" + "".join(f"&field={field}" for field in fields), "sites", "memory")
    features = []
    for row in rows:
        wkt, *attributes = row if isinstance(row, tuple) else (row,)
        features.append(QgsFeature(layer.fields()))
        features[-1].setAttributes(attributes)
        if wkt:
            features[-1].setGeometry(QgsGeometry.fromWkt(wkt))
    assert layer.dataProvider().addFeatures(features)[0]
    return layer


def opened(output):
    layer = QgsVectorLayer(str(output)) if not isinstance(output, QgsVectorLayer) else output
    assert layer.isValid()
    if layer is not output:
        layer.loadDefaultMetadata()  # as QGIS does when a user adds a file
    return layer


def column(output, name):
    layer = opened(output)
    values = [feature[name] for feature in layer.getFeatures()]
    return [None if isinstance(value, QVariant) else value for value in values]


def project_layers():
    return list(QgsProject.instance().mapLayers().values())


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        QgsApplication.processEvents()
        time.sleep(0.01)
