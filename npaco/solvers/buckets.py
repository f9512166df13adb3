"""A bucketed label-correcting search for two costs, for problems too large for a Python heap.

Like Δ-stepping (Meyer and Sanders, Journal of Algorithms 49, 2003), each round takes all the open
labels within one bucket of first cost, so that NumPy handles them at once. It

1. drops those that another label at their node dominates,
2. drops those whose lower bounds leave no room below a local upper bound of the known front,
3. completes the rest along every tree of the heuristic, which improves the known front,
4. extends them by one arc.

Step 1 drops a label only for one that is as good. Step 2 drops it only if known routes are as good
as all that begin with it. So when no label is open, the known front is the whole front.
docs/method.md has the argument.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..graph.dominance import MAX_FRONT, PRUNING, staircase, thinned
from ..graph.weightings import UpperBoundTest, local_upper_bounds
from ..progress import Feedback
from .found import Ending, Found
from .heuristic import Heuristic
from .labels import MAX_LABELS, LabelQueue, Labels
from .predecessors import Predecessors

# Of a front that is not whole, this many routes are returned.
CUT_SHORT_FRONT = 2_000


def bucket_front(heuristic: Heuristic, feedback: Feedback, most_labels: int | None = None) -> Found:
    """The whole front, or at a limit a sample of the routes found, with no proof."""
    search = _BucketSearch(heuristic, feedback)
    limit = search.run(feedback, MAX_LABELS if most_labels is None else most_labels)
    effort = f"{search.predecessors.label_count:,} labels"
    labels, trees = search.front.origins.T
    if limit is None:
        return Found.whole(search.predecessors.paths(labels, trees), effort)
    sample = thinned(search.front.costs, CUT_SHORT_FRONT)
    paths = search.predecessors.paths(labels[sample], trees[sample])
    return Found(paths=paths, ending=limit, effort=effort)


class _KnownFront:
    """The best routes found so far, for steps 2 and 3.

    Each has a row of `costs`, and one of `origins`: a label, and the tree that completes it.
    """

    def __init__(self, heuristic: Heuristic, feedback: Feedback) -> None:
        self._heuristic = heuristic
        self._completions = heuristic.completions(feedback)
        self._test: UpperBoundTest | None = None
        trees = np.arange(len(heuristic.weights))
        self._keep_best(heuristic.costs, np.column_stack([np.zeros_like(trees), trees]))

    def has_room_for(self, labels: Labels) -> Mask:
        """A mask of the labels that might still lead to a route that no known one dominates."""
        weights = self._heuristic.weights
        if self._test is None:
            upper_bounds = local_upper_bounds(self.costs, self._heuristic.cap)
            self._test = UpperBoundTest(upper_bounds, weights)
        lower_bounds = self._heuristic.to_end.take(labels.node, axis=1)
        lower_bounds += weights[:, :1] * labels.first
        # The weight of the second cost is 0 in the first row, and 1 in all the others.
        lower_bounds[1:] += labels.second
        return self._test.passes(lower_bounds)

    def complete(self, labels: Labels, first_number: int) -> None:
        """Follow every tree from each label to the end, and keep the routes that are better."""
        first = self._completions[0].take(labels.node, axis=1) + labels.first
        second = self._completions[1].take(labels.node, axis=1) + labels.second
        is_better = second < self._second_to_beat[self._steps.searchsorted(first)]
        tree, row = np.nonzero(is_better & (first <= self._heuristic.cap))
        if len(tree):
            costs = np.column_stack([first[tree, row], second[tree, row]])
            origins = np.column_stack([row + first_number, tree])
            self._keep_best(
                np.concatenate([self.costs, costs]), np.concatenate([self.origins, origins])
            )

    def _keep_best(self, costs: Floats, origins: Ints) -> None:
        front = staircase(costs)
        self.costs = costs[front]
        self.origins = origins[front]
        self._steps = self.costs[1:, 0] * (1 - PRUNING)
        self._second_to_beat = self.costs[:, 1] * (1 - PRUNING)
        self._test = None


class _BucketSearch:
    """The state of one search."""

    def __init__(self, heuristic: Heuristic, feedback: Feedback) -> None:
        self._heuristic = heuristic
        self.front = _KnownFront(heuristic, feedback)
        self.predecessors = Predecessors(heuristic)

    def run(self, feedback: Feedback, most_labels: int) -> Ending | None:
        """Search until no label is open. Returns the limit that stopped it sooner, if one did."""
        problem = self._heuristic.problem
        longest = min(self._heuristic.costs[-1, 0], self._heuristic.cap) or 1.0
        queue = LabelQueue(problem.graph, problem.start)
        # The predecessors have the label of the start already.
        queue.extend(queue.take_bucket(), first_number=0)
        while queue:
            if feedback.out_of_time(queue.lowest_first / longest):
                return Ending.TIME
            labels = queue.take_bucket()
            labels = labels.take(np.flatnonzero(self.front.has_room_for(labels)))
            first_number = self.predecessors.add(labels.parent, labels.arc)
            self.front.complete(labels, first_number)
            queue.extend(labels, first_number)
            if (
                self.predecessors.label_count > most_labels
                or queue.is_too_large
                or len(self.front.costs) > MAX_FRONT
            ):
                return Ending.SIZE
        return None
