"""From the arguments of `study`, `write_study` and `route_pairs` to a plan and a pairing."""

from collections.abc import Iterable, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback
from ..queries.studies.nearest import pairs_with_nearest_end
from ..queries.studies.pairing import Pairing, all_pairs, listed_pairs
from ..queries.studies.plan import StudyPlan, StudyPoints
from ..queries.trips.results import Detail
from ..routing.network import Network
from ..settings import Settings, Snapping, Solver
from ..values.weights import read_weights
from .arguments import as_column, as_pairs, as_points, as_settings, labels_of, require_network

# How much geometry each table needs.
TABLES = {"summary": Detail.COSTS, "use": Detail.ROLES, "routes": Detail.ROUTES}


def as_tables(tables: Iterable[str]) -> set[str]:
    """The names of the tables that a study makes. The summary is always one."""
    wanted = {tables} if isinstance(tables, str) else set(tables)
    unknown = wanted - TABLES.keys()
    if unknown:
        raise InputError(f"There is no table {min(unknown)!r}. Choose from {', '.join(TABLES)}.")
    return wanted | {"summary"}


def plan_of(
    network: Network,
    starts: Any,
    ends: Any,
    *,
    settings: Settings | None,
    snapping: Snapping,
    crs: Any,
    tables: set[str],
    weights: Any = None,
) -> StudyPlan:
    require_network(network)
    settings = as_settings(settings)
    if settings.solver is None:
        settings = replace(settings, solver=Solver.EXACT)
    start_points = _study_points(starts, network, crs)
    return StudyPlan(
        network=network,
        starts=start_points,
        ends=_study_points(ends, network, crs),
        weights=_weights(weights, starts, start_points),
        settings=settings,
        snapping=snapping,
        detail=max(TABLES[name] for name in tables),
        counts_use="use" in tables,
    )


def pairing_of(plan: StudyPlan, pairs: Any, feedback: Feedback, *, limited: bool = True) -> Pairing:
    """`pairs` is None for all, "nearest", or pairs of rows. If `limited`, too many are refused."""
    starts = plan.starts.xy
    ends = plan.ends.xy
    if pairs is None:
        return all_pairs(len(starts), len(ends), limited=limited)
    if not isinstance(pairs, str):
        count = len(pairs) if isinstance(pairs, Sized) else None
        return listed_pairs(as_pairs(pairs, len(starts), len(ends)), count)
    if pairs == "nearest":
        return pairs_with_nearest_end(plan.network, starts, ends, plan.snapping, feedback)
    raise InputError(f'pairs is {pairs!r}. Give "nearest", or pairs of row numbers.')


def _study_points(points: Any, network: Network, crs: Any) -> StudyPoints:
    xy = as_points(points, network.crs, crs)
    return StudyPoints(xy, labels_of(points, len(xy)))


def _weights(weights: Any, starts: Any, points: StudyPoints) -> list[float]:
    """A weight for each start: from a column of theirs, a series with their index, or a list."""
    if weights is None:
        return [1.0] * len(points.xy)
    are_frames = hasattr(weights, "iloc") and hasattr(starts, "iloc")
    if isinstance(weights, str):
        if weights not in getattr(starts, "columns", ()):
            raise InputError(f"The weights {weights!r} are not a column of the starts.")
        weights = starts[weights]
    elif are_frames and not weights.index.equals(starts.index):
        if not (weights.index.is_unique and starts.index.isin(weights.index).all()):
            raise InputError(
                "The index of the weights is not that of the starts. Give weights.to_numpy()."
            )
        weights = weights.loc[starts.index]
    cells = np.asarray(weights)
    if cells.shape != (len(points.xy),):
        raise InputError("Give one of the weights for each start.")
    column = replace(as_column("weights", cells), describe=lambda row: f"start {points.ids[row]}")
    remedy = "give 0 for a start that makes no trips"
    return list(read_weights(column, "value in", NO_FEEDBACK, remedy=remedy).tolist())
