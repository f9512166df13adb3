"""Studies whose pairs share searches, and short trips on a large network."""

import json
import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import shapely

from ..npaco import api
from ..npaco.arrays import Floats
from .datasets import COQUIMBO, Dataset, Inputs, dijkstra_seconds
from .host import require, table, timed
from .scaling import BATCH
from .synthetic import write_layer

_PROVEN = api.Settings(solver=api.Solver.AUTOMATIC)
_PAIRS_CHECKED = 40
_SHORT_TRIPS = 15
# A part of a network has this share of its roads.
_PART = 1 / 25


def studies(inputs: Inputs) -> None:
    """Each study is timed from its network to its summary and its use of roads."""
    network = api.read_roads(COQUIMBO.path, COQUIMBO.cost, direction_field="oneway")
    homes = _places_on(network, 10_000, seed=1)
    schools = COQUIMBO.junctions(5, seed=2)
    unit = dijkstra_seconds(network)
    rows = [
        _study_row("Coquimbo, 10,000 homes to 5 schools", network, homes, schools, unit),
        _study_row("The same, from the schools", network, schools, homes, unit),
    ]
    for mode, cost in (("bicycle", "stress_m"), ("car", "minutes")) if inputs.osm else ():
        town = api.read_osm(str(inputs.osm), mode, cost)
        name = f"The extract by {mode}, 2,000 homes to the nearest of 20 schools"
        points = _places_on(town, 2000, seed=1), _places_on(town, 20, seed=2)
        rows.append(_study_row(name, town, *points, dijkstra_seconds(town), pairs="nearest"))
    table(["Study", "Seconds", "D a pair", "Times as quick as single trips"], rows)

    def by_library() -> None:
        roads = api.read_roads(COQUIMBO.path, COQUIMBO.cost, direction_field="oneway")
        api.study(roads, homes, schools, _PROVEN, tables=["summary", "use"])

    library = timed(by_library)[1]
    seconds, peak = _through_qgis_process(homes, schools)
    table(
        ["The first study, from its files", "Seconds", "Times the library's", "Peak MB"],
        [["qgis_process", f"{seconds:.1f}", f"{seconds / library:.2f}", f"{peak:,.0f}"]],
    )


def _places_on(network: api.Network, count: int, seed: int) -> Floats:
    """Synthetic points some 20 m from random vertices. A few are on roads that are cut off."""
    rng = np.random.default_rng(seed)
    xy = network.lines.xy
    return np.asarray(xy[rng.integers(len(xy), size=count)] + rng.normal(0, 2e-4, (count, 2)))


def _study_row(
    name: str, network: api.Network, starts: Floats, ends: Floats, unit: float, **options: Any
) -> list[str]:
    tables = ["summary", "use"]
    found, seconds = timed(
        lambda: api.study(network, starts, ends, _PROVEN, tables=tables, **options)
    )
    summary = found.summary
    alone = []
    for _, pair in (
        summary[summary.front_size > 0].sample(_PAIRS_CHECKED, random_state=1).iterrows()
    ):
        trip = starts[pair.start_id], ends[pair.end_id]
        result, taken = timed(api.pareto_routes, network, *trip, _PROVEN)
        alone.append(taken)
        costs = [pair.recommended_cost1, pair.recommended_cost2]
        is_same = pair.front_size == len(result.front) and pair.complete
        require(is_same and np.allclose(costs, result.recommended.costs), "a pair's front")
    each = seconds / len(summary)
    return [name, f"{seconds:.1f}", f"{each / unit:.2f}", f"{np.mean(alone) / each:.0f}"]


def _through_qgis_process(starts: Floats, ends: Floats) -> tuple[float, float]:
    """The seconds and the peak megabytes of the whole program, which writes two GeoPackages."""
    program = Path(str(shutil.which("qgis_process")))
    # As `run_qgis_process` of scripts/environment.sh, which would add a second start to the time.
    program = next(each for each in (program.with_suffix(".bin"), program) if each.exists())
    environment = os.environ | {
        "QGIS_PLUGINPATH": str(Path(__file__).parents[2]),
        "PYTHONPATH": sysconfig.get_path("purelib"),
        "PATH": f"{program.parent}{os.pathsep}{os.environ['PATH']}",
    }
    subprocess.run(
        [program, "plugins", "enable", "npaco"], env=environment, capture_output=True, check=False
    )
    with tempfile.TemporaryDirectory() as folder:
        given = COQUIMBO.parameters | {"SOLVER": 4}
        del given["EXTRA_COSTS"]
        for name, xy in (("START_POINTS", starts), ("END_POINTS", ends)):
            given[name] = write_layer(Path(folder, f"{name}.gpkg"), shapely.points(xy), 4326)
        for name in ("OUTPUT_SUMMARY", "OUTPUT_USE"):
            given[name] = str(Path(folder, f"{name}.gpkg"))
        arguments = [f"{name}={value}" for name, value in given.items()]
        command = [str(program), "--json", "run", BATCH, "--", *arguments]

        def run() -> Any:
            with Path(folder, "answer.json").open("w") as answer:
                child = subprocess.Popen(
                    command, env=environment, stdout=answer, stderr=subprocess.DEVNULL
                )
                return os.wait4(child.pid, 0)[2]

        usage, seconds = timed(run)
        results = json.loads(Path(folder, "answer.json").read_text())["results"]
    require(results["COMPLETE"], "the study through qgis_process")
    return seconds, usage.ru_maxrss / 1024


def short_trips(inputs: Inputs) -> None:
    largest = max(inputs.datasets, key=lambda dataset: dataset.path.stat().st_size)
    headings = ["On a twenty-fifth, ms", "On the whole, ms", "Ratio", "On the whole, D"]
    table([f"Trips of 2.5 km in {largest.name}", *headings], _short_trip_rows(largest))


def _short_trip_rows(dataset: Dataset) -> list[list[str]]:
    whole = geopandas.read_file(dataset.path)
    rng = np.random.default_rng(0)
    whole["mostly_zero"] = whole[dataset.cost] * (rng.random(len(whole)) < 0.1)
    xy = shapely.get_coordinates(shapely.get_point(whole.geometry.array, 0))
    # The middle of the densest square of a coarse grid, so that the trips are in a town.
    counts, *edges = np.histogram2d(xy[:, 0], xy[:, 1], 10)
    densest = np.unravel_index(counts.argmax(), counts.shape)
    centre = np.array([axis[at : at + 2].mean() for axis, at in zip(edges, densest, strict=True)])
    distance = np.abs(xy - centre).max(axis=1)
    part = whole[distance <= np.quantile(distance, _PART)]
    starts = centre + rng.uniform(-0.008, 0.008, (_SHORT_TRIPS, 2))
    ends = starts + rng.choice([-1, 1], starts.shape) * [0.02, 0.016]
    unit = dijkstra_seconds(dataset.network)
    rows = []
    for name, cost in ((dataset.cost, dataset.cost), ("Zero on nine roads of ten", "mostly_zero")):
        (on_part, part_fronts), (on_whole, fronts) = (
            _median_and_fronts(api.read_roads(frame, cost), starts, ends) for frame in (part, whole)
        )
        require(all(map(np.allclose, part_fronts, fronts)), "a short trip's front")
        times = [f"{1000 * seconds:.0f}" for seconds in (on_part, on_whole)]
        rows.append([name, *times, f"{on_whole / on_part:.1f}", f"{on_whole / unit:.2f}"])
    return rows


def _median_and_fronts(
    network: api.Network, starts: Floats, ends: Floats
) -> tuple[float, list[Floats]]:
    trips = zip(starts, ends, strict=True)
    runs = [timed(api.pareto_routes, network, *trip, _PROVEN) for trip in trips]
    return float(np.median([seconds for _, seconds in runs])), [result.front for result, _ in runs]
