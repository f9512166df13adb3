"""Fronts too large to list, under a memory cap, and how soon a run can be cancelled."""

import resource
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from qgis.core import QgsProcessingFeedback, QgsVectorLayer

from ..npaco.api import Graph, Settings, Solver, pareto_front
from .datasets import Dataset, Inputs
from .host import in_new_process, megabytes, process, require, table, timed
from .layers import ROUTES, tool_runs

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


class _Polls(QgsProcessingFeedback):
    """Finds the longest time for which a run does not ask whether it is cancelled."""

    def __init__(self) -> None:
        super().__init__()
        self.longest, self._last = 0.0, time.perf_counter()

    def isCanceled(self) -> bool:
        now = time.perf_counter()
        self.longest, self._last = max(self.longest, now - self._last), now
        return False


def cancelling(inputs: Inputs) -> None:
    largest = max(inputs.datasets, key=lambda dataset: dataset.network.lines.road_count)
    table([f"On {largest.name}", "Longest wait, s"], _waits(largest))


def _another_number(dataset: Dataset) -> str:
    names = [f.name() for f in QgsVectorLayer(str(dataset.path)).fields().toList() if f.isNumeric()]
    return str([name for name in names if name != dataset.cost][-1])


def _waits(dataset: Dataset) -> Iterator[list[str]]:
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
        for name, (algorithm, parameters) in (runs | tool_runs(dataset, Path(folder))).items():
            process(algorithm, parameters, polls := _Polls())
            polls.isCanceled()
            yield [name, f"{polls.longest:.2f}"]
