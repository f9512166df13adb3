"""A synthetic region of two million rows, beside a tenth of it: what grows, and how fast."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.osm import mutable
from qgis.core import QgsVectorLayer

from ..npaco.progress import Feedback
from ..npaco.queries.trips.journey import route_through
from ..npaco.queries.trips.results import TripResult
from ..npaco.settings import Settings, Snapping, Solver
from . import host
from .datasets import Dataset, Inputs
from .host import Polls, in_new_process, megabytes, process, require, table, timed
from .layers import ROUTES
from .osm import IMPORT

_SIDES = 321, 1011
_BLOCK_IN_DEGREES = 1e-3
_BLOCKS_A_WAY = 10
_SHORT_TRIP_IN_BLOCKS = np.array([18, 14])
_SHORT_TRIPS = 9


def write_region(path: Path, side: int) -> Path:
    """A grid of about 110 m with a main road every ten blocks, and a banned turn where two meet."""
    rng = np.random.default_rng(0)
    node = np.arange(1, side**2 + 1).reshape(side, side)
    grid = np.stack(np.meshgrid(np.arange(side), np.arange(side)), axis=2)
    lonlat = (grid + rng.normal(0, 0.1, grid.shape)).reshape(-1, 2) * _BLOCK_IN_DEGREES
    way_at: dict[tuple[int, int], int] = {}
    with osmium.SimpleWriter(str(path)) as writer:
        for number, place in enumerate(lonlat.tolist(), 1):
            writer.add_node(mutable.Node(id=number, location=tuple(place)))
        for axis, streets in enumerate((node, node.T)):
            for row, street in enumerate(streets.tolist()):
                is_main = row % _BLOCKS_A_WAY == 0
                for first in range(0, side - 1, _BLOCKS_A_WAY):
                    way_at[axis, street[first]] = number = len(way_at) + 1
                    tags = {
                        "highway": "primary" if is_main else "residential",
                        "maxspeed": str(rng.choice([50, 60, 70] if is_main else [20, 30])),
                    }
                    nodes = street[first : first + _BLOCKS_A_WAY + 1]
                    writer.add_way(mutable.Way(id=number, nodes=nodes, tags=tags))
        for via in node[:-1:_BLOCKS_A_WAY, :-1:_BLOCKS_A_WAY].ravel().tolist():
            members = [
                ("w", way_at[0, via], "from"),
                ("n", via, "via"),
                ("w", way_at[1, via], "to"),
            ]
            tags = {"type": "restriction", "restriction": "no_right_turn"}
            writer.add_relation(mutable.Relation(id=via, members=members, tags=tags))
    return path


def region(inputs: Inputs) -> None:
    columns = []
    with tempfile.TemporaryDirectory() as folder:
        for side in _SIDES:
            extract = write_region(Path(folder, f"region{side}.osm.pbf"), side)
            layer = Path(folder, f"region{side}.gpkg")
            cells = {
                "Import": in_new_process(
                    _run, IMPORT, {"INPUT": str(extract), "OUTPUT": str(layer)}
                )
            }
            rows = QgsVectorLayer(str(layer)).featureCount()
            require(rows == 2 * side * (side - 1), "the rows")
            query = Dataset(layer, "minutes").query(*_short_trip(side, 0)) | {"SOLVER": 4}
            cells["A first trip of 2.5 km, from the file"] = in_new_process(_run, ROUTES, query)
            columns.append((rows, cells | in_new_process(_later_trips, layer, side)))
    headings = [f"{rows:,} rows: s; peak MB; longest wait to cancel, s" for rows, _ in columns]
    names = columns[0][1]
    table(["", *headings], ([name, *(cells[name] for _, cells in columns)] for name in names))


def _short_trip(side: int, seed: int) -> Any:
    start = np.random.default_rng(seed).uniform(0.2 * side, 0.7 * side, 2)
    return np.array([start, start + _SHORT_TRIP_IN_BLOCKS]) * _BLOCK_IN_DEGREES


def _cell(seconds: float, polls: Polls) -> str:
    polls.isCanceled()
    return f"{seconds:.3g}; {megabytes():,.0f}; {polls.longest:.2f}"


def _run(algorithm: str, parameters: dict[str, Any]) -> str:
    host.start()
    polls = Polls()
    return _cell(process(algorithm, parameters, polls)[1], polls)


def _later_trips(layer: Path, side: int) -> dict[str, str]:
    """Trips on a network that is kept, as in the panel or a script."""
    host.start()
    network = Dataset(layer, "minutes").network

    def router(polls: Polls) -> Callable[[Any], TripResult]:
        settings = Settings(solver=Solver.AUTOMATIC, time_limit=600)
        return lambda trip: route_through(
            network, list(trip), Snapping(), settings, Feedback(polls)
        )

    trips = [_short_trip(side, seed) for seed in range(3 + _SHORT_TRIPS)]
    # The first few build the indexes.
    for trip in trips[:3]:
        router(Polls())(trip)
    polls = Polls()
    runs = [timed(router(polls), trip) for trip in trips[3:]]
    require(all(result.complete for result, _ in runs), "a short trip's front")
    cells = {"Each later short trip": _cell(float(np.median([run[1] for run in runs])), polls)}
    polls = Polls()
    across, seconds = timed(
        router(polls), np.array([[0.05, 0.1], [0.95, 0.9]]) * side * _BLOCK_IN_DEGREES
    )
    proof = f"{len(across.routes):,} routes, within {across.within_pct:g} %"
    return cells | {"A trip across it": f"{_cell(seconds, polls)} ({proof})"}
