"""The answer in the panel: the chart, its slider, and what the chosen route gives."""

import numpy as np
from qgis.PyQt.QtCore import QSignalBlocker, Qt
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSlider, QVBoxLayout, QWidget

from ...algorithms.host.translation import tr
from ...npaco.report.words import costs_in_words, trade_in_words
from ...npaco.solvers.found import proof_in_words
from ...npaco.values.names import CostName
from .chart import FrontChart
from .session import Session
from .suggestions import plain_names
from .wording import text_label


class FrontView(QWidget):  # type: ignore[misc]
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._shown = session, object()
        self._names: list[CostName] = []
        self.chart, self.slider = FrontChart(), QSlider(Qt.Orientation.Horizontal)
        self.axes, self._axis_row = (QComboBox(), QComboBox()), QWidget()
        self.sentence, self.figures, self.proof = text_label(), text_label(), text_label()
        font = self.sentence.font()
        font.setBold(True)
        self.sentence.setFont(font)
        self.slider.setAccessibleName(tr("The chosen route"))
        row, column = QHBoxLayout(self._axis_row), QVBoxLayout(self)
        for title, box in zip(("→", "↑"), self.axes, strict=True):
            row.addWidget(QLabel(title))
            row.addWidget(box, 1)
            box.setMinimumWidth(60)
            box.activated.connect(self._plot)
        for layout in (row, column):
            layout.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        for widget in (
            self._axis_row,
            self.chart,
            self.slider,
            self.sentence,
            self.figures,
            self.proof,
        ):
            column.addWidget(widget, int(widget is self.chart))
        self.chart.pointed.connect(session.light)
        self.chart.picked.connect(session.choose)
        self.slider.valueChanged.connect(lambda step: session.choose(self.chart.order[step]))
        session.changed.connect(self._show_answer)
        session.pointed.connect(self._show_choice)
        self._show_answer()

    def _show_answer(self) -> None:
        if (answer := self._session.answer) is self._shown:
            return
        self._shown = answer
        self.setVisible(answer is not None)
        if answer is None:
            return
        plain = plain_names() if self._session.suggestion.is_imported else {}
        names = [plain.get(name.name, name) for name in answer.built.roads.cost_names]
        if names != self._names:
            self._names = names
            for axis, box in enumerate(self.axes):
                box.clear()
                box.addItems([name.name for name in names])
                box.setCurrentIndex(axis)
        self._axis_row.setVisible(len(names) > 2)
        # A line that wraps for one route and not for the next would move the dots under the mouse.
        for label in (self.sentence, self.figures):
            label.setMinimumHeight(label.fontMetrics().lineSpacing() * (1 + (len(names) > 2)))
        count, within = len(answer.result.routes), answer.result.within_pct
        if within != 0:
            self.proof.setText(
                tr("Routes: {count:,}. ").format(count=count) + proof_in_words(within)
            )
        elif count > 1:
            self.proof.setText(tr("{count:,} routes: the front is complete.").format(count=count))
        else:
            self.proof.setText(
                tr("One route is best in every cost. Try another cost to trade against.")
            )
        self._plot()

    def _plot(self) -> None:
        if (answer := self._session.answer) is not None:
            across, up = (box.currentIndex() for box in self.axes)
            costs = np.asarray(answer.result.front[:, [across, up]])
            self.chart.show_front(costs, (self._names[across].title, self._names[up].title))
            self._show_choice()

    def _show_choice(self) -> None:
        session = self._session
        if session.answer is None or session.answer is not self._shown:
            return
        routes = session.answer.result.routes
        self.chart.show_choice(session.chosen, session.lit)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(routes) - 1)
            self.slider.setValue(self.chart.order.index(session.chosen))
        self.slider.setEnabled(len(routes) > 1)
        row = session.chosen if session.lit is None else session.lit
        lowest = tr("The lowest {cost}").format(cost=self._names[0].name)
        first = tr("The shortest route") if self._names[0].unit == "m" else lowest
        self.sentence.setText(
            trade_in_words(routes[row].costs, routes[0].costs, self._names) if row else first
        )
        self.figures.setText(
            tr("Route {number}: {costs}").format(
                number=row + 1, costs=costs_in_words(routes[row].costs, self._names)
            )
        )
