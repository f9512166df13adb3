from decimal import Decimal

import numpy as np
import pytest
from qgis.core import NULL, QgsApplication, QgsPointXY, QgsProperty
from support.layers import THREE_WAYS, layer, refusal, routes, saved

ROADS = [(wkt, values | {"d": int(values["c"] != 5)}) for wkt, values in THREE_WAYS]


@pytest.mark.parametrize("empty", [NULL, None, QgsProperty(), QgsProperty.fromExpression("NULL")])
def test_null_is_empty_for_every_optional_parameter(empty):
    algorithm = QgsApplication.processingRegistry().algorithmById("npaco:paretoroutes")
    names = {p.name() for p in algorithm.parameterDefinitions()}
    needed = {"INPUT", "START_POINT", "END_POINT", "SECOND_COST", "SOLVER", "OUTPUT"}
    found = routes(ROADS, **dict.fromkeys(names - needed, empty))
    assert (found.column("cost2"), found.warnings) == ([9, 4, 1], "")


@pytest.mark.parametrize(
    ("parameters", "costs"),
    [
        ({"MAX_DETOUR": np.int64(30)}, [9, 4]),
        ({"MAX_DETOUR": np.float32(30)}, [9, 4]),
        ({"MAX_DETOUR": Decimal(30)}, [9, 4]),
        ({"MAX_DETOUR": QgsProperty.fromExpression("10 * 3")}, [9, 4]),
        ({"MAX_DETOUR": QgsProperty.fromValue(30)}, [9, 4]),
        ({"SIMPLIFICATION": np.uint8(1)}, [9]),
        ({"SIMPLIFICATION": True}, [9]),
        ({"SECOND_COST": np.str_("d")}, [1, 0]),
        ({"SECOND_COST": QgsProperty.fromField("d")}, [1, 0]),
        ({"SECOND_COST": QgsProperty.fromExpression('"d" * 2')}, [2, 0]),
        ({"SECOND_COST": QgsProperty.fromExpression("'d'")}, [1, 0]),
        (
            {"SECOND_COST": QgsProperty.fromExpression("round(2000 - $length, -2)")},
            [1200, 1000, 600, 300],
        ),
        ({"EXTRA_COSTS": np.array(["d"])}, [9, 4, 1, 5]),
        ({"EXTRA_COSTS": QgsProperty.fromField("d")}, [9, 4, 1, 5]),
        ({"START_POINT": np.array([800.0, 0])}, [0]),
        ({"START_POINT": QgsPointXY(800, 0)}, [0]),
    ],
)
def test_properties_and_numpys_values_are_used(parameters, costs):
    assert routes(ROADS, **parameters).column("cost2") == costs


@pytest.mark.parametrize(
    ("value", "is_on"),
    [(np.True_, True), ("yes", True), (1, True), ("No", False), ("false", False), ("", False)],
)
def test_a_flag_is_read_from_any_word_for_it(value, is_on):
    crossing = [
        *ROADS[:1],
        ("LINESTRING(400 -9, 400 90)", {"c": 0}),
        ("LINESTRING(400 90, 800 0)", {"c": 0}),
    ]
    assert routes(crossing, JOIN_CROSSINGS=value)["ROUTE_COUNT"] == 1 + is_on


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("MAX_DETOUR", QgsProperty.fromField("c"), "cannot differ from feature to feature"),
        ("MAX_DETOUR", QgsProperty.fromExpression("1 +"), "fails"),
        ("MAX_DETOUR", QgsProperty.fromExpression("to_real('x')"), "fails"),
        ("MAX_DETOUR", np.array([1, 2]), "one plain value"),
        ("MAX_DETOUR", float("nan"), "Set it to a number"),
        ("SOLVER", 1.5, "Set it to a number"),
        ("JOIN_CROSSINGS", "perhaps", "one plain value"),
    ],
)
def test_what_cannot_be_used_is_refused(name, value, words):
    message = refusal(routes, ROADS, **{name: value})
    assert name in message
    assert words in message


def test_paths_may_be_pathlibs(tmp_path):
    saved(layer(ROADS), tmp_path / "roads.gpkg")
    found = routes(
        tmp_path / "roads.gpkg", OUTPUT=tmp_path / "out.gpkg", OUTPUT_HTML=tmp_path / "a.html"
    )
    assert (found.column("cost2"), (tmp_path / "a.html").exists()) == ([9, 4, 1], True)


def test_the_dialog_opens_on_the_roads_not_on_their_routes(project, qgis_iface):
    def offered():
        algorithm = QgsApplication.processingRegistry().createAlgorithmById("npaco:paretoroutes")
        return algorithm.parameterDefinition("INPUT").defaultValueForGui()

    roads = project.addMapLayer(layer(ROADS))
    project.addMapLayer(layer(["POINT(0 0)"]))
    assert not offered()
    qgis_iface.setActiveLayer(project.addMapLayer(routes(roads)["OUTPUT"]))
    assert offered() == roads.id()
    others = project.addMapLayer(layer(ROADS))
    for active in (roads, others):
        qgis_iface.setActiveLayer(active)
        assert offered() == active.id()
