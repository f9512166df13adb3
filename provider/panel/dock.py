"""The dock, which puts the form, the chart and the buttons together."""

import html
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QSize, Qt, QTimer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from ...algorithms.base import icon_path
from ...algorithms.host.translation import tr
from ...npaco.errors import NpacoError
from . import keeping
from .form import Form
from .front_view import FrontView
from .session import Session
from .status_view import StatusView
from .suggestions import likeliest_roads
from .tool import TripTool


class Panel(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__(tr("Pareto routes"))
        self.setObjectName("NpacoPanel")
        self._iface, self._canvas = iface, iface.mapCanvas()
        project: Any = QgsProject.instance()
        self.session = session = Session(self._canvas, project)
        self.tool = TripTool(self._canvas, session)
        self.form, self.status, self.front = Form(session), StatusView(session), FrontView(session)
        self.buttons: dict[str, Any] = {}
        self._dialog: Any = None
        self._lay_out()
        self.tool.setAction(self.buttons["pick"])
        self._later = QTimer(self, singleShot=True, timeout=self._find_roads)
        project.layersAdded.connect(self._layers_added)
        session.changed.connect(self._update)
        session.notice.connect(self._say)
        self.status.show_fault.connect(self._show_fault)
        self.closed.connect(self._put_away)
        self.opened.connect(self._take_up)
        session.restore()

    def open(self) -> None:
        self.setUserVisible(True)
        self._take_up()
        self._canvas.setMapTool(self.tool)

    def shut_down(self) -> None:
        self._later.stop()
        self.closed.disconnect(self._put_away)
        self.opened.disconnect(self._take_up)
        self.session.project.layersAdded.disconnect(self._layers_added)
        self._canvas.unsetMapTool(self.tool)
        self.session.shut_down()
        self.tool.menu.deleteLater()
        self.tool.deleteLater()

    def _lay_out(self) -> None:
        session, tools = self.session, QToolBar()
        tools.setIconSize(QSize(16, 16))
        tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        theme = QgsApplication.getThemeIcon
        for name, icon, text, tip, act in (
            (
                "pick",
                QIcon(icon_path("npaco")),
                tr("Trip"),
                tr("Place and drag points on the map"),
                self.open,
            ),
            (
                "barrier",
                QIcon(icon_path("barrier")),
                tr("Barrier"),
                tr("What if a road were closed?"),
                self._ask_for_barrier,
            ),
            (
                "reverse",
                theme("/mActionReverseLine.svg"),
                tr("Reverse"),
                tr("Swap the start and the end"),
                session.reverse,
            ),
            (
                "clear",
                theme("/mActionDeleteSelected.svg"),
                tr("Clear"),
                tr("Remove all points and barriers"),
                session.clear,
            ),
        ):
            self.buttons[name] = action = tools.addAction(icon, text, act)
            action.setToolTip(tip)
            action.setCheckable(name in ("pick", "barrier"))
            if not action.isCheckable():
                tools.widgetForAction(action).setToolButtonStyle(
                    Qt.ToolButtonStyle.ToolButtonIconOnly
                )
        content, scroll, whole = QWidget(), QScrollArea(), QWidget()
        column = QVBoxLayout(content)
        for widget in (self.form, self.status, self.front, self.status.warnings):
            column.addWidget(widget, 1000 * (widget is self.front))
        column.addStretch(1)
        scroll.setWidget(content)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        outer = QVBoxLayout(whole)
        outer.setSpacing(3)
        for layout in (column, outer):
            layout.setContentsMargins(3, 0, 3, 3)
        for widget in (tools, scroll, self.status.busy):
            outer.addWidget(widget)
        for row in self._keeping_buttons():
            outer.addLayout(line := QHBoxLayout())
            for name, text, tip, act in row:
                self.buttons[name] = button = QPushButton(text, toolTip=tip)
                button.clicked.connect(lambda _, act=act: act())
                line.addWidget(button)
        self.setWidget(whole)
        self._update()

    def _keeping_buttons(self) -> list[list[tuple[str, str, str, Callable[[], None]]]]:
        return [
            [
                (
                    "save",
                    tr("Save route"),
                    tr("Add the chosen route as a layer"),
                    lambda: self._save(True),
                ),
                (
                    "save all",
                    tr("Save all"),
                    tr("Add all the routes as a layer"),
                    lambda: self._save(False),
                ),
                (
                    "gpx",
                    tr("GPX…"),
                    tr("Export the chosen route for a navigation device"),
                    self._export,
                ),
            ],
            [
                ("report", tr("Report"), tr("Open the report in a browser"), self._report),
                (
                    "dialog",
                    tr("All settings…"),
                    tr("Open the Processing dialog with these settings"),
                    self._open_dialog,
                ),
            ],
        ]

    def _update(self) -> None:
        session, points = self.session, self.session.question.points
        is_final = session.answer is not None and not session.answer.is_coarse
        enabled = dict.fromkeys(("save", "save all", "gpx", "report"), is_final)
        enabled |= dict.fromkeys(("barrier", "dialog"), session.layer is not None)
        enabled |= {"reverse": len(points) > 1, "clear": bool(points or session.question.barriers)}
        for name, is_enabled in enabled.items():
            self.buttons[name].setEnabled(is_enabled)
        self.buttons["barrier"].setChecked(session.wants_barrier)

    def _take_up(self) -> None:
        self.session.set_open(True)
        self._find_roads()

    def _put_away(self) -> None:
        self._canvas.unsetMapTool(self.tool)
        self.session.set_open(False)

    def _layers_added(self, layers: Any) -> None:
        self._later.start()

    def _find_roads(self) -> None:
        session = self.session
        if session.is_open and session.layer is None:
            session.restore()
        if session.is_open and session.layer is None:
            session.use_layer(likeliest_roads(session.project, self._iface.activeLayer()))

    def _ask_for_barrier(self) -> None:
        wanted = not self.session.wants_barrier
        self._canvas.setMapTool(self.tool)
        self.session.want_barrier(wanted)

    def _show_fault(self) -> None:
        if (error := self.session.error) is not None:
            self._canvas.setCenter(self.session.overlay.on_map(tuple(error.place.tolist())))
            self._canvas.zoomScale(min(self._canvas.scale(), 1500))

    def _say(self, text: str) -> None:
        self._iface.messageBar().pushInfo("NPACO", text)

    def _save(self, only_chosen: bool) -> None:
        if (answer := self.session.answer) is not None:
            keeping.save_routes(self.session, answer, only_chosen=only_chosen, then=self._say)

    def _report(self) -> None:
        if (answer := self.session.answer) is not None:
            keeping.open_report(self.session, answer)

    def _export(self) -> None:
        folder = self.session.project.homePath() or str(Path.home())
        dialog = QFileDialog(self, tr("Export the route"), folder, tr("GPX files (*.gpx)"))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        # Added by the dialog, the ending is part of the name that it asks about replacing.
        dialog.setDefaultSuffix("gpx")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self._export_to)
        dialog.open()

    def _export_to(self, path: str) -> None:
        try:
            if (answer := self.session.answer) is not None:
                keeping.export_gpx(self.session, answer, path)
                self._say(tr("The route was exported."))
        except NpacoError as error:
            self._iface.messageBar().pushWarning("NPACO", html.escape(str(error)))

    def _open_dialog(self) -> None:
        import processing

        if (layer := self.session.layer) is not None:
            parameters = keeping.algorithm_parameters(self.session, layer)
            self._dialog = processing.createAlgorithmDialog("npaco:paretoroutes", parameters)
            self._dialog.show()
