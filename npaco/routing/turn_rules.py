"""From turn rules, which name roads by their ids, to the paths of arcs that they mean."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..graph.multigraph import components
from ..progress import Feedback
from ..roads.road_graph import RoadGraph
from ..values.turns import TurnRule, TurnRules
from .expanded import TurnPath
from .turns import Turns

_MOST_PATHS_TRIED = 100_000


class UnmatchedRule(NamedTuple):
    """A turn rule that does not fit the roads, why, and an edge that it names, or -1."""

    rule: TurnRule
    fault: str
    edge: int


class MatchedRules(NamedTuple):
    """The paths that rules forbid (None) or put a price on, and the rules that name none."""

    paths: dict[TurnPath, Floats | None]
    unmatched: list[UnmatchedRule]


def match_rules(
    roads: RoadGraph, turns: Turns, tables: Sequence[TurnRules], feedback: Feedback
) -> MatchedRules:
    """Where several rules name one path, their prices add up, and a ban outweighs them."""
    matched = MatchedRules({}, [])
    for table in tables:
        matcher = _Matcher(roads, turns, table)
        for rule in table.rules:
            feedback.check()
            paths = matcher.paths_of(rule)
            for path in paths:
                price = matched.paths.get(path, np.zeros(1))
                if rule.costs is None or price is None:
                    matched.paths[path] = None
                else:
                    matched.paths[path] = price + np.array(rule.costs)
            # An "only" rule has paths, those that leave it, even if it cannot be followed itself.
            if rule.only or not paths:
                matched.unmatched.extend(matcher.faults_of(rule))
    return matched


class _Matcher:
    """Finds the rules of one table on the roads."""

    def __init__(self, roads: RoadGraph, turns: Turns, table: TurnRules) -> None:
        self._roads = roads
        self._turns = turns
        self._table = table
        self._first_turn = turns.before.searchsorted(np.arange(roads.graph.arc_count + 1))
        self._arc_road = roads.edge_road[roads.arc_edge]

    def paths_of(self, rule: TurnRule) -> list[TurnPath]:
        """The paths that follow a rule to its end. For an "only" rule, those that leave it."""
        return sorted({path for arc in self._first_arcs(rule) for path in self._follow(rule, arc)})

    def faults_of(self, rule: TurnRule) -> list[UnmatchedRule]:
        """The rule's fault, if it has one. Being ruled out by one-way or closed roads is none."""
        edges = [self._edges_with(ids) for ids in rule.steps]
        if rule.anchor is None:
            named_edge = next((some[0] for some in edges if some), -1)
        else:
            named_edge = int(self._roads.end_edges[rule.anchor])
        if not all(edges) or len(edges) < 2:
            return [UnmatchedRule(rule, "names an unknown road", named_edge)]
        for before, after in itertools.pairwise(edges):
            if {*self._meeting_places[before].flat}.isdisjoint(self._meeting_places[after].flat):
                return [UnmatchedRule(rule, "names roads that do not meet", named_edge)]
        return []

    def _first_arcs(self, rule: TurnRule) -> list[int]:
        if len(rule.steps) < 2:
            return []
        if rule.anchor is None:
            arcs = self._roads.arc_of[self._edges_with(rule.steps[0])]
        else:
            # The rule stands at one end of its road, so it begins on the arc towards that end.
            _, end = rule.anchor
            arcs = self._roads.arc_of[[self._roads.end_edges[rule.anchor]], 1 - end]
        return list(arcs[arcs >= 0].tolist())

    def _follow(self, rule: TurnRule, first_arc: int) -> Iterator[TurnPath]:
        """The rule's paths that begin with this arc.

        Links, and further arcs of a road between the first and the last, belong to the path.
        """
        # Each path comes with the number of the rule's step that it has got to.
        waiting: list[tuple[TurnPath, int]] = [((first_arc,), 0)]
        for tried, (path, step) in enumerate(waiting):
            if tried > _MOST_PATHS_TRIED:
                raise InputError(
                    f"There are too many ways to follow {rule.name}, as its ids name many roads. "
                    "Choose a ROAD_ID_FIELD that has an id for each road."
                )
            for turn in range(self._first_turn[path[-1]], self._first_turn[path[-1] + 1]):
                arc = self._turns.after.item(turn)
                is_u_turn = self._turns.is_u_turn[turn]
                road = self._arc_road.item(arc)
                road_id = None if road < 0 else self._table.ids[road]
                is_same_road = road_id in rule.steps[step]
                is_next_road = road_id in rule.steps[step + 1]
                # A rule from a road to itself means either straight on, or turning round.
                takes_next_step = is_next_road and (not is_same_road or is_u_turn == rule.back)
                is_between_steps = road < 0 or (step > 0 and is_same_road)
                if takes_next_step:
                    if step + 2 < len(rule.steps):
                        waiting.append(((*path, arc), step + 1))
                    elif not rule.only:
                        yield *path, arc
                elif is_between_steps and arc not in path and not (rule.only and is_u_turn):
                    waiting.append(((*path, arc), step))
                elif rule.only:
                    yield *path, arc

    def _edges_with(self, ids: frozenset[str]) -> list[int]:
        return [edge for road_id in ids for edge in self._edges_by_id.get(road_id, ())]

    @cached_property
    def _edges_by_id(self) -> dict[str, list[int]]:
        """The edges of the roads that some rule names."""
        named = {road_id for rule in self._table.rules for ids in rule.steps for road_id in ids}
        named.discard("")
        edges = defaultdict(list)
        for edge, road in enumerate(self._roads.edge_road.tolist()):
            if road >= 0 and self._table.ids[road] in named:
                edges[self._table.ids[road]].append(edge)
        return edges

    @cached_property
    def _meeting_places(self) -> Ints:
        """Edges × (first, last): a number that is equal where ends meet or are linked."""
        roads = self._roads
        nodes = roads.noded.node[np.column_stack([roads.edges.first, roads.edges.last])]
        links = nodes[roads.edge_road < 0]
        return np.asarray(components(roads.noded.node_count, links[:, 0], links[:, 1])[nodes])
