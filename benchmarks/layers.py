"""From the layer on disk to the finished output, against QGIS's own shortest path."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..npaco.arrays import Floats
from ..npaco.graph.dominance import nondominated
from ..npaco.graph.metrics import compare
from ..npaco.graph.problem import Problem
from ..npaco.progress import NO_FEEDBACK
from ..npaco.roads.lines import Lines
from ..npaco.solvers.boa import boa_star
from ..npaco.solvers.heuristic import Heuristic
from .datasets import Dataset, Inputs
from .host import process, require, table, weigh
from .synthetic import surroundings

NATIVE = "native:shortestpathpointtopoint"
ROUTES = "npaco:paretoroutes"


def costs_of(routes: Any) -> Floats:
    names = [name for name in routes.fields().names() if name.startswith("cost")]
    return np.array([[route[name] for name in names] for route in routes.getFeatures()])


def native_seconds(dataset: Dataset) -> float:
    return float(np.median([process(NATIVE, query)[1] for query in dataset.queries(5)]))


def routes(inputs: Inputs) -> None:
    headings = ["Network", "Roads", "Native, s", "Exact", "NPACO", "NPACO's recall"]
    headings += ["NPACO's hypervolume", "Peak MB, exact", "Peak MB, NPACO"]
    table(headings, (_routes_row(dataset, inputs.queries) for dataset in inputs.datasets))


def _routes_row(dataset: Dataset, count: int) -> list[str]:
    seconds, quality, queries = [], [], dataset.queries(count)
    for query, trip in zip(queries, dataset.trips(count), strict=True):
        (native, _), (exact, _), (colony, _) = runs = [
            process(NATIVE, query),
            process(ROUTES, query | {"SOLVER": 1}),
            process(ROUTES, query),
        ]
        seconds.append([run[1] for run in runs])
        front = costs_of(exact["OUTPUT"])
        shape = shapely.from_wkb([next(native["OUTPUT"].getFeatures()).geometry().asWkb().data()])
        length = Lines.from_shapes(shape, dataset.network.lines.geodesy).road_length[0]
        # With no project, QGIS measures in the layer's units, so its route may be a little longer.
        require(0.9 * length <= front[0, 0] <= length * (1 + 1e-9), "the shortest length")
        expected = _plain_front(trip.problem)
        require(front.shape == expected.shape and np.allclose(front, expected), "the exact front")
        metrics = compare(costs_of(colony["OUTPUT"]), front)
        quality.append([metrics.recall, metrics.hypervolume])
    times, (recall, volume) = np.array(seconds), np.mean(quality, axis=0)
    slowest = queries[int(times[:, 2].argmax())]
    return [
        dataset.name,
        f"{dataset.network.lines.road_count:,}",
        f"{np.median(times[:, 0]):.2f}",
        *(f"{ratio:.2f}" for ratio in np.median(times[:, 1:] / times[:, :1], axis=0)),
        f"{recall:.3f}",
        f"{volume:.4f}",
        *(f"{weigh(ROUTES, slowest | {'SOLVER': solver})[0]:,.0f}" for solver in (1, 0)),
    ]


def _plain_front(problem: Problem) -> Floats:
    """BOA* on the whole network, with none of the stages."""
    problem = problem.trimmed()
    paths = boa_star(Heuristic.build(problem, np.inf, 2, NO_FEEDBACK), 10**9) or []
    costs = np.array([problem.cost_of(path) for path in paths])
    return np.asarray(costs[nondominated(costs)])


def tool_runs(dataset: Dataset, folder: Path) -> dict[str, tuple[str, dict[str, Any]]]:
    files, roads = surroundings(folder, dataset), {"INPUT": str(dataset.path)}
    return {
        "Check road network": (
            "npaco:checknetwork",
            dataset.parameters | {"OUTPUT_COMPONENTS": "memory:"},
        ),
        "Cost from 10,000 points": (
            "npaco:costfromfeatures",
            roads | {"FEATURES": files["points"]},
        ),
        "Cost from 200 zones": ("npaco:costfromfeatures", roads | {"FEATURES": files["zones"]}),
        "Cost from raster": ("npaco:costfromraster", roads | {"RASTER": files["hills"]}),
        "Climb from elevation": ("npaco:costfromelevation", roads | {"RASTER": files["hills"]}),
    }


def tools(inputs: Inputs) -> None:
    dataset = inputs.datasets[0]
    table([f"On {dataset.name}", "Native routes"], _tool_rows(dataset))


def _tool_rows(dataset: Dataset) -> Iterator[list[str]]:
    native, network = native_seconds(dataset), dataset.network
    with tempfile.TemporaryDirectory() as folder:
        for name, (algorithm, parameters) in tool_runs(dataset, Path(folder)).items():
            runs = [process(algorithm, parameters) for _ in range(3)]
            outputs = runs[0][0]
            if "COMPONENT_COUNT" in outputs:
                require(outputs["COMPONENT_COUNT"] == network.roads.component.max() + 1, name)
            else:
                costs = [road.attributes()[-1] for road in outputs["OUTPUT"].getFeatures()]
                require(len(costs) == network.lines.road_count and sum(costs) > 0, name)
            yield [name, f"{np.median([seconds for _, seconds in runs]) / native:.2f}"]
