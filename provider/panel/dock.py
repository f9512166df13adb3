"""The dock, which puts the form, the chart and the buttons together."""

import html
from collections.abc import Callable
from functools import partial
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

_MARGINS = (3, 0, 3, 3)
# The chart takes all spare height. The spacer below it gets some only while the chart is hidden.
_CHART_STRETCH = 1000
# The map zooms in at least to this scale to show the place of an error.
_ERROR_SCALE = 1500


class Panel(QgsDockWidget):
    """The dock with its map tool. All its state is in the `session`, which its widgets show."""

    def __init__(self, iface: Any) -> None:
        super().__init__(tr("Pareto routes"))
        self.setObjectName("NpacoPanel")
        self._iface = iface
        self._canvas = iface.mapCanvas()
        project: Any = QgsProject.instance()
        self.session = Session(self._canvas, project)
        self.tool = TripTool(self._canvas, self.session)
        self.form = Form(self.session)
        self.status = StatusView(self.session)
        self.front = FrontView(self.session)
        self.buttons: dict[str, Any] = {}
        # Python must hold the Processing dialog for as long as it is shown.
        self._dialog: Any = None
        self._lay_out()
        self._update_buttons()
        self.tool.setAction(self.buttons["pick"])
        self._find_roads_timer = QTimer(self, singleShot=True, timeout=self._find_roads)
        project.layersAdded.connect(self._on_layers_added)
        self.session.changed.connect(self._update_buttons)
        self.session.notice.connect(self._push_info)
        self.status.error_place_wanted.connect(self._zoom_to_error)
        self.closed.connect(self._on_closed)
        self.opened.connect(self._on_opened)
        self.session.restore()

    def open(self) -> None:
        """Show the dock, and make its tool the map's."""
        self.setUserVisible(True)
        self._on_opened()
        self._canvas.setMapTool(self.tool)

    def shut_down(self) -> None:
        """Stop all work, and let go of the project and the canvas, before the dock is deleted."""
        self._find_roads_timer.stop()
        self.closed.disconnect(self._on_closed)
        self.opened.disconnect(self._on_opened)
        self.session.project.layersAdded.disconnect(self._on_layers_added)
        self._canvas.unsetMapTool(self.tool)
        self.session.shut_down()
        self.tool.menu.deleteLater()
        self.tool.deleteLater()

    def _lay_out(self) -> None:
        content = QWidget()
        column = QVBoxLayout(content)
        column.setSpacing(3)
        column.setContentsMargins(*_MARGINS)
        column.addWidget(self._toolbar())
        column.addWidget(self._scroll_area())
        column.addWidget(self.status.progress_row)
        column.addLayout(self._saving_buttons())
        column.addLayout(self._opening_buttons())
        self.setWidget(content)

    def _toolbar(self) -> Any:
        toolbar = QToolBar()
        toolbar.setIconSize(QSize(16, 16))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        theme_icon = QgsApplication.getThemeIcon

        pick = toolbar.addAction(QIcon(icon_path("npaco")), tr("Trip"), self.open)
        pick.setToolTip(tr("Place and drag points on the map"))
        pick.setCheckable(True)

        icon = QIcon(icon_path("barrier"))
        barrier = toolbar.addAction(icon, tr("Barrier"), self._toggle_barrier_mode)
        barrier.setToolTip(tr("What if a road were closed?"))
        barrier.setCheckable(True)

        icon = theme_icon("/mActionReverseLine.svg")
        reverse = toolbar.addAction(icon, tr("Reverse"), self.session.reverse)
        reverse.setToolTip(tr("Swap the start and the end"))

        icon = theme_icon("/mActionDeleteSelected.svg")
        clear = toolbar.addAction(icon, tr("Clear"), self.session.clear)
        clear.setToolTip(tr("Remove all points and barriers"))

        for action in (reverse, clear):
            button = toolbar.widgetForAction(action)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self.buttons.update(pick=pick, barrier=barrier, reverse=reverse, clear=clear)
        return toolbar

    def _scroll_area(self) -> Any:
        """The form, the status, the chart and the warnings."""
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(*_MARGINS)
        column.addWidget(self.form)
        column.addWidget(self.status)
        column.addWidget(self.front, _CHART_STRETCH)
        column.addWidget(self.status.warnings)
        column.addStretch(1)
        area = QScrollArea()
        area.setWidget(content)
        area.setWidgetResizable(True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        return area

    def _saving_buttons(self) -> Any:
        row = QHBoxLayout()
        self._add_button(
            row,
            name="save",
            text=tr("Save route"),
            tip=tr("Add the chosen route as a layer"),
            slot=partial(self._save, only_chosen=True),
        )
        self._add_button(
            row,
            name="save all",
            text=tr("Save all"),
            tip=tr("Add all the routes as a layer"),
            slot=partial(self._save, only_chosen=False),
        )
        self._add_button(
            row,
            name="gpx",
            text=tr("GPX…"),
            tip=tr("Export the chosen route for a navigation device"),
            slot=self._ask_for_gpx_path,
        )
        return row

    def _opening_buttons(self) -> Any:
        row = QHBoxLayout()
        self._add_button(
            row,
            name="report",
            text=tr("Report"),
            tip=tr("Open the report in a browser"),
            slot=self._open_report,
        )
        self._add_button(
            row,
            name="dialog",
            text=tr("All settings…"),
            tip=tr("Open the Processing dialog with these settings"),
            slot=self._open_dialog,
        )
        return row

    def _add_button(
        self, row: Any, *, name: str, text: str, tip: str, slot: Callable[[], None]
    ) -> None:
        button = QPushButton(text, toolTip=tip)
        button.clicked.connect(lambda _checked: slot())
        row.addWidget(button)
        self.buttons[name] = button

    def _update_buttons(self) -> None:
        session = self.session
        question = session.question
        has_final_answer = session.answer is not None and not session.answer.is_coarse
        for name in ("save", "save all", "gpx", "report"):
            self.buttons[name].setEnabled(has_final_answer)
        for name in ("barrier", "dialog"):
            self.buttons[name].setEnabled(session.layer is not None)
        self.buttons["reverse"].setEnabled(len(question.points) > 1)
        self.buttons["clear"].setEnabled(bool(question.points or question.barriers))
        self.buttons["barrier"].setChecked(session.is_placing_barrier)

    def _on_opened(self) -> None:
        self.session.set_open(True)
        self._find_roads()

    def _on_closed(self) -> None:
        self._canvas.unsetMapTool(self.tool)
        self.session.set_open(False)

    def _on_layers_added(self, layers: Any) -> None:
        # Not at once: a project may be in the middle of loading.
        self._find_roads_timer.start()

    def _find_roads(self) -> None:
        """Give an open panel that has no layer the project's stored one, or else the likeliest."""
        session = self.session
        if not session.is_open or session.layer is not None:
            return
        session.restore()
        if session.layer is None:
            session.use_layer(likeliest_roads(session.project, self._iface.activeLayer()))

    def _toggle_barrier_mode(self) -> None:
        # Read first, because setting the map tool can leave the mode.
        is_placing = not self.session.is_placing_barrier
        self._canvas.setMapTool(self.tool)
        self.session.set_placing_barrier(is_placing)

    def _zoom_to_error(self) -> None:
        place = self.session.error_place
        if place is not None:
            self._canvas.setCenter(self.session.overlay.on_map(place))
            self._canvas.zoomScale(min(self._canvas.scale(), _ERROR_SCALE))

    def _push_info(self, text: str) -> None:
        self._iface.messageBar().pushInfo("NPACO", text)

    def _save(self, *, only_chosen: bool) -> None:
        answer = self.session.answer
        if answer is not None:
            keeping.save_routes(self.session, answer, only_chosen=only_chosen, then=self._push_info)

    def _open_report(self) -> None:
        if self.session.answer is not None:
            keeping.open_report(self.session, self.session.answer)

    def _ask_for_gpx_path(self) -> None:
        folder = self.session.project.homePath() or str(Path.home())
        dialog = QFileDialog(self, tr("Export the route"), folder, tr("GPX files (*.gpx)"))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        # If the dialog adds the suffix, it asks before replacing the file that is really written.
        dialog.setDefaultSuffix("gpx")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self._export_gpx)
        dialog.open()

    def _export_gpx(self, path: str) -> None:
        if self.session.answer is None:
            return
        try:
            keeping.export_gpx(self.session, self.session.answer, path)
        except NpacoError as error:
            self._iface.messageBar().pushWarning("NPACO", html.escape(str(error)))
        else:
            self._push_info(tr("The route was exported."))

    def _open_dialog(self) -> None:
        """Open the algorithm's Processing dialog, filled in with the panel's question."""
        import processing

        if self.session.layer is not None:
            parameters = keeping.algorithm_parameters(self.session, self.session.layer)
            self._dialog = processing.createAlgorithmDialog("npaco:paretoroutes", parameters)
            self._dialog.show()
