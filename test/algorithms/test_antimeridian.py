"""Two roads on the equator that meet at 180°, each 1,113 m long."""

import pytest
from pytest import approx
from support.layers import close_to, layer, refusal, routes, run, saved, trip

DEGREES = "EPSG:4326"
ROADS = ["LINESTRING(179.99 0, 180 0)", "LINESTRING(-180 0, -179.99 0)"]
ENDS = (179.99, 0), (-179.99, 0), DEGREES


def box(west, east):
    return f"(({west} -1, {east} -1, {east} 1, {west} 1, {west} -1))"


@pytest.fixture(params=[None, "EPSG:3857", "EPSG:3832"])
def roads(request, tmp_path):
    return saved(layer(ROADS, DEGREES), tmp_path / "roads.gpkg", request.param)


def test_the_route_and_the_search_area_are_drawn_the_short_way(roads):
    found = routes(roads, *ENDS, SECOND_COST="", OUTPUT_SEGMENTS="memory:")
    metres = 111_319.5 if found.layer().crs().isGeographic() else 1
    for output in ("OUTPUT", "OUTPUT_SEGMENTS"):
        drawn = sum(line.geometry().length() for line in found[output].getFeatures())
        assert drawn * metres == approx(2226.4, abs=0.1)
    for shape, width in ((0, 2231), (1, 4453)):
        found = run(
            "restrictarea",
            **trip(roads, *ENDS),
            RESTRICTION=shape,
            DETOUR_RATIO=2,
            OUTPUT_AREA="memory:",
        )
        assert found["OUTPUT_AREA"].extent().width() * metres == approx(width, rel=0.001)


@pytest.mark.parametrize(
    ("zone", "crs"),
    [
        (f"MULTIPOLYGON({box(179.995, 180)}, {box(-180, -179.998)})", DEGREES),
        (f"POLYGON{box(179.995, 180.002)}", DEGREES),
        (f"POLYGON{box(179.995, -179.998)}", DEGREES),
        (f"POLYGON{box(3339028.1, 3339807.4)}", "EPSG:3832"),
    ],
)
def test_a_zone_across_the_line_charges_and_blocks_both_sides(roads, zone, crs):
    found = run("costfromfeatures", INPUT=roads, FEATURES=layer([zone], crs))
    assert found.column("cost") == close_to([556.6, 222.6])
    barred = {"BARRIERS": layer([zone], crs), "SECOND_COST": ""}
    assert "barriers" in refusal(routes, roads, *ENDS, **barred)
    assert routes(roads, (-179.997, 0), *ENDS[1:], **barred).column("length_m") == close_to([779.2])


def test_a_zone_half_a_world_from_the_first_road_and_one_of_the_whole_world():
    lanes = layer(["LINESTRING(170 0, 171 0)", "LINESTRING(-30 0, 30 0)"], DEGREES)
    for zone, degrees in ((box(-20, 0), [0, 20]), (box(-180, 180), [1, 60])):
        found = run(
            "costfromfeatures", INPUT=lanes, FEATURES=layer([f"POLYGON{zone}"], DEGREES), WEIGHT="1"
        )
        assert found.column("cost") == close_to([111_319.5 * each for each in degrees])


def test_a_pair_with_no_route_is_drawn_the_short_way():
    points = {
        f"{side}_POINTS": layer([f"POINT({x} 0)"], DEGREES)
        for side, x in (("START", -179.99), ("END", 179.99))
    }
    found = run(
        "paretoroutesbetweenlayers",
        INPUT=layer(ROADS, DEGREES),
        **points,
        DEFAULT_DIRECTION=0,
        OUTPUT_NON_ROUTABLE="memory:",
    )
    assert found["OUTPUT_NON_ROUTABLE"].extent().width() == approx(0.02)
