"""A graph with a start and an end: what the stages shrink and the solvers search."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Ragged, chunks, marked, offsets
from ..errors import NoRouteError
from ..progress import Feedback
from .multigraph import Graph, Tree

PATHS_AT_ONCE = 500


class Shortcuts(NamedTuple):
    """What each arc of a shrunken graph stands for: a chain of arcs of the original graph."""

    chains: Ragged
    chain_of_arc: Ints

    @classmethod
    def in_order(cls, first: Ints, originals: Ints) -> "Shortcuts":
        """Shortcuts for a graph whose arc i is `originals[first[i] : first[i + 1]]`."""
        return cls(Ragged(first, originals), np.arange(len(first) - 1))


@dataclass(frozen=True, eq=False)
class Problem:
    """A graph with the nodes between which routes are wanted.

    A stage returns a smaller problem, whose `shortcuts` lead back to the original arcs. Without
    them, the graph is the original one.
    """

    graph: Graph
    start: int
    end: int
    shortcuts: Shortcuts | None = None

    @property
    def has_route(self) -> bool:
        return bool(self.graph.reachable(np.array([self.start]))[self.end])

    def keep(self, arcs: Mask) -> "Problem":
        """The same problem on fewer arcs, in their old order, with the nodes renumbered."""
        graph, kept = self.graph, np.flatnonzero(arcs)
        tail, head = graph.tail[kept], graph.head[kept]
        used = marked(tail, graph.node_count)
        used[head] = used[[self.start, self.end]] = True
        number = np.cumsum(used) - 1
        costs = graph.costs.take(kept, axis=0)
        smaller = Graph(
            node_count=int(number[-1]) + 1, tail=number[tail], head=number[head], costs=costs
        )
        return Problem(
            graph=smaller,
            start=int(number[self.start]),
            end=int(number[self.end]),
            shortcuts=self._shortcuts_of(kept),
        )

    def with_arcs(self, arcs: Mask) -> "Problem":
        """Like `keep`, but the nodes keep their numbers."""
        kept = np.flatnonzero(arcs)
        return replace(self, graph=self.graph.with_arcs(kept), shortcuts=self._shortcuts_of(kept))

    def _shortcuts_of(self, arcs: Ints) -> Shortcuts:
        if self.shortcuts is None:
            return Shortcuts.in_order(np.arange(len(arcs) + 1), arcs)
        return Shortcuts(self.shortcuts.chains, self.shortcuts.chain_of_arc[arcs])

    def original_chains(self) -> Ragged:
        """For each arc, the arcs of the original graph that it stands for."""
        arcs = np.arange(self.graph.arc_count)
        return self.shortcuts_for(Ragged(np.r_[arcs, len(arcs)], arcs)).chains

    def shortcuts_for(self, chains: Ragged) -> Shortcuts:
        """The shortcuts of a graph whose arcs are these chains of this graph's arcs."""
        first = chains.first
        old = self.shortcuts
        if old is not None:
            first = offsets(old.chains.counts(old.chain_of_arc[chains.items]))[first]
        return Shortcuts.in_order(first, self.original_arcs(chains.items))

    def trimmed(self) -> "Problem":
        """The problem with only the arcs that a route could use.

        Those are on some walk from the start to the end, and neither return to the start nor leave
        the end. It raises `NoRouteError` if there is no such walk.
        """
        graph = self.graph
        useful = (graph.tail != graph.head) & (graph.head != self.start) & (graph.tail != self.end)
        problem = self if useful.all() else self.keep(useful)
        graph = problem.graph
        ahead = graph.reachable(np.array([problem.start]))
        if not ahead[problem.end]:
            raise no_route()
        between = ahead & graph.reverse.reachable(np.array([problem.end]))
        return problem if between.all() else problem.keep(between[graph.tail] & between[graph.head])

    def tree_to_end(self, weights: Floats, limit: float = np.inf) -> Tree:
        """The best paths from every node to the end under a weighting, on the reversed graph."""
        reverse = self.graph.reverse
        tree = reverse.tree(reverse.weighted(weights), self.end, limit)
        if np.isinf(tree.distance[self.start]):
            raise no_route()
        return tree

    def fewest_arcs(self) -> Ints:
        """A path that is quick to find, last arc first."""
        tree = self.graph.hops(self.start)
        if tree.parent[self.end] < 0:
            raise no_route()
        return tree.path_from(self.end)

    def best_path(self, tree_to_end: Tree) -> Ints:
        """The path from the start that a result of `tree_to_end` holds."""
        return self.graph.by_head[tree_to_end.path_from(self.start)]

    def shortest_path(self) -> Ints:
        """A path with the lowest first cost."""
        return self.best_path(self.tree_to_end(np.eye(self.graph.objectives)[0]))

    def cost_of(self, path: Ints) -> Floats:
        total: Floats = self.graph.costs.take(path, axis=0).sum(axis=0)
        return total

    def original_arcs(self, path: Ints) -> Ints:
        """The arcs of the original graph that these arcs stand for."""
        if self.shortcuts is None:
            return path
        return self.shortcuts.chains.gather(self.shortcuts.chain_of_arc[path])

    def original_paths(self, paths: list[Ints], feedback: Feedback) -> list[Ints]:
        originals = []
        for block in chunks(len(paths), PATHS_AT_ONCE, feedback.without_progress()):
            originals += self.shortcuts_for(Ragged.from_rows(paths[block])).chains.rows()
        return originals

    def costs_of(self, paths: list[Ints]) -> Floats:
        """The costs of the paths, as paths × objectives. No path may be empty."""
        ragged = Ragged.from_rows(paths)
        costs: Floats = np.add.reduceat(self.graph.costs.take(ragged.items, 0), ragged.first[:-1])
        return costs

    def without_loops(self, path: Ints) -> Ints:
        """The path with every stretch cut out that returns to a node. It costs no more."""
        heads = self.graph.head[path].tolist()
        if len({self.start, *heads}) > len(heads):
            return path
        last_visit = {node: step for step, node in enumerate(heads)}
        steps = []
        step = last_visit.get(self.start, -1) + 1
        while step < len(path):
            steps.append(step)
            step = last_visit[heads[step]] + 1
        return path[steps]


def no_route() -> NoRouteError:
    return NoRouteError("No route: no chain of arcs leads from the start to the end.")
