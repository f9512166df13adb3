"""Working out at once all that a network's first trips would otherwise work out on the way."""

from collections.abc import Callable

from ..progress import Feedback
from .confinement import free_components
from .network import Network
from .reachability import condensation
from .windows import MIN_STATES_FOR_WINDOWS, state_index


def prepare(network: Network, feedback: Feedback) -> None:
    """Prepare a network that will serve many trips, so that the first is as quick as the rest."""
    graph = network.expanded.graph
    steps: list[Callable[[], object]] = [
        network.roads.prepare,
        lambda: network.expanded.arcs_of_base_arc,
        lambda: network.roads.edge_ends_at,
        lambda: condensation(network),
    ]
    if graph.node_count >= MIN_STATES_FOR_WINDOWS:
        steps += [lambda: graph.reverse.out_degree, lambda: state_index(network)]
        steps.append(lambda: [free_components(network, cost) for cost in range(graph.objectives)])
    for step in steps:
        feedback.check()
        step()
