"""The panel's messages: the next step, progress, warnings, and why there is no route."""

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...algorithms.host.translation import tr
from ...npaco.errors import CancelledError
from .session import Session
from .wording import in_panel_words, label_of, text_label

# Work that ends sooner than this shows no bar, which would only flicker.
_PROGRESS_INTERVAL_MS = 250


class StatusView(QWidget):  # type: ignore[misc]
    """The next step or the error, with buttons that apply its remedy and show its place.

    It also keeps `warnings` and `progress_row` up to date, which the dock lays out elsewhere.
    """

    error_place_wanted = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.message = text_label()
        self.warnings = text_label()
        self.remedy = QPushButton()
        self.show_place = QPushButton(tr("Show the place"))
        self.progress_row = QWidget()
        self.bar = QProgressBar()
        self.cancel = QToolButton()
        self._lay_out()
        self._timer = QTimer(self, interval=_PROGRESS_INTERVAL_MS, timeout=self._show_progress)
        self.cancel.clicked.connect(session.cancel)
        self.remedy.clicked.connect(self._apply_remedy)
        self.show_place.clicked.connect(self.error_place_wanted)
        session.changed.connect(self._update)
        session.engine.busy_changed.connect(self._on_busy_changed)
        self.progress_row.hide()
        self._update()

    def _lay_out(self) -> None:
        self.cancel.setIcon(QgsApplication.getThemeIcon("/mTaskCancel.svg"))
        self.cancel.setToolTip(tr("Cancel"))
        self.cancel.setAutoRaise(True)
        row = QHBoxLayout(self.progress_row)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.bar)
        row.addWidget(self.cancel)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.message, self.remedy, self.show_place):
            column.addWidget(widget)

    def _update(self) -> None:
        error = self._session.error
        texts = {
            self.message: self._next_step() if error is None else in_panel_words(str(error)),
            self.warnings: self._warnings_text(),
            self.remedy: self._remedy_label(),
        }
        for widget, text in texts.items():
            widget.setText(text)
            widget.setVisible(bool(text))
        self.show_place.setVisible(self._session.error_place is not None)

    def _next_step(self) -> str:
        """What the user can do next."""
        session = self._session
        if session.layer is None:
            return tr(
                "Choose the roads. Plugins → NPACO has an example and an OpenStreetMap import."
            )
        if session.is_placing_barrier:
            return tr("Click on the road that is to be closed.")
        if not session.question.points:
            return tr("Click the start on the map.")
        if len(session.question.points) == 1:
            return tr("Now click the end.")
        if session.answer is None:
            return tr("Finding the routes…")
        return tr("Drag a marker, or a route to add a stop.")

    def _warnings_text(self) -> str:
        """The warnings from reading the roads and from the search, one on each line."""
        session = self._session
        warnings = []
        if session.engine.built is not None:
            warnings += session.engine.built.warnings
        if session.answer is not None:
            warnings += session.answer.warnings
        return "\n".join(f"⚠ {in_panel_words(text)}" for text in warnings)

    def _remedy_label(self) -> str:
        """The text of the button that deals with the error, or "" if none would help."""
        error = self._session.error
        if error is None:
            return ""
        if isinstance(error, CancelledError):
            return tr("Try again")
        if "TOLERANCE" in error.remedy:
            return tr("Close gaps up to {metres:g} m").format(metres=error.remedy["TOLERANCE"])
        labels = {
            "JOIN_CROSSINGS": label_of("JOIN_CROSSINGS"),
            "SNAP_TO_CONNECTED": label_of("SNAP_TO_CONNECTED"),
            "MISSING_COST": tr("Leave those roads out"),
            "NEGATIVE_IS_CLOSED": tr("Close those roads"),
        }
        for name, value in error.remedy.items():
            if value != self._session.question.parameters.get(name):
                return labels[name]
        return ""

    def _apply_remedy(self) -> None:
        """Set the parameters that the error suggests, or with none just try again."""
        error = self._session.error
        if error is not None and error.remedy:
            self._session.set_parameters(error.remedy)
        else:
            self._session.refresh()

    def _on_busy_changed(self) -> None:
        if self._session.engine.progress is None:
            self._timer.stop()
            self.progress_row.hide()
            self._update()
        elif not self._timer.isActive():
            self._timer.start()

    def _show_progress(self) -> None:
        engine = self._session.engine
        self.bar.setFormat(tr("Reading the roads…") if engine.is_building else tr("Working…"))
        self.bar.setValue(round(100 * (engine.progress or 0)))
        self.progress_row.show()
