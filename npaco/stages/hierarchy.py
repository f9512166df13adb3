"""A large graph, contracted once for all the queries that will come.

Any node may be a start or an end, so the arcs of each contracted node are kept: those that led *up*
from it to the nodes that were left, and those that led *down* to it. What no round has contracted
is the *core*. By the argument of `contraction.py`, each route has one as good that goes only
up, then through the core, and then only down. Few arcs lie above any one node.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Ints, Ragged, offsets
from ..graph.multigraph import Graph
from ..graph.problem import Problem, Shortcuts
from ..progress import Feedback
from ..settings import Restriction, Settings
from .contraction import nodes_to_contract, with_shortcuts
from .simplify import better_sides

# A query of a smaller graph is quick anyway.
MIN_ARCS_FOR_HIERARCHY = 100_000
_ROUNDS = 10
_CORE, _UP, _DOWN = range(3)
_hierarchy_of: "WeakKeyDictionary[Graph, Hierarchy]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """All three kinds of arc in one graph, whose nodes keep their numbers."""

    graph: Graph
    shortcuts: Shortcuts
    kind: Ints

    @classmethod
    def build(cls, graph: Graph, feedback: Feedback) -> "Hierarchy":
        rng = np.random.default_rng(0)
        # Its start and its end are never used.
        core = Problem(graph, 0, 0).with_arcs(graph.tail != graph.head)
        parts = []
        for _ in range(_ROUNDS):
            feedback.check()
            nodes = nodes_to_contract(core.graph, np.zeros(0, dtype=np.intp), rng)
            if nodes is None:
                break
            parts.append((core.with_arcs(nodes[core.graph.tail]), _UP))
            parts.append((core.with_arcs(nodes[core.graph.head]), _DOWN))
            core = with_shortcuts(core, nodes)
            core = core.with_arcs(better_sides(core.graph, feedback, shorter_side=False))
        parts.append((core, _CORE))

        graphs = [part.graph for part, _ in parts]
        whole, order = Graph.sorting(
            graph.node_count,
            np.concatenate([each.tail for each in graphs]),
            np.concatenate([each.head for each in graphs]),
            np.concatenate([each.costs for each in graphs]),
        )
        chains = [part.original_chains() for part, _ in parts]
        first = offsets(np.concatenate([np.diff(each.first) for each in chains]))
        originals = Ragged(first, np.concatenate([each.items for each in chains]))
        kind = np.repeat([kind for _, kind in parts], [each.arc_count for each in graphs])
        return cls(whole, Shortcuts(originals, order), kind[order].astype(np.int8))

    def problem_between(self, start: int, end: int) -> Problem:
        """A problem with the same front as that between these two nodes of the original graph."""
        arcs = self.kind == _CORE
        arcs[self._arcs_above(start, _UP)] = True
        arcs[self._arcs_above(end, _DOWN)] = True
        return Problem(self.graph, start, end, shortcuts=self.shortcuts).keep(arcs)

    def _arcs_above(self, node: int, kind: int) -> Ints:
        """The arcs by which a path can go up from a node, or come down to it."""
        graph = self.graph
        found = []
        nodes = np.array([node])
        # Each step leads to a later round, so this ends.
        while len(nodes):
            if kind == _UP:
                arcs = graph.arcs_from(nodes)
            else:
                arcs = graph.by_head[graph.reverse.arcs_from(nodes)]
            found.append(arcs := arcs[self.kind[arcs] == kind])
            nodes = np.unique(graph.head[arcs] if kind == _UP else graph.tail[arcs])
        return np.concatenate(found)


def hierarchy_for(graph: Graph, settings: Settings, feedback: Feedback) -> Hierarchy | None:
    """The graph's hierarchy, which is kept with it. None if these settings have no use for one.

    A colony has none, as it walks the arcs that it is given.
    """
    is_proving = settings.accuracy_for(graph.objectives) is not None and settings.lossless
    is_restricted = settings.restriction is Restriction.COST_BOUNDS
    if not (is_proving and is_restricted) or graph.arc_count < MIN_ARCS_FOR_HIERARCHY:
        return None
    if graph not in _hierarchy_of:
        _hierarchy_of[graph] = Hierarchy.build(graph, feedback)
    return _hierarchy_of[graph]
