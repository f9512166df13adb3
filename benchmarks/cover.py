"""Three and four costs: what a proof takes, and how close the colony comes without one."""

from collections.abc import Iterator

import numpy as np

from ..npaco.arrays import Floats
from .datasets import COQUIMBO, Dataset, Inputs
from .host import process, require, table
from .layers import ROUTES, costs_of, native_seconds

_RUNS = {
    "Automatic, 1 %": {"SOLVER": 4, "ACCURACY": 1},
    "Automatic, 5 %": {"SOLVER": 4, "ACCURACY": 5},
    "NPACO, 3 s": {"SOLVER": 0, "TIME_LIMIT": 3},
}


def many_costs(inputs: Inputs) -> None:
    headings = ["Costs", "Solver", "Native routes: mean (worst)", "Routes", "Farthest known route"]
    table(headings, _rows(inputs.queries))


def _rows(count: int) -> Iterator[list[object]]:
    native = native_seconds(COQUIMBO)
    for extra in (("fare",), ("fare", "time_ds")):
        measured = []
        for query in Dataset(COQUIMBO.path, "risk", extra).queries(count):
            runs = [process(ROUTES, query | settings) for settings in _RUNS.values()]
            fronts = [costs_of(outputs["OUTPUT"]) for outputs, _ in runs]
            for settings, (outputs, seconds), front in zip(
                _RUNS.values(), runs, fronts, strict=True
            ):
                reached = _reached(front, np.concatenate(fronts))
                if "ACCURACY" in settings:
                    require(
                        reached - 1e-6 <= outputs["WITHIN_PCT"] <= settings["ACCURACY"], "a proof"
                    )
                measured.append([seconds / native, len(front), reached])
        by_run = np.reshape(measured, (-1, len(_RUNS), 3)).transpose(1, 2, 0)
        for name, (time, routes, away) in zip(_RUNS, by_run, strict=True):
            times, aways = (
                f"{time.mean():.2f} ({time.max():.2f})",
                f"{away.mean():.1f} % ({away.max():.1f})",
            )
            yield [2 + len(extra), name, times, f"{routes.mean():.0f}", aways]


def _reached(found: Floats, known: Floats) -> float:
    return 100 * max(float((found / route).max(axis=1).min()) - 1 for route in known)
