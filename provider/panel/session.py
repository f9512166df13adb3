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
from ...algorithms.layers.coordinates import from_wkb, line_geometry
from ...npaco.errors import CancelledError, NpacoError
from ...npaco.queries.trips.overview import Hit
from .engine import Answer, Engine
from .overlay import BARRIER_STYLE, ERROR_STYLE, Overlay, trip_styles
from .question import Place, Question
from .suggestions import Suggestion, suggestion_for
from .watching import LayerWatcher

# A change of any other parameter means that the network has to be built again.
_SEARCH_PARAMETERS = {"DETOUR_WORTH", "MAX_DETOUR", "SNAP_TO_CONNECTED"}
# After a change of these, the user's last choice of route no longer says what they want.
_RECOMMENDING_PARAMETERS = {"DETOUR_WORTH", "FIRST_COST", "SECOND_COST", "EXTRA_COSTS"}
# Edits come in bursts, so the network is built only after this long without one.
_REBUILD_DELAY_MS = 150


class Session(QObject):  # type: ignore[misc]
    """The model of the panel. Its widgets and its map tool change it, and follow its signals.

    It keeps the `question` stored in the project, has the `engine` answer it after every change,
    and draws the result on the `overlay`. Routes are known by their row in the `answer`.
    """

    parameters_changed = pyqtSignal()
    """The layer, its fields or the question's parameters have changed."""
    changed = pyqtSignal()
    """The points, the answer, the error or the barrier mode may have changed."""
    choice_changed = pyqtSignal()
    """Another route is chosen or highlighted."""
    notice = pyqtSignal(str)
    """Carries a text for the message bar."""

    def __init__(self, canvas: QgsMapCanvas, project: QgsProject) -> None:
        super().__init__()
        self.project = project
        self.engine = Engine()
        self.overlay = Overlay(canvas)
        self.question = Question()
        self.suggestion = Suggestion()
        self.answer: Answer | None = None
        self.error: NpacoError | None = None
        self.chosen = 0
        self.highlighted: int | None = None
        self.is_placing_barrier = False
        self.is_open = False
        # Where along the front the user last chose, so that the choice outlives a new answer.
        self._preferred_position: float | None = None
        self._rebuild_timer = QTimer(
            self, singleShot=True, interval=_REBUILD_DELAY_MS, timeout=self.refresh
        )
        self._host_connections: list[tuple[Any, Any]] = [
            (canvas.destinationCrsChanged, self._draw),
            (project.layerWillBeRemoved[str], self._on_layer_removed),
            (project.cleared, self._reset),
            (project.readProject, self.restore),
        ]
        for signal, slot in self._host_connections:
            signal.connect(slot)
        self._watcher = LayerWatcher(project)
        self._watcher.values_changed.connect(self._rebuild)
        self._watcher.fields_changed.connect(self._on_fields_changed)
        self.engine.answered.connect(self._set_answer)
        self.engine.failed.connect(self._set_error)

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The road layer. The question's places are in its CRS."""
        return self.overlay.layer

    @property
    def is_idle(self) -> bool:
        """Whether no work is running or about to begin."""
        return self.engine.progress is None and not self._rebuild_timer.isActive()

    @property
    def error_place(self) -> Place | None:
        """Where the cause of the error lies, if there is an error and that is known."""
        if self.error is None or self.error.place is None:
            return None
        x, y = self.error.place.tolist()
        return x, y

    def shut_down(self) -> None:
        """Stop all work, and let go of the project and the canvas for good."""
        for signal, slot in self._host_connections:
            signal.disconnect(slot)
        self._reset()
        self.engine.shut_down()
        self.overlay.remove()

    def set_open(self, is_open: bool) -> None:
        """Open or close the session. While closed, it draws nothing and holds no network."""
        if is_open != self.is_open:
            self.is_open = is_open
            self._rebuild()

    def restore(self, *signal_arguments: Any) -> None:
        """Take up the question that is stored in the project, if its layer is there."""
        question = Question.stored(self.project)
        if question is None:
            return
        layer = self.project.mapLayer(question.layer_id)
        if isinstance(layer, QgsVectorLayer):
            self._switch_to(layer, question)

    def use_layer(self, layer: QgsVectorLayer | None, question: Question | None = None) -> None:
        """Route on another layer. With no `question`, the trip stays where it is on the map."""
        if question is None and self.layer is not None and layer is not None:
            transform = QgsCoordinateTransform(self.layer.crs(), layer.crs(), self.project)
            question = Question(
                points=_transformed(self.question.points, transform),
                barriers=_transformed(self.question.barriers, transform),
            )
        self._switch_to(layer, question or Question())
        if self.question.points:
            self.question.store(self.project)

    def set_parameters(self, values: dict[str, Any]) -> None:
        """Change some of the algorithm's parameters, by name."""
        parameters = self.question.parameters
        changed_names = {name for name, value in values.items() if value != parameters.get(name)}
        if not changed_names:
            return
        parameters.update(values)
        if changed_names & _RECOMMENDING_PARAMETERS:
            self._preferred_position = None
        self.parameters_changed.emit()
        if changed_names <= _SEARCH_PARAMETERS:
            self.store_and_search()
        else:
            self._store_and_rebuild()

    def insert_point(self, index: int, place: Place) -> None:
        self.question.points.insert(index, place)
        self.store_and_search()

    def move_point(self, index: int, place: Place, *, dragging: bool = False) -> None:
        """Move a point of the trip. While `dragging`, store nothing and answer quickly."""
        if index >= len(self.question.points):
            return
        self.question.points[index] = place
        if dragging:
            self.refresh(coarse=True)
        else:
            self.store_and_search()

    def remove_marker(self, index: int) -> None:
        """Remove a point or a barrier. The index counts the points, and then the barriers."""
        points = self.question.points
        if index < len(points):
            del points[index]
            self.store_and_search()
        else:
            del self.question.barriers[index - len(points)]
            self._store_and_rebuild()

    def reverse(self) -> None:
        """Make the trip in the opposite direction."""
        self.question.points.reverse()
        self.store_and_search()

    def clear(self) -> None:
        """Remove all points and barriers."""
        had_barriers = bool(self.question.barriers)
        self.question.points = []
        self.question.barriers = []
        self._preferred_position = None
        if had_barriers:
            self._store_and_rebuild()
        else:
            self.store_and_search()

    def set_placing_barrier(self, is_placing: bool) -> None:
        """Set whether the next click on the map places a barrier."""
        self.is_placing_barrier = is_placing
        self.changed.emit()

    def add_barrier(self, place: Place, radius: float) -> None:
        """Close the nearest road within the radius, which is in the layer's unit."""
        snapped = None if self.layer is None else _snapped_to_road(self.layer, place, radius)
        if snapped is None:
            self.notice.emit(tr("There is no road there. Click on the road that is to be closed."))
            return
        self.question.barriers.append(snapped)
        self.is_placing_barrier = False
        self._store_and_rebuild()

    def store_and_search(self) -> None:
        """Store and answer the question, after a change that leaves the network as it is."""
        self.question.store(self.project)
        self.refresh()

    def refresh(self, *, coarse: bool = False) -> None:
        """Start whatever work the question needs: building the network, and the search.

        For a drag, the first answer may be `coarse`, and no network is built.
        """
        engine = self.engine
        self._rebuild_timer.stop()
        if self.is_open and self.layer is not None:
            if engine.built is None and not engine.is_building and not coarse:
                self.error = None
                engine.build(self.layer, self.question)
            if len(self.question.points) > 1:
                engine.ask(self.question, dragging=coarse)
            else:
                engine.drop_question()
                self._set_answer(None)
        self._draw_markers()
        self.changed.emit()

    def cancel(self) -> None:
        """Stop the work that is running, and show that as the error."""
        self.engine.cancel()
        self._set_error(CancelledError("Cancelled."))

    def route_at(self, place: Place, reach: float) -> Hit | None:
        """The route and its leg near a place, if the answer has the legs of the present trip."""
        answer = self.answer
        if answer is None or len(answer.result.routes[0].legs) != len(self.question.points) - 1:
            return None
        return answer.overview.nearest(place, reach, self.chosen)

    def choose(self, route: int) -> None:
        """Make this the route that is drawn on top, and that the buttons save."""
        if self.answer is None or route == self.chosen:
            return
        self.chosen = route
        if self.answer.result.routes[route].recommended:
            self._preferred_position = None
        else:
            self._preferred_position = float(_positions_on_front(self.answer)[route])
        self._draw_route(self.overlay.chosen, route)
        if self.highlighted == route:
            self.highlight(None)
        self.choice_changed.emit()

    def highlight(self, route: int | None) -> None:
        """Highlight the route under the mouse, or with None no route."""
        if route != self.highlighted:
            self.highlighted = route
            self._draw_route(self.overlay.highlighted, None if route == self.chosen else route)
            self.choice_changed.emit()

    def _switch_to(self, layer: QgsVectorLayer | None, question: Question) -> None:
        self.overlay.layer = layer
        self._watcher.watch(layer)
        self.question = question
        self._preferred_position = None
        question.layer_id = "" if layer is None else layer.id()
        self._on_fields_changed()

    def _on_fields_changed(self) -> None:
        """Guess again. The guesses become the parameters only if the question has none."""
        self.suggestion = Suggestion() if self.layer is None else suggestion_for(self.layer)
        if not self.question.parameters:
            self.question.parameters = dict(self.suggestion.parameters)
        self.parameters_changed.emit()
        self._rebuild()

    def _reset(self) -> None:
        """Forget the layer and the question."""
        self._switch_to(None, Question())
        self._rebuild_timer.stop()

    def _on_layer_removed(self, layer_id: str) -> None:
        if layer_id == self.question.layer_id:
            self._reset()

    def _store_and_rebuild(self) -> None:
        self.question.store(self.project)
        self._rebuild()

    def _rebuild(self) -> None:
        """Drop the network and the answer at once, and `refresh` after a short delay."""
        self.engine.forget()
        self._rebuild_timer.start()
        self._set_answer(None)

    def _set_answer(self, answer: Answer | None) -> None:
        self.answer = answer
        self.error = None
        self.highlighted = None
        self.chosen = 0 if answer is None else self._first_choice(answer)
        self._draw()
        self.changed.emit()

    def _first_choice(self, answer: Answer) -> int:
        """The route of a new answer that is most like the last choice, or the recommended one."""
        if self._preferred_position is not None:
            return int(np.abs(_positions_on_front(answer) - self._preferred_position).argmin())
        return answer.result.routes.index(answer.result.recommended)

    def _set_error(self, error: NpacoError) -> None:
        self.answer = None
        self.error = error
        self.highlighted = None
        self._draw()
        self.changed.emit()

    def _draw(self) -> None:
        overlay = self.overlay
        answer = self.answer
        overlay.draw(overlay.others, None if answer is None else from_wkb(answer.overview.wkb))
        self._draw_route(overlay.chosen, self.chosen)
        self._draw_route(overlay.highlighted, self.highlighted)
        self._draw_markers()

    def _draw_route(self, band: Any, route: int | None) -> None:
        routes = [] if self.answer is None else self.answer.result.routes
        if routes and route is not None:
            self.overlay.draw(band, line_geometry(routes[route].coordinates))
        else:
            self.overlay.draw(band, None)

    def _draw_markers(self) -> None:
        """Mark the points, then the barriers, and last the place of the error."""
        points = self.question.points
        marks = list(zip(points, trip_styles(len(points)), strict=True))
        marks += [(place, BARRIER_STYLE) for place in self.question.barriers]
        if self.error_place is not None:
            marks.append((self.error_place, ERROR_STYLE))
        self.overlay.set_markers(marks if self.is_open else [])


def _positions_on_front(answer: Answer) -> Any:
    """Where each route lies, from 0 for the highest second cost to 1 for the lowest."""
    second_cost = answer.result.front[:, 1]
    return (second_cost.max() - second_cost) / (np.ptp(second_cost) or 1)


def _transformed(places: list[Place], transform: QgsCoordinateTransform) -> list[Place]:
    """The places in another CRS, or none at all if any cannot be transformed."""
    try:
        points = [transform.transform(QgsPointXY(*place)) for place in places]
    except compat.TransformError:
        return []
    return [(point.x(), point.y()) for point in points]


def _snapped_to_road(layer: QgsVectorLayer, place: Place, radius: float) -> Place | None:
    """The nearest place on any of the layer's lines, or None if none is within the radius."""
    x, y = place
    click = QgsGeometry.fromPointXY(QgsPointXY(x, y))
    request = QgsFeatureRequest(QgsRectangle(x - radius, y - radius, x + radius, y + radius))
    roads: Any = layer.getFeatures(request.setNoAttributes())
    nearest = min((road.geometry() for road in roads), key=click.distance, default=None)
    # QGIS gives a negative distance if it cannot measure one.
    if nearest is None or not 0 <= click.distance(nearest) <= radius:
        return None
    point = nearest.nearestPoint(click).asPoint()
    return point.x(), point.y()
