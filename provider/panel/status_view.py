"""What the panel has to say: the next step, progress, warnings, and why there is no route."""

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
_TICK_MS = 250


class StatusView(QWidget):  # type: ignore[misc]
    show_fault = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.message, self.warnings = text_label(), text_label()
        self.mend, self.find = QPushButton(), QPushButton(tr("Show the place"))
        self.busy, self.bar, self.cancel = QWidget(), QProgressBar(), QToolButton()
        self.cancel.setIcon(QgsApplication.getThemeIcon("/mTaskCancel.svg"))
        self.cancel.setToolTip(tr("Cancel"))
        self.cancel.setAutoRaise(True)
        row, column = QHBoxLayout(self.busy), QVBoxLayout(self)
        row.addWidget(self.bar)
        row.addWidget(self.cancel)
        for layout in (row, column):
            layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.message, self.mend, self.find):
            column.addWidget(widget)
        self._timer = QTimer(self, interval=_TICK_MS, timeout=self._tick)
        self.cancel.clicked.connect(session.cancel)
        self.mend.clicked.connect(self._mend)
        self.find.clicked.connect(self.show_fault)
        session.changed.connect(self._update)
        session.engine.busy_changed.connect(self._watch_progress)
        self.busy.hide()
        self._update()

    def _update(self) -> None:
        session, error = self._session, self._session.error
        built = session.engine.built
        warnings = (built.warnings if built else []) + (
            session.answer.warnings if session.answer else []
        )
        texts = {
            self.message: self._next_step() if error is None else in_panel_words(str(error)),
            self.warnings: "\n".join(f"⚠ {in_panel_words(text)}" for text in warnings),
            self.mend: self._remedy(),
        }
        for widget, text in texts.items():
            widget.setText(text)
            widget.setVisible(bool(text))
        self.find.setVisible(error is not None and error.place is not None)

    def _next_step(self) -> str:
        session, count = self._session, len(self._session.question.points)
        if session.layer is None:
            return tr(
                "Choose the roads. Plugins → NPACO has an example and an OpenStreetMap import."
            )
        if session.wants_barrier:
            return tr("Click on the road that is to be closed.")
        if count < 2:
            return tr("Now click the end.") if count else tr("Click the start on the map.")
        return (
            tr("Drag a marker, or a route to add a stop.")
            if session.answer
            else tr("Finding the routes…")
        )

    def _remedy(self) -> str:
        if isinstance(error := self._session.error, CancelledError):
            return tr("Try again")
        remedy = {} if error is None else error.remedy
        if "TOLERANCE" in remedy:
            return tr("Close gaps up to {metres:g} m").format(metres=remedy["TOLERANCE"])
        labels = {
            "JOIN_CROSSINGS": label_of("JOIN_CROSSINGS"),
            "SNAP_TO_CONNECTED": label_of("SNAP_TO_CONNECTED"),
            "MISSING_COST": tr("Leave those roads out"),
            "NEGATIVE_IS_CLOSED": tr("Close those roads"),
        }
        values = self._session.question.parameters
        return next((labels[name] for name in remedy if remedy[name] != values.get(name)), "")

    def _mend(self) -> None:
        if (error := self._session.error) is not None and error.remedy:
            self._session.set_parameters(error.remedy)
        else:
            self._session.refresh()

    def _watch_progress(self) -> None:
        if self._session.engine.progress is None:
            self._timer.stop()
            self.busy.hide()
            self._update()
        elif not self._timer.isActive():
            self._timer.start()

    def _tick(self) -> None:
        engine = self._session.engine
        self.bar.setFormat(tr("Reading the roads…") if engine.is_building else tr("Working…"))
        self.bar.setValue(round(100 * (engine.progress or 0)))
        self.busy.show()
