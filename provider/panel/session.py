"""The state behind the panel and the map: the question, its answer, and the chosen route."""

from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...algorithms.host import compat
from ...algorithms.host.translation import tr
from ...algorithms.layers.coordinates import from_wkb, line
from ...npaco.errors import CancelledError, NpacoError
from ...npaco.queries.trips.choice import BALANCED
from ...npaco.queries.trips.overview import Hit
from .engine import Answer, Engine
from .overlay import BARRIER, FAULT, Overlay, looks_of
from .question import Place, Question
from .suggestions import Suggestion, suggestion_for

_CHANGES = "dataChanged", "layerModified", "afterRollBack", "subsetStringChanged", "crsChanged"
_SCHEMA_CHANGES = "updatedFields", "dataSourceChanged"
_SEARCH_ONLY = {"MAX_DETOUR", "SNAP_TO_CONNECTED"}
# Edits come in bursts.
_PAUSE_MS = 150


class Session(QObject):  # type: ignore[misc]
    asked = pyqtSignal()
    changed = pyqtSignal()
    pointed = pyqtSignal()
    notice = pyqtSignal(str)

    def __init__(self, canvas: QgsMapCanvas, project: QgsProject) -> None:
        super().__init__()
        self.project, self.engine, self.overlay = project, Engine(), Overlay(canvas)
        self.question, self.suggestion = Question(), Suggestion({}, {}, False)
        self.answer: Answer | None = None
        self.error: NpacoError | None = None
        self.chosen, self.wants_barrier, self.is_open = 0, False, False
        self.lit: int | None = None
        self._taste: float | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS, timeout=self.refresh)
        self._listening: list[tuple[Any, Any]] = [
            (canvas.destinationCrsChanged, self._draw),
            (project.layerWillBeRemoved[str], self._layer_goes),
            (project.cleared, self._reset),
            (project.readProject, self.restore),
        ]
        for signal, slot in self._listening:
            signal.connect(slot)
        self.engine.answered.connect(self._show)
        self.engine.failed.connect(self._fail)

    @property
    def layer(self) -> QgsVectorLayer | None:
        return self.overlay.layer

    @property
    def is_idle(self) -> bool:
        return self.engine.progress is None and not self._pause.isActive()

    def shut_down(self) -> None:
        for signal, slot in self._listening:
            signal.disconnect(slot)
        self._reset()
        self.engine.shut_down()
        self.overlay.remove()

    def set_open(self, is_open: bool) -> None:
        """A closed panel draws nothing, and holds no network."""
        if is_open != self.is_open:
            self.is_open = is_open
            self._roads_changed()

    def restore(self, *document: Any) -> None:
        question = Question.stored(self.project)
        if question and isinstance(
            layer := self.project.mapLayer(question.layer_id), QgsVectorLayer
        ):
            self._take(layer, question)

    def use_layer(self, layer: QgsVectorLayer | None, question: Question | None = None) -> None:
        """The trip stays where it is on the map, unless a question comes with the layer."""
        old, places = self.layer, self.question
        if question is None and old is not None and layer is not None:
            to_new = QgsCoordinateTransform(old.crs(), layer.crs(), self.project)
            question = Question(
                points=_moved(places.points, to_new), barriers=_moved(places.barriers, to_new)
            )
        self._take(layer, question or Question())
        if self.question.points:
            self.question.store(self.project)

    def set_parameters(self, values: dict[str, Any]) -> None:
        old = self.question.parameters
        if names := {name for name, value in values.items() if value != old.get(name)}:
            old.update(values)
            self.asked.emit()
            self.points_changed() if names <= _SEARCH_ONLY else self._roads_edited()

    def insert_point(self, index: int, place: Place) -> None:
        self.question.points.insert(index, place)
        self.points_changed()

    def move_point(self, index: int, place: Place, *, dragging: bool = False) -> None:
        if index < len(self.question.points):
            self.question.points[index] = place
            self.refresh(coarse=True) if dragging else self.points_changed()

    def remove_marker(self, index: int) -> None:
        """The points come first, and then the barriers."""
        if index < len(points := self.question.points):
            del points[index]
            self.points_changed()
        else:
            del self.question.barriers[index - len(points)]
            self._roads_edited()

    def reverse(self) -> None:
        self.question.points.reverse()
        self.points_changed()

    def clear(self) -> None:
        had_barriers = bool(self.question.barriers)
        self.question.points, self.question.barriers, self._taste = [], [], None
        self._roads_edited() if had_barriers else self.points_changed()

    def want_barrier(self, wanted: bool) -> None:
        self.wants_barrier = wanted
        self.changed.emit()

    def add_barrier(self, place: Place, reach: float) -> None:
        if self.layer is None or (on_road := _on_nearest_road(self.layer, place, reach)) is None:
            self.notice.emit(tr("There is no road there. Click on the road that is to be closed."))
            return
        self.question.barriers.append(on_road)
        self.wants_barrier = False
        self._roads_edited()

    def points_changed(self) -> None:
        self.question.store(self.project)
        self.refresh()

    def refresh(self, *, coarse: bool = False) -> None:
        engine = self.engine
        self._pause.stop()
        if self.is_open and self.layer is not None:
            if engine.built is None and not engine.is_building and not coarse:
                self.error = None
                engine.build(self.layer, self.question)
            if len(self.question.points) > 1:
                engine.ask(self.question, coarse=coarse)
            else:
                engine.drop_question()
                self._show(None)
        self._mark()
        self.changed.emit()

    def cancel(self) -> None:
        self.engine.cancel()
        self._fail(CancelledError("Cancelled."))

    def route_at(self, place: Place, reach: float) -> Hit | None:
        answer = self.answer
        if answer is None or len(answer.result.routes[0].legs) != len(self.question.points) - 1:
            return None
        return answer.overview.nearest(place, reach, self.chosen)

    def choose(self, route: int) -> None:
        if self.answer is not None and route != self.chosen:
            self.chosen, self._taste = route, float(_positions(self.answer)[route])
            self._draw_route(self.overlay.chosen, route)
            self.light(None if self.lit == route else self.lit)
            self.pointed.emit()

    def light(self, route: int | None) -> None:
        if route != self.lit:
            self.lit = route
            self._draw_route(self.overlay.lit, None if route == self.chosen else route)
            self.pointed.emit()

    def _take(self, layer: QgsVectorLayer | None, question: Question) -> None:
        for each, act in ((self.layer, "disconnect"), (layer, "connect")):
            for name in (*_CHANGES, *_SCHEMA_CHANGES) if each is not None else ():
                slot = self._roads_changed if name in _CHANGES else self._fields_changed
                getattr(getattr(each, name), act)(slot)
        self.overlay.layer, self.question, self._taste = layer, question, None
        question.layer_id = "" if layer is None else layer.id()
        self._fields_changed()

    def _fields_changed(self) -> None:
        layer = self.layer
        self.suggestion = Suggestion({}, {}, False) if layer is None else suggestion_for(layer)
        self.question.parameters = self.question.parameters or dict(self.suggestion.parameters)
        self.asked.emit()
        self._roads_changed()

    def _reset(self) -> None:
        self._take(None, Question())
        self._pause.stop()

    def _layer_goes(self, layer_id: str) -> None:
        if layer_id == self.question.layer_id:
            self._reset()

    def _roads_edited(self) -> None:
        self.question.store(self.project)
        self._roads_changed()

    def _roads_changed(self) -> None:
        self.engine.forget()
        self._pause.start()
        self._show(None)

    def _show(self, answer: Answer | None) -> None:
        self.answer, self.error, self.lit, self.chosen = answer, None, None, 0
        if answer is not None and self._taste is not None:
            self.chosen = int(np.abs(_positions(answer) - self._taste).argmin())
        elif answer is not None:
            roles = [route.role for route in answer.result.routes]
            self.chosen = roles.index(BALANCED) if BALANCED in roles else 0
        self._draw()
        self.changed.emit()

    def _fail(self, error: NpacoError) -> None:
        self.answer, self.error, self.lit = None, error, None
        self._draw()
        self.changed.emit()

    def _draw(self) -> None:
        overlay, answer = self.overlay, self.answer
        overlay.draw(overlay.others, None if answer is None else from_wkb(answer.overview.wkb))
        self._draw_route(overlay.chosen, self.chosen)
        self._draw_route(overlay.lit, self.lit)
        self._mark()

    def _draw_route(self, band: Any, route: int | None) -> None:
        routes = [] if self.answer is None else self.answer.result.routes
        self.overlay.draw(
            band, line(routes[route].coordinates) if routes and route is not None else None
        )

    def _mark(self) -> None:
        points = self.question.points
        marks = [*zip(points, looks_of(len(points)), strict=True)]
        marks += [(place, BARRIER) for place in self.question.barriers]
        if self.error is not None and self.error.place is not None:
            marks.append((tuple(self.error.place.tolist()), FAULT))
        self.overlay.mark(marks if self.is_open else [])


def _positions(answer: Answer) -> Any:
    """How far along the front each route lies, so that a choice outlives a drag."""
    second = answer.result.front[:, 1]
    return (second.max() - second) / (np.ptp(second) or 1)


def _moved(places: list[Place], transform: QgsCoordinateTransform) -> list[Place]:
    try:
        points = [transform.transform(QgsPointXY(*place)) for place in places]
    except compat.TransformError:
        return []
    return [(point.x(), point.y()) for point in points]


def _on_nearest_road(layer: QgsVectorLayer, place: Place, reach: float) -> Place | None:
    (x, y), click = place, QgsGeometry.fromPointXY(QgsPointXY(*place))
    request = QgsFeatureRequest(QgsRectangle(x - reach, y - reach, x + reach, y + reach))
    roads: Any = layer.getFeatures(request.setNoAttributes())
    nearest = min((road.geometry() for road in roads), key=click.distance, default=None)
    if nearest is None or not 0 <= click.distance(nearest) <= reach:
        return None
    point = nearest.nearestPoint(click).asPoint()
    return point.x(), point.y()
