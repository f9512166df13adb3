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

# In pixels.
MARKER_RADIUS = 11
_RING_RADIUS = 1.6 * MARKER_RADIUS
_MARKER_Z = 200


class MarkerStyle(NamedTuple):
    """What a point's marker on the map says, and its colour."""

    text: str
    colour: str


BARRIER_STYLE = MarkerStyle("\N{EM DASH}", "#d7191c")
ERROR_STYLE = MarkerStyle("!", "#c2449b")
_START_STYLE = MarkerStyle("A", "#1a7f4b")
_END_STYLE = MarkerStyle("B", "#1f4e99")
_STOP_COLOUR = "#444444"


def trip_styles(point_count: int) -> list[MarkerStyle]:
    """The style of each point of a trip: A, then numbered stops, then B. A lone point is A."""
    stops = [MarkerStyle(str(number), _STOP_COLOUR) for number in range(1, point_count - 1)]
    return [_START_STYLE, *stops, _END_STYLE][:point_count]


class _Marker(QgsMapCanvasItem):
    """A labelled disc at a `point` in the map's CRS."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.point = QgsPointXY()
        self.style = ERROR_STYLE
        self.setZValue(_MARKER_Z)

    def updatePosition(self) -> None:
        self.setPos(self.toCanvasCoordinates(self.point))

    def boundingRect(self) -> Any:
        half = 2 * MARKER_RADIUS
        return QRectF(-half, -half, 2 * half, 2 * half)

    def paint(self, painter: Any, *options: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.style == ERROR_STYLE:
            # A disc would hide the very place that the user has to see.
            self._paint_ring(painter)
        else:
            self._paint_disc(painter)

    def _paint_ring(self, painter: Any) -> None:
        for colour, width in (("white", 6), (self.style.colour, 3)):
            painter.setPen(QPen(QColor(colour), width))
            painter.drawEllipse(QPointF(), _RING_RADIUS, _RING_RADIUS)

    def _paint_disc(self, painter: Any) -> None:
        painter.setPen(QPen(QColor("white"), 2))
        painter.setBrush(QColor(self.style.colour))
        painter.drawEllipse(QPointF(), MARKER_RADIUS, MARKER_RADIUS)
        font = painter.font()
        font.setBold(True)
        font.setPixelSize(MARKER_RADIUS + 2)
        painter.setFont(font)
        painter.drawText(self.boundingRect(), Qt.AlignmentFlag.AlignCenter, self.style.text)


class Overlay:
    """The panel's items on the canvas. Places and lines are given in the CRS of `layer`.

    There are three rubber bands: `others` for all routes, and above it `highlighted` and `chosen`.
    """

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.layer: QgsVectorLayer | None = None
        self.markers: list[_Marker] = []
        self.others = self._new_band(OTHERS, width=3, z=100)
        self.highlighted = self._new_band(HIGHLIGHTED, width=8, z=101, casing="#222222")
        self.chosen = self._new_band(CHOSEN, width=5, z=102, casing="white")

    def on_map(self, place: Place) -> QgsPointXY:
        """A place of the layer, in the map's CRS."""
        return self._canvas.mapSettings().layerToMapCoordinates(self.layer, QgsPointXY(*place))

    def on_layer(self, point: QgsPointXY) -> Place:
        """A point of the map, in the layer's CRS."""
        place = self._canvas.mapSettings().mapToLayerCoordinates(self.layer, point)
        return place.x(), place.y()

    def set_markers(self, marks: Sequence[tuple[Place, MarkerStyle]]) -> None:
        """Show these markers and no others."""
        while len(self.markers) > len(marks):
            self._canvas.scene().removeItem(self.markers.pop())
        while len(self.markers) < len(marks):
            self.markers.append(_Marker(self._canvas))
        for marker, (place, style) in zip(self.markers, marks, strict=True):
            marker.point = self.on_map(place)
            marker.style = style
            marker.updatePosition()
            marker.update()

    def draw(self, band: QgsRubberBand, lines: QgsGeometry | None) -> None:
        """Show the lines in one of the three bands. None empties it."""
        if lines is None or lines.isEmpty() or self.layer is None:
            band.reset(compat.LINE_GEOMETRY)
        else:
            band.setToGeometry(lines, self.layer)

    def remove(self) -> None:
        """Take every item off the canvas for good."""
        self.set_markers([])
        for band in (self.others, self.highlighted, self.chosen):
            self._canvas.scene().removeItem(band)

    def _new_band(self, colour: str, *, width: int, z: int, casing: str = "") -> QgsRubberBand:
        band = QgsRubberBand(self._canvas, compat.LINE_GEOMETRY)
        band.setStrokeColor(QColor(colour))
        band.setWidth(width)
        band.setZValue(z)
        if casing:
            band.setSecondaryStrokeColor(QColor(casing))
        return band
