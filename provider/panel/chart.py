"""The front as dots, which are the control for choosing a route."""

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QPalette, QPen
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ...algorithms.host.translation import tr
from ...npaco.arrays import Floats, norms
from ...npaco.report.chart import padded_range, ticks
from ...npaco.report.colours import CHOSEN, HIGHLIGHTED, OTHERS

_REACH, _MARGIN = 24, 10
_KEYS, _ALIGN = Qt.Key, Qt.AlignmentFlag
_STEPS = {_KEYS.Key_Left: -1, _KEYS.Key_Up: -1, _KEYS.Key_Right: 1, _KEYS.Key_Down: 1}
_STEPS |= {
    _KEYS.Key_PageUp: -10,
    _KEYS.Key_PageDown: 10,
    _KEYS.Key_Home: -(10**9),
    _KEYS.Key_End: 10**9,
}


class FrontChart(QWidget):  # type: ignore[misc]
    """Its signals carry a row of the costs; `pointed` may carry None."""

    pointed = pyqtSignal(object)
    picked = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self._costs: Floats = np.zeros((0, 2))
        self._titles, self.chosen = ("", ""), 0
        self.lit: int | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName(tr("The costs of each route"))

    def minimumSizeHint(self) -> Any:
        return QSize(200, 8 * self.fontMetrics().height())

    def show_front(self, costs: Floats, titles: tuple[str, str]) -> None:
        self._costs, self._titles = costs, titles
        self.update()

    def show_choice(self, chosen: int, lit: int | None) -> None:
        self.chosen, self.lit = chosen, lit
        self.update()

    @property
    def order(self) -> list[int]:
        """The rows from left to right."""
        return list(np.argsort(self._costs[:, 0], kind="stable").tolist())

    def dots(self) -> Floats:
        return self._placed(self._costs)

    def mouseMoveEvent(self, event: Any) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.mousePressEvent(event)
        else:
            self.pointed.emit(self._row_at(event.pos(), _REACH))

    def mousePressEvent(self, event: Any) -> None:
        if (row := self._row_at(event.pos(), np.inf)) is not None:
            self.picked.emit(row)

    def leaveEvent(self, event: Any) -> None:
        self.pointed.emit(None)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() not in _STEPS or not (order := self.order):
            super().keyPressEvent(event)
            return
        self.pointed.emit(None)
        self.picked.emit(
            order[min(max(order.index(self.chosen) + _STEPS[event.key()], 0), len(order) - 1)]
        )

    def paintEvent(self, event: Any) -> None:
        painter, palette = QPainter(self), self.palette()
        painter.fillRect(self.rect(), palette.color(QPalette.ColorRole.Base))
        ink = palette.color(QPalette.ColorRole.Text)
        if len(self._costs):
            self._paint_axes(painter, ink)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            dots = self.dots()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(OTHERS))
            radius = 3.5 if len(dots) < 60 else 2.5
            for dot in np.unique((dots / 2).round() @ np.array([2, 2j])).tolist():
                painter.drawEllipse(QPointF(dot.real, dot.imag), radius, radius)
            painter.setPen(QPen(ink, 1.5))
            for row, colour, radius in ((self.lit, HIGHLIGHTED, 6), (self.chosen, CHOSEN, 7)):
                if row is not None and row < len(dots):
                    painter.setBrush(QColor(colour))
                    painter.drawEllipse(QPointF(*dots[row].tolist()), radius, radius)
        painter.end()

    def _row_at(self, pixel: Any, reach: float) -> int | None:
        if not len(self._costs):
            return None
        away = norms(self.dots() - np.array([pixel.x(), pixel.y()]))
        return int(away.argmin()) if away.min() <= reach else None

    def _ticks(self, axis: int) -> list[tuple[float, str]]:
        low, span = padded_range(self._costs)
        room = self.height() / 3.5 if axis else self.width() / 6
        return ticks(low[axis], span[axis], max(room / self.fontMetrics().height(), 2.5))

    def _frame(self) -> Any:
        metrics = self.fontMetrics()
        widest = max((metrics.horizontalAdvance(text) for _, text in self._ticks(1)), default=0)
        line = metrics.height()
        return QRectF(self.rect()).adjusted(widest + _MARGIN, line + 6, -_MARGIN, -2 * line - 6)

    def _placed(self, costs: Floats) -> Floats:
        frame, (low, span) = self._frame(), padded_range(self._costs)
        corner, size = [frame.left(), frame.bottom()], [frame.width(), -frame.height()]
        return np.asarray((costs - low) / span * np.array(size) + np.array(corner))

    def _paint_axes(self, painter: Any, ink: Any) -> None:
        frame, line, grid = self._frame(), self.fontMetrics().height(), QColor(ink)
        grid.setAlpha(40)
        for axis in (0, 1):
            marks = self._ticks(axis)
            places = self._placed(np.array([[value] * 2 for value, _ in marks]).reshape(-1, 2))
            for (_, text), at in zip(marks, places[:, axis].tolist(), strict=True):
                if axis:
                    ends = QPointF(frame.left(), at), QPointF(frame.right(), at)
                    box = QRectF(0, at - line / 2, frame.left() - 4, line), _ALIGN.AlignRight
                else:
                    ends = QPointF(at, frame.top()), QPointF(at, frame.bottom())
                    half = self.fontMetrics().horizontalAdvance(text) / 2 + 1
                    left = min(at - half, self.width() - 2 * half)
                    box = QRectF(left, frame.bottom() + 2, 2 * half, line), _ALIGN.AlignHCenter
                painter.setPen(grid)
                painter.drawLine(*ends)
                painter.setPen(ink)
                painter.drawText(*box, text)
        whole = QRectF(self.rect()).adjusted(4, 2, -_MARGIN, -2)
        painter.setPen(ink)
        painter.drawText(whole, _ALIGN.AlignRight | _ALIGN.AlignBottom, self._titles[0] + " →")
        painter.drawText(whole, _ALIGN.AlignLeft | _ALIGN.AlignTop, "↑ " + self._titles[1])
