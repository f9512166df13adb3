"""The core alone on the New York graph of the 9th DIMACS Implementation Challenge.

The queries and front sizes in new-york-front-sizes.csv are those of Ahmadi, Tack, Harabor and
Kilby, "Bi-objective Search with Bi-directional A*" (2021).
"""

from pathlib import Path

import numpy as np

from ..npaco.api import Graph, Settings, Solver, pareto_front
from ..npaco.graph.metrics import compare
from ..npaco.progress import NO_FEEDBACK
from ..npaco.stages.hierarchy import hierarchy_for
from .datasets import Inputs
from .host import require, table, timed


def read_graph(folder: Path) -> Graph:
    """Of repeated arcs, the first is kept, as the published sizes assume."""
    distance, time = (
        np.loadtxt(folder / f"USA-road-{kind}.NY.gr.gz", int, ("c", "p"), usecols=(1, 2, 3))
        for kind in "dt"
    )
    first = np.unique(distance[:, :2], axis=0, return_index=True)[1]
    costs = np.column_stack([distance[first, 2], time[first, 2]])
    return Graph.from_arcs(distance[first, 0], distance[first, 1], costs)


def published_queries(inputs: Inputs) -> None:
    if inputs.dimacs is None:
        print("Skipped: give --dimacs.")
        return
    graph, measured = read_graph(inputs.dimacs), []
    lengths = graph.costs[:, 0].copy()
    exactly = Settings(solver=Solver.EXACT)
    preparing = timed(hierarchy_for, graph, exactly, NO_FEEDBACK)[1]
    published = Path(__file__).with_name("new-york-front-sizes.csv")
    for start, end, size in np.loadtxt(published, int, delimiter=",", skiprows=1).tolist():
        dijkstra = timed(graph.distances, lengths, start)[1]
        exact, exact_time = timed(pareto_front, graph, start, end, exactly)
        require(exact.complete and len(exact.paths) == size, f"the front from {start} to {end}")
        colony, colony_time = timed(pareto_front, graph, start, end)
        metrics = compare(colony.costs, exact.costs)
        measured.append([dijkstra, exact_time, colony_time, metrics.hypervolume, metrics.recall])
    mean, most = np.mean(measured, axis=0), np.max(measured, axis=0)
    print(f"All {len(measured)} front sizes equal the published ones. Dijkstra: {mean[0]:.3f} s.")
    print(f"Contracting the graph, once: {preparing:.2f} s, or {preparing / mean[0]:.1f} runs.")
    rows = [
        [name, f"{mean[n] / mean[0]:.1f}", f"{mean[n]:.2f}", f"{most[n]:.1f}", *quality]
        for n, name, quality in (
            (1, "Exact", ["1", "1"]),
            (2, "NPACO", [f"{mean[3]:.4f}", f"{mean[4]:.3f}"]),
        )
    ]
    table(
        ["Solver", "Mean, in Dijkstra runs", "Mean, s", "Slowest, s", "Hypervolume", "Recall"], rows
    )
