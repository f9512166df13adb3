"""The detour ratio: distance by road over distance in a straight line (section IV-A, Fig. 9)."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..progress import Feedback
from ..routing.network import Network
from ..settings import SAMPLE_SIZE

_FEWEST_ORIGINS = 40


@dataclass(frozen=True)
class DetourSample:
    """The two distances, in metres, of some pairs of junctions."""

    straight: Floats
    road: Floats

    def ratio(self, confidence: float) -> float:
        """The ratio that this share of the pairs stays under."""
        return max(1.0, float(np.quantile(self.road / self.straight, confidence)))


_samples_by_seed: "WeakKeyDictionary[Network, dict[int, DetourSample]]" = WeakKeyDictionary()


def sample_detours(network: Network, size: int, seed: int, feedback: Feedback) -> DetourSample:
    """About `size` random pairs of junctions that have a route. One search serves many pairs."""
    roads = network.roads
    expanded = network.expanded
    rng = np.random.default_rng(seed)
    lengths = roads.edges.length[roads.arc_edge[expanded.base_arc]]
    lonlat = roads.lines.lonlat[roads.node_vertex]
    candidates = np.flatnonzero(expanded.graph.out_degree)
    origin_count = min(size, max(_FEWEST_ORIGINS, int(size**0.5)))
    origins = rng.choice(candidates, origin_count) if len(candidates) else candidates
    straight: list[Floats] = [np.zeros(0)]
    by_road: list[Floats] = [np.zeros(0)]
    for done, origin in enumerate(origins):
        feedback.check(done / origin_count)
        distance = _to_each_junction(network, lengths, origin)
        reached = np.flatnonzero(np.isfinite(distance) & (distance > 0))
        if not len(reached):
            continue
        # An origin on an island has few pairs, and counts for as little.
        count = (size + done) // origin_count * len(reached) / len(lonlat)
        ends = rng.choice(reached, int(np.ceil(count)))
        starts = np.full(len(ends), expanded.junction[origin])
        apart = roads.lines.geodesy.distance(lonlat[starts], lonlat[ends])
        straight.append(apart[apart > 0])
        by_road.append(distance[ends][apart > 0])
    sample = DetourSample(np.concatenate(straight), np.concatenate(by_road))
    if not len(sample.road):
        raise InputError(
            "No two junctions are joined by a road, so the detour ratio cannot be measured. "
            "Check the layer, or give a DETOUR_RATIO."
        )
    return sample


def calibrated_ratio(network: Network, confidence: float, seed: int, feedback: Feedback) -> float:
    """The network's detour ratio at this confidence. The sample is kept for later trips."""
    samples = _samples_by_seed.setdefault(network, {})
    if seed not in samples:
        samples[seed] = sample_detours(network, SAMPLE_SIZE, seed, feedback)
    ratio = samples[seed].ratio(confidence)
    feedback.info(f"Detour ratio of this layer at confidence {confidence:g}: {ratio:.4f}")
    return ratio


def _to_each_junction(network: Network, lengths: Floats, origin: int) -> Floats:
    """The distance from a state to the nearest state of each junction."""
    expanded = network.expanded
    to_state = expanded.graph.distances(lengths, origin)
    if expanded.graph is network.roads.graph:
        return to_state
    # Of several values for one junction, the last that is written stays.
    farthest_first = np.argsort(-to_state)
    distance = np.full(network.roads.graph.node_count, np.inf)
    distance[expanded.junction[farthest_first]] = to_state[farthest_first]
    return distance
