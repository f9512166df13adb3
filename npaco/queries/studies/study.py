"""Running a study. The algorithm, the frames and the Parquet parts all do it by `run_study`."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from ...progress import Feedback, WarningDigest
from ..trips.results import TripResult
from .chunking import MIN_PAIRS_OF_A_FAN, chunks_of
from .pairing import Chunk, Pairing, Unpaired
from .pairs import Outcome, route_chunk
from .plan import StudyPlan
from .use import RoadTrips, RoadUse

# Routes chunks elsewhere, and gives what `route_chunk` does for each, in the chunks' order.
Workers = Callable[[StudyPlan, Iterable[Chunk]], Iterable[Iterable[Outcome | RoadTrips]]]


@dataclass(frozen=True, eq=False, kw_only=True)
class PairRow:
    """A pair as the outputs need it. For a point that is in no pair, the other side is None."""

    start: int | None
    end: int | None
    start_id: object
    end_id: object
    weight: float | None
    result: TripResult | None
    reason: str

    @property
    def name(self) -> str:
        """What messages call it."""
        return " → ".join("?" if key is None else str(key) for key in (self.start_id, self.end_id))

    @cached_property
    def costs_by_pick(self) -> dict[str, list[float]]:
        """The costs of the main roles and the recommended route. Empty if there is no route."""
        if self.result is None:
            return {}
        front = self.result.front
        return {pick: front[row].tolist() for pick, row in self.result.row_of_pick.items()}


@dataclass(kw_only=True)
class StudyTotals:
    """What the pairs add up to. Its size does not grow with their number."""

    use: RoadUse | None
    routed: int = 0
    route_count: int = 0
    failures: WarningDigest = field(default_factory=WarningDigest)
    warnings: WarningDigest = field(default_factory=WarningDigest)
    _weakest_proof_pct: float = 0.0

    @property
    def within_pct(self) -> float | None:
        """What is proven of every pair that has a route."""
        if self.routed == 0 or math.isinf(self._weakest_proof_pct):
            return None
        return self._weakest_proof_pct

    def add(self, pair: PairRow) -> None:
        result = pair.result
        if result is None:
            self.failures.add(pair.name, [pair.reason])
            return
        self.routed += 1
        self.route_count += len(result.routes)
        self.warnings.add(pair.name, result.warnings)
        proof_pct = math.inf if result.within_pct is None else result.within_pct
        self._weakest_proof_pct = max(self._weakest_proof_pct, proof_pct)


def run_study(
    plan: StudyPlan,
    pairing: Pairing,
    write: Callable[[PairRow], None],
    feedback: Feedback,
    workers: Workers | None = None,
) -> StudyTotals:
    """Route every pair and hand it to `write`, after the points that are in no pair."""
    if plan.can_share_searches:
        feedback.info(f"{MIN_PAIRS_OF_A_FAN} or more pairs with one start or end share a search.")
    else:
        feedback.info(
            "Each pair is searched alone. Pairs share a search, which is far quicker, only with "
            "two costs, the Automatic or Exact SOLVER, no ACCURACY, and lossless stages."
        )
    totals = StudyTotals(use=RoadUse(plan.network) if plan.counts_use else None)
    routed = outcomes(plan, pairing, feedback, workers, totals.use)
    for outcome in chain[Outcome | Unpaired](pairing.unpaired, routed):
        pair = _pair_row(plan, outcome)
        totals.add(pair)
        write(pair)
    return totals


def outcomes(
    plan: StudyPlan,
    pairing: Pairing,
    feedback: Feedback,
    workers: Workers | None = None,
    use: RoadUse | None = None,
) -> Iterator[Outcome]:
    """The outcome of every pair, as soon as it is known. Their trips are added to `use`."""
    if workers is None:
        items = _routed_here(plan, pairing, feedback)
    else:
        items = _routed_by(workers, plan, pairing, feedback)
    for item in items:
        if isinstance(item, Outcome):
            yield item
        elif use is not None:
            use.add(item)


def _routed_here(
    plan: StudyPlan, pairing: Pairing, feedback: Feedback
) -> Iterator[Outcome | RoadTrips]:
    count = pairing.pair_count
    done = 0
    for chunk in chunks_of(plan, pairing, as_tasks=False):
        of_chunk = feedback.without_progress()
        if count:
            of_chunk = feedback.part(done / count, (done + len(chunk)) / count)
        yield from route_chunk(plan, chunk, of_chunk)
        done += len(chunk)
        of_chunk.check(1)


def _routed_by(
    workers: Workers, plan: StudyPlan, pairing: Pairing, feedback: Feedback
) -> Iterator[Outcome | RoadTrips]:
    done = 0
    for item in chain.from_iterable(workers(plan, chunks_of(plan, pairing, as_tasks=True))):
        if isinstance(item, Outcome):
            done += 1
            feedback.check(done / pairing.pair_count if pairing.pair_count else None)
        yield item


def _pair_row(plan: StudyPlan, outcome: Outcome | Unpaired) -> PairRow:
    start = outcome.start
    end = outcome.end
    return PairRow(
        start=start,
        end=end,
        start_id=None if start is None else plan.starts.ids[start],
        end_id=None if end is None else plan.ends.ids[end],
        weight=None if start is None else plan.weights[start],
        result=outcome.result if isinstance(outcome, Outcome) else None,
        reason=outcome.reason,
    )
