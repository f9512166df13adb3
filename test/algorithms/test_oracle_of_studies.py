"""Reach, nearest ends, summaries and the use of roads, on random scenes, against brute force."""

import math
import os
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsGeometry, QgsPointXY
from support.layers import layer, run
from support.oracle import asking, brute_force, options

SEEDS = range(int(os.environ.get("ORACLE_SCENES", 120)) // 3)


def points(places, **fields):
    rows = [
        (
            "POINT({} {})".format(*asking.placed(xy)),
            {name: values[n] for name, values in fields.items()},
        )
        for n, xy in enumerate(places)
    ]
    return layer(rows, asking.CRS)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_place_is_within_reach_once_if_and_only_if_one_route_keeps_both_budgets(seed):
    print(scene := options.draw(seed))
    for name in ("EXTRA_COSTS", "MAX_DETOUR", "RESTRICTION", "SIMPLIFICATION"):
        scene.parameters.pop(name, None)
    places = list(
        brute_force.costs_of_places(scene, (0.137, 0.481, 0.519, 0.863), inward := seed % 2)
    )
    totals = np.array([total for *_, front in places for total in front] or [[1, 1]])
    budgets = (
        np.quantile(totals, [0.75, random.Random(seed).choice([0.3, 0.5])], axis=0).diagonal()
        * 1.013
    )
    given = {"FIRST_BUDGET": budgets[0], "SECOND_BUDGET": budgets[1], "OUTPUT_LOST": "memory:"}
    found = run(
        "reach",
        **asking.road_parameters(scene),
        START_POINTS=points([scene.start]),
        TRAVEL=inward,
        **given,
    )
    for row, xy, _ in places:
        place = QgsGeometry.fromPointXY(QgsPointXY(*asking.placed(xy)))
        # Roads that lie on each other are one street, which is reached if any of them is.
        # That holds on one level, and test_reach.py has the rest.
        twins = [each for each in places if math.dist(each[1], xy) < 1e-4]
        if len(twins) > 1 and "levels" in scene.options:
            continue
        front = [total for *_, totals in twins for total in totals]
        of_twins = f"source_fid IN ({','.join(str(each[0] + 1) for each in twins)})"
        counts = [
            sum(
                line.geometry().distance(place) < 1e-4 for line in found[name].getFeatures(of_twins)
            )
            for name in ("OUTPUT", "OUTPUT_LOST")
        ]
        within, near = (
            any((total <= budgets)[:costs].all() for total in np.array(front)) for costs in (2, 1)
        )
        assert counts == [within, near and not within], (row, xy, front)
    assert (np.array(found.rows("cost1", "cost2")).reshape(-1, 2) <= budgets * (1 + 1e-8)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_each_start_goes_to_its_nearest_end_and_is_summed_up_by_its_front(seed):
    print(scene := options.draw(seed))
    corners = sorted({xy for road in scene.roads for xy in road.xy})
    starts, ends = [scene.start, corners[0]], [scene.end, *corners[-2:]]
    found = run(
        "paretoroutesbetweenlayers",
        **asking.road_parameters(scene),
        START_POINTS=points(starts, w=[2, 5]),
        END_POINTS=points(ends),
        PAIRING=2,
        WEIGHT_FIELD="w",
        **dict.fromkeys(("OUTPUT_SUMMARY", "OUTPUT_USE", "OUTPUT_SEGMENTS"), "memory:"),
    )
    names, trips = asking.cost_fields(scene), Counter()
    for row in found["OUTPUT_SUMMARY"].getFeatures("start_id IS NOT NULL"):
        fronts = [
            brute_force.front(replace(scene, start=starts[row["start_id"] - 1], end=end))[0]
            for end in ends
        ]
        assert bool(row["reason"]) == (not any(fronts))
        if row["reason"]:
            continue
        front = np.array(fronts[row["end_id"] - 1])
        shortest, balanced, cheapest = (
            np.array([row[f"{role}_{name}"] for name in names])
            for role in ("shortest", "balanced", "cheapest")
        )
        assert shortest[0] == approx(min(each[0][0] for each in fronts if each), abs=1e-5)
        assert cheapest[1] == approx(front[:, 1].min(), abs=1e-5)
        assert np.abs(front - balanced).max(axis=1).min() < 1e-5
        pair = f"start_id = {row['start_id']}"
        routes = {route["role"]: route["route_id"] for route in found["OUTPUT"].getFeatures(pair)}
        (recommended,) = found["OUTPUT"].getFeatures(f"{pair} AND recommended")
        assert [row[f"recommended_{name}"] for name in names] == [recommended[n] for n in names]
        routes["recommended"] = recommended["route_id"]
        for role in ("shortest", "balanced", "cheapest", "recommended"):
            parts = found["OUTPUT_SEGMENTS"].getFeatures(
                f"{pair} AND route_id = {routes.get(role, 1)} AND direction != 'link'"
            )
            trips.update(
                dict.fromkeys(
                    {(part["source_fid"], f"{role}_{part['direction']}") for part in parts},
                    row["weight"],
                )
            )
    fields = [name for name in found["OUTPUT_USE"].fields().names() if name.endswith("ward")]
    used = {
        (road["source_fid"], name): road[name]
        for road in found["OUTPUT_USE"].getFeatures()
        for name in fields
    }
    assert {key: value for key, value in used.items() if value} == trips
