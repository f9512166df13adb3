import pytest

from npaco.npaco.errors import InputError
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.values.csv_files import CsvFile
from npaco.npaco.values.geometry_fields import coordinate_of, geometry_fields, split_wkt

TABLE = [["id", "name", "lon", "lat"], ["007", "Süd; Ost", "8.5", "49"], ["2", "Shape", "9", "48"]]


def read(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "table.csv").write_bytes(text.encode(encoding))
    warnings = []
    return list(CsvFile.of(path).rows(NO_FEEDBACK.collecting(warnings))), " ".join(warnings)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", ", "])
@pytest.mark.parametrize("above", ["", "sep=;\r\n", "Schools, by path\r\n;;;\r\n\r\n"])
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, encoding, separator, above):
    lines = [separator.join(f'"{cell}"' for cell in row) for row in TABLE]
    lines.insert(2, separator * 3)
    rows, said = read(tmp_path, above + "\r\n".join(lines), encoding)
    assert (rows, "encoding cp1252" in said) == (TABLE, encoding == "cp1252")


def test_commas_in_a_header_do_not_hide_its_semicolons(tmp_path):
    rows, _ = read(tmp_path, "name, first, last, title;x;y\nA;1,5;2\n")
    assert rows[1] == ["A", "1,5", "2"]


def test_a_line_of_many_vertices_and_a_short_row_are_read(tmp_path):
    wkt = "LINESTRING(" + ", ".join(["1000000 1000000"] * 20_000) + ")"
    assert read(tmp_path, f'wkt,cost\n"{wkt}"\n')[0][1] == [wkt, ""]


def test_a_fault_is_named_with_its_line_in_the_file(tmp_path):
    assert "The first is on line 4." in read(tmp_path, "Title\nx,y\n1,2\n1,5,2\n")[1]
    with pytest.raises(InputError, match="line 3 opens a quote"):
        read(tmp_path, 'x,y,name\n1,2,a\n1,2,"b\n3,4,c\n')
    with pytest.raises(InputError, match="line 2 opens a quote"):
        read(tmp_path, 'name,x,y\n"a,1,2\nb,1,2\n"c",3,4\n')
    with pytest.raises(InputError, match=r"table\.csv is empty"):
        read(tmp_path, "\n")


def test_neither_a_title_nor_a_row_of_data_is_taken_for_the_header(tmp_path):
    rows, _ = read(tmp_path, "Shape,\nx,y,via,2020,X\n1,2,path,none,none\n3,4,path,5,6\n")
    assert (rows[0], len(rows)) == (["x", "y", "via", "2020", "X_5"], 3)


def test_a_field_named_like_wkt_that_holds_none_leaves_the_coordinates_to_be_read():
    names = ["Shape", "POINT_X", "POINT_Y"]
    assert geometry_fields(names, lambda name: ["Point"]).names == names[1:]
    assert geometry_fields(names, lambda name: [None, "Point Z (1 2 3)"]).names == names[:1]


@pytest.mark.parametrize("cell", ["476000.5", "476000,5", "476.000,50", "476,000.5", "476 000,5"])
def test_a_coordinate_is_read_in_any_notation(cell):
    assert coordinate_of(cell) == 476_000.5


@pytest.mark.parametrize(
    ("names", "found", "are_degrees"),
    [
        ("stop_id,stop_lat,stop_lon", "stop_lon,stop_lat", True),
        ("decimalLatitude,decimalLongitude", "decimalLongitude,decimalLatitude", True),
        ("Latitude (WGS84),Longitude (WGS84)", "Longitude (WGS84),Latitude (WGS84)", True),
        ("Breitengrad,Längengrad", "Längengrad,Breitengrad", True),
        ("X (Longitude),Y (Latitude)", "X (Longitude),Y (Latitude)", True),
        ("POINT_X,POINT_Y", "POINT_X,POINT_Y", False),
        ("xcoord,ycoord", "xcoord,ycoord", False),
        ("X,Y,old_lon,old_lat", "X,Y", False),
        ("X,Y,lng,lat", "lng,lat", True),
        ("x,y,the_geom", "the_geom", False),
        ("id,line_wkt", "line_wkt", False),
    ],
)
def test_the_fields_of_the_geometry_are_known_by_their_usual_names(names, found, are_degrees):
    assert geometry_fields(names.split(",")) == (found.split(","), are_degrees)


@pytest.mark.parametrize(
    "names", ["from_lon,from_lat,to_lon,to_lat", "long_name,latest", "x,tax_y"]
)
def test_no_geometry_is_guessed_where_it_is_in_doubt(names):
    assert geometry_fields(names.split(",")) is None


def test_wkt_may_name_its_crs_and_have_spaces_that_do_not_break():
    assert split_wkt("SRID=25832;POINT(1\u00a02)") == ("POINT(1 2)", "EPSG:25832")
    assert split_wkt("SRID=0;POINT(1 2)") == ("POINT(1 2)", None)
