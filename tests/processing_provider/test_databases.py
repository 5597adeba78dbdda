"""A real PostgreSQL. Its own client is the witness."""

import re
from types import SimpleNamespace

import pytest
from qgis.core import QgsProcessingException, QgsProcessingUtils, QgsVectorLayer

from support.layers import column, layer_of
from support.postgis import running_postgis

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def postgis():
    with running_postgis() as running:
        yield running


@pytest.fixture
def masts(postgis, request):
    """Each test has its own schema, since QGIS keeps connections."""
    schema = re.sub(r"\W", "", request.node.name)[-40:].lower()
    postgis.sql(
        f"""CREATE SCHEMA {schema}; CREATE TABLE {schema}.masts AS SELECT n AS id, n % 2 AS half,
        '{{"a": [true]}}'::jsonb AS notes,
        timestamptz '2020-01-02 03:04+02' AS seen, ST_Point(n / 100.0, 5, 4326)::geometry(Point, 4326) AS geom
        FROM generate_series(1, 5000) n; ALTER TABLE {schema}.masts ADD PRIMARY KEY (id)"""
    )
    return SimpleNamespace(
        name=f"{schema}.masts",
        uri=f'{postgis.at} key=id table="{schema}"."masts" (geom)',
        tables=lambda: postgis.sql(f"SELECT tablename FROM pg_tables WHERE schemaname = '{schema}'"),
    )


@pytest.mark.parametrize("way", ["query", "localhost", "ogr"])
def test_an_input_under_another_name_is_never_emptied(run, context, postgis, masts, flat_set, way):
    source = {
        "query": (f'{postgis.at} key=id table="(SELECT * FROM {masts.name})" (geom)', "in", "postgres"),
        "localhost": (masts.uri.replace("127.0.0.1", "localhost"), "in", "postgres"),
        "ogr": (f"PG:{postgis.at}|layername={masts.name}", "in", "ogr"),
    }[way]
    asked = {"INPUT": QgsVectorLayer(*source), "MAPS": flat_set, "PROBABILITIES": "1"}
    output = run("samplepoints", **asked, OUTPUT=f"postgres://{masts.uri}")["OUTPUT"]
    found = postgis.sql(f"""SELECT count(geom), min("W_1"), min(notes->'a'->>0), min(seen) FROM {masts.name}""")
    assert (found, masts.tables()) == ("5000|22|true|2020-01-02 01:04:00+00", "masts")
    assert (
        column(QgsProcessingUtils.mapLayerFromString(output, context) if isinstance(output, str) else output, "W_1")
        == [22] * 5000
    )


@pytest.mark.parametrize("fault", ["cancel", "repeated key", "view"])
def test_a_run_that_fails_leaves_the_old_rows(run, log, postgis, masts, flat_set, fault):
    sites = layer_of([("POINT(1 2)", n * (fault != "repeated key")) for n in range(3)], fields=["id:integer"])
    if fault == "cancel":
        log.progressChanged.connect(lambda percent: percent == 100 and log.cancel())
    if fault == "view":
        postgis.sql(f"CREATE VIEW {masts.name}_view AS SELECT * FROM {masts.name}")
    with pytest.raises(QgsProcessingException):
        run("samplepoints", INPUT=sites, MAPS=flat_set, PROBABILITIES="1", OUTPUT=f"postgres://{masts.uri}")
    assert (postgis.sql(f"SELECT count(half) FROM {masts.name}"), masts.tables()) == ("5000", "masts")


@pytest.mark.parametrize("provider", ["postgres", "ogr"])
def test_geography_takes_the_short_way(run, postgis, masts, rough, rough_set, provider):
    postgis.sql(
        f"CREATE TABLE {masts.name}2 AS SELECT 1 AS id, 'LINESTRING(179.75 0, -179.75 0)'::geography(LineString) AS "
        "geom"
    )
    uri = (
        masts.uri.replace('"masts"', '"masts2"')
        if provider == "postgres"
        else f"PG:{postgis.at}|layername={masts.name}2"
    )
    output = run("samplezones", INPUT=QgsVectorLayer(uri, "in", provider), MAPS=rough_set, OUTPUT="TEMPORARY_OUTPUT")[
        "OUTPUT"
    ]
    assert column(output, "W_1_max") == [pytest.approx(rough[1][360, 719:722].max())]


def test_a_cancelled_run_does_not_touch_spatialite(run, log, flat_set, tmp_path):
    asked = {
        "MAPS": flat_set,
        "PROBABILITIES": "1",
        "OUTPUT": f"ogr:dbname='{tmp_path / 'a.sqlite'}' table=\"t\" (geom)",
    }
    output = run("samplepoints", INPUT=layer_of(["POINT(1 2)"] * 3), **asked)["OUTPUT"]
    log.progressChanged.connect(lambda percent: percent == 100 and log.cancel())
    with pytest.raises(QgsProcessingException):
        run("samplepoints", INPUT=layer_of(["POINT(1 2)"]), **asked)
    assert column(output, "W_1") == [22] * 3
