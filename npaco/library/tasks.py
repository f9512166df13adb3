"""A study's chunks as the tasks of an executor."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from ..queries.studies.chunking import one_by_one
from ..queries.studies.pairing import Chunk
from ..queries.studies.pairs import HandedBack, Outcome, route_task
from ..queries.studies.plan import StudyPlan
from ..queries.studies.study import Workers
from ..queries.studies.use import RoadTrips
from .types import WorkerPool
from .workers import run_all


def workers_of(executor: WorkerPool | None) -> Workers | None:
    return None if executor is None else partial(_routed_by, executor)


def _routed_by(
    executor: WorkerPool, plan: StudyPlan, chunks: Iterable[Chunk]
) -> Iterator[Iterator[Outcome | RoadTrips]]:
    for items in run_all(route_task, plan, chunks, executor):
        yield _completed(executor, plan, items)


def _completed(
    executor: WorkerPool, plan: StudyPlan, items: list[Outcome | RoadTrips | HandedBack]
) -> Iterator[Outcome | RoadTrips]:
    """A task's results. The pairs that it has handed back are shared out, and take their places."""
    handed_back = [item for item in items if isinstance(item, HandedBack)]
    # Nothing is sent to the workers unless this is read.
    later = chain.from_iterable(_routed_by(executor, plan, one_by_one(handed_back)))
    for item in items:
        if isinstance(item, HandedBack):
            while not isinstance(next_item := next(later), Outcome):
                yield next_item
            yield next_item
        else:
            yield item
    if handed_back:
        # Reading it to its end lets go of the workers.
        yield from later
