"""CSV files, tidy or not, are read rightly or warned of."""

from pathlib import Path

import pytest
from qgis.core import QgsVectorLayer
from support.layers import (
    THREE_WAYS,
    THREE_WAYS_FRONT,
    close_to,
    layer,
    refusal,
    routes,
    run,
    saved,
)

ROWS = [f'road {values["c"]},{values["c"]},"{wkt}"' for wkt, values in THREE_WAYS]


@pytest.fixture
def text_file(tmp_path):
    def write(*lines, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_text("\n".join(lines) + "\n", encoding=encoding)
        return path

    return write


def delimited(path, options=""):
    return QgsVectorLayer(
        f"{path.as_uri()}?wktField=WKT&crs=EPSG:3395{options}", "text", "delimitedtext"
    )


def warnings_of(source):
    """The warnings of a run on these roads, but for that of a missing CRS."""
    return "\n".join(line for line in routes(source).warnings.splitlines() if "no CRS" not in line)


EXTRA_COMMA = 'Hill, upper,4,"LINESTRING(0 0, 9 9)"'
NUL_BYTE = '\0Hill,4,"LINESTRING(0 0, 9 9)"'
CUT_SHORT = 'Hill,4,"LINESTRING(0 0, 9"'
STRAY_QUOTE = 'a "b,4,"LINESTRING(0 0, 9 9)"'
# Only the bad row, which is the fifth of nine, passes the point that has a cost.
COSTS_IF_READ = [0, 0, 0, 0, 1, 0, 0, 0, 0]
OVERFULL = "Rows of table.csv with more cells than the header"
NO_GEOMETRY = "Skipped 1 of 9 features"
DROPPED = "QGIS reads only 8 of the 9 rows"


def assert_costs_and_warnings(source, costs, warnings):
    """Each of `warnings` is how one begins. Those on the CRS and on the point are left aside."""
    result = run("costfromfeatures", INPUT=source, FEATURES=layer(["POINT(9 9)"]), DISTANCE=0.1)
    assert result.column("cost") == costs
    lines = result.warnings.splitlines()
    lines = [line for line in lines if "no CRS" not in line and "add no cost" not in line]
    assert len(lines) == len(warnings), lines
    for line, beginning in zip(lines, warnings, strict=True):
        assert line.startswith(beginning)


@pytest.mark.parametrize(
    ("opened", "row", "costs", "warnings"),
    [
        (str, EXTRA_COMMA, [0] * 9, [OVERFULL, NO_GEOMETRY]),
        (delimited, EXTRA_COMMA, [0] * 8, [DROPPED, OVERFULL]),
        (str, NUL_BYTE, COSTS_IF_READ, []),
        (delimited, NUL_BYTE, COSTS_IF_READ, []),
        (str, CUT_SHORT, [0] * 9, [NO_GEOMETRY]),
        (delimited, CUT_SHORT, [0] * 9, [NO_GEOMETRY]),
        (str, STRAY_QUOTE, COSTS_IF_READ, []),
        (delimited, STRAY_QUOTE, [0] * 8, [DROPPED]),
    ],
)
def test_a_bad_row_is_read_or_warned_of(text_file, opened, row, costs, warnings):
    source = opened(text_file("name,c,WKT", *ROWS, row, *ROWS))
    assert_costs_and_warnings(source, costs, warnings)


def test_the_rows_that_gdal_loses_after_a_stray_quote_are_warned_of(text_file):
    loaded = QgsVectorLayer(str(text_file("name,c,WKT", *ROWS, STRAY_QUOTE, *ROWS)))
    # GDAL 3.12 takes a quote inside a cell as text. In 3.6 it swallows the rest of the file.
    if loaded.featureCount() == 9:
        assert_costs_and_warnings(loaded, COSTS_IF_READ, [])
    else:
        warnings = ["QGIS reads only 5 of the 9 rows", "Skipped 1 of 5 features"]
        assert_costs_and_warnings(loaded, [0] * 5, warnings)


def test_dropped_rows_are_counted_also_under_a_filter(text_file):
    roads = delimited(text_file("name,c,WKT", *ROWS, 'x,1,"POINT(0 0)"', "y,1,oops"))
    assert warnings_of(roads).startswith("QGIS reads only 4 of the 6 rows of table.csv.")
    roads.setSubsetString("c < 9")
    assert warnings_of(roads).startswith("QGIS reads only 4 of the 6 rows")


def test_a_decimal_comma_with_no_quotes_is_pointed_out(text_file):
    rows = [f'"{wkt}",{values["c"]}' for wkt, values in THREE_WAYS]
    assert "fields: 1. The first is on line 3." in warnings_of(
        str(text_file("WKT,c", rows[0], rows[1] + ",5", rows[2] + ",,"))
    )


def test_an_ordinary_file_gets_no_warning(text_file):
    long = "LINESTRING(" + ", ".join(f"{x} 900" for x in range(20_000)) + ")"
    lines = [
        "name,c,WKT",
        *ROWS,
        "",
        '"two\nlines, ""quoted""",1,"LINESTRING(0 0, 0 9)"',
        f'long,1,"{long}"',
        "",
    ]
    assert warnings_of(str(text_file(*lines))) == warnings_of(delimited(text_file(*lines))) == ""
    assert warnings_of(delimited(text_file("A title", *lines), "&skipLines=1")) == ""
    tabs = [line.replace(",", "\t", 2) for line in lines[:5]]
    assert (
        warnings_of(
            delimited(text_file(*tabs, encoding="utf-16"), "&delimiter=\\t&encoding=UTF-16")
        )
        == ""
    )


def test_a_file_that_is_cut_short_is_warned_of(tmp_path):
    path = tmp_path / "roads.shp"
    saved(layer(THREE_WAYS), path)
    table = path.with_suffix(".dbf")
    table.write_bytes(table.read_bytes()[:-5])
    assert '1 of the 4 features of "roads" could not be read' in warnings_of(str(path))


def test_a_table_is_drawn_from_its_field_of_wkt(text_file):
    path = str(text_file("name,c,geometry", *ROWS))
    result = routes(path)
    assert result.front == close_to(THREE_WAYS_FRONT)
    assert "read from: geometry" in result.log
    copies = run("costfromfeatures", INPUT=path, FEATURES=layer(["POINT(400 0)"], ""))
    lengths = [road.geometry().length() for road in copies.layer().getFeatures()]
    assert lengths == [800, 1000, 1400, 1700]
    assert "has no geometry" in refusal(routes, str(text_file("name,c,line", *ROWS)))


@pytest.mark.parametrize(
    "lines", [["id;X;Y", "a;100,5;0", "b;;"], ["lat,Longitude", "0,0.000902807", "x,y"]]
)
def test_a_table_of_points_is_drawn_from_its_coordinates(text_file, lines):
    points = {"START_POINTS": str(text_file(*lines)), "END_POINTS": layer(["POINT(800 0)"])}
    result = run("paretoroutesbetweenlayers", INPUT=layer(THREE_WAYS[:1]), **points)
    assert result.column("length_m") == close_to([699.5], 1e-5)
    assert result["FAILED_COUNT"] == 1


@pytest.mark.parametrize(
    ("above", "encoding"),
    [([], "utf-16"), ([], "cp1252"), (["sep=,"], "utf-8-sig"), (["Año 2020", "", "a,b"], "utf-8")],
)
def test_a_file_with_a_title_a_nul_byte_or_in_utf_16_is_read_and_still_protected(
    text_file, above, encoding
):
    rows = [row.replace("road", "Ñuble\0") for row in ROWS]
    path = str(text_file(*above, "name,c,WKT", *rows, encoding=encoding))
    Path(path).with_suffix(".prj").write_text(layer(THREE_WAYS).crs().toWkt())
    result = routes(path)
    assert result.front == close_to(THREE_WAYS_FRONT)
    assert ("cp1252" in result.warnings) == bool(result.warnings) == (encoding == "cp1252")
    assert "would overwrite INPUT" in refusal(routes, path, OUTPUT=path)


def test_an_empty_row_of_points_needs_no_weight(text_file):
    points = str(text_file("x,y,w", "400,0,2.5", ",,"))
    result = run("costfromfeatures", INPUT=layer(THREE_WAYS[:1]), FEATURES=points, WEIGHT="w")
    assert result.column("cost") == [2.5]


def test_ids_from_excel_keep_their_letters_and_a_layer_that_has_lost_them_is_warned_of(text_file):
    path = str(text_file("id;stop_lon;stop_lat", "Öhringen;0,0;0", encoding="cp1252"))
    given = {"INPUT": layer(THREE_WAYS[:1]), "START_ID_FIELD": "id", "FIRST_BUDGET": 5}
    assert run("reach", **given, START_POINTS=path).column("start_id") == ["Öhringen"]
    loaded = QgsVectorLayer(path, "stops")
    loaded.setProviderEncoding("UTF-8")
    assert "has lost letters" in run("reach", **given, START_POINTS=loaded).warnings


@pytest.mark.parametrize(
    "lines",
    [["x,y", "0.001,0"], ["id,geometry", "a,POINT(0.001 0)"], ["geom", "SRID=4326;POINT(0.001 0)"]],
)
def test_the_crs_of_points_is_that_of_their_prj_file_or_their_wkt(text_file, lines):
    path = text_file(*lines)
    if "SRID" not in lines[1]:
        path.with_suffix(".prj").write_text(layer(THREE_WAYS, "EPSG:4326").crs().toWkt())
    points = {"START_POINTS": str(path), "END_POINTS": layer(["POINT(800 0)"])}
    result = run("paretoroutesbetweenlayers", INPUT=layer(THREE_WAYS[:1]), **points)
    assert result.column("length_m") == close_to([688.7])


def test_the_path_of_a_loaded_layer_means_that_layer_with_its_crs(text_file, project):
    path = str(text_file("name,c,WKT", *ROWS))
    loaded = project.addMapLayer(QgsVectorLayer(path, "roads"))
    loaded.setCrs(layer(THREE_WAYS).crs())
    assert routes(path).warnings == ""
