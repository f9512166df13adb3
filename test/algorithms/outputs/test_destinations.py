"""A run never costs the user data."""

import inspect
import os
import random
import resource
import signal
import sqlite3
import threading
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from osgeo import gdal
from qgis.core import (
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsRectangle,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from support.layers import THREE_WAYS, Log, Ran, layer, raster, refusal, routes, run, saved

from npaco.npaco.errors import CancelledError
from npaco.npaco.progress import Feedback

ENDINGS = ["gpkg", "shp", "geojson", "csv", "xlsx", "kml", "fgb", "sqlite", "gml"]


def table(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def contents(folder):
    """The bytes of each file in a folder, but for the journals that reading a GeoPackage leaves."""
    files = [path for path in folder.rglob("*") if not path.name.endswith(("-wal", "-shm"))]
    return {path: path.read_bytes() if path.is_file() else None for path in files}


def column(address, name):
    return Ran({"OUTPUT": str(address)}, "", "").column(name)


def cancelling_at(percent):
    log = Log()
    log.progressChanged.connect(lambda done: log.cancel() if done >= percent else None)
    return log


@contextmanager
def unchanged(folder):
    before = contents(folder)
    yield
    assert contents(folder) == before


@pytest.fixture
def city(tmp_path):
    for name in ("roads", "schools"):
        saved(layer(THREE_WAYS), tmp_path / "city.gpkg", table=name)
    return tmp_path / "city.gpkg"


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_result_replaces_the_one_before_and_a_failed_run_leaves_it(ending, tmp_path):
    outputs = {
        "OUTPUT": str(tmp_path / f"routes.{ending}"),
        "OUTPUT_HTML": str(tmp_path / "a.html"),
    }
    routes(THREE_WAYS, **outputs)
    result = routes(THREE_WAYS, MAX_ROUTES=2, **outputs)
    assert (result["OUTPUT"], result["OUTPUT_HTML"]) == tuple(outputs.values())
    assert [float(cost) for cost in result.column("cost2")] == [9, 1]
    cut_name = "OUTPUT: The format cuts these field names short: recommended."
    assert result.warnings.partition(" A GeoPackage")[0] == (cut_name if ending == "shp" else "")
    assert "tables were kept" not in result.log
    assert not list(tmp_path.glob(".*"))
    with unchanged(tmp_path):
        for percent in (10, 95):
            assert "Cancelled" in refusal(routes, THREE_WAYS, log=cancelling_at(percent), **outputs)
        assert "negative" in refusal(routes, THREE_WAYS, SECOND_COST="-c", **outputs)


@pytest.mark.parametrize("output", ["new.gpkg", "old.shp", "city.gpkg", "schools"])
def test_if_the_last_output_cannot_take_its_place_the_first_is_taken_back(
    city, output, monkeypatch
):
    folder = city.parent
    replace = Path.replace
    saved(layer(THREE_WAYS), folder / "old.shp")

    def refuse_the_report(source, target):
        if target.suffix == ".html":
            raise PermissionError("in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse_the_report)
    address = table(city, output) if output == "schools" else str(folder / output)
    with unchanged(folder):
        message = refusal(routes, THREE_WAYS, OUTPUT=address, OUTPUT_HTML=str(folder / "a.html"))
    assert "OUTPUT_HTML cannot be written: in use" in message


@pytest.mark.parametrize(
    ("name", "path", "words"),
    [
        ("OUTPUT_HTML", "missing/a.html", "does not exist"),
        ("OUTPUT_SEGMENTS", "missing/a.gpkg", "does not exist"),
        ("OUTPUT", "folder.shp", "it is a folder"),
        ("OUTPUT", "notes.gpkg", "not in this format"),
        ("OUTPUT", "book.xlsx", "its layers would be lost: first, second"),
    ],
)
def test_a_bad_destination_is_found_before_the_work_starts(name, path, words, tmp_path):
    (tmp_path / "folder.shp").mkdir()
    (tmp_path / "notes.gpkg").write_text("Not a database, but someone's notes.")
    for sheet in ("first", "second"):
        saved(layer(THREE_WAYS), tmp_path / "book.xlsx", table=sheet)
    log = Log()
    with unchanged(tmp_path):
        message = refusal(routes, THREE_WAYS, log=log, **{name: str(tmp_path / path)})
    assert f"{name} cannot be written" in message
    assert words in message
    assert not any("Network" in line for line in log.lines)


def test_one_sheet_of_a_workbook_can_be_named(tmp_path):
    book = tmp_path / "book.xlsx"
    saved(layer(THREE_WAYS), book, table="mine")
    result = routes(THREE_WAYS, OUTPUT=table(book, "routes"))
    assert result.column("cost2") == [9, 4, 1]
    assert column(f"{book}|layername=mine", "c") == [9, 4, 1, 5]


def test_an_input_is_never_overwritten_however_it_is_addressed(city, project, monkeypatch):
    folder = city.parent
    roads = f"{city}|layername=roads"
    (folder / "link.gpkg").symlink_to(city)
    os.link(city, folder / "hard.gpkg")
    monkeypatch.chdir(folder)
    loaded = project.addMapLayer(QgsVectorLayer(roads, "streets"))
    inputs = [roads, str(city), f"{city}|layerid=0", loaded, loaded.id(), "streets"]
    inputs.append(QgsProcessingFeatureSourceDefinition(loaded.id(), False, 3))
    outputs = [str(city), "city", "./link.gpkg", "hard.gpkg", table("link.gpkg", "ROADS"), roads]
    outputs.append(
        QgsProcessingOutputLayerDefinition(QgsProperty.fromExpression("'city' || '.gpkg'"))
    )
    pairs = [(source, table(city, "roads")) for source in inputs]
    pairs += [(roads, output) for output in outputs]
    with unchanged(folder):
        for source, output in pairs:
            assert "OUTPUT would overwrite INPUT" in refusal(routes, source, OUTPUT=output)
        assert "overwrite BARRIERS" in refusal(
            routes, THREE_WAYS, BARRIERS=roads, OUTPUT_HTML=str(city)
        )


def test_what_an_input_draws_on_is_not_overwritten(city, project):
    folder = city.parent
    text = folder / "roads.csv"
    text.write_text('WKT,c\n"LINESTRING(0 0, 800 0)",1\n')
    (folder / "roads.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="roads"><SrcDataSource relativeToVRT="1">roads.csv'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    archive = folder / "roads.zip"
    with zipfile.ZipFile(archive, "w") as packed:
        packed.write(text, "roads.csv")
    with closing(sqlite3.connect(city)) as database, database:
        database.execute("CREATE VIEW cheap AS SELECT * FROM schools")
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('cheap', 'attributes')"
        )
    joined = layer(THREE_WAYS)
    join = QgsVectorLayerJoinInfo()
    schools = project.addMapLayer(QgsVectorLayer(f"{city}|layername=schools", "schools"))
    join.setJoinLayer(schools)
    join.setJoinFieldName("c")
    join.setTargetFieldName("c")
    joined.addJoin(join)
    shapefile = saved(layer(THREE_WAYS), folder / "lines.shp")
    for source, output in [
        (
            QgsVectorLayer(f"{text.as_uri()}?wktField=WKT", "", "delimitedtext"),
            {"OUTPUT": str(text)},
        ),
        (str(folder / "roads.vrt"), {"OUTPUT": str(text)}),
        (QgsVectorLayer(f"/vsizip/{archive}/roads.csv"), {"OUTPUT_HTML": str(archive)}),
        (shapefile, {"OUTPUT": str(folder / "lines.dbf")}),
        (joined, {"OUTPUT": table(city, "schools")}),
        (QgsVectorLayer("?query=SELECT * FROM schools", "", "virtual"), {"OUTPUT": str(city)}),
        (f"{city}|layername=cheap", {"OUTPUT": table(city, "schools")}),
    ]:
        with unchanged(folder):
            assert "would overwrite INPUT" in refusal(
                run, "paretoroutes", INPUT=source, START_POINT="0,0", END_POINT="9,0", **output
            )


def test_a_raster_in_a_geopackage_is_not_overwritten(tmp_path):
    path = str(tmp_path / "dem.gpkg")
    gdal.Translate(path, raster(tmp_path / "a.tif", lambda x, y: x))
    parameters = {"INPUT": layer(THREE_WAYS[:1]), "RASTER": path}
    for output in (path, table(path, "dem")):
        assert "overwrite RASTER" in refusal(run, "costfromraster", **parameters, OUTPUT=output)
    beside = run("costfromraster", **parameters, OUTPUT=table(path, "roads")).column("expo")
    assert beside == run("costfromraster", **parameters).column("expo")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a.gpkg", "a"),
        ("a.gpkg", table("a.gpkg", "a")),
        ("a.shp", "a.dbf"),
        (table("b.gpkg", "t"),) * 2,
    ],
)
def test_two_outputs_cannot_share_a_place(first, second, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "OUTPUT_SEGMENTS would overwrite OUTPUT" in refusal(
        routes, THREE_WAYS, OUTPUT=first, OUTPUT_SEGMENTS=second
    )


@pytest.mark.parametrize("name", ["city.gpkg", "new.gpkg", "new.sqlite"])
def test_two_outputs_may_be_tables_of_one_file(city, name):
    path = city.with_name(name)
    for count in (3, 2):
        outputs = {"OUTPUT": table(path, "routes"), "OUTPUT_SEGMENTS": table(path, "parts")}
        result = routes(f"{city}|layername=roads", MAX_ROUTES=count, **outputs)
        assert result["OUTPUT"] == f"{path}|layername=routes"
        assert len(result.rows("role")) == count
        assert result.column("seq", "OUTPUT_SEGMENTS") == [1] * count
    assert column(f"{city}|layername=roads", "c") == [9, 4, 1, 5]


def test_other_layers_of_a_geopackage_survive_while_they_are_open(city):
    schools = QgsVectorLayer(f"{city}|layername=schools")
    result = routes(THREE_WAYS, OUTPUT=str(city))
    assert result["OUTPUT"] == f"{city}|layername=city"
    assert result.column("cost2") == [9, 4, 1]
    assert "other tables were kept" in result.log
    assert [school["c"] for school in schools.getFeatures()] == [9, 4, 1, 5]
    assert len(list(result.layer().getFeatures(QgsRectangle(390, 290, 410, 310)))) == 1


def test_a_link_is_written_through_and_a_file_keeps_its_rights_but_not_its_stale_index(tmp_path):
    real = tmp_path / "real.shp"
    saved(layer(THREE_WAYS), real)
    real.chmod(0o640)
    index = tmp_path / "real.qix"
    index.touch()
    link = tmp_path / "link.shp"
    link.symlink_to(real)
    routes(THREE_WAYS, OUTPUT=str(link))
    assert link.is_symlink()
    assert real.stat().st_mode & 0o777 == 0o640
    assert not index.exists()
    assert column(real, "cost2") == [9, 4, 1]


def test_an_empty_placeholder_and_a_virtual_file_can_be_written(tmp_path):
    empty = tmp_path / "empty.gpkg"
    empty.touch()
    for path in (str(empty), "/vsimem/routes.gpkg", "/vsimem/routes.geojson"):
        assert routes(THREE_WAYS, OUTPUT=path).column("cost2") == [9, 4, 1]


@contextmanager
def room_for(size):
    """Stands in for a full disk: no file of this process can grow beyond `size` bytes."""
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def wordy(count):
    """The inputs of a run that copies `count` roads, with text that cannot be compressed."""
    rng = random.Random(0)
    roads = [
        (THREE_WAYS[0][0], {key: rng.randbytes(120).hex() for key in "abcdefgh"})
        for _ in range(count)
    ]
    return {"INPUT": layer(roads), "FEATURES": layer(["POINT(0 0)"])}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_full_disk_is_an_error_and_spares_the_old_result(ending, tmp_path):
    output = str(tmp_path / f"roads.{ending}")
    parameters = wordy(300)
    run("costfromfeatures", **parameters, OUTPUT=output)
    size = max(path.stat().st_size for path in tmp_path.iterdir())
    for room in (size // 2, size - 40):
        with unchanged(tmp_path), room_for(room):
            message = refusal(run, "costfromfeatures", **parameters, OUTPUT=output)
        assert "OUTPUT cannot be written" in message


def test_a_geopackage_that_cannot_grow_keeps_its_tables(tmp_path):
    path = tmp_path / "big.gpkg"
    run("costfromfeatures", **wordy(600), OUTPUT=table(path, "kept"))
    routes(THREE_WAYS, OUTPUT=table(path, "old"))
    parameters = wordy(200)
    with room_for(path.stat().st_size + 50_000):
        assert "cannot be written" in refusal(
            run, "costfromfeatures", **parameters, OUTPUT=table(path, "old")
        )
    assert column(f"{path}|layername=old", "cost2") == [9, 4, 1]
    assert len(column(f"{path}|layername=kept", "a")) == 600


def test_rows_are_appended_only_by_a_run_that_ends_well(city, monkeypatch):
    mapping = QgsRemappingSinkDefinition()
    mapping.setFieldMap({"c": QgsProperty.fromExpression("cost2 * 10")})
    output = QgsProcessingOutputLayerDefinition(table(city, "schools"))
    output.setRemappingDefinition(mapping)
    assert routes(THREE_WAYS, OUTPUT=output).column("c") == [9, 4, 1, 5, 90, 40, 10]
    refusal(routes, THREE_WAYS, log=cancelling_at(95), OUTPUT=output)
    monkeypatch.setattr(os, "fsync", lambda _: os.close(-1))
    refusal(routes, THREE_WAYS, OUTPUT=output, OUTPUT_HTML=str(city.with_suffix(".html")))
    assert len(column(f"{city}|layername=schools", "c")) == 7


def test_another_providers_table_is_replaced_only_by_a_run_that_ends_well(tmp_path):
    path = str(tmp_path / "city.sqlite")
    gdal.VectorTranslate(
        path,
        saved(layer(THREE_WAYS), tmp_path / "roads.gpkg"),
        format="SQLite",
        datasetCreationOptions=["SPATIALITE=YES"],
    )
    output = f"spatialite://dbname='{path}' table=\"routes\" (geom)"
    for count in (3, 2):
        routes(THREE_WAYS, MAX_ROUTES=count, OUTPUT=output)
    refusal(routes, THREE_WAYS, log=cancelling_at(95), OUTPUT=output)
    assert column(f"{path}|layername=routes", "cost2") == [9, 1]
    assert "overwrite INPUT" in refusal(routes, f"{path}|layername=routes", OUTPUT=output)
    with closing(sqlite3.connect(path)) as database:
        assert (
            database.execute("SELECT name FROM sqlite_master WHERE name LIKE 'npaco%'").fetchall()
            == []
        )


@pytest.mark.parametrize(("name", "step"), [("r.shp", "read_back"), ("r.gpkg", "_copy_into")])
def test_a_cancelled_run_closes_its_draft_before_removing_it(tmp_path, monkeypatch, name, step):
    def cancel_in_the_step(feedback, fraction=None):
        if inspect.stack(0)[1].function == step:
            raise CancelledError("Cancelled.")

    def note_open_files(folder, **options):
        files = [path.resolve() for path in Path("/proc/self/fd").iterdir()]
        still_open.append([path.name for path in files if folder in path.parents])

    still_open = []
    routes(THREE_WAYS, OUTPUT=str(tmp_path / name))
    monkeypatch.setattr(Feedback, "check", cancel_in_the_step)
    monkeypatch.setattr("shutil.rmtree", note_open_files)
    assert "Cancelled" in refusal(routes, THREE_WAYS, OUTPUT=str(tmp_path / name))
    assert still_open == [[]]


@pytest.mark.parametrize("name", ["routes", "it's"])
def test_a_table_has_a_spatial_index_in_a_new_file_and_in_an_old_one(name, tmp_path, city):
    for path in (tmp_path / "new.gpkg", city):
        routes(THREE_WAYS, OUTPUT=f"{path}|layername={name}")
        with closing(sqlite3.connect(path)) as package:
            assert package.execute(f'SELECT count(*) FROM "rtree_{name}_geom"').fetchone() == (3,)


def test_a_cancel_while_the_index_is_built_interrupts_it_and_keeps_nothing(tmp_path, monkeypatch):
    log = Log()
    interrupted = threading.Event()
    execute = gdal.Dataset.ExecuteSQL

    def slow_index(package, statement, *arguments, **options):
        if "CreateSpatialIndex" in statement:
            log.cancel()
            assert interrupted.wait(30)
        return execute(package, statement, *arguments, **options)

    monkeypatch.setattr(gdal.Dataset, "ExecuteSQL", slow_index)
    monkeypatch.setattr(gdal.Dataset, "AbortSQL", lambda package: interrupted.set())
    with unchanged(tmp_path):
        message = refusal(routes, THREE_WAYS, log=log, OUTPUT=str(tmp_path / "routes.gpkg"))
    assert ("Cancelled" in message, interrupted.is_set()) == (True, True)
