"""How time and memory grow with the pairs of a batch, and with the roads."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from qgis.core import QgsVectorLayer

from .datasets import COQUIMBO, Dataset, Inputs
from .host import process, require, table, weigh
from .layers import ROUTES, costs_of, native_seconds
from .synthetic import city, write_layer

BATCH = "npaco:paretoroutesbetweenlayers"


def batch(inputs: Inputs) -> None:
    dataset, rows = Dataset(COQUIMBO.path, "time_ds"), []
    native = native_seconds(dataset)
    with tempfile.TemporaryDirectory() as folder:
        for count in (20, 200):
            points = {"START": dataset.junctions(count, 1), "END": dataset.junctions(20, 2)}
            parameters: dict[str, Any] = dataset.parameters | {
                f"{side}_POINTS": write_layer(
                    Path(folder, f"{side}{count}.gpkg"), shapely.points(xy), 4326
                )
                for side, xy in points.items()
            }
            parameters["OUTPUT"] = str(Path(folder, f"routes{count}.gpkg"))
            peak = weigh(BATCH, parameters)[0]
            outputs, seconds = process(BATCH, parameters)
            require(outputs["COMPLETE"] and not outputs["FAILED_COUNT"], "a pair failed")
            written = QgsVectorLayer(outputs["OUTPUT"])
            for row in range(20):
                written.setSubsetString(f"start_id = {row + 1} AND end_id = {row + 1}")
                pair = {f"{side}_POINT": "{},{}".format(*xy[row]) for side, xy in points.items()}
                alone = process(ROUTES, dataset.parameters | pair | {"SOLVER": 1})[0]["OUTPUT"]
                require(np.allclose(costs_of(written), costs_of(alone)), "a pair's front")
            routes = f"{outputs['ROUTE_COUNT']:,}"
            rows.append([f"{count} × 20", routes, f"{seconds / native:.1f}", f"{peak:.0f}"])
    table(["Pairs on Coquimbo", "Routes written", "Native routes", "Peak MB"], rows)


def stops(inputs: Inputs) -> None:
    native, points = native_seconds(COQUIMBO), COQUIMBO.junctions(12, 3)
    given = COQUIMBO.parameters | {"SOLVER": 4, "MAX_ROUTES": 3}
    given |= {"START_POINT": "{},{}".format(*points[0]), "END_POINT": "{},{}".format(*points[-1])}
    with tempfile.TemporaryDirectory() as folder:
        given["VIA_POINTS"] = write_layer(
            Path(folder, "stops.gpkg"), shapely.points(points[1:-1]), 4326
        )
        runs = [process(ROUTES, given | {"EXTRA_COSTS": extra}) for extra in ([], ["fare"])]
    require(runs[0][0]["COMPLETE"], "the front through ten stops")
    rows = [
        [n, f"{seconds / native:.1f}", f"{found['WITHIN_PCT']:.1f} %"]
        for n, (found, seconds) in enumerate(runs, 2)
    ]
    table(["Costs, with ten stops", "Native routes", "Proven"], rows)


def growth(inputs: Inputs) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        cities = [city(Path(folder, f"city{size}.gpkg"), size) for size in (30_000, 300_000)]
        for name, solver in (("Exact", 1), ("NPACO", 0)):
            small, large = (_cost(dataset, solver, inputs.queries) for dataset in cities)
            steps = zip(small, large, (2, 0, 0), strict=True)
            rows.append([name, *(f"{a:.{d}f} → {b:.{d}f} (× {b / a:.1f})" for a, b, d in steps)])
    table(["30,000 → 300,000 roads", "Seconds", "MB added", "Routes"], rows)


def _cost(dataset: Dataset, solver: int, count: int) -> list[float]:
    queries = [query | {"SOLVER": solver} for query in dataset.queries(count)]
    runs = [process(ROUTES, query) for query in queries]
    for (outputs, _), trip in zip(runs, dataset.trips(count), strict=True):
        ends = [trip.problem.tree_to_end(axis).distance[trip.problem.start] for axis in np.eye(2)]
        require(np.allclose(costs_of(outputs["OUTPUT"]).min(axis=0), ends), "the front's ends")
    seconds = [run[1] for run in runs]
    typical = queries[np.argsort(seconds)[count // 2]]
    routes = np.median([outputs["ROUTE_COUNT"] for outputs, _ in runs])
    return [float(np.median(seconds)), weigh(ROUTES, typical)[1], float(routes)]
