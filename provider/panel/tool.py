"""The mouse on the map: place and drag points, pull a stop out of a route, and close a road."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

from qgis.gui import QgsMapCanvas, QgsMapTool
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtWidgets import QMenu

from ...algorithms.host.translation import tr
from .overlay import RADIUS
from .question import Place

if TYPE_CHECKING:
    from .session import Session

_NEAR_A_ROUTE, _NEAR_A_ROAD, _DRAG = 7, 25, 4
_CURSORS = Qt.CursorShape


class TripTool(QgsMapTool):
    def __init__(self, canvas: QgsMapCanvas, session: "Session") -> None:
        super().__init__(canvas)
        self._canvas, self._session = canvas, session
        self._pressed: QPoint | None = None
        self._dragged: int | None = None
        self._is_panning = False
        self.menu = QMenu()
        self.setCursor(_CURSORS.CrossCursor)

    def canvasPressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._session.layer is not None:
            self._pressed = event.pos()

    def canvasMoveEvent(self, event: Any) -> None:
        if self._session.layer is None:
            return
        if self._pressed is None:
            self._hover(event.pos())
            return
        if self._dragged is None and not self._is_panning:
            if (event.pos() - self._pressed).manhattanLength() < _DRAG:
                return
            self._dragged = self._grab(self._pressed)
            self._is_panning = self._dragged is None
        if self._dragged is None:
            self._canvas.panAction(event)
        else:
            self._session.move_point(self._dragged, self._place(event.pos()), dragging=True)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            if self._pressed is None and self._session.layer is not None:
                self._offer_menu(event.pos())
            return
        pressed, dragged, self._pressed, self._dragged = self._pressed, self._dragged, None, None
        if self._is_panning:
            self._is_panning = False
            self._canvas.panActionEnd(event.pos())
        elif dragged is not None:
            self._session.move_point(dragged, self._place(event.pos()))
        elif pressed is not None and self._session.layer is not None:
            self._click(event.pos())

    def canvasDoubleClickEvent(self, event: Any) -> None:
        points = self._session.question.points
        if (index := self._marker_at(event.pos())) not in (None, 0, len(points) - 1):
            self._session.remove_marker(int(index or 0))

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._session.want_barrier(False)
        index = self._marker_at(self._canvas.mouseLastXY())
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and index is not None:
            self._session.remove_marker(index)
            # To QGIS, this means that the key has been dealt with.
            event.ignore()

    def deactivate(self) -> None:
        if self._dragged is not None:
            self._session.points_changed()
        self._pressed = self._dragged = None
        self._session.want_barrier(False)
        self._session.light(None)
        super().deactivate()

    def _click(self, pixel: QPoint) -> None:
        session, place = self._session, self._place(pixel)
        if session.wants_barrier:
            session.add_barrier(place, self._reach(pixel, _NEAR_A_ROAD))
        elif len(session.question.points) < 2:
            session.insert_point(len(session.question.points), place)
        elif hit := session.route_at(place, self._reach(pixel, _NEAR_A_ROUTE)):
            session.choose(hit.route)

    def _grab(self, pixel: QPoint) -> int | None:
        session, place = self._session, self._place(pixel)
        if (index := self._marker_at(pixel)) is not None:
            return index if index < len(session.question.points) else None
        if hit := session.route_at(place, self._reach(pixel, _NEAR_A_ROUTE)):
            session.question.points.insert(hit.leg + 1, place)
            return hit.leg + 1
        return None

    def _hover(self, pixel: QPoint) -> None:
        session, hit = self._session, None
        on_marker = self._marker_at(pixel) is not None
        if not on_marker and not session.wants_barrier:
            hit = session.route_at(self._place(pixel), self._reach(pixel, _NEAR_A_ROUTE))
        session.light(hit.route if hit else None)
        pointing = _CURSORS.PointingHandCursor if hit else _CURSORS.CrossCursor
        self.setCursor(_CURSORS.OpenHandCursor if on_marker else pointing)

    def _offer_menu(self, pixel: QPoint) -> None:
        session, place, count = (
            self._session,
            self._place(pixel),
            len(self._session.question.points),
        )
        self.menu.clear()
        if (index := self._marker_at(pixel)) is not None:
            self.menu.addAction(tr("Remove"), partial(session.remove_marker, index))
        else:
            put = session.move_point if count else session.insert_point
            self.menu.addAction(tr("Start here"), partial(put, 0, place))
            if count:
                put = session.move_point if count > 1 else session.insert_point
                self.menu.addAction(tr("End here"), partial(put, max(count - 1, 1), place))
            if count > 1:
                self.menu.addAction(
                    tr("Add a last stop here"), partial(session.insert_point, count - 1, place)
                )
            reach = self._reach(pixel, _NEAR_A_ROAD)
            self.menu.addAction(tr("Close this road"), partial(session.add_barrier, place, reach))
        self.menu.popup(self._canvas.mapToGlobal(pixel))

    def _marker_at(self, pixel: QPoint) -> int | None:
        """The points come first, and then the barriers."""
        question = self._session.question
        markers = self._session.overlay.markers[: len(question.points) + len(question.barriers)]
        away = [math.hypot(each.x() - pixel.x(), each.y() - pixel.y()) for each in markers]
        return away.index(min(away)) if away and min(away) <= RADIUS + 2 else None

    def _place(self, pixel: QPoint) -> Place:
        return self._session.overlay.on_layer(self.toMapCoordinates(pixel))

    def _reach(self, pixel: QPoint, pixels: int) -> float:
        return math.dist(self._place(pixel), self._place(pixel + QPoint(pixels, 0)))
