"""Builds the network and finds routes away from the GUI's thread. A late answer is dropped."""

import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMessageLog,
    QgsTask,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QObject, Qt, pyqtSignal

from ...algorithms.host import compat
from ...algorithms.host.translation import tr
from ...algorithms.layers.context import LayerContext
from ...algorithms.layers.roads import RoadSources, load_roads
from ...algorithms.layers.tables import Table
from ...npaco.errors import CancelledError, NpacoError
from ...npaco.progress import Feedback
from ...npaco.queries.trips.journey import KnownLegs, route_through
from ...npaco.queries.trips.lookups import Lookups
from ...npaco.queries.trips.overview import Overview
from ...npaco.queries.trips.results import TripResult
from ...npaco.routing.network import Network
from ...npaco.routing.preparing import prepare
from .question import Question
from .snapshots import point_layer, snapshot

# The first answer is a sketch while a point is dragged, and with three or more costs. With stops,
# its legs are added up only to this accuracy.
_COARSE_PCT = 15.0
_SECONDS_TO_STOP = 3.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Built:
    """The network of the chosen layer, with the warnings from reading it."""

    table: Table
    network: Network
    warnings: list[str]
    lookups: Lookups
    """Like the `legs`, these are used only by the search's thread."""
    legs: KnownLegs = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """The routes for one question. A coarse answer is a quick one, which a finer one follows."""

    built: Built
    result: TripResult
    overview: Overview
    warnings: list[str]
    is_coarse: bool


class _Request(NamedTuple):
    """A question that is to be answered."""

    question: Question
    is_dragging: bool
    is_refining: bool = False
    """Whether its coarse answer has been given."""


class _Job:
    """Work for another thread, and the core's `Listener` for it.

    `then` gets the work's value, or its error, in the GUI's thread.
    """

    def __init__(self, work: Callable[[Feedback], Any], then: Callable[[Any], None]) -> None:
        self.work = work
        self.then = then
        self.warnings: list[str] = []
        self.fraction = 0.0
        self.is_cancelled = False

    def advance(self, fraction: float) -> None:
        self.fraction = max(self.fraction, fraction)

    def cancelled(self) -> bool:
        return self.is_cancelled

    def info(self, text: str) -> None:
        pass

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def outcome(self, feedback: Feedback) -> Any:
        """Do the work. Returns its value, or its error, as nothing may be raised in a thread."""
        try:
            feedback.check()
            return self.work(feedback)
        except NpacoError as error:
            # Its frames would keep the network alive.
            return error.with_traceback(None)
        except MemoryError:
            return NpacoError(tr("Out of memory. Use a smaller layer, or a filter."))
        except Exception as error:
            QgsMessageLog.logMessage(traceback.format_exc(), "NPACO")
            return NpacoError(
                tr("NPACO failed ({error}). See the log messages.").format(error=error)
            )


class _Building(QgsTask):
    """Shows a job in QGIS's task manager, where it can be cancelled too."""

    def __init__(self, job: _Job, deliver: Callable[[_Job, Any], None]) -> None:
        super().__init__(tr("NPACO: reading the roads"), compat.CAN_CANCEL)
        self.job: _Job | None = job
        self.running = threading.Lock()
        self._deliver = deliver

    def run(self) -> bool:
        with self.running:
            job, self.job = self.job, None
            if job is not None and not job.is_cancelled:
                value = job.outcome(Feedback(_Shown(job, self)))
                # The engine may be gone by now, if it gave up waiting for a cancelled job.
                if not job.is_cancelled:
                    self._deliver(job, value)
        return True

    def cancel(self) -> None:
        job, self.job = self.job, None
        if job is not None:
            self._deliver(job, CancelledError("Cancelled."))
        super().cancel()


class _Shown:
    """The `Listener` of a job that runs as a task: it reports to both, and either may cancel."""

    def __init__(self, job: _Job, task: QgsTask) -> None:
        self._job = job
        self._task = task
        self.info = job.info
        self.warn = job.warn

    def advance(self, fraction: float) -> None:
        if fraction > self._job.fraction + 0.01:
            self._job.advance(fraction)
            self._task.setProgress(100 * fraction)

    def cancelled(self) -> bool:
        return self._job.is_cancelled or self._task.isCanceled()


# QGIS runs a task only while Python holds it.
_tasks: set[_Building] = set()


class Engine(QObject):  # type: ignore[misc]
    """Runs at most one building and one search at a time, and signals what comes of them."""

    answered = pyqtSignal(object)
    failed = pyqtSignal(object)
    busy_changed = pyqtSignal()
    _done = pyqtSignal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.built: Built | None = None
        self._building: _Job | None = None
        self._searching: _Job | None = None
        self._is_refining = False
        self._refined: tuple[Question, Answer] | None = None
        self._waiting: _Request | None = None
        # While nothing else is to be done, the look-ups for the last trip's ends grow.
        self._idling: _Job | None = None
        self._chores: set[_Job] = set()
        self._own_tasks: list[_Building] = []
        # Not tasks: they would wait in QGIS's pool for the map to be drawn.
        self._worker = ThreadPoolExecutor(1, "npaco-panel")
        self._done.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    @property
    def is_building(self) -> bool:
        return self._building is not None

    @property
    def is_growing_lookups(self) -> bool:
        return self._idling is not None

    @property
    def progress(self) -> float | None:
        """How far the work has come, from 0 to 1. None when there is nothing to wait for."""
        job = self._building or self._searching or next(iter(self._chores), None)
        return None if job is None else job.fraction

    def build(self, layer: QgsVectorLayer, question: Question) -> None:
        """Read the layer anew, from a snapshot, as a task of QGIS's."""
        self.forget()
        barriers = point_layer(tr("Barriers"), question.barriers, layer.crs())
        sources = RoadSources(snapshot(layer), snapshot(barriers) if question.barriers else None)
        scopes = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
        context = LayerContext(layer.transformContext(), scopes)
        asked = _frozen(question)

        def work(feedback: Feedback) -> Built:
            layer_roads = load_roads(sources, asked.spec, context, feedback)
            network = layer_roads.network
            prepare(network, feedback)
            return Built(
                table=layer_roads.table,
                network=network,
                warnings=job.warnings,
                lookups=Lookups(network),
            )

        job = _Job(work, self._have_built)
        self._building = job
        task = _Building(job, self._done.emit)
        _tasks.difference_update([old for old in list(_tasks) if sip.isdeleted(old)])
        _tasks.add(task)
        self._own_tasks = [old for old in self._own_tasks if old in _tasks] + [task]
        manager: Any = QgsApplication.taskManager()
        manager.addTask(task)
        self.busy_changed.emit()

    def ask(self, question: Question, *, dragging: bool = False) -> None:
        """Search as soon as the network is built, and cancel the search before.

        While `dragging` it waits for that one instead, or a drag would show nothing.
        """
        self._waiting = _Request(_frozen(question), dragging)
        if self._is_refining or not dragging:
            self._stop_searching()
        self._search_next()

    def drop_question(self) -> None:
        self._waiting = None
        self._stop_searching()
        self._stop_idling()
        self.busy_changed.emit()

    def forget(self) -> None:
        """Drop the network, and all that waits for it."""
        if self._building is not None:
            self._building.is_cancelled = True
        self.built = self._building = self._refined = None
        self.drop_question()

    def cancel(self) -> None:
        for job in self._chores:
            job.is_cancelled = True
        self._chores.clear()
        if self.is_building:
            self.forget()
        else:
            self.drop_question()

    def chore(self, work: Callable[[Feedback], Any], then: Callable[[Any], None]) -> None:
        """Do other work in the search's thread, such as writing a layer, `then` use its value."""
        self._chores.add(self._submit(work, partial(self._have_done_chore, then)))
        self.busy_changed.emit()

    def shut_down(self) -> None:
        """Cancel all work, and wait a moment for it to stop."""
        self.cancel()
        self.forget()
        last_in_line = self._worker.submit(lambda: None)
        self._worker.shutdown(wait=False)
        for task in self._own_tasks:
            task.job = None
        give_up_at = time.monotonic() + _SECONDS_TO_STOP
        while not last_in_line.done() or any(task.running.locked() for task in self._own_tasks):
            if time.monotonic() > give_up_at:
                # It ends by itself once its source answers, and its value is dropped.
                return
            # An expression that looks up another layer waits for this thread to do that for it.
            QCoreApplication.sendPostedEvents(None, QEvent.Type.MetaCall)
            time.sleep(0.002)
        self._worker.shutdown()

    def _submit(self, work: Callable[[Feedback], Any], then: Callable[[Any], None]) -> _Job:
        self._stop_idling()
        job = _Job(work, then)
        self._worker.submit(lambda: self._done.emit(job, job.outcome(Feedback(job))))
        return job

    def _finish(self, job: _Job, value: Any) -> None:
        self._chores.discard(job)
        if not job.is_cancelled:
            job.then(value)
            self.busy_changed.emit()

    def _unless_failed(self, then: Callable[[Any], None], value: Any) -> None:
        if isinstance(value, NpacoError):
            self.failed.emit(value)
        else:
            then(value)

    def _have_done_chore(self, then: Callable[[Any], None], value: Any) -> None:
        self._unless_failed(then, value)
        self._idle()

    def _have_built(self, value: Any) -> None:
        self._building = None
        self._unless_failed(partial(setattr, self, "built"), value)
        self._search_next()

    def _stop_searching(self) -> None:
        if self._searching is not None:
            self._searching.is_cancelled = True
            self._searching = None

    def _stop_idling(self) -> None:
        if self._idling is not None:
            self._idling.is_cancelled = True
            self._idling = None

    def _search_next(self) -> None:
        request = self._waiting
        if self.built is not None and request is not None and self._searching is None:
            self._waiting = None
            self._is_refining = request.is_refining
            # A drag is often released where it has paused, and its answer been refined.
            known = None
            if self._refined is not None and self._refined[0] == request.question:
                known = self._refined[1]
            work = partial(_answer, self.built, request, known)
            self._searching = self._submit(work, partial(self._have_searched, request))
        self.busy_changed.emit()

    def _have_searched(self, request: _Request, value: Any) -> None:
        if isinstance(value, Answer) and self._searching is not None:
            value.warnings.extend(self._searching.warnings)
            self._refined = (request.question, value) if request.is_refining else None
            if value.is_coarse and self._waiting is None:
                self._waiting = request._replace(is_refining=True)
        self._searching = None
        self._unless_failed(self.answered.emit, value)
        self._search_next()
        self._idle()

    def _idle(self) -> None:
        if self.built is not None and self.progress is None and self._idling is None:
            self._idling = self._submit(self.built.lookups.grow, lambda _: self._stop_idling())


def _frozen(question: Question) -> Question:
    """A copy for another thread, which the GUI's later changes do not reach."""
    return replace(question, parameters=dict(question.parameters), points=list(question.points))


def _answer(built: Built, request: _Request, known: Answer | None, feedback: Feedback) -> Answer:
    network = built.network
    question = request.question
    settings = question.settings
    points = list(np.array(question.points))
    built.lookups.expect(points, is_dragging=request.is_dragging)
    if known is not None:
        return known
    has_many_costs = network.objectives > 2
    is_quick = not request.is_refining and (request.is_dragging or has_many_costs)
    if is_quick:
        settings = replace(settings, accuracy=_COARSE_PCT)
    result = route_through(
        network,
        points,
        question.snapping,
        settings,
        feedback,
        built.legs,
        built.lookups,
        is_sketch=is_quick,
    )
    return Answer(
        built=built,
        result=result,
        overview=Overview(network, result.routes),
        warnings=[],
        is_coarse=is_quick and not result.complete,
    )
