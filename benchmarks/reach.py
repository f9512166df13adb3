"""Reach against QGIS's service area, and whether a point's work grows with the network."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

from npaco.npaco.queries.reach.catchments import Catchment

from ..npaco.progress import NO_FEEDBACK
from ..npaco.queries.reach.budgets import Budgets
from ..npaco.queries.reach.catchments import catchments
from ..npaco.settings import Snapping
from .datasets import COQUIMBO, Inputs
from .host import process, require, table, timed
from .synthetic import city, write_layer

_METRES_A_DEGREE = 111_000


def service_areas(inputs: Inputs) -> None:
    with tempfile.TemporaryDirectory() as folder:
        table(["20 points on Coquimbo", "Lines", "First budget alone", "Both"], _rows(Path(folder)))
        table(
            ["Synthetic roads", "Lines for a point", "ms for a point"],
            (_growth(Path(folder), n) for n in (30_000, 300_000)),
        )


def _rows(folder: Path) -> Iterator[list[str]]:
    points = write_layer(folder / "points.gpkg", shapely.points(COQUIMBO.junctions(20, 1)), 4326)
    given = COQUIMBO.parameters | {"START_POINTS": points}
    for metres in (1000, 3000, 10_000):
        # With no project, QGIS measures in the layer's degrees.
        native = given | {
            "TRAVEL_COST2": metres / _METRES_A_DEGREE,
            "OUTPUT_LINES": "memory:",
            "OUTPUT": None,
        }
        ours = [
            given | {"FIRST_BUDGET": metres, "SECOND_BUDGET": risk} for risk in (None, 2 * metres)
        ]
        ratios = []
        for _ in range(3):
            seconds, runs = (
                process("native:serviceareafromlayer", native)[1],
                [process("npaco:reach", each) for each in ours],
            )
            ratios.append([own / seconds for _, own in runs])
        alone, both = (
            sum(line["length_m"] for line in run["OUTPUT"].getFeatures()) for run, _ in runs
        )
        require(0 < both < alone, "the second budget takes nothing away")
        count = runs[0][0]["OUTPUT"].featureCount()
        yield [
            f"{metres:,} m",
            f"{count:,}",
            *(f"{ratio:.2f}" for ratio in np.median(ratios, axis=0)),
        ]


def _growth(folder: Path, size: int) -> list[str]:
    dataset = city(folder / f"city{size}.gpkg", size)
    (network := dataset.network).roads.prepare()
    found = catchments(
        network,
        dataset.junctions(101),
        Budgets(1000),
        Snapping(),
        NO_FEEDBACK,
        inward=False,
        area_distance=None,
    )
    next(found)
    each, seconds = timed(lambda: [*found])
    lines = np.mean([len(one.within.lines) for one in each if isinstance(one, Catchment)])
    return [f"{size:,}", f"{lines:.0f}", f"{10 * seconds:.1f}"]
