"""The search near a trip and the search to all, on random scenes, against brute force."""

import os
from collections import Counter
from dataclasses import replace

import pytest
from pytest import approx
from support.oracle import asking, brute_force, options
from support.oracle.comparing import assert_same_front

SEEDS = range(int(os.environ.get("ORACLE_SCENES", 120)) // 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_front_in_a_window_is_that_of_brute_force(seed, small_windows):
    print(scene := (options.draw_with_stops if seed % 3 == 2 else options.draw)(seed))
    scene.parameters.pop("RESTRICTION", None)
    assert_same_front(asking.directly(scene), brute_force.front(scene)[0], 1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_pair_of_a_shared_search_has_the_front_of_brute_force(seed, request):
    print(scene := options.draw(seed))
    scene.parameters.pop("EXTRA_COSTS", None)
    if seed % 4 > 1:
        request.getfixturevalue("small_windows")
    inward = seed % 2 == 1
    others, found = asking.in_a_shared_search(scene, inward)
    side = "start" if inward else "end"
    for number, other in enumerate(others[:5], 1):
        rows = found.rows(f"{side}_id", "cost1", "cost2")
        expected = brute_force.front(replace(scene, **{side: other}))[0]
        assert_same_front([row[1:] for row in rows if row[0] == number], expected, 1e-5)
    assert_segments_add_up_to_routes_and_use(found)


def assert_segments_add_up_to_routes_and_use(found):
    segments = {}
    for part in found["OUTPUT_SEGMENTS"].getFeatures():
        segments.setdefault((part["start_id"], part["end_id"], part["route_id"]), []).append(part)
    trips = Counter()
    for route in found["OUTPUT"].getFeatures():
        parts = segments.get((route["start_id"], route["end_id"], route["route_id"]), [])
        for name in ("cost1", "cost2", "length_m"):
            assert sum(part[name] for part in parts) == approx(route[name])
        if parts:
            assert route.geometry().length() == approx(route["length_m"], abs=1e-5)
        ways = {(part["source_fid"], part["direction"]) for part in parts}
        picks = ["recommended"] if route["recommended"] else []
        picks += ["shortest"] if route["route_id"] == 1 else []
        trips.update(
            (road, f"{pick}_{way}") for road, way in ways if way != "link" for pick in picks
        )
    used = {
        (road["source_fid"], name): road[name]
        for road in found["OUTPUT_USE"].getFeatures()
        for pick in ("shortest", "recommended")
        for name in (f"{pick}_forward", f"{pick}_backward")
    }
    assert {key: value for key, value in used.items() if value} == trips
