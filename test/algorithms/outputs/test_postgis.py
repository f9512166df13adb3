"""PostGIS in and out, against a server of our own on the loopback address."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest
from qgis.core import QgsProviderRegistry, QgsVectorLayer
from support.layers import THREE_WAYS, Log, layer, refusal, routes, run


@pytest.fixture(scope="module")
def server():
    extensions = sorted(Path("/usr/share/postgresql").glob("*/extension/postgis.control"))
    if not extensions:
        pytest.skip("Debian's PostGIS is not installed")
    programs = Path("/usr/lib/postgresql", extensions[-1].parts[-3], "bin")
    # PostgreSQL refuses to run as root, and must not load the libraries of a conda environment.
    options = {
        "user": "postgres" if os.geteuid() == 0 else None,
        "env": {},
        "cwd": "/",
        "check": True,
    }
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        if options["user"]:
            shutil.chown(folder, options["user"])
        create = ["--no-sync", "--auth=trust", "--username=test", "--encoding=UTF8", folder]
        subprocess.run([programs / "initdb", *create], **options)
        control = [programs / "pg_ctl", "--wait", "--pgdata", folder, "--log", f"{folder}/log"]
        subprocess.run(
            [*control, "-o", f"-F -h 127.0.0.1 -p {port} -k {folder}", "start"], **options
        )
        address = f"host=127.0.0.1 port={port} user=test dbname=postgres"
        try:
            subprocess.run(
                [programs / "psql", address, "-c", "CREATE EXTENSION postgis"], **options
            )
            yield address
        finally:
            subprocess.run([*control, "--mode=immediate", "stop"], **options)


@pytest.fixture
def sql(server):
    """Runs a statement, in a database whose schema "city" has the table of roads alone."""
    execute = (
        QgsProviderRegistry.instance()
        .providerMetadata("postgres")
        .createConnection(server, {})
        .executeSql
    )
    rows = ", ".join(
        f"({10**12 - n}, 'r{n}', {v['c']}, 'SRID=3395;{wkt}')"
        for n, (wkt, v) in enumerate(THREE_WAYS)
    )
    execute(
        "DROP SCHEMA IF EXISTS city CASCADE; "
        "CREATE SCHEMA city; CREATE TABLE city.roads "
        "(id bigint PRIMARY KEY, code text UNIQUE, c float, geom geometry(LineString, 3395)); "
        f"INSERT INTO city.roads VALUES {rows}"
    )
    return execute


def roads(server, name='"city"."roads"', key="id"):
    return QgsVectorLayer(f"{server} key='{key}' table={name} (geom)", "roads", "postgres")


def output(server, name):
    return f'postgres://{server} table="city"."{name}" (geom)'


def tables(sql):
    return sorted(
        row[0] for row in sql("SELECT tablename FROM pg_tables WHERE schemaname = 'city'")
    )


@pytest.mark.parametrize(
    ("key", "keys"), [("id", [10**12 - n for n in range(3)]), ("code", ["r0", "r1", "r2"])]
)
def test_roads_are_named_by_the_tables_key(server, sql, key, keys):
    sql(f"ALTER TABLE city.roads DROP CONSTRAINT roads_pkey, ADD PRIMARY KEY ({key})")
    source = roads(server, key=key)
    assert routes(source, OUTPUT_SEGMENTS="memory:").column("source_fid", "OUTPUT_SEGMENTS") == keys
    assert run("checknetwork", INPUT=source, SECOND_COST="8 - c").column("source_fid") == keys[:1]
    assert f"feature {keys[0]}," in refusal(routes, source, SECOND_COST="8 - c")


def test_a_table_is_replaced_only_by_a_run_that_ends_well(server, sql):
    address = output(server, "Bob's routes")
    for count in (3, 2):
        assert routes(roads(server), MAX_ROUTES=count, OUTPUT=address)["OUTPUT"] == address
    log = Log()
    log.progressChanged.connect(lambda done: log.cancel() if done >= 95 else None)
    assert "Cancelled" in refusal(routes, THREE_WAYS, log=log, OUTPUT=address)
    assert sql('SELECT cost2, ST_Length(geom) FROM city."Bob\'s routes"') == [[9, 800], [1, 1400]]
    assert tables(sql) == ["Bob's routes", "roads"]


def test_rows_that_the_server_refuses_are_an_error_and_the_old_table_stays(server, sql):
    routes(THREE_WAYS, OUTPUT=output(server, "result"))
    twice = layer([(wkt, {"n": 1}) for wkt, _ in THREE_WAYS])
    address = output(server, "result").replace("table=", "key='n' table=")
    message = refusal(
        run, "costfromfeatures", INPUT=twice, FEATURES=layer(["POINT(0 0)"]), OUTPUT=address
    )
    assert "duplicate key" in message
    assert sql("SELECT count(cost2) FROM city.result") == [[3]]
    assert tables(sql) == ["result", "roads"]


def test_an_input_is_known_under_any_name_and_behind_a_view_or_a_query(server, sql):
    sql("CREATE VIEW city.streets AS SELECT * FROM city.roads")
    elsewhere = output(server.replace("127.0.0.1", "localhost"), "roads")
    for source in (
        roads(server),
        roads(server, '"city"."streets"'),
        roads(server, '"(SELECT * FROM city.roads WHERE c > 1)"'),
        QgsVectorLayer(f"PG:{server}|layername=city.roads"),
    ):
        assert "OUTPUT would overwrite INPUT" in refusal(routes, source, OUTPUT=elsewhere)
    both = {"OUTPUT": output(server, "a"), "OUTPUT_SEGMENTS": elsewhere.replace('"roads"', '"a"')}
    assert "would overwrite OUTPUT" in refusal(routes, THREE_WAYS, **both)


def test_a_table_that_cannot_be_made_or_replaced_is_found_before_the_work_starts(server, sql):
    sql("CREATE VIEW city.streets AS SELECT * FROM city.roads")
    sql("DROP ROLE IF EXISTS guest; CREATE ROLE guest LOGIN; GRANT USAGE ON SCHEMA city TO guest")
    guest = server.replace("user=test", "user=guest password=hidden")
    for address, words in (
        (output(server, "roads"), "view city.streets"),
        (output(server, "streets"), "view city.streets"),
        (output(guest, "new"), "permission denied"),
        (output(guest, "new").replace("dbname=postgres", "dbname=none"), "cannot be written"),
    ):
        log = Log()
        message = refusal(routes, THREE_WAYS, log=log, OUTPUT=address)
        assert words in message
        assert "hidden" not in message
        assert not any("Network" in line for line in log.lines)
