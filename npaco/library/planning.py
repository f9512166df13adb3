"""From the arguments of `study`, `write_study` and `route_pairs` to a plan and a pairing."""

from collections.abc import Iterable, Sized
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..progress import Feedback
from ..queries.studies.nearest import pairs_with_nearest_end
from ..queries.studies.pairing import Pairing, all_pairs, listed_pairs
from ..queries.studies.plan import StudyPlan, StudyPoints
from ..queries.trips.results import Detail
from ..routing.network import Network
from ..settings import Settings, Snapping, Solver
from ..values.columns import quoted
from ..values.weights import read_weights
from .arguments import as_list, as_settings, require_network
from .cells import as_array, as_column
from .pairs import NOT_FOR_PAIRS, as_pairs
from .points import Points, as_points

# How much geometry each table needs.
TABLES = {"summary": Detail.COSTS, "use": Detail.PICKS, "routes": Detail.ROUTES}
_ONE_FOR_EACH_START = "Give one of the weights for each start."


# None for every start with every end, "nearest", or pairs of rows.
ChosenPairs = Iterable[tuple[int, int]] | str | None


def as_tables(tables: Any) -> set[str]:
    """The names of the tables that a study makes. The summary is always one."""
    wanted = set(map(str, as_list(tables)))
    unknown = wanted - TABLES.keys()
    if unknown:
        raise InputError(f"There is no table {min(unknown)!r}. Choose from {', '.join(TABLES)}.")
    return wanted | {"summary"}


def plan_of(
    network: Network,
    starts: Any,
    ends: Any,
    feedback: Feedback,
    *,
    settings: Settings | None,
    snapping: Snapping,
    crs: Any,
    tables: set[str],
    pairs: Any,
    weights: Any = None,
) -> tuple[StudyPlan, ChosenPairs]:
    """The plan of a study, and the pairs that were asked for."""
    require_network(network)
    settings = as_settings(settings)
    if settings.solver is None:
        settings = replace(settings, solver=Solver.EXACT)
    start_points = as_points(starts, "starts", network, crs, feedback)
    end_points = as_points(ends, "ends", network, crs, feedback)
    plan = StudyPlan(
        network=network,
        starts=StudyPoints(start_points.xy, start_points.ids),
        ends=StudyPoints(end_points.xy, end_points.ids),
        weights=_weights(weights, start_points, feedback),
        settings=settings,
        snapping=snapping,
        detail=max(TABLES[name] for name in tables),
        counts_use="use" in tables,
    )
    if isinstance(pairs, str) and pairs != "nearest":
        raise InputError(f'pairs is {pairs!r}. Give "nearest", or pairs of row numbers.')
    if pairs is None or isinstance(pairs, str):
        return plan, pairs
    rows = as_pairs(pairs, plan, feedback)
    if isinstance(rows, list) and isinstance(weights, Sized) and not isinstance(weights, str):
        _check_weights_are_not_of_pairs(len(weights), rows, len(plan.weights), feedback)
    return plan, rows


def pairing_of(
    plan: StudyPlan, pairs: ChosenPairs, feedback: Feedback, *, limited: bool = True
) -> Pairing:
    """If `limited`, too many pairs are refused."""
    starts = plan.starts.xy
    if pairs is None:
        return all_pairs(len(starts), len(plan.ends.xy), limited=limited)
    if isinstance(pairs, str):
        return pairs_with_nearest_end(plan.network, starts, plan.ends, plan.snapping, feedback)
    return listed_pairs(pairs, len(pairs) if isinstance(pairs, Sized) else None)


def _weights(weights: Any, starts: Points, feedback: Feedback) -> list[float]:
    """A weight for each start: from a column of theirs, a series with their index, or a list."""
    if weights is None:
        return [1.0] * len(starts.xy)
    frame = starts.frame
    if isinstance(weights, str):
        names = list(getattr(frame, "columns", ()))
        matches = [name for name in names if str(name).lower() == weights.lower()]
        if not matches:
            raise InputError(f"The weights {quoted(weights)} are not a column of the starts.")
        weights = frame[weights if weights in matches else matches[0]]
    elif hasattr(weights, "iloc") and frame is not None and not weights.index.equals(frame.index):
        if not (weights.index.is_unique and frame.index.isin(weights.index).all()):
            raise InputError(
                "The index of the weights is not that of the starts. If they are one for each "
                "start, in order, give weights.to_numpy()."
            )
        weights = weights.loc[frame.index]
    try:
        cells = as_array(weights)
    except ValueError:
        raise InputError(_ONE_FOR_EACH_START) from None
    if cells.shape != (len(starts.xy),):
        raise InputError(f"{_ONE_FOR_EACH_START} {NOT_FOR_PAIRS}")
    if cells.dtype.kind == "m":
        raise InputError("The weights are durations. Give the number of trips from each start.")
    column = as_column("weights", cells, lambda row: f"start {starts.ids[row]}")
    remedy = "give 0 for a start that makes no trips"
    return list(read_weights(column, "value in", feedback, remedy=remedy).tolist())


def _check_weights_are_not_of_pairs(
    weight_count: int, pairs: list[tuple[int, int]], start_count: int, feedback: Feedback
) -> None:
    """Warn of weights that look like the trips of a table of origins and destinations."""
    pairs_follow_starts = [start for start, _ in pairs] == list(range(start_count))
    if weight_count == len(pairs) and not pairs_follow_starts:
        feedback.warn(
            "There are as many weights as pairs, but they were given to the starts. "
            f"{NOT_FOR_PAIRS}"
        )
