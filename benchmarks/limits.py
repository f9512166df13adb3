"""Fronts too large to list, under a memory cap, and how soon a run can be cancelled."""

import resource
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from qgis.core import QgsVectorLayer

from ..npaco.api import Graph, Settings, Solver, pareto_front
from .datasets import Dataset, Inputs
from .host import Polls, in_new_process, megabytes, process, require, table, timed
from .layers import ROUTES, tool_runs
from .osm import IMPORT
from .scaling import BATCH
from .synthetic import write_layer

_CHOICES = 40
_CAP_BYTES = 2 * 10**9


def doubling_chain(inputs: Inputs) -> None:
    cases = [(solver, 2) for solver in Solver] + [(Solver.NPACO, 3), (Solver.AUTOMATIC, 3)]
    table(
        ["Solver", "Costs", "Seconds", "Peak MB", "Routes", "Widest gap", "Proven"],
        (in_new_process(_chain_row, *case) for case in cases),
    )


def _chain_row(solver: Solver, objectives: int) -> list[object]:
    resource.setrlimit(resource.RLIMIT_AS, (_CAP_BYTES, _CAP_BYTES))
    tail = np.repeat(np.arange(_CHOICES), 2)
    costs = 1 + np.tile(np.eye(2), (_CHOICES, 1)) * 2.0 ** tail[:, None]
    costs = np.c_[costs, np.random.default_rng(0).random((len(tail), objectives - 2))]
    graph = Graph.from_arcs(tail, tail + 1, costs)
    front, seconds = timed(pareto_front, graph, 0, _CHOICES, Settings(solver=solver))
    require(
        (front.warnings or front.within_pct) and not front.complete, "no word of what is left out"
    )
    require((front.costs[:, :2].min(axis=0) == _CHOICES).all(), "an end is missing")
    gap = np.diff(front.costs[:, 0]).max() / 2**_CHOICES
    sizes = [f"{seconds:.1f}", f"{megabytes():.0f}", f"{len(front.paths):,}", f"{gap:.2%}"]
    return [solver.name, objectives, *sizes, f"{front.within_pct:g} %" if front.within_pct else ""]


def cancelling(inputs: Inputs) -> None:
    largest = max(inputs.datasets, key=lambda dataset: dataset.network.lines.road_count)
    table([f"On {largest.name}", "Longest wait, s"], _waits(largest, inputs.osm))


def _another_number(dataset: Dataset) -> str:
    names = [f.name() for f in QgsVectorLayer(str(dataset.path)).fields().toList() if f.isNumeric()]
    return str([name for name in names if name != dataset.cost][-1])


def _study_run(dataset: Dataset, folder: Path) -> tuple[str, dict[str, Any]]:
    """The homes are the junctions that are nearest to the school."""
    junctions = dataset.junctions(100_000)
    homes = junctions[np.argsort(np.abs(junctions - junctions[0]).sum(axis=1))[:10_000]]
    points = {
        name: write_layer(folder / f"{name}.gpkg", shapely.points(xy), 4326)
        for name, xy in (("START_POINTS", homes), ("END_POINTS", homes[:1]))
    }
    outputs = {"OUTPUT": None, "OUTPUT_SUMMARY": "memory:", "OUTPUT_USE": "memory:"}
    return BATCH, dataset.parameters | points | outputs


def _waits(dataset: Dataset, osm: Path | None) -> Iterator[list[str]]:
    pairs = dataset.pairs(10)
    query = dataset.queries(10)[np.abs(pairs[:, 0] - pairs[:, 1]).sum(axis=1).argmax()]
    with tempfile.TemporaryDirectory() as folder:
        extras = {"OUTPUT_HTML": str(Path(folder, "report.html")), "OUTPUT_SEGMENTS": "memory:"}
        unstaged = {"RESTRICTION": 4, "TIME_LIMIT": 10}
        runs = {
            "Exact, with report and segments": (ROUTES, query | extras | {"SOLVER": 1}),
            "Automatic, three costs": (
                ROUTES,
                query | {"SOLVER": 4, "EXTRA_COSTS": [_another_number(dataset)], "TIME_LIMIT": 20},
            ),
            "NPACO": (ROUTES, query),
            "NPACO with no restriction": (ROUTES, query | unstaged),
            "Exact in an ellipse": (ROUTES, query | {"SOLVER": 1, "RESTRICTION": 1}),
            "Exact, closing gaps and joining crossings": (
                ROUTES,
                query | {"SOLVER": 1, "TOLERANCE": 2, "JOIN_CROSSINGS": True},
            ),
            "Simplify network": ("npaco:simplifynetwork", query),
        }
        runs["A study of 10,000 homes and a school"] = _study_run(dataset, Path(folder))
        if osm is not None:
            layer = str(Path(folder, "imported.gpkg"))
            runs["Importing the extract"] = IMPORT, {"INPUT": str(osm), "MODE": 2, "OUTPUT": layer}
        for name, (algorithm, parameters) in (runs | tool_runs(dataset, Path(folder))).items():
            process(algorithm, parameters, polls := Polls())
            polls.isCanceled()
            yield [name, f"{polls.longest:.2f}"]
