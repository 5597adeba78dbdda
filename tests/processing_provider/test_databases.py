"""Replacing a table: in a real PostgreSQL, whose own client is the witness, and in a GeoPackage."""

import csv
import hashlib
import json
import re
from types import SimpleNamespace

import pytest
from osgeo import ogr, osr
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)

from p2148.processing_provider.layers.origins import datasets_of
from support.files import write
from support.layers import column, layer_of, opened

pytestmark = pytest.mark.slow


@pytest.fixture
def masts(postgis, request):
    """A table of 100 masts. Each test has its own schema, since QGIS keeps connections."""
    schema = "s" + hashlib.sha256(request.node.name.encode()).hexdigest()[:8]
    postgis.sql(
        f"""CREATE SCHEMA {schema}; CREATE TABLE {schema}.masts AS SELECT n AS id, n % 2 AS half,
        '{{"a": [true]}}'::jsonb AS notes,
        timestamptz '2020-01-02 03:04+02' AS seen, ST_Point(n / 100.0, 5, 4326)::geometry(Point, 4326) AS geom
        FROM generate_series(1, 100) n; ALTER TABLE {schema}.masts ADD PRIMARY KEY (id)"""
    )
    return SimpleNamespace(
        schema=schema,
        name=f"{schema}.masts",
        uri=f'{postgis.at} key=id table="{schema}"."masts" (geom)',
        tables=lambda: postgis.sql(f"SELECT tablename FROM pg_tables WHERE schemaname = '{schema}' ORDER BY 1"),
    )


@pytest.fixture
def sample(run, flat_set):
    def run_it(layer, uri, **more):
        # A run that fails never lets go of its layer, which would crash the process at its end. The project frees it.
        if isinstance(layer, QgsVectorLayer):
            QgsProject.instance().addMapLayer(layer)
        return run("samplepoints", INPUT=layer, MAPS=flat_set, PROBABILITIES="1", OUTPUT=uri, **more)["OUTPUT"]

    return run_it


@pytest.fixture
def role(postgis, masts):
    """A user with no rights but to enter the test's schema."""
    name = f"{masts.schema}_user"
    postgis.sql(f"CREATE ROLE {name} LOGIN; GRANT USAGE ON SCHEMA {masts.schema} TO {name}")
    return name


def three_sites(keys=(1, 2, 3)):
    return layer_of([("POINT(1 2)", key) for key in keys], fields=["id:integer"])


def refusal(sample, *arguments, **more):
    with pytest.raises(QgsProcessingException) as caught:
        sample(*arguments, **more)
    message = str(caught.value)
    assert "left as it was" in message
    assert not re.search("Traceback|CASCADE|lock_timeout", message)
    return message


WAYS = ["query", "localhost", "ogr", "ogr query", "function", "virtual"]


def reached(way, postgis, masts, where="true"):
    """Return the masts that meet a condition, as a layer that is not spelt as their table is."""
    query = f"SELECT * FROM {masts.name} WHERE {where}"
    if way == "function":
        postgis.sql(
            f"CREATE FUNCTION {masts.name}_of() RETURNS TABLE (id int, half int, notes jsonb, seen timestamptz, "
            f"geom geometry) LANGUAGE plpgsql AS '#variable_conflict use_column\nBEGIN RETURN QUERY {query}; END'"
        )
        query = f"SELECT * FROM {masts.name}_of()"
    by_query = f'{postgis.at} key=id table="({query})" (geom)'
    if way == "virtual":
        definition = QgsVirtualLayerDefinition()
        definition.addSource("masts", by_query, "postgres")
        return QgsVectorLayer(definition.toString(), "in", "virtual")
    if way == "localhost":
        return QgsVectorLayer(f"{masts.uri.replace('127.0.0.1', 'localhost')} sql={where}", "in", "postgres")
    if way.startswith("ogr"):
        subset = query if way == "ogr query" else where
        return QgsVectorLayer(f"PG:{postgis.at}|layername={masts.name}|subset={subset}", "in", "ogr")
    return QgsVectorLayer(by_query, "in", "postgres")


@pytest.mark.parametrize("way", WAYS[:-1])
def test_the_whole_table_under_another_name_gains_the_wind(sample, context, postgis, masts, way):
    output = sample(reached(way, postgis, masts), f"postgres://{masts.uri}")
    found = postgis.sql(f"""SELECT count(geom), min("W_1"), min(notes->'a'->>0), min(seen) FROM {masts.name}""")
    assert (found, masts.tables()) == ("100|22|true|2020-01-02 01:04:00+00", "masts")
    layer = QgsProcessingUtils.mapLayerFromString(output, context) if isinstance(output, str) else output
    assert column(layer, "W_1") == [22] * 100


@pytest.mark.parametrize("way", WAYS)
def test_a_part_of_a_table_never_replaces_it(sample, postgis, masts, way):
    message = refusal(sample, reached(way, postgis, masts, "half = 1"), f"postgres://{masts.uri}")
    assert "lose 50 of its 100 rows" in message
    assert (postgis.sql(f"SELECT count(*) FROM {masts.name}"), masts.tables()) == ("100", "masts")


@pytest.mark.parametrize(
    ("query", "loss"),
    [
        ("SELECT id, seen, geom FROM {0}", "its columns half, notes"),
        ("SELECT id + 30 AS id, half, notes, seen, geom FROM {0}", "30 of its 100 rows"),
    ],
)
def test_as_many_rows_can_still_be_a_loss(sample, postgis, masts, query, loss):
    layer = QgsVectorLayer(f'{postgis.at} key=id table="({query.format(masts.name)})" (geom)', "in", "postgres")
    assert loss in refusal(sample, layer, f"postgres://{masts.uri}")


def test_a_selection_and_the_tables_own_name_are_refused(sample, postgis, masts):
    layer = QgsProject.instance().addMapLayer(reached("localhost", postgis, masts))
    layer.selectByExpression("id <= 10")
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert "90 of its 100" in refusal(sample, selected, f"postgres://{masts.uri}")
    with pytest.raises(QgsProcessingException, match="is an input"):
        sample(QgsVectorLayer(masts.uri, "in", "postgres"), f"postgres://{masts.uri}")


def test_a_part_of_one_table_replaces_another(sample, postgis, masts, log):
    other = masts.uri.replace('"masts"', '"winds"')
    for where in ("true", "half = 1"):
        sample(reached("query", postgis, masts, where), f"postgres://{other}")
    assert (postgis.sql(f"SELECT count(*) FROM {masts.schema}.winds"), log.warnings) == ("50", [])


def test_rows_that_the_user_cannot_see_are_not_lost(sample, postgis, masts, role):
    postgis.sql(
        f"GRANT ALL ON {masts.name} TO {role}; GRANT CREATE ON SCHEMA {masts.schema} TO {role}; "
        f"ALTER TABLE {masts.name} ENABLE ROW LEVEL SECURITY; CREATE POLICY odd ON {masts.name} USING (half = 1)"
    )
    uri = masts.uri.replace("tester", role)
    layer = QgsVectorLayer(uri.replace("127.0.0.1", "localhost"), "in", "postgres")
    assert "row-level security" in refusal(sample, layer, f"postgres://{uri}")


def test_with_no_schema_only_the_first_on_the_search_path_is_touched(sample, postgis, masts, role):
    postgis.sql(
        f"ALTER ROLE {role} SUPERUSER; ALTER ROLE {role} SET search_path = {masts.schema}, public; "
        f"CREATE TABLE public.{role} AS SELECT 'unrelated' AS note"
    )
    for _ in range(2):
        sample(three_sites(), f'postgres://{postgis.at.replace("tester", role)} key=id table="{role}" (geom)')
    assert postgis.sql(f"SELECT note, (SELECT count(*) FROM {masts.schema}.{role}) FROM public.{role}") == "unrelated|3"


def furnish(postgis, table, role):
    """Give a table an owner, a grant, an index and a trigger."""
    postgis.sql(
        f"""CREATE ROLE {role}_owner; ALTER TABLE {table} OWNER TO {role}_owner; GRANT SELECT ON {table} TO {role};
        CREATE INDEX by_twice ON {table} ((id * 2));
        CREATE TRIGGER idle BEFORE UPDATE ON {table} FOR EACH ROW
        EXECUTE FUNCTION suppress_redundant_updates_trigger()"""
    )


def test_a_table_with_the_same_columns_keeps_all_but_its_rows(sample, postgis, masts, role, log):
    table = f"{masts.schema}.winds"
    postgis.sql(
        f"""CREATE TABLE {table} ("W_1" numeric, geom geometry, id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        twice int GENERATED ALWAYS AS (id * 2) STORED); INSERT INTO {table} ("W_1") VALUES (5);
        COMMENT ON TABLE {table} IS E'Ask Ann.\\nSPEED_UNIT: knots'; CREATE VIEW {table}_view AS TABLE {table};
        ALTER TABLE {table} ENABLE ROW LEVEL SECURITY; CREATE POLICY first ON {table} USING (id = 1)"""
    )
    furnish(postgis, table, role)
    before = postgis.sql(f"\\d {table}"), postgis.sql(f"\\dp {table}"), postgis.sql(f"\\dt {table}")
    sample(three_sites(), "postgres://" + masts.uri.replace('"masts"', '"winds"'))
    assert (postgis.sql(f"\\d {table}"), postgis.sql(f"\\dp {table}"), postgis.sql(f"\\dt {table}")) == before
    assert postgis.sql(f'SELECT count(*), min("W_1"), max(twice) FROM {table}_view') == "3|22|6"
    assert postgis.sql(f"SET ROLE {role}; SELECT count(*) FROM {table}") == "1"
    assert int(postgis.sql(f"INSERT INTO {table} DEFAULT VALUES RETURNING id")) > 3
    comment = postgis.sql(f"SELECT obj_description('{table}'::regclass)")
    assert comment.startswith("Ask Ann.\n") and "SPEED_UNIT: m/s" in comment and "knots" not in comment
    assert (masts.tables(), log.warnings) == ("masts\nwinds", [])


def test_a_user_who_may_only_change_rows_is_told_of_the_comment(sample, postgis, masts, role, log):
    uri = "postgres://" + masts.uri.replace('"masts"', '"winds"')
    sample(three_sites(), uri)
    postgis.sql(f"GRANT ALL ON {masts.schema}.winds TO {role}; GRANT CREATE ON SCHEMA {masts.schema} TO {role}")
    sample(three_sites([7]), uri.replace("tester", role), UNIT=2)
    assert postgis.sql(f'SELECT id, round("W_1") FROM {masts.schema}.winds') == "7|79"
    assert ["comment on winds" in warning for warning in log.warnings] == [True]


def test_a_partition_stays_in_its_parent(sample, postgis, masts):
    parent = f"{masts.schema}.winds"
    postgis.sql(
        f"""CREATE TABLE {parent} (id int, "W_1" float8, geom geometry(Point, 4326)) PARTITION BY RANGE (id);
        CREATE TABLE {parent}_low PARTITION OF {parent} FOR VALUES FROM (0) TO (10)"""
    )
    uri = "postgres://" + masts.uri.replace('"masts"', '"winds_low"')
    sample(three_sites(), uri)
    assert "partition constraint" in refusal(sample, three_sites([1, 50]), uri)
    for target in (uri, uri.replace("winds_low", "winds")):
        assert "is a partition or has partitions" in refusal(sample, three_sites([1]), target, PREFIX="other")
    assert postgis.sql(f"SELECT count(*) FROM {parent}") == "3"


def test_a_table_with_other_columns_is_replaced_with_a_list_of_what_it_loses(sample, postgis, masts, role, log):
    furnish(postgis, masts.name, role)
    postgis.sql(f"ALTER TABLE {masts.name} ADD CONSTRAINT small CHECK (id < 999)")
    sample(three_sites(), f"postgres://{masts.uri}")
    assert log.warnings == [
        f"masts is made anew, and so loses the constraint small, the rights of {role}, the index by_twice, its owner "
        f"{role}_owner, the trigger idle. Add again what you still need."
    ]
    sample(three_sites(), f"postgres://{masts.uri}", PREFIX="other")  # our own table has nothing to lose
    assert (postgis.sql(f"SELECT sum(other1) FROM {masts.name}"), len(log.warnings)) == ("66", 1)


def test_a_type_that_would_round_the_wind_is_another_column(sample, postgis, masts):
    postgis.sql(f'ALTER TABLE {masts.name} DROP half, DROP notes, DROP seen, ADD "W_1" integer')
    sample(three_sites(), f"postgres://{masts.uri}", UNIT=2)
    assert float(postgis.sql(f'SELECT min("W_1") FROM {masts.name}')) == pytest.approx(79.2)


SAME_COLUMNS = 'ALTER TABLE {table} DROP half, DROP notes, DROP seen, ADD "W_1" float8; '
OBSTACLES = {
    "view": ("CREATE VIEW {table}_view AS TABLE {table}", "view .*masts_view depends on"),
    "foreign key": ("CREATE TABLE public.{role} (id int REFERENCES {table})", "constraint .* depends on"),
    "foreign key, same columns": (
        SAME_COLUMNS + "CREATE TABLE public.{role} (id int REFERENCES {table})",
        "referenced in a foreign key",
    ),
    "heir": (SAME_COLUMNS + "CREATE TABLE public.{role} () INHERITS ({table})", "inherit from it"),
    "check": (SAME_COLUMNS + 'ALTER TABLE {table} ADD CHECK ("W_1" < 9)', "violates check constraint"),
    "row security": ("ALTER TABLE {table} ENABLE ROW LEVEL SECURITY", "row security"),
    "user may not create": ("SELECT", "permission denied for schema"),
    "user is not the owner": ("GRANT CREATE ON SCHEMA {schema} TO {role}", "must be owner of table masts"),
    "repeated key": ("SELECT", "duplicate key"),
}


@pytest.mark.parametrize("obstacle", OBSTACLES)
def test_a_refusal_gives_the_servers_reason_and_leaves_the_rows(sample, postgis, masts, role, obstacle):
    statement, reason = OBSTACLES[obstacle]
    postgis.sql(statement.format(table=masts.name, schema=masts.schema, role=role))
    sites = three_sites([1, 1] if obstacle == "repeated key" else [1, 2])
    uri = masts.uri.replace("tester", role) if obstacle.startswith("user") else masts.uri
    message = refusal(sample, sites, f"postgres://{uri}")
    assert re.match(f"The table masts was left as it was: .*{reason}", message), message
    assert (postgis.sql(f"SELECT count(*) FROM {masts.name}"), masts.tables()) == ("100", "masts")


def test_a_layer_that_cannot_be_read_does_not_empty_a_table(sample, postgis, masts):
    gone = QgsVectorLayer(masts.uri.replace('"masts"', '"gone"'), "gone", "postgres")
    gone.setCrs(three_sites().crs())
    with pytest.raises(QgsProcessingException, match=r"cannot be read|Could not load"):
        sample(gone, f"postgres://{masts.uri}")
    assert postgis.sql(f"SELECT count(*) FROM {masts.name}") == "100"


def test_a_cancelled_run_leaves_the_rows(sample, log, postgis, masts):
    log.progressChanged.connect(lambda percent: percent == 100 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        sample(three_sites(), f"postgres://{masts.uri}")
    assert (postgis.sql(f"SELECT count(half) FROM {masts.name}"), masts.tables()) == ("100", "masts")


# Values that QGIS or OGR changes as it reads them, or that QGIS's own writer would.
AWKWARD = {
    "photo": r"'\x00ff275c'::bytea",
    "counts": "ARRAY[1, NULL, 3]",
    "labels": r"""ARRAY['a', NULL, 'NULL', 'x,"y\z', '']""",
    "grid": "ARRAY[[1.5, 2], [3, NULL]]::float8[]",
    "flags": "ARRAY[true, NULL]",
    "serial": "12345678901234567890.123456789",
    "seen": "timestamptz '2020-01-02 03:04:05.123456+02'",
    "until": "date 'infinity'",
    "lasting": "interval '1 day 2 hours'",
    "notes": """'{"n": 12345678901234567890}'::jsonb""",
    "word": """'"s"'::jsonb""",
    "uid": "'a50312b7-a87d-4d84-b6b2-3f6f20c948f7'::uuid",
    "code": "'ab'::char(4)",
}


def awkward_table(postgis, masts, way):
    """Make a table of one awkward row and one of NULLs, and return it as a layer."""
    name = f"{masts.schema}.awkward"
    columns = ", ".join(f"{value} AS {column}" for column, value in AWKWARD.items())
    postgis.sql(
        f"CREATE TABLE {name} AS SELECT 1 AS id, {columns}, ST_Point(1, 2, 4326)::geometry(Point, 4326) AS geom; "
        f"INSERT INTO {name} (id) VALUES (2)"
    )
    if way == "no key":
        return QgsVectorLayer(f'{postgis.at} table="{masts.schema}"."awkward" (geom)', "in", "postgres")
    postgis.sql(f"ALTER TABLE {name} ADD PRIMARY KEY (id)")
    if way == "ogr":
        return QgsVectorLayer(f"PG:{postgis.at}|layername={name}", "in", "ogr")
    return QgsVectorLayer(masts.uri.replace('"masts"', '"awkward"'), "in", "postgres")


@pytest.mark.parametrize("way", ["postgres", "no key", "ogr"])
def test_values_and_types_pass_from_table_to_table_unchanged(sample, postgis, masts, log, way):
    sample(awkward_table(postgis, masts, way), "postgres://" + masts.uri.replace('"masts"', '"copy"'))
    hidden = [] if way == "ogr" else ["lasting"]  # QGIS has no field for an interval
    shown = ", ".join(f"quote_nullable({name}), pg_typeof({name})" for name in AWKWARD if name not in hidden)
    before, after = (postgis.sql(f"SELECT {shown} FROM {masts.schema}.{t} ORDER BY id") for t in ("awkward", "copy"))
    assert after == before
    assert log.warnings[:-1] == [
        f"QGIS does not read the input's columns {n}, so the output lacks them." for n in hidden
    ]


def test_a_key_that_is_not_unique_never_swaps_values(sample, postgis, masts):
    postgis.sql(f"CREATE VIEW {masts.name}_view AS TABLE {masts.name}")
    uri = masts.uri.replace('"masts"', '"masts_view"').replace("key=id", "key=half checkPrimaryKeyUnicity='0'")
    with pytest.raises(QgsProcessingException, match=r"key half .* is not unique"):
        sample(QgsVectorLayer(uri, "in", "postgres"), "TEMPORARY_OUTPUT")


def test_a_temporary_layer_names_what_qgis_has_changed(sample, postgis, masts, log):
    sample(awkward_table(postgis, masts, "ogr"), "TEMPORARY_OUTPUT")
    changed = "counts, labels, grid, flags, serial, seen, until, lasting"
    assert any(f"all the values of {changed} exactly" in warning for warning in log.warnings)


def test_an_unsaved_edit_wins_over_the_servers_value(sample, postgis, masts):
    layer = awkward_table(postgis, masts, "postgres")
    layer.startEditing()
    layer.changeAttributeValue(1, layer.fields().indexOf("counts"), [8, 9])
    sample(layer, "postgres://" + masts.uri.replace('"masts"', '"copy"'))
    layer.rollBack()
    assert postgis.sql(f"SELECT counts, flags FROM {masts.schema}.copy WHERE id = 1") == "{8,9}|{t,NULL}"


def test_a_file_gets_the_servers_arrays_and_a_warning_of_what_is_rounded(sample, postgis, masts, log, tmp_path):
    output = sample(awkward_table(postgis, masts, "postgres"), tmp_path / "a.csv")
    with open(output, encoding="utf-8", newline="") as file:  # noqa: PTH123
        row = next(csv.DictReader(file))
    assert [json.loads(row[name]) for name in ("counts", "labels", "grid", "notes")] == [
        [1, None, 3],
        ["a", None, "NULL", 'x,"y\\z', ""],
        [[1.5, 2], [3, None]],
        {"n": 12345678901234567890},
    ]
    assert any("all the values of serial, seen, until exactly" in warning for warning in log.warnings)


@pytest.fixture
def stored(tmp_path):
    """Make a file with a table of ten masts, run statements on it, and return the output that names that table."""

    def make(name, *statements):
        path = tmp_path / name
        dataset = ogr.GetDriverByName("GPKG" if name.endswith("gpkg") else "SQLite").CreateDataSource(str(path))
        crs = osr.SpatialReference(osr.SRS_WKT_WGS84_LAT_LONG)
        table = dataset.CreateLayer("masts", crs, ogr.wkbPoint, ["FID=fid", "GEOMETRY_NAME=geom"])
        table.CreateField(ogr.FieldDefn("half", ogr.OFTInteger))
        for number in range(10):
            feature = ogr.Feature(table.GetLayerDefn())
            feature.SetField(0, number % 2)
            feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT({number} 5)"))
            table.CreateFeature(feature)
        for statement in statements:
            dataset.ExecuteSQL(statement)
        return path, f"ogr:dbname='{path}' table=\"masts\" (geom)"

    return make


LISTING_THE_VIEW = (
    "INSERT INTO gpkg_contents (table_name, data_type, srs_id) SELECT 'shown', data_type, srs_id FROM gpkg_contents",
    "INSERT INTO gpkg_geometry_columns SELECT 'shown', 'geom', 'POINT', srs_id, 0, 0 FROM gpkg_geometry_columns",
)


@pytest.mark.parametrize(
    ("query", "loss"),
    [
        ("SELECT * FROM masts WHERE half = 1 AND ST_MinX(geom) >= 0", "5 of its 10 rows"),
        ("SELECT fid, geom FROM masts", "its columns half"),
        ("SELECT * FROM masts", None),
    ],
)
@pytest.mark.parametrize("way", ["view", "query"])
def test_a_geopackages_view_replaces_its_table_only_if_it_is_whole(sample, stored, way, query, loss):
    shown = query if way == "view" else "SELECT * FROM masts"
    path, target = stored("a.gpkg", f"CREATE VIEW shown AS {shown}", *LISTING_THE_VIEW)
    layer = opened(f"{path}|layername=shown" + (f"|subset={query}" if way == "query" else ""))
    if way == "query" and datasets_of(layer)[0].table == "masts":  # newer versions of QGIS forget the other name
        loss = "is an input"
    if loss:
        with pytest.raises(QgsProcessingException, match=loss):
            sample(layer, target)
    else:
        assert column(sample(layer, target), "W_1") == [22] * 10
    assert column(f"{path}|layername=masts", "half") == [0, 1] * 5


def test_a_query_on_a_sqlite_file_does_not_replace_its_table(sample, stored):
    path, target = stored("a.sqlite", "CREATE TABLE other (n INTEGER)")
    layer = opened(f"{path}|layername=masts|subset=SELECT * FROM masts WHERE half = 1")
    with pytest.raises(QgsProcessingException, match=r"is an input|5 of its 10 rows"):
        sample(layer, target)
    assert column(f"{path}|layername=masts", "half") == [0, 1] * 5


@pytest.mark.parametrize("is_whole_file", [False, True])
def test_a_geopackage_says_what_it_loses(sample, stored, log, is_whole_file):
    path, table = stored(
        "masts.gpkg",
        "CREATE INDEX by_half ON masts (half)",
        "CREATE TABLE visits (n INTEGER)",
        "CREATE TRIGGER counting AFTER UPDATE ON masts BEGIN INSERT INTO visits VALUES (1); END",
    )
    for _ in range(2):  # the second time, there is nothing to lose
        sample(three_sites(), path if is_whole_file else table)
    others = "the table visits, " if is_whole_file else ""
    (warning,) = log.warnings
    assert f"loses the index by_half, {others}the trigger counting." in warning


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


def test_a_table_made_anew_keeps_its_comment_and_names_its_lost_types(sample, postgis, masts, log):
    postgis.sql(
        f"""ALTER TABLE {masts.name} ALTER half SET NOT NULL, ALTER geom TYPE geography(Point, 4326);
        COMMENT ON TABLE {masts.name} IS 'NOTE: surveyed'"""
    )
    for _ in range(2):  # made anew, and then only refilled
        sample(three_sites(), f"postgres://{masts.uri}")
        comment = postgis.sql(f"SELECT obj_description('{masts.name}'::regclass)")
        assert (comment.splitlines()[0], comment.count("MAP_SET: ")) == ("NOTE: surveyed", 1)
    assert "half NOT NULL, the type geography of geom" in log.warnings[0]


def test_rows_that_a_trigger_skips_are_counted(sample, postgis, masts, log):
    sample(three_sites(), f"postgres://{masts.uri}")
    postgis.sql(
        f"""CREATE FUNCTION {masts.schema}.skip() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
        CREATE TRIGGER skip BEFORE INSERT ON {masts.name} FOR EACH ROW WHEN (NEW.id = 2)
        EXECUTE FUNCTION {masts.schema}.skip()"""
    )
    sample(three_sites(), f"postgres://{masts.uri}")
    assert "holds 2 rows, though 3 were written" in log.warnings[-1]


def test_mixed_kinds_of_geometry_are_written_or_refused_with_the_way_out(run, flat_set, postgis, masts, tmp_path):
    ring = [[0, 0], [1, 0], [1, 1], [0, 0]]
    shapes = [{"type": "LineString", "coordinates": ring}, {"type": "Polygon", "coordinates": [ring]}]
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    zones = opened(write(tmp_path / "zones.geojson", json.dumps({"type": "FeatureCollection", "features": features})))
    QgsProject.instance().addMapLayer(zones)
    try:
        run("samplezones", INPUT=zones, MAPS=flat_set, OUTPUT=f"postgres://{masts.uri}")
    except QgsProcessingException as error:
        assert "Split the layer" in str(error)
        assert postgis.sql(f"SELECT count(*) FROM {masts.name}") == "100"
    else:
        assert postgis.sql(f"SELECT count(DISTINCT GeometryType(geom)) FROM {masts.name}") == "2"
