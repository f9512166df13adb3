"""Small networks in plain metres, with barriers, turn rules and local access. No QGIS is used."""

import numpy as np
import shapely

from npaco.npaco.progress import NO_FEEDBACK, Feedback
from npaco.npaco.queries.trips.journey import route_through
from npaco.npaco.roads.geodesy import PLANE
from npaco.npaco.roads.joining import Joining
from npaco.npaco.roads.lines import Lines
from npaco.npaco.roads.road_graph import RoadGraph
from npaco.npaco.routing.network import TrafficRules, build_network
from npaco.npaco.settings import Settings, Snapping, UTurns
from npaco.npaco.values.costs import RoadCosts
from npaco.npaco.values.names import CostName
from npaco.npaco.values.turns import TurnRule, TurnRules


def rule(*roads, costs=None, **options):
    """A rule on the roads with these row numbers. Without costs, it forbids them."""
    steps = tuple(frozenset([str(road)]) for road in roads)
    return TurnRule(name=f"rule {roads}", steps=steps, costs=costs, **options)


def network(
    lines,
    costs=None,
    *,
    one_way=(),
    local=(),
    barriers=(),
    rules=(),
    u_turns=UTurns.DEAD_ENDS,
    tolerance=0,
):
    """The costs are length and a total for each line, by default 1. Roads go by row number."""
    values = np.ones((len(lines), 2, 2))
    if costs is not None:
        values[:, :, 1] = np.array(costs)[:, None]
    values[list(one_way), 1] = np.nan
    is_local = np.zeros((len(lines), 2), dtype=bool)
    is_local[list(local)] = True
    roads = RoadGraph.build(
        Lines.from_shapes(np.array([shapely.LineString(line) for line in lines]), PLANE),
        RoadCosts(values, np.array([True, False])),
        Joining(tolerance=tolerance, barriers=shapely.points(barriers) if barriers else None),
    )
    turns = [TurnRules([str(row) for row in range(len(lines))], list(rules))]
    traffic = TrafficRules(turns=turns, u_turns=u_turns, local_access=is_local)
    return build_network(roads, traffic, [CostName("length"), CostName("cost")])


def trip(roads, *points, to_connected=False, listener=None, known_legs=None, **settings):
    """The result through the points, by the Automatic solver unless the settings name another."""
    return route_through(
        roads,
        list(np.array(points, dtype=float)),
        Snapping(None, to_connected),
        Settings(**{"solver": "automatic"} | settings),
        NO_FEEDBACK if listener is None else Feedback(listener),
        known_legs,
    )


def front(roads, *points, **options):
    return trip(roads, *points, **options).front.round(6).tolist()


def length(roads, *points, **options):
    return front(roads, *points, **options)[0][0]
