"""The Python library: against NetworkX, and on several workers."""

import multiprocessing
import pickle
import tempfile
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any

import distributed
import geopandas
import networkx
import numpy as np
import shapely

from ..npaco import api
from .datasets import COQUIMBO, Inputs, dijkstra_seconds
from .host import in_new_process, megabytes, require, table, timed

_EXACT = api.Settings(solver=api.Solver.EXACT)


def against_networkx(inputs: Inputs) -> None:
    roads, ratios = geopandas.read_file(COQUIMBO.path), []
    for start, end in COQUIMBO.pairs(inputs.queries).tolist():
        theirs, their_time = timed(_by_networkx, roads, tuple(start), tuple(end))
        ours, our_time = timed(_by_npaco, roads, start, end)
        require(abs(ours - theirs) < 1e-6 * theirs, "the shortest length")
        ratios.append([our_time / their_time, their_time])
    ratio, seconds = np.median(ratios, axis=0)
    table(
        ["NetworkX, s", "A front, in NetworkX paths: median (worst)"],
        [[f"{seconds:.2f}", f"{ratio:.2f} ({max(ratios)[0]:.2f})"]],
    )


def _by_networkx(roads: Any, start: Any, end: Any) -> float:
    graph = networkx.MultiDiGraph()
    ends = (
        map(tuple, shapely.get_coordinates(shapely.get_point(roads.geometry.array, n)).tolist())
        for n in (0, -1)
    )
    for tail, head, length, risk, one_way in zip(
        *ends, roads.length_dm, roads.risk, roads.oneway, strict=True
    ):
        graph.add_edge(tail, head, length=length, risk=risk)
        if one_way == "no":
            graph.add_edge(head, tail, length=length, risk=risk)
    return float(networkx.bidirectional_dijkstra(graph, start, end, "length")[0])


def _by_npaco(roads: Any, start: Any, end: Any) -> float:
    network = api.read_roads(roads, "risk", first_cost="length_dm", direction_field="oneway")
    return float(api.pareto_routes(network, start, end, _EXACT).front[0, 0])


def workers(inputs: Inputs) -> None:
    starts = COQUIMBO.junctions(10_000, 1)
    ends = COQUIMBO.junctions(100, 2)
    rows = []
    for end_count, worker_count in ((10, 1), (10, 2), (100, 2)):
        seconds, peak = in_new_process(_study, worker_count, starts, ends[:end_count])
        pairs = len(starts) * end_count
        in_units = seconds / pairs / dijkstra_seconds(COQUIMBO.network)
        rows.append(
            [f"{pairs:,}", worker_count, f"{seconds:.0f}", f"{in_units:.3f}", f"{peak:.0f}"]
        )
    table(["Pairs on Dask", "Workers", "Seconds", "D a pair", "The client's peak MB"], rows)
    whole = geopandas.read_file(COQUIMBO.path)
    table(
        ["Roads", "Bytes for a task"],
        ([f"{size:,}", _task_bytes(whole[:size])] for size in (2000, len(whole))),
    )


def _study(count: int, starts: Any, ends: Any) -> tuple[float, float]:
    network = api.read_roads(COQUIMBO.path, COQUIMBO.cost, direction_field="oneway")
    dask: Any = distributed
    cluster = dask.LocalCluster(n_workers=count, threads_per_worker=1, dashboard_address=None)
    with cluster, dask.Client(cluster) as client, tempfile.TemporaryDirectory() as folder:
        seconds = timed(lambda: api.write_study(network, starts, ends, folder, executor=client))[1]
        peak, summary = megabytes(), geopandas.pd.read_parquet(f"{folder}/summary")
    require(summary.complete.sum() == len(starts) * len(ends), "a pair failed")
    return seconds, peak


def _task_bytes(roads: Any) -> int:
    class Weighing(ProcessPoolExecutor):
        def submit(self, *task: Any) -> "Future[Any]":  # type: ignore[override]
            sizes.append(len(pickle.dumps(task)))
            return super().submit(*task)

    sizes: list[int] = []
    points = shapely.get_point(roads.geometry.array[:2], 0)
    with Weighing(1, multiprocessing.get_context("spawn")) as pool:
        list(
            api.route_pairs(
                api.read_roads(roads, direction_field="oneway"), points, points, executor=pool
            )
        )
    return max(sizes)
