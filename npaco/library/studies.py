"""Many pairs as frames."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback
from ..queries.fields import route_columns, route_rows, summary_columns, summary_row
from ..queries.studies.nearest import nearest_ends
from ..queries.studies.pairing import Chunk, Pairing, batches
from ..queries.studies.pairs import Batch, Outcome, outcomes
from ..queries.studies.use import USE_COLUMNS, Use
from ..queries.trips.results import Detail
from ..routing.network import Network
from ..settings import Settings, Snapping, Solver, Unnamed
from ..values.weights import weights_of
from .arguments import as_column, as_pairs, as_points, checked, labels_of
from .frames import drawn, frame, line
from .workers import run_all

TABLES = {"summary": Detail.COSTS, "use": Detail.ROLES, "routes": Detail.ROUTES}


class Study(NamedTuple):
    """A table that was not asked for is None."""

    summary: Any
    use: Any
    routes: Any


@dataclass(frozen=True, eq=False)
class Plan:
    """What every chunk of a study shares."""

    batch: Batch
    start_ids: Sequence[object]
    end_ids: Sequence[object]
    weights: list[float]
    tables: tuple[str, ...]


class Pairs(NamedTuple):
    """`size` is None for pairs that have not been counted."""

    chunks: Iterable[Chunk]
    size: int | None
    unmatched: Sequence[tuple[int | None, int | None, str]] = ()


def batch_of(
    network: Network,
    starts: Any,
    ends: Any,
    settings: Settings | None,
    snapping: Snapping,
    crs: Any,
) -> Batch:
    if isinstance((settings := checked(network, settings)).solver, Unnamed):
        settings = replace(settings, solver=Solver.EXACT)
    # Workers get a network without the caches that this process may still be filling.
    points = (as_points(each, network.crs, crs) for each in (starts, ends))
    return Batch(
        network=replace(network, memo={}),
        starts=next(points),
        ends=next(points),
        settings=settings,
        snapping=snapping,
    )


def pairs_of(batch: Batch, pairs: Any, feedback: Feedback, *, limited: bool = True) -> Pairs:
    if pairs is None:
        sides = range(len(batch.starts)), range(len(batch.ends))
        pairing = Pairing([sides], limited=limited)
    elif not isinstance(pairs, str):
        checked = as_pairs(pairs, len(batch.starts), len(batch.ends))
        return Pairs(
            batches(checked, batch.side), len(pairs) if hasattr(pairs, "__len__") else None
        )
    elif pairs == "nearest":
        pairing = nearest_ends(batch.network, batch.starts, batch.ends, batch.snapping, feedback)
    else:
        raise InputError(f'pairs is {pairs!r}. Give "nearest", or pairs of row numbers.')
    return Pairs(pairing.chunks(batch.side), pairing.count, pairing.unmatched)


def plan_of(batch: Batch, starts: Any, ends: Any, weights: Any, tables: Iterable[str]) -> Plan:
    wanted = (tables,) if isinstance(tables, str) else tuple(tables)
    if unknown := set(wanted) - TABLES.keys():
        raise InputError(f"There is no table {min(unknown)!r}. Choose from {', '.join(TABLES)}.")
    if isinstance(weights, str):
        if weights not in getattr(starts, "columns", ()):
            raise InputError(f"The weights {weights!r} are not a column of the starts.")
        weights = starts[weights]
    elif (
        hasattr(weights, "iloc")
        and hasattr(starts, "iloc")
        and not weights.index.equals(starts.index)
    ):
        if not (weights.index.is_unique and starts.index.isin(weights.index).all()):
            raise InputError(
                "The index of the weights is not that of the starts. Give weights.to_numpy()."
            )
        weights = weights.loc[starts.index]
    cells = np.ones(len(batch.starts)) if weights is None else np.asarray(weights)
    if cells.shape != (len(batch.starts),):
        raise InputError("Give one of the weights for each start.")
    names = labels_of(starts, len(batch.starts)), labels_of(ends, len(batch.ends))
    column = replace(as_column("weights", cells), describe=lambda row: f"start {names[0][row]}")
    batch = replace(batch, detail=max(TABLES[name] for name in ("summary", *wanted)))
    return Plan(
        batch,
        *names,
        weights_of(column, "column", NO_FEEDBACK, remedy="use fillna").tolist(),
        wanted,
    )


def all_outcomes(
    batch: Batch, pairs: Pairs, executor: Any, feedback: Feedback
) -> Iterator[Outcome]:
    if executor is None:
        found: Iterable[Iterable[Outcome]] = (
            outcomes(batch, chunk, NO_FEEDBACK) for chunk in pairs.chunks
        )
    else:
        found = run_all(route_chunk, batch, pairs.chunks, executor)
    for done, outcome in enumerate((each for chunk in found for each in chunk), 1):
        feedback.check(done / pairs.size if pairs.size else None)
        yield outcome


def route_chunk(batch: Batch, chunk: Chunk) -> list[Outcome]:
    return list(outcomes(batch, chunk, NO_FEEDBACK))


class Warned:
    """Counts the pairs that have warnings, as one for each could be millions."""

    def __init__(self) -> None:
        self.count, self.first = 0, ""

    def noting(self, plan: Plan, found: Iterable[Outcome]) -> Iterator[Outcome]:
        for each in found:
            if each.result is not None and each.result.warnings:
                pair = f"{plan.start_ids[each.start]} → {plan.end_ids[each.end]}"
                self.add(1, f"{pair}: {' '.join(each.result.warnings)}")
            yield each

    def add(self, count: int, first: str) -> None:
        self.count, self.first = self.count + count, self.first or first

    def tell(self, feedback: Feedback) -> None:
        if self.count:
            feedback.warn(
                f"Pairs with warnings: {self.count:,}. See entry_m, exit_m and complete in the "
                f"summary. The first is {self.first}"
            )


def whole_study(plan: Plan, pairs: Any, executor: Any, feedback: Feedback) -> Study:
    """In the order of the pairs if they are listed, or else of the starts and then the ends."""
    chosen, warned = pairs_of(plan.batch, pairs, feedback.without_progress()), Warned()
    found = warned.noting(plan, all_outcomes(plan.batch, chosen, executor, feedback))
    study = study_of(
        plan, found, chosen.unmatched, in_order=pairs is None or isinstance(pairs, str)
    )
    warned.tell(feedback)
    return study


def study_of(
    plan: Plan,
    found: Iterable[Outcome],
    unmatched: Sequence[tuple[int | None, int | None, str]] = (),
    *,
    in_order: bool = False,
) -> Study:
    network, objectives = plan.batch.network, plan.batch.network.graph.objectives
    use = Use(network) if "use" in plan.tables else None
    pairs = [(start, end) for start, end, _ in unmatched]
    summary = [
        summary_row(None, None if start is None else plan.weights[start], why, objectives)
        for start, _, why in unmatched
    ]
    routes, lines, owners = [], [], []
    for outcome in found:
        result, weight = outcome.result, plan.weights[outcome.start]
        pairs.append((outcome.start, outcome.end))
        summary.append(summary_row(result, weight, outcome.reason, objectives))
        if result is not None and use is not None:
            use.add(result, weight)
        for route, values in route_rows(result, in_batch=True) if result else ():
            routes.append(values)
            lines.append(line(route.coordinates))
            owners.append(pairs[-1])
    if in_order:
        pairs, summary = _sorted_by(pairs, summary)
        owners, routes, lines = _sorted_by(owners, routes, lines)
    study = Study(frame(summary_columns(objectives), summary, **_ids(plan, pairs)), None, None)
    if use is not None:
        roads, shapes, rows = use.table()
        keys = [network.key_of(road) for road in roads.tolist()]
        study = study._replace(
            use=drawn(frame(USE_COLUMNS, rows, source_fid=keys), shapes, network.crs)
        )
    if "routes" in plan.tables:
        table = frame(route_columns(objectives, in_batch=True), routes, **_ids(plan, owners))
        study = study._replace(routes=drawn(table, lines, network.crs))
    return study


def _sorted_by(pairs: list[Any], *columns: list[Any]) -> list[list[Any]]:
    keys = [[np.inf if row is None else row for row in pair] for pair in pairs]
    order = sorted(range(len(keys)), key=keys.__getitem__)
    return [[column[row] for row in order] for column in (pairs, *columns)]


def _ids(plan: Plan, pairs: Sequence[tuple[int | None, int | None]]) -> dict[str, list[object]]:
    return {
        "start_id": [None if start is None else plan.start_ids[start] for start, _ in pairs],
        "end_id": [None if end is None else plan.end_ids[end] for _, end in pairs],
    }
