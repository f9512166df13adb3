"""The paper's Tables 2, 3 and 5, with the share of the exact front that each area loses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from npaco.npaco.routing.leg_graph import LegGraph

from ..npaco.arrays import Floats
from ..npaco.graph.metrics import recall
from ..npaco.progress import NO_FEEDBACK, Feedback, WarningCollector
from ..npaco.queries.trips.reduction import reduce_network
from ..npaco.queries.trips.routes import route_leg, within_area
from ..npaco.settings import Restriction, Settings, Simplification, Solver
from ..npaco.solvers.colony.engine import Colony
from ..npaco.solvers.colony.rules import EAWS
from ..npaco.solvers.solve import shrink
from ..npaco.solvers.timing import Stopwatch
from ..npaco.stages.detour import calibrated_ratio
from .datasets import Dataset, Inputs
from .host import require, table, timed

_CONFIDENCES = (0.95, 0.8, 0.5)
_ANTS = 100


def search_areas(inputs: Inputs) -> None:
    for dataset in inputs.datasets:
        trips, network = dataset.trips(3 * inputs.queries), dataset.network
        ratios = [
            f"{calibrated_ratio(network, level, 1, NO_FEEDBACK):.2f}" for level in _CONFIDENCES
        ]
        kept = [reduce_network(trip, Settings(), NO_FEEDBACK).roads.mean() for trip in trips]
        print(
            f"\n{dataset.name}: {network.roads.graph.node_count:,} nodes, {len(trips)} trips. "
            f"Detour ratios {', '.join(ratios)}. Lossless stages keep {np.mean(kept):.1%} of the "
            "roads."
        )
        headings = [dataset.name, "Confidence", "Nodes", "ms", "Simplified", "ms an ant"]
        table([*headings, "Front lost", "Lost, simplified", "Widened"], _rows(dataset, trips))


def _rows(dataset: Dataset, trips: list[LegGraph]) -> Iterator[list[str]]:
    areas = [(Restriction.NONE, None), (Restriction.COST_BOUNDS, None)] + [
        (shape, level) for shape in Restriction if shape.is_area for level in _CONFIDENCES
    ]
    unstaged = Settings(
        solver=Solver.EXACT, restriction=Restriction.NONE, simplification=Simplification.NONE
    )
    fronts = [route_leg(trip, unstaged, NO_FEEDBACK).front for trip in trips]
    for shape, level in areas:
        settings = Settings(solver=Solver.EXACT, restriction=shape, confidence=level or 1)
        nodes, took, simplified, ant, lost, more, widened = np.mean(
            [_measure(*case, settings) for case in zip(trips, fronts, strict=True)], axis=0
        )
        require(shape.is_area or not lost, "a lossless stage lost a route")
        yield [
            shape.name.replace("_", " ").capitalize(),
            f"{level or ''}",
            f"{nodes:,.0f}",
            f"{1000 * took:.0f}",
            f"{simplified:,.0f}",
            f"{1000 * ant:.2f}",
            *(f"{100 * share:.0f} %" for share in (lost, more, widened)),
        ]


def _measure(trip: LegGraph, whole: Floats, settings: Settings) -> list[float]:
    notes, papers = (
        WarningCollector(),
        replace(settings, simplification=Simplification.SHORTER_SIDE),
    )
    stopwatch = Stopwatch(Feedback(notes))
    problem = shrink(within_area(trip, settings, stopwatch)[0], papers, stopwatch, NO_FEEDBACK)
    restricted = stopwatch.timings[0] if len(stopwatch.timings) > 1 else None
    by_length = replace(problem, graph=replace(problem.graph, costs=problem.graph.costs[:, :1]))
    colony = Colony(by_length, Settings(ants=_ANTS), EAWS, NO_FEEDBACK)
    return [
        restricted.nodes if restricted else trip.network.roads.graph.node_count,
        restricted.seconds if restricted else 0,
        problem.graph.node_count,
        timed(colony.iterate)[1] / _ANTS,
        *(
            1 - recall(route_leg(trip, each, NO_FEEDBACK).front, whole)
            for each in (settings, papers)
        ),
        bool(notes.warnings),
    ]
