import re
import subprocess
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsGeometry,
    QgsLayoutExporter,
    QgsLayoutPoint,
    QgsPointXY,
    QgsProcessingException,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMessageBar, QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtGui import QColor, QDesktopServices
from qgis.PyQt.QtWidgets import QPushButton

from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.basics.land import land_share
from p2148.p2148_plugin.desktop.panel.places import Kept, store
from p2148.p2148_plugin.maps.pages.sheet_view import View
from p2148.p2148_plugin.maps.sets.provenance import Source
from p2148.processing_provider.sheet.map.land import land_in
from support.files import SOURCE_LABEL, names_in, write
from support.layers import layer_of
from support.oracle import LISTED
from support.product import store_set

SITES = [("POINT(179.5 -17)", "<b>East [% 6 * 7 %]"), ("POINT(-179 -18)", "West 2"), (None, "nowhere")]
OPEN_SEA = "2.6,3.4,55.5,56.1 [EPSG:4326]"
pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def bar(qgis_iface, monkeypatch):
    """A real one, in place of pytest-qgis's."""
    real = QgsMessageBar()
    monkeypatch.setattr(qgis_iface, "messageBar", lambda: real)
    return real


@pytest.fixture(scope="module")
def sloping_set(tmp_path_factory):
    """5 m/s at the North Pole, and 1 more for each 12° southwards."""
    winds = np.tile(np.linspace(5, 20, 19)[:, np.newaxis], 36)
    folder = tmp_path_factory.mktemp("sloping") / "set"
    return store_set(folder, Grid(90, 0, 10, 10, 19, 36), dict.fromkeys(LISTED, winds), Source("demo", "demo"))


def text_of(pdf):
    return subprocess.run(["pdftotext", "-raw", pdf, "-"], capture_output=True, check=True, encoding="utf-8").stdout


def layouts():
    return QgsProject.instance().layoutManager().printLayouts()


def layers_of(layout):
    return {layer.name(): layer for layer in layout.itemById("map").layers()}


def reopen(path):
    project = QgsProject.instance()
    assert project.write(str(path))
    project.clear()
    assert project.read(str(path))


def test_a_sheet_says_what_it_is_and_is_the_same_in_a_reopened_project(run, flat_set, tmp_path):
    asked = {"SITES": layer_of(SITES, fields=["name:string"]), "NAME_FIELD": "name", "MAPS": flat_set, "UNIT": 2}
    run("mapsheet", **asked, TITLE="[% 6 * 7 %] $CURRENT_DATE", AUTHOR="Ørsted", CRS=None, OUTPUT=tmp_path / "a.pdf")
    text = text_of(tmp_path / "a.pdf")
    for expected in (
        "[% 6 * 7 %] $CURRENT_DATE",
        "Ørsted",
        "<b>East [% 6 * 7 %]\n79.2 km/h",
        "West 2\n79.2 km/h",
        "West 2 18.0000°S 179.0000°W 79.2",
        "79.2 – 79.3",
        SOURCE_LABEL,
        "km/h at 10 m",
        "179°W",
        "0 20 40 60 km",
        str(date.today()),
    ):
        assert expected in text
    assert ("42" in text.split(), "DEMO" in text, names_in(tmp_path)) == (False, False, ["a.pdf"])

    reopen(tmp_path / "a.qgz")
    (layout,) = layouts()
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    QgsLayoutExporter(layout).exportToPdf(str(tmp_path / "b.pdf"), settings)
    assert sorted(text_of(tmp_path / "b.pdf").split()) == sorted(text.split())
    shown = layout.itemById("map").extent()
    assert layers_of(layout)["Sea"].extent().contains(shown.scaled(2.9))  # so that the map can be moved
    assert layout.itemById("locator").overview().linkedMap() == layout.itemById("map")


def test_the_globe_fills_its_page_with_classes_whose_edges_are_the_contours(run, sloping_set, tmp_path):
    svg = Path(run("mapsheet", MAPS=sloping_set, PAGE=1, OUTPUT=tmp_path / "a.svg")["OUTPUT"]).read_text(
        encoding="utf-8"
    )
    mark = re.search(r'<text [^>]*fill-opacity="([\d.]+)"[^>]*>DEMO DATA', svg)
    assert 0.2 < float(mark[1]) < 0.5  # the map shows through
    assert svg.count("demo data") == 1
    (layout,) = layouts()
    assert (layout.itemById("scale"), layout.itemById("locator")) == (None, None)
    assert layout.itemById("map").crs().authid() == "EPSG:4326"
    assert layout.itemById("map").rect().width() > 0.9 * 420

    layers = layers_of(layout)
    latitudes = {line["wind"]: line.geometry().centroid().asPoint().y() for line in layers["Contours"].getFeatures()}
    assert latitudes == pytest.approx({wind: 90 - (wind - 5) * 12 for wind in range(6, 20, 2)}, abs=0.01)

    def classes_at(name, lon, lat):
        return [each["class"] for each in layers[name].getFeatures() if each.geometry().contains(QgsPointXY(lon, lat))]

    assert classes_at("Sea", -30, 53.9) + classes_at("Sea", -30, 54.1) == ["8 – 10", "6 – 8"]
    assert classes_at("Land", 20, 10) + classes_at("Land", 0, -85) + classes_at("Land", -30, 30) == ["10 – 12", "≥ 18"]
    (coasts,) = [each.geometry() for each in layers["Coast"].getFeatures()]
    lisbon, central_europe, chukotka = (-10, 38, -8, 40), (5, 46, 20, 52), (179, 66, 180, 68)
    found = [coasts.intersects(QgsGeometry.fromRect(QgsRectangle(*box))) for box in (lisbon, central_europe, chukotka)]
    assert found == [True, False, False]


@pytest.mark.parametrize(
    ("crs", "extent", "is_detailed"),
    [
        ("EPSG:4326", (150, 40, 230, 75), False),
        ("EPSG:3857", (1.82e7, -6e6, 2.1e7, -4e6), False),
        ("EPSG:3031", (-4e6, -4e6, 4e6, 4e6), False),
        ("EPSG:32632", (3e5, 5.8e6, 8e5, 6.3e6), True),
        ("+proj=stere +lat_0=35 +lon_0=115 +datum=WGS84 +type=crs", (-1.5e7, -1.2e7, 1.5e7, 1.2e7), False),
    ],
)
def test_land_is_where_the_land_mask_has_it(crs, extent, is_detailed):
    view = View(crs, extent)
    land = land_in(view, is_detailed).area
    lon, lat = view.lattice(14)
    share = land_share(lat, lon, reach=2)
    is_clear = (share == 0) | (share == 1)
    found = [land.contains(QgsPointXY(x, y)) for x, y in view.placed(lon, lat)[is_clear].tolist()]
    assert found == (share[is_clear] == 1).tolist()
    assert 0 < sum(found) < len(found)


def test_crowded_sites_are_numbered_and_all_listed_with_their_whole_names(run, sloping_set, log, tmp_path):
    names = [f"Turbine {number}" for number in range(1, 131)]
    names[4] = "The substation at the far end of the northern string of the second phase, seaward leg"
    rows = [(f"POINT({2 + index // 10 * 0.05} 55.2)", name) for index, name in enumerate(names)]
    asked = {"SITES": layer_of(rows, fields=["name:string"]), "NAME_FIELD": "name", "MAPS": sloping_set}
    run("mapsheet", **asked, OUTPUT=tmp_path / "a.pdf")
    first, *further = [" ".join(page.split()) for page in text_of(tmp_path / "a.pdf").split("\f")[:-1]]
    assert all(f" {start}–{start + 9} " in first for start in range(1, 131, 10))
    assert "listed from page 2" in first
    assert len(further) == 2
    assert all("Do not design" in page for page in further)
    for number, name in enumerate(names, 1):
        assert re.search(rf" {number} {name} 55\.2000°N [\d.]+°E 7\.9 ", " ".join(further))

    (tmp_path / "a_2.svg").write_text("another sheet", encoding="utf-8")
    run("mapsheet", **asked, OUTPUT=tmp_path / "a.svg")
    assert names_in(tmp_path) == ["a.page2.svg", "a.page3.svg", "a.pdf", "a.svg", "a_2.svg"]
    assert (tmp_path / "a_2.svg").read_text(encoding="utf-8") == "another sheet"
    assert any("a.page3.svg" in info for info in log.infos)


def test_nothing_spills_over_the_frame_of_an_svg(run, sloping_set, tmp_path):
    from qgis.PyQt.QtGui import QImage, QPainter
    from qgis.PyQt.QtSvg import QSvgRenderer

    run("mapsheet", MAPS=sloping_set, EXTENT="8,10,54,55.5", OUTPUT=tmp_path / "a.svg")
    image = QImage(297, 210, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    painter = QPainter(image)
    QSvgRenderer(str(tmp_path / "a.svg")).render(painter)
    painter.end()
    frame = layouts()[0].itemById("map").mapRectToScene(layouts()[0].itemById("map").rect())
    down = range(int(frame.top()) + 2, int(frame.bottom()) - 2)
    assert "#ffffff" not in {image.pixelColor(int(frame.right()) - 2, y).name() for y in down}
    assert {image.pixelColor(int(frame.right()) + 2, y).name() for y in down} == {"#ffffff"}


def test_a_run_to_the_same_file_replaces_only_an_unchanged_layout(run, sloping_set, tmp_path):
    def make(target=tmp_path / "a.pdf", **asked):
        run("mapsheet", MAPS=sloping_set, EXTENT=OPEN_SEA, TITLE="T", OUTPUT=target, **asked)
        return [layout.name() for layout in layouts()]

    project = QgsProject.instance()
    make(SITES=layer_of(["POINT(3 55.8)"]))
    assert project.write(str(tmp_path / "a.qgs"))
    # Each start of QGIS writes attributes in another order, even in the XML within a table's attributes.
    saved = (tmp_path / "a.qgs").read_text(encoding="utf-8")
    reordered, count = re.subn(r"(&lt;text-style) (\w+=&quot;.*?&quot;) (\w+=&quot;.*?&quot;)", r"\1 \3 \2", saved)
    assert count
    assert project.read(str(write(tmp_path / "a.qgs", reordered)))
    assert make() == ["T"]
    assert (project.count(), len(project.layerTreeRoot().children())) == (3, 1)  # the sea, contours and locator

    layouts()[-1].itemById("title").attemptMove(QgsLayoutPoint(11, 10))
    assert make() == ["T", "T (2)"]
    layers_of(layouts()[-1])["Contours"].renderer().symbol().setColor(QColor("red"))
    assert make() == ["T", "T (2)", "T (3)"]
    copy = project.layoutManager().duplicateLayout(layouts()[-1], "Copy")
    assert sorted(make()) == ["Copy", "T", "T (2)", "T (3)"]
    assert [layer.isValid() for layer in layers_of(copy).values()] == [True, True]
    assert len(make("TEMPORARY_OUTPUT")) == len(make("TEMPORARY_OUTPUT")) == 5


def test_the_message_opens_the_file_and_the_layout(run, sloping_set, bar, qgis_iface, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(Path(url.toLocalFile())))
    monkeypatch.setattr(qgis_iface, "openLayoutDesigner", opened.append, raising=False)
    run("mapsheet", MAPS=sloping_set, EXTENT=OPEN_SEA, SITES=layer_of(["POINT(0 0)"]), OUTPUT=tmp_path / "a.png")
    assert bar.currentItem().text() == "1 site lies outside the sheet. Saved as a.png."
    assert ((tmp_path / "a.png").read_bytes()[1:4], names_in(tmp_path)) == (b"PNG", ["a.png"])
    for button in bar.currentItem().findChildren(QPushButton):
        button.click()
    assert opened == [tmp_path / "a.png", layouts()[0]]


def test_the_message_is_in_the_dialog_too(run, sloping_set, tmp_path):
    dialog = type("Dialog", (QgsProcessingAlgorithmDialogBase,), {})()  # the base is abstract
    dialog.setAlgorithm(QgsApplication.processingRegistry().createAlgorithmById("p2148:mapsheet"))
    dialog.show()
    run("mapsheet", MAPS=sloping_set, EXTENT=OPEN_SEA, OUTPUT=tmp_path / "a.png")
    text = dialog.messageBar().currentItem().text()
    dialog.close()
    assert text == "Saved as a.png."


def test_the_dialog_opens_with_the_panels_p_the_layers_names_and_no_crs(qgis_iface, monkeypatch):
    from processing import createAlgorithmDialog

    monkeypatch.setattr(qgis_iface, "browserModel", lambda: None, raising=False)
    project = QgsProject.instance()
    layer = project.addMapLayer(layer_of([("POINT(1 2)", 80, "A")], fields=["height:integer", "mast_name:string"]))
    store(Kept(probability="0.1"), project)
    dialog = createAlgorithmDialog("p2148:mapsheet")
    shown = dialog.createProcessingParameters()
    dialog.close()
    assert (shown["PROBABILITY"], shown["NAME_FIELD"], shown["CRS"]) == ("0.1", "mast_name", None)
    assert shown["SITES"] == layer.id()


def test_the_arctic_gets_a_crs_of_its_own_and_a_true_scale(run, sloping_set, tmp_path):
    run("mapsheet", MAPS=sloping_set, EXTENT="-180,180,87,90 [EPSG:4326]", CRS=None, OUTPUT=tmp_path / "a.pdf")
    (layout,) = layouts()
    assert "+lat_0=90" in layout.itemById("map").crs().toProj()
    labels = {line["label"] for line in layers_of(layout)["Graticule"].getFeatures()}
    assert {"88°N", "30°E", "180°", "150°W"} < labels
    assert not layout.itemById("map").grid().annotationEnabled()  # QGIS's own labels would pile up at the pole
    assert layout.itemById("scale").mapUnitsPerScaleBarUnit() == pytest.approx(1000, rel=0.03)
    assert View("EPSG:3857", (0, 8.39e6, 1e4, 8.4e6)).units_per_km() == pytest.approx(2000, rel=0.01)  # at 60° N
    assert View("EPSG:4326", (0, 50, 10, 60)).units_per_km() is None


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"PROBABILITY": "1; 2"}, "one probability"),
        ({"OUTPUT": "a.jpg"}, ".pdf, .png or .svg"),
        ({"TITLE": "x" * 201}, "200"),
    ],
)
def test_refusals(run, flat_set, asked, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("mapsheet", **{"MAPS": flat_set, "OUTPUT": "TEMPORARY_OUTPUT", **asked})


def test_a_sheet_says_where_cyclones_outdo_its_winds(run, sloping_set, bar, tmp_path):
    sites = layer_of(["POINT(-80.19 25.77)", "POINT(121 22)", None])
    run("mapsheet", MAPS=sloping_set, SITES=sites, EXTENT="-81,-79,25,27 [EPSG:4326]", OUTPUT=tmp_path / "a.pdf")
    for text in text_of(tmp_path / "a.pdf"), bar.currentItem().text():
        assert re.search(r"cyclones reach 1 site,.* about 42 m/s", " ".join(text.split()))
