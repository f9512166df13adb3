"""What a format cannot hold is converted or warned of."""

import zipfile

import pytest
from pytest import approx
from qgis.core import QgsCoordinateReferenceSystem
from support.layers import THREE_WAYS, layer, routes, run

STRAIGHT = THREE_WAYS[0][0]


@pytest.fixture
def copied(tmp_path):
    def copy(ending, crs="EPSG:3395", wkt=STRAIGHT, **values):
        parameters = {"INPUT": layer([(wkt, values)], crs), "FEATURES": layer(["POINT(0 0)"], crs)}
        return run("costfromfeatures", **parameters, OUTPUT=str(tmp_path / f"roads.{ending}"))

    return copy


@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson", "fgb", "csv", "sqlite"])
def test_long_ids_and_any_text_are_kept_with_no_warning(copied, ending):
    values = {
        "key": 617700169958293503,
        "name": "Peñuelas 福州",
        "day": "2024-05-06",
        "empty": None,
        "real": -0.1,
    }
    result = copied(ending, **values)
    assert [str(value) for value in result.rows("key", "name")[0]] == [
        "617700169958293503",
        "Peñuelas 福州",
    ]
    assert result.warnings == ""


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"ok": 1, "key": 9_000_000_000_000_000_001}, "drops values of: key."),
        ({"ok": "a", "note": "long " * 60}, "drops values of: note."),
        ({"ok": 1.5, "tiny": 1e-20}, "drops values of: tiny."),
        ({"ok": 1, "a_very_long_name": 1}, "field names short: a_very_long_name."),
    ],
)
def test_what_a_shapefile_loses_is_named(copied, values, words):
    assert words in copied("shp", **values).warnings


def test_geojson_gets_degrees_if_it_cannot_name_the_crs(tmp_path):
    roads = layer(THREE_WAYS)
    roads.setCrs(QgsCoordinateReferenceSystem.fromProj("+proj=tmerc +lon_0=15.3 +ellps=GRS80"))
    result = routes(roads, crs="", OUTPUT=str(tmp_path / "routes.geojson"))
    assert "OUTPUT is in WGS 84" in result.warnings
    assert result.layer().extent().xMinimum() == approx(15.3)
    assert (
        routes(THREE_WAYS, OUTPUT=str(tmp_path / "named.geojson")).layer().crs().authid()
        == "EPSG:3395"
    )


def test_a_format_that_invents_or_forgets_a_crs_is_warned_of(copied):
    assert "read as WGS 84" in copied("geojson", "", "LINESTRING(0 0, 8 0)").warnings
    assert "WGS 84" not in copied("shp", "", "LINESTRING(0 0, 8 0)").warnings
    assert (
        "does not keep the CRS"
        in copied("gml", "PROJ:+proj=tmerc +lon_0=15.3 +ellps=GRS80", name="a").warnings
    )


@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson", "fgb", "kml", "csv"])
def test_a_route_of_no_length_is_a_row_in_every_format(ending, tmp_path):
    path = str(tmp_path / f"route.{ending}")
    result = routes(THREE_WAYS, end=(0, 0), OUTPUT=path)
    is_left_out = ending in ("fgb", "kml") and "no geometry were left out: 1." in result.warnings
    assert result.column("role") == ([] if is_left_out else ["shortest"])


@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson", "xlsx", "csv"])
def test_an_empty_result_replaces_an_earlier_one(ending, tmp_path):
    path = str(tmp_path / f"problems.{ending}")
    run("checknetwork", INPUT=layer([STRAIGHT, "LINESTRING(0 90, 9 90)"]), OUTPUT=path)
    assert run("checknetwork", INPUT=layer([STRAIGHT]), OUTPUT=path).rows() == []


@pytest.mark.parametrize(
    ("text", "is_guarded"),
    [("=1+1", True), (" @A1", True), ("+A1", True), ("-2+3", True), ("-1", False), ("-", False)],
)
def test_text_is_no_formula_in_a_csv_file(copied, text, is_guarded):
    result = copied("csv", name=text)
    assert result.column("name") == [f"'{text}" if is_guarded else text]
    assert ("apostrophe" in result.warnings) == is_guarded


def test_the_name_of_a_field_is_no_formula_either(copied):
    assert copied("csv", **{"=A1": 1}).layer().fields().names()[0] == "'=A1"


@pytest.mark.parametrize(("ending", "formula"), [("ods", b"table:formula"), ("xlsx", b"<f>")])
def test_text_is_no_formula_in_a_workbook(copied, ending, formula):
    result = copied(ending, first="of:=1+1", second="=1+1")
    with zipfile.ZipFile(result["OUTPUT"]) as book:
        assert not any(formula in book.read(name) for name in book.namelist())
    assert result.column("second") == ["=1+1"]
