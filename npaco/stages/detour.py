"""The ratio of road distance to straight distance (section IV-A, Fig. 9)."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..progress import Feedback
from ..routing.network import Network
from ..settings import SAMPLE_SIZE


@dataclass(frozen=True)
class DetourSample:
    straight: Floats
    road: Floats

    def ratio(self, confidence: float) -> float:
        """The ratio that this share of the pairs stays under."""
        return max(1.0, float(np.quantile(self.road / self.straight, confidence)))


def sample_detours(network: Network, size: int, seed: int, feedback: Feedback) -> DetourSample:
    """Random pairs of junctions that have a route. One Dijkstra run serves many pairs."""
    travel, graph, rng = network.travel, network.travel.graph, np.random.default_rng(seed)
    lengths = network.edges.length[network.arc_edge[travel.step]]
    lonlat = network.lines.lonlat[network.node_vertex]
    candidates = np.flatnonzero(graph.out_degree)
    origins = min(size, max(40, int(size**0.5)))
    straight: list[Floats] = [np.zeros(0)]
    road: list[Floats] = [np.zeros(0)]
    for done, origin in enumerate(rng.choice(candidates, origins) if len(candidates) else []):
        feedback.check(done / origins)
        to_node, distance = graph.distances(lengths, origin), np.full(len(lonlat), np.inf)
        # A junction may have several nodes, and the last one written, the nearest, counts.
        farthest_first = np.argsort(-to_node) if graph is not network.graph else slice(None)
        distance[travel.junction[farthest_first]] = to_node[farthest_first]
        if not len(reached := np.flatnonzero(np.isfinite(distance) & (distance > 0))):
            continue
        # An origin on an island has few pairs, and counts for as little.
        count = (size + done) // origins * len(reached) / len(lonlat)
        ends = rng.choice(reached, int(np.ceil(count)))
        apart = network.lines.geodesy.distance(
            lonlat[[travel.junction[origin]] * len(ends)], lonlat[ends]
        )
        straight.append(apart[apart > 0])
        road.append(distance[ends][apart > 0])
    sample = DetourSample(np.concatenate(straight), np.concatenate(road))
    if not len(sample.road):
        raise InputError(
            "No two junctions are joined by a road, so the detour ratio cannot be measured. "
            "Check the layer, or give a DETOUR_RATIO."
        )
    return sample


def calibrated_ratio(network: Network, confidence: float, seed: int, feedback: Feedback) -> float:
    key = "detours", seed
    if key not in network.memo:
        network.memo[key] = sample_detours(network, SAMPLE_SIZE, seed, feedback)
    ratio = cast(DetourSample, network.memo[key]).ratio(confidence)
    feedback.info(f"Detour ratio of this layer at confidence {confidence:g}: {ratio:.4f}")
    return ratio
