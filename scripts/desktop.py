"""Plays a user in the real QGIS desktop, for its test and for the pictures of the docs."""

import os
import sys
import time
import traceback
from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication

LEFT, RIGHT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.NoButton


def pause(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def wait_until(holds: Callable[[], object], seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError
        pause(0.002)


def settle(session: Any) -> None:
    """Until the panel has nothing left to do."""
    wait_until(lambda: session.is_idle)


class Mouse:
    """Real events, at pixels of a widget."""

    def __init__(self, widget: Any) -> None:
        self._widget, self._held = widget, NONE

    def move(self, pixel: Any) -> None:
        self._send(QEvent.Type.MouseMove, pixel, NONE)

    def press(self, pixel: Any, button: Any = LEFT) -> None:
        self.move(pixel)
        self._held = button
        self._send(QEvent.Type.MouseButtonPress, pixel, button)

    def release(self, pixel: Any) -> None:
        button, self._held = self._held, NONE
        self._send(QEvent.Type.MouseButtonRelease, pixel, button)

    def click(self, pixel: Any, button: Any = LEFT) -> None:
        self.press(pixel, button)
        self.release(pixel)

    def double_click(self, pixel: Any) -> None:
        self.click(pixel)
        self._held = LEFT
        self._send(QEvent.Type.MouseButtonDblClick, pixel, LEFT)
        self.release(pixel)

    def drag(
        self, since: Any, until: Any, steps: int = 3, each: Callable[[], object] = bool
    ) -> None:
        self.press(since)
        for step in range(1, steps + 1):
            self.move(since + (until - since) * (step / steps))
            each()
        self.release(until)

    def _send(self, kind: Any, pixel: Any, button: Any) -> None:
        places = QPointF(pixel), QPointF(self._widget.mapToGlobal(pixel))
        event = QMouseEvent(kind, *places, button, self._held, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self._widget, event)


def pixel_of(canvas: Any, session: Any, place: Any) -> Any:
    """`place` is in the roads' CRS."""
    point = canvas.getCoordinateTransform().transform(session.overlay.on_map(tuple(place)))
    return QPoint(round(point.x()), round(point.y()))


def play(scene: Callable[[Any, Any], None]) -> None:
    """Runs `scene(iface, menu)` once QGIS is up, and quits. Any error ends QGIS with status 1."""
    from qgis import utils

    def fail(*error: Any) -> None:
        traceback.print_exception(*error, file=sys.__stderr__)
        os._exit(1)

    def run() -> None:
        sys.excepthook = fail
        iface: Any = utils.iface
        scene(iface, utils.plugins["npaco"].menu)
        iface.newProject(False)
        QTimer.singleShot(0, iface.actionExit().trigger)

    QTimer.singleShot(500, run)
