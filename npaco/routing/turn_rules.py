"""From turn rules to the runs of arcs that they name, and to the graph that obeys them."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..graph.multigraph import components
from ..progress import Feedback
from ..settings import UTurns
from ..values.turns import TurnRule, TurnRules
from .expanded import ExpandedGraph, TurnPath, with_local_access, with_turns
from .network import Network, Traffic, Unmatched

_MOST_WAYS = 100_000


class Turns(NamedTuple):
    """Every pair of an arc and one that leaves its head, sorted by the first."""

    before: Ints
    after: Ints
    is_back: Mask


def all_turns(network: Network) -> Turns:
    graph = network.graph
    before = np.repeat(np.arange(graph.arc_count), graph.out_degree[graph.head])
    after = graph.arcs_from(graph.head)
    return Turns(before, after, are_back(network, before, after))


def are_back(network: Network, before: Ints, after: Ints) -> Mask:
    graph, edges, xy = network.graph, network.edges, network.lines.xy
    edge, backward = network.arc_edge, network.arc_backward
    is_back: Mask = (edge[before] == edge[after]) & (backward[before] != backward[after])
    # Where a street has a one-way line for each direction, the way back is the other line.
    twins = np.flatnonzero(graph.head[after] == graph.tail[before])
    pairs = np.array([before[twins], after[twins]])
    are_one_way = ~network.is_open[edge[pairs]].all(axis=2).any(axis=0)
    from_first = backward[pairs] ^ np.array([[False], [True]])
    came_from, goes_to = xy[
        np.where(from_first, edges.first[edge[pairs]] + 1, edges.last[edge[pairs]] - 1)
    ]
    is_back[twins[are_one_way]] = (came_from == goes_to).all(axis=1)[are_one_way]
    return is_back


def obeying(network: Network, traffic: Traffic, feedback: Feedback) -> Network:
    """A network with no rules keeps its plain graph."""
    travel, turns = network.travel, None
    runs: dict[TurnPath, Floats | None] = {}
    unmatched: list[Unmatched] = []
    for rules in (each for each in traffic.turns if each.rules):
        turns = turns or all_turns(network)
        unmatched += _Matcher(network, turns, rules).collect(runs, feedback)
    if turns is not None and runs:
        travel = with_turns(network.graph, allowed_turns(turns, traffic.u_turns), runs, feedback)
    network = replace(network, traffic=traffic, runs=runs, unmatched=unmatched)
    return replace(network, travel=_with_access(network, travel))


def allowed_turns(turns: Turns, rule: UTurns) -> tuple[Ints, Ints]:
    allowed = ~turns.is_back | (rule == UTurns.JUNCTIONS)
    if rule == UTurns.DEAD_ENDS:
        allowed |= np.bincount(turns.before, ~turns.is_back)[turns.before] == 0
    return turns.before[allowed], turns.after[allowed]


def _with_access(network: Network, travel: ExpandedGraph) -> ExpandedGraph:
    if (local := network.traffic.local) is None or not local.any():
        return travel
    road = network.edge_road[network.arc_edge]
    return with_local_access(
        travel, local[road, network.arc_backward.astype(np.intp)] & (road >= 0)
    )


class _Matcher:
    def __init__(self, network: Network, turns: Turns, rules: TurnRules) -> None:
        self._network, self._turns, self._rules = network, turns, rules
        self._first_turn = turns.before.searchsorted(np.arange(network.graph.arc_count + 1))
        self._arc_road = network.edge_road[network.arc_edge]

    def collect(
        self, runs: dict[TurnPath, Floats | None], feedback: Feedback
    ) -> Iterator[Unmatched]:
        """Adds every rule's runs, and yields the rules that name no run of roads."""
        for rule in self._rules.rules:
            feedback.check()
            found = {run for arc in self._first_arcs(rule) for run in self._runs(rule, arc)}
            for run in sorted(found):
                old = runs.get(run, np.zeros(1))
                runs[run] = (
                    None if rule.costs is None or old is None else old + np.array(rule.costs)
                )
            if (rule.only or not found) and (fault := self._fault(rule)):
                yield fault

    @cached_property
    def _edges_of(self) -> dict[str, list[int]]:
        named = {each for rule in self._rules.rules for step in rule.steps for each in step}
        found = defaultdict(list)
        for edge, road in enumerate(self._network.edge_road.tolist()):
            if road >= 0 and (name := self._rules.ids[road]) in named and name:
                found[name].append(edge)
        return found

    @cached_property
    def _places(self) -> Ints:
        """For each edge's ends, a number that is equal where they meet or are linked."""
        network = self._network
        nodes = network.noded.node[np.column_stack([network.edges.first, network.edges.last])]
        links = nodes[network.edge_road < 0]
        return np.asarray(components(network.noded.node_count, links[:, 0], links[:, 1])[nodes])

    def _edges(self, step: frozenset[str]) -> list[int]:
        return [edge for name in step for edge in self._edges_of.get(name, ())]

    def _first_arcs(self, rule: TurnRule) -> list[int]:
        if rule.anchor is None:
            arcs = self._network.arc_of[self._edges(rule.steps[0])]
        else:
            arcs = self._network.arc_of[[self._network.end_edges[rule.anchor]], 1 - rule.anchor[1]]
        return list(arcs[arcs >= 0].tolist()) if len(rule.steps) > 1 else []

    def _runs(self, rule: TurnRule, first: int) -> Iterator[TurnPath]:
        """Links, and further arcs of a road between the first and the last, belong to the run."""
        waiting: list[tuple[TurnPath, int]] = [((first,), 0)]
        for tried, (run, done) in enumerate(waiting):
            if tried > _MOST_WAYS:
                raise InputError(
                    f"There are too many ways to follow {rule.name}, as its ids name many roads. "
                    "Choose a ROAD_ID_FIELD that has an id for each road."
                )
            for turn in range(self._first_turn[run[-1]], self._first_turn[run[-1] + 1]):
                arc, is_back = self._turns.after.item(turn), self._turns.is_back[turn]
                is_link = (road := self._arc_road.item(arc)) < 0
                name = None if is_link else self._rules.ids[road]
                is_same_road = name in rule.steps[done]
                if name in rule.steps[done + 1] and (not is_same_road or is_back == rule.back):
                    if done + 2 < len(rule.steps):
                        waiting.append(((*run, arc), done + 1))
                    elif not rule.only:
                        yield *run, arc
                elif (is_link or (done and is_same_road)) and not (
                    arc in run or (rule.only and is_back)
                ):
                    waiting.append(((*run, arc), done))
                elif rule.only:
                    yield *run, arc

    def _fault(self, rule: TurnRule) -> Unmatched | None:
        """A run that one-way or closed roads rule out anyway is no fault."""
        network, edges = self._network, [self._edges(step) for step in rule.steps]
        at = (
            next((some[0] for some in edges if some), -1)
            if rule.anchor is None
            else network.end_edges[rule.anchor]
        )
        if not all(edges) or len(edges) < 2:
            return Unmatched(rule, "names an unknown road", int(at))
        for these, those in itertools.pairwise(edges):
            if {*self._places[these].flat}.isdisjoint(self._places[those].flat):
                return Unmatched(rule, "names roads that do not meet", int(at))
        return None


def warn_of(unmatched: Sequence[Unmatched], feedback: Feedback) -> None:
    """A layer's own rule that has lost a road has nothing left to forbid."""
    if rows := [each for each in unmatched if each.rule.anchor is None]:
        feedback.warn(
            f"Rows of TURNS that match no run of roads, and are not applied: {len(rows):,}. The "
            f"first is {rows[0].rule.name}, which {rows[0].fault}. Check ROAD_ID_FIELD; "
            '"Check road network" maps them.'
        )
