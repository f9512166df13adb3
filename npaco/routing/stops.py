"""How a route may leave a stop: on by the turn rules, or back the way that it came."""

import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .network import Network
from .snapping import SnappedPoint
from .turn_rules import are_back
from .virtual_arcs import Connector, places_of


class Exit(NamedTuple):
    """A way out of a tie: along an edge to one of its ends, which is the node `head` of travel."""

    edge: int
    since: float
    until: float
    head: int
    turn: int = 0


Exits = tuple[Exit, ...]


def all_exits(network: Network, tied: SnappedPoint) -> Exits:
    """Those of a route that begins there."""
    return tuple(
        Exit(edge=edge, since=since, until=until, head=int(network.travel.entry[step]))
        for (edge, since), until in itertools.product(places_of(network, tied), (0.0, 1.0))
        if (step := _step(network, edge, since, until)) >= 0
    )


def ways_to_stop(
    network: Network, here: SnappedPoint, exits: Exits, there: SnappedPoint, *, is_last: bool
) -> dict[Exits, list[Connector] | None]:
    """The connectors of a leg, for each set of exits that its way of arriving leaves open.

    None stands for those of an ordinary trip, where no rule ties this leg to its neighbours.
    """
    travel, origin = network.travel, network.travel.graph.node_count
    free = () if is_last else all_exits(network, there)
    if not network.runs:
        return {free: None}
    arrivals: list[tuple[Connector, int]] = []
    for edge, share in places_of(network, there):
        for out in exits:
            if out.edge == edge and 0 < (share - out.since) / (out.until - out.since) <= 1:
                arrivals.append(
                    (
                        Connector(
                            tail=origin,
                            head=origin + 1,
                            edge=edge,
                            since=out.since,
                            until=share,
                            turn=out.turn,
                        ),
                        out.head,
                    )
                )
        for since in (0.0, 1.0):
            if (step := _step(network, edge, since, share)) >= 0:
                for arc in travel.arcs_of_step.row(step):
                    rules = travel.turn[arc], travel.last_resort[arc]
                    last = Connector(travel.graph.tail[arc], origin + 1, edge, since, share, *rules)
                    arrivals.append((last, travel.graph.head[arc]))
    ways = defaultdict(list)
    for last, state in arrivals:
        ways[_exits_after(network, last, state, free)].append(last)
    if exits == all_exits(network, here) and list(ways) == [free]:
        return {free: None}
    first = [
        Connector(
            tail=origin,
            head=out.head,
            edge=out.edge,
            since=out.since,
            until=out.until,
            turn=out.turn,
        )
        for out in exits
    ]
    return {onward: first + last for onward, last in ways.items()}


def _step(network: Network, edge: int, since: float, until: float) -> int:
    return -1 if since == until else int(network.arc_of[edge, int(until < since)])


def _exits_after(network: Network, last: Connector, state: int, free: Exits) -> Exits:
    """`state` is the node of travel at the end of the last edge: the memory of the way there."""
    travel, graph = network.travel, network.graph
    came = _step(network, last.edge, last.since, last.until)
    exits = []
    for out in free:
        step = _step(network, out.edge, out.since, out.until)
        if step == came and out.since == last.until:
            exits.append(out._replace(head=travel.afresh(state, step)))
        elif (
            {last.until, out.since} <= {0, 1}
            and graph.head[came] == graph.tail[step]
            and not are_back(network, np.array([came]), np.array([step]))[0]
        ):
            arcs = travel.graph.arcs_from(travel.unstaged[[state]])
            exits += [
                out._replace(
                    head=travel.afresh(travel.graph.head[arc], step), turn=int(travel.turn[arc])
                )
                for arc in arcs[travel.step[arcs] == step]
            ]
        else:
            exits.append(out)
    return tuple(exits)
