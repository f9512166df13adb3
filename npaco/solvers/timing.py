"""What each stage of a search left of the graph, and how long it took."""

import time
from dataclasses import dataclass, field

from ..graph.problem import Problem
from ..progress import Feedback


@dataclass(frozen=True, kw_only=True)
class Timing:
    """One stage: the size of the graph that it left, and its time."""

    name: str
    nodes: int
    arcs: int
    seconds: float


@dataclass
class Stopwatch:
    """Times one stage after another, and logs a line for each."""

    feedback: Feedback
    timings: list[Timing] = field(default_factory=list)
    _began: float = field(default_factory=time.perf_counter)

    def record(self, name: str, problem: Problem, detail: str = "") -> None:
        """End a stage, and begin the next. Without a `detail`, the log gives the graph's size."""
        now = time.perf_counter()
        seconds = now - self._began
        nodes = problem.graph.node_count
        arcs = problem.graph.arc_count
        self.timings.append(Timing(name=name, nodes=nodes, arcs=arcs, seconds=seconds))
        detail = detail or f"{nodes:,} nodes, {arcs:,} arcs"
        self.feedback.info(f"{name}: {detail} ({seconds:.2f} s)")
        self._began = now
