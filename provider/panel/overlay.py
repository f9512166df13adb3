"""What the panel draws on the map: markers and routes. None of it is a layer."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsMapCanvasItem, QgsRubberBand
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen

from ...algorithms.host import compat
from ...npaco.report.colours import CHOSEN, HIGHLIGHTED, OTHERS
from .question import Place

RADIUS = 11


class Look(NamedTuple):
    text: str
    colour: str


BARRIER, FAULT = Look("\N{EM DASH}", "#d7191c"), Look("!", "#c2449b")


def looks_of(count: int) -> list[Look]:
    stops = [Look(str(number), "#444444") for number in range(1, count - 1)]
    return [Look("A", "#1a7f4b"), *stops, Look("B", "#1f4e99")][:count]


class _Marker(QgsMapCanvasItem):
    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.point, self.look = QgsPointXY(), FAULT
        self.setZValue(200)

    def updatePosition(self) -> None:
        self.setPos(self.toCanvasCoordinates(self.point))

    def boundingRect(self) -> Any:
        return QRectF(-2 * RADIUS, -2 * RADIUS, 4 * RADIUS, 4 * RADIUS)

    def paint(self, painter: Any, *options: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.look == FAULT:
            # A ring, so that the fault itself stays in sight.
            for colour, width in (("white", 6), (FAULT.colour, 3)):
                painter.setPen(QPen(QColor(colour), width))
                painter.drawEllipse(QPointF(), 1.6 * RADIUS, 1.6 * RADIUS)
            return
        painter.setPen(QPen(QColor("white"), 2))
        painter.setBrush(QColor(self.look.colour))
        painter.drawEllipse(QPointF(), RADIUS, RADIUS)
        font = painter.font()
        font.setBold(True)
        font.setPixelSize(RADIUS + 2)
        painter.setFont(font)
        painter.drawText(self.boundingRect(), Qt.AlignmentFlag.AlignCenter, self.look.text)


class Overlay:
    """Places and lines are in the CRS of `layer`."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.layer: QgsVectorLayer | None = None
        self.markers: list[_Marker] = []
        self.others = self._band(OTHERS, 3, 100)
        self.lit = self._band(HIGHLIGHTED, 8, 101, "#222222")
        self.chosen = self._band(CHOSEN, 5, 102, "white")

    def on_map(self, place: Place) -> QgsPointXY:
        return self._canvas.mapSettings().layerToMapCoordinates(self.layer, QgsPointXY(*place))

    def on_layer(self, point: QgsPointXY) -> Place:
        place = self._canvas.mapSettings().mapToLayerCoordinates(self.layer, point)
        return place.x(), place.y()

    def mark(self, marks: Sequence[tuple[Place, Look]]) -> None:
        while len(self.markers) > len(marks):
            self._canvas.scene().removeItem(self.markers.pop())
        self.markers += [_Marker(self._canvas) for _ in marks[len(self.markers) :]]
        for marker, (place, look) in zip(self.markers, marks, strict=True):
            marker.point, marker.look = self.on_map(place), look
            marker.updatePosition()
            marker.update()

    def draw(self, band: QgsRubberBand, lines: QgsGeometry | None) -> None:
        if lines is None or lines.isEmpty() or self.layer is None:
            band.reset(compat.LINE_GEOMETRY)
        else:
            band.setToGeometry(lines, self.layer)

    def remove(self) -> None:
        self.mark([])
        for band in (self.others, self.lit, self.chosen):
            self._canvas.scene().removeItem(band)

    def _band(self, colour: str, width: int, height: int, casing: str = "") -> QgsRubberBand:
        band = QgsRubberBand(self._canvas, compat.LINE_GEOMETRY)
        band.setStrokeColor(QColor(colour))
        band.setWidth(width)
        band.setZValue(height)
        if casing:
            band.setSecondaryStrokeColor(QColor(casing))
        return band
