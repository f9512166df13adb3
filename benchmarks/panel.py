"""The panel on a real canvas: from a moved point to drawn routes, and how long the GUI is held."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QEventLoop, QTimer

from ..provider.panel.front_view import FrontView
from ..provider.panel.question import Question
from ..provider.panel.session import Session
from ..scripts.desktop import pause, settle
from .datasets import Dataset, Inputs
from .host import process, require, table
from .layers import ROUTES, costs_of


class _Heartbeat:
    """Finds the longest time for which the GUI's thread runs no timer."""

    def __init__(self) -> None:
        self.longest, self._last = 0.0, time.perf_counter()
        self.timer = QTimer(interval=10, timeout=self._beat)
        self.timer.start()

    def _beat(self) -> None:
        now = time.perf_counter()
        self.longest, self._last = max(self.longest, now - self._last), now


def dragging(inputs: Inputs) -> None:
    headings = ["Network", "Dragging, ms: median (slowest)", "On release", "Longest block, ms"]
    table(
        [*headings, "One Dijkstra run, ms"],
        (_row(each, inputs.queries) for each in inputs.datasets),
    )


def _row(dataset: Dataset, count: int) -> list[str]:
    project: Any = QgsProject.instance()
    roads, trips = project.addMapLayer(QgsVectorLayer(str(dataset.path))), dataset.pairs(count)
    canvas = QgsMapCanvas()
    canvas.resize(760, 600)
    canvas.setDestinationCrs(roads.crs())
    canvas.setExtent(roads.extent())
    view = FrontView(session := Session(canvas, project))
    canvas.show()
    pause(0.2)
    heart, times, fronts = _Heartbeat(), [], []
    session.set_open(True)
    session.use_layer(
        roads, Question(parameters={k: v for k, v in dataset.parameters.items() if k != "INPUT"})
    )
    settle(session)

    def drawn_after(move: Callable[[], None]) -> float:
        began = time.perf_counter()
        # Polling would keep taking the interpreter from the worker.
        session.engine.answered.connect((loop := QEventLoop()).quit)
        session.engine.failed.connect(loop.quit)
        move()
        loop.exec()
        for widget in (canvas.viewport(), view):
            widget.repaint()
        return 1000 * (time.perf_counter() - began)

    for start, end in trips.tolist():
        session.question.points = [tuple(start), tuple(end)]
        times.append(
            [drawn_after(lambda: session.refresh(coarse=True)), drawn_after(session.refresh)]
        )
        fronts.append(session.answer and session.answer.result.front)
    heart.timer.stop()
    session.shut_down()
    project.clear()
    expected = costs_of(process(ROUTES, dataset.queries(count)[-1] | {"SOLVER": 4})[0]["OUTPUT"])
    require(np.array_equal(np.asarray(fronts[-1]), expected), "the panel's front")
    graph, began = dataset.network.roads.graph, time.perf_counter()
    for root in graph.tail[:: graph.arc_count // 5][:5].tolist():
        graph.distances(graph.costs[:, 0], root)
    spans = [
        f"{np.median(column):,.0f} ({max(column):,.0f})" for column in zip(*times, strict=True)
    ]
    return [
        dataset.name,
        *spans,
        f"{1000 * heart.longest:.0f}",
        f"{200 * (time.perf_counter() - began):.0f}",
    ]
