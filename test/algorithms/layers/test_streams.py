"""GDAL's Arrow stream and QGIS's features give the same table."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
import shapely
from osgeo import gdal, ogr
from qgis.core import QgsField, QgsProcessingFeatureSourceDefinition, QgsVectorLayer
from support.layers import THREE_WAYS, THREE_WAYS_FRONT, close_to, layer, routes, saved

from npaco.algorithms.host.compat import field
from npaco.algorithms.layers import tables
from npaco.algorithms.layers.context import LayerContext
from npaco.algorithms.layers.sources import Source
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.roads.lines import single_parts

pytestmark = pytest.mark.skipif(int(gdal.VersionInfo()) < 3060000, reason="GDAL has no stream")
FORMATS = {"gpkg": "GPKG", "shp": "ESRI Shapefile", "fgb": "FlatGeobuf"}
PLAIN = ["LINESTRING(0 0, 1 1)", "LINESTRING(1 1, 2 0)"]
SHAPES = {
    "all of one size": (ogr.wkbLineString, PLAIN),
    "missing": (ogr.wkbLineString, [None, *PLAIN, "LINESTRING EMPTY", "LINESTRING(5 5)", None]),
    "parts": (
        ogr.wkbMultiLineString,
        ["MULTILINESTRING((0 0, 1 1), (2 2, 3 3, 4 0))", "MULTILINESTRING((0 0, 0 0))"],
    ),
    "heights": (
        ogr.wkbLineStringZM,
        ["LINESTRING ZM(0 0 1 2, 1 1 3 4)", "LINESTRING ZM(1 1 0 0, 2 2 0 0, 3 1 0 0)"],
    ),
    "curves": (
        ogr.wkbCompoundCurve,
        ["COMPOUNDCURVE(CIRCULARSTRING(0 0, 1 1, 2 0), (2 0, 3 0))", "COMPOUNDCURVE((0 0, 1 0))"],
    ),
}
CELLS = {
    "whole": (ogr.OFTInteger, ogr.OFSTNone, [1, None, -7]),
    "large": (ogr.OFTInteger64, ogr.OFSTNone, [2**53 + 1, 0, None, 5]),
    "real": (ogr.OFTReal, ogr.OFSTNone, [None, 0.1, -1e5]),
    "text": (ogr.OFTString, ogr.OFSTNone, ["yes", None, "", " Straße 北 ", "x" * 200]),
    "code": (ogr.OFTString, ogr.OFSTNone, ["F", "T", None, " a "]),
    "blank": (ogr.OFTString, ogr.OFSTNone, [""]),
    "null": (ogr.OFTString, ogr.OFSTNone, [None]),
}


def written(path, kind, shapes, cells=CELLS, count=23):
    dataset = ogr.GetDriverByName(FORMATS[path.suffix[1:]]).CreateDataSource(str(path))
    options = {".shp": ["ENCODING=UTF-8"], ".fgb": ["SPATIAL_INDEX=NO"]}.get(path.suffix, [])
    table = dataset.CreateLayer("roads", None, kind, options)
    for name, (cell_type, subtype, _) in cells.items():
        definition = ogr.FieldDefn(name, cell_type)
        definition.SetSubType(subtype)
        table.CreateField(definition)
    for row in range(count):
        feature = ogr.Feature(table.GetLayerDefn())
        if wkt := shapes[row % len(shapes)]:
            feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        for name, (*_, values) in cells.items():
            feature[name] = values[row % len(values)]
        table.CreateFeature(feature)
    if path.suffix == ".gpkg" and count % 2:
        table.DeleteFeature(3)
    del feature, table, dataset
    return QgsVectorLayer(str(path))


def contents(source, names):
    table = tables.read_table(source, {name: name for name in names}, LayerContext(), NO_FEEDBACK)
    parts, rows = single_parts(table.shapes)
    lines = [
        (row, shapely.get_coordinates(part).tolist())
        for row, part in zip(rows, parts, strict=True)
        if shapely.get_num_coordinates(part)
    ]
    columns = {name: repr(column.values) for name, column in table.columns.items()}
    return table.ids, table.keys, lines, columns


@pytest.fixture
def streams(monkeypatch):
    """Whether each reading came from the stream."""
    used = []
    in_bulk = tables._in_bulk

    def recording(*arguments):
        rows = in_bulk(*arguments)
        used.append(rows is not None)
        return rows

    monkeypatch.setattr(tables, "_in_bulk", recording)
    monkeypatch.setattr("npaco.algorithms.layers.streams._BATCH", 10)
    return used


def assert_both_agree(roads, names):
    source = Source.of(roads)
    slow = replace(source, facts=replace(source.facts, plain_file=None))
    assert contents(source, names) == contents(slow, names)


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("shapes", SHAPES)
@pytest.mark.parametrize("count", [23, 40])
def test_both_readers_agree(ending, shapes, count, tmp_path, streams):
    roads = written(tmp_path / f"roads.{ending}", *SHAPES[shapes], count=count)
    for names in (CELLS.keys() - {"text"}, [], ["REAL", '"real"'], ["text"]):
        assert_both_agree(roads, names)
    assert streams[::2] == [ending != "fgb"] * 3 + [ending == "gpkg"]


def test_a_geopackages_key_can_be_read_as_a_field(tmp_path, streams):
    assert_both_agree(written(tmp_path / "roads.gpkg", ogr.wkbLineString, PLAIN), ["fid"])
    assert streams[0]


@pytest.mark.parametrize(
    "cell",
    [
        (ogr.OFTReal, ogr.OFSTFloat32, [0.1]),
        (ogr.OFTInteger, ogr.OFSTBoolean, [1, 0, None, 1, 1]),
        (ogr.OFTDate, ogr.OFSTNone, ["2020-02-03"]),
        (ogr.OFTString, ogr.OFSTJSON, ["[1, 2]"]),
    ],
)
def test_other_types_of_field_are_left_to_qgis(cell, tmp_path, streams):
    assert_both_agree(written(tmp_path / "r.gpkg", ogr.wkbLineString, PLAIN, {"c": cell}), ["c"])
    assert not streams[0]


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "UTF-16"])
def test_an_encoding_of_the_users_is_left_to_qgis(encoding, tmp_path, streams):
    roads = written(tmp_path / "roads.shp", ogr.wkbLineString, PLAIN)
    roads.setProviderEncoding(encoding)
    assert_both_agree(roads, roads.fields().names()[3:4])
    assert not streams[0]


def edited(roads):
    roads.startEditing()
    roads.deleteFeature(1)
    return roads


def filtered(roads):
    roads.setSubsetString("c < 9")
    return roads


def selected(roads):
    roads.selectByIds([2, 3])
    return QgsProcessingFeatureSourceDefinition(roads.id(), True)


def limited(roads):
    return QgsProcessingFeatureSourceDefinition(roads.id(), False, 2)


def with_a_virtual_field(roads):
    roads.addExpressionField("c", QgsField(field("d", int)))
    return roads


@pytest.mark.parametrize(
    ("change", "kept"),
    [
        (edited, slice(1, 3)),
        (filtered, slice(1, 3)),
        (selected, slice(1, 3)),
        (limited, slice(2)),
        (with_a_virtual_field, slice(3)),
    ],
)
def test_whatever_lies_between_the_file_and_the_run_is_heeded(
    change, kept, tmp_path, project, streams
):
    roads = project.addMapLayer(QgsVectorLayer(saved(layer(THREE_WAYS), tmp_path / "roads.gpkg")))
    assert routes(roads).front == close_to(THREE_WAYS_FRONT)
    assert routes(change(roads)).front == close_to(THREE_WAYS_FRONT[kept])
    assert streams == [True, False]


def test_the_right_table_of_a_geopackage_is_read_and_an_expression_is_left_to_qgis(
    tmp_path, streams
):
    saved(layer(THREE_WAYS[:1]), tmp_path / "roads.gpkg", table="first")
    address = saved(layer(THREE_WAYS), tmp_path / "roads.gpkg", table="second")
    assert routes(address).front == routes(address, SECOND_COST="c * 1").front
    assert routes(address).front == close_to(THREE_WAYS_FRONT)
    assert streams == [True, False, True]


def test_a_geopackage_that_we_wrote_with_its_style_is_streamed(tmp_path, streams):
    path = str(tmp_path / "routes.gpkg")
    routes(THREE_WAYS, OUTPUT=path)
    assert ogr.Open(path).GetLayerCount() == 2
    streams.clear()
    tables.read_table(Source.of(QgsVectorLayer(path)), {"c": "cost2"}, LayerContext(), NO_FEEDBACK)
    assert streams == [True]


def test_a_view_with_no_id_is_read_with_the_ids_that_qgis_gives_it(tmp_path):
    path = saved(layer(THREE_WAYS), tmp_path / "town.gpkg")
    with closing(sqlite3.connect(path)) as package, package:
        package.executescript(
            "CREATE VIEW cheap AS SELECT geom, c FROM town WHERE c < 9;"
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)"
            " VALUES ('cheap', 'features', 'cheap', 3395);"
            "INSERT INTO gpkg_geometry_columns VALUES ('cheap', 'geom', 'LINESTRING', 3395, 0, 0)"
        )
    view = f"{path}|layername=cheap"
    cost_of = {road.id(): road["c"] for road in QgsVectorLayer(view).getFeatures()}
    segments = routes(view, OUTPUT_SEGMENTS="memory:").rows(
        "source_fid", "cost2", output="OUTPUT_SEGMENTS"
    )
    assert [(cost_of[key], cost) for key, cost in segments] == [(4, 4), (1, 1)]
