"""The answer in the panel: the chart, its slider, and the chosen route in words."""

import html

import numpy as np
from qgis.PyQt.QtCore import QSignalBlocker, Qt
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSlider, QVBoxLayout, QWidget

from ...algorithms.host.translation import tr
from ...npaco.osm import stored
from ...npaco.queries.trips.choice import RECOMMENDED
from ...npaco.report.words import costs_in_words, recommending_in_words, trade_in_words
from ...npaco.solvers.found import proof_in_words
from ...npaco.values.names import CostName
from .chart import FrontChart
from .engine import Answer
from .session import Session
from .wording import text_label

# Unlike None, it differs from whatever the session has at first.
_NOTHING_SHOWN_YET = object()


class FrontView(QWidget):  # type: ignore[misc]
    """Shows the session's answer, and is hidden while there is none.

    Under the chart, `sentence` compares a route with the shortest, `figures` gives its costs, and
    `proof` says how complete the front is. With more than two costs, `axes` picks two to plot.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown_answer = _NOTHING_SHOWN_YET
        self._names: list[CostName] = []
        self.chart = FrontChart()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(tr("The chosen route"))
        self.axes = (QComboBox(), QComboBox())
        self._axis_row = QWidget()
        self.sentence = text_label()
        self.figures = text_label()
        self.proof = text_label()
        self._lay_out()
        for box in self.axes:
            box.activated.connect(self._plot)
        self.chart.hovered.connect(session.highlight)
        self.chart.picked.connect(session.choose)
        self.slider.valueChanged.connect(lambda step: session.choose(self.chart.order[step]))
        session.changed.connect(self._show_answer)
        session.choice_changed.connect(self._show_choice)
        self._show_answer()

    def _lay_out(self) -> None:
        font = self.sentence.font()
        font.setBold(True)
        self.sentence.setFont(font)
        row = QHBoxLayout(self._axis_row)
        row.setContentsMargins(0, 0, 0, 0)
        for arrow, box in zip(("→", "↑"), self.axes, strict=True):
            box.setMinimumWidth(60)
            row.addWidget(QLabel(arrow))
            row.addWidget(box, stretch=1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(self._axis_row)
        column.addWidget(self.chart, stretch=1)
        for widget in (self.slider, self.sentence, self.figures, self.proof):
            column.addWidget(widget)

    def _show_answer(self) -> None:
        answer = self._session.answer
        if answer is self._shown_answer:
            return
        self._shown_answer = answer
        self.setVisible(answer is not None)
        if answer is not None:
            self._show_cost_names(answer)
            self._show_proof(answer)
            rule = recommending_in_words(answer.result.detour_worth, self._names)
            # Qt wraps a tooltip only if it is rich text.
            self.figures.setToolTip(f"<p>{html.escape(rule)}</p>")
            self._plot()

    def _show_cost_names(self, answer: Answer) -> None:
        """Offer the answer's costs as axes, and make room to list them all."""
        plain = stored.COST_NAMES if self._session.suggestion.is_imported else {}
        names = [plain.get(name.name, name) for name in answer.built.network.cost_names]
        # While the costs stay the same, so does the user's choice of axes.
        if names != self._names:
            self._names = names
            for axis, box in enumerate(self.axes):
                box.clear()
                box.addItems([name.name for name in names])
                box.setCurrentIndex(axis)
        has_extra_costs = len(names) > 2
        self._axis_row.setVisible(has_extra_costs)
        # A line that wraps for one route and not for the next would move the dots under the mouse.
        line_count = 2 if has_extra_costs else 1
        for label in (self.sentence, self.figures):
            label.setMinimumHeight(label.fontMetrics().lineSpacing() * line_count)

    def _show_proof(self, answer: Answer) -> None:
        count = len(answer.result.routes)
        within = answer.result.within_pct
        if answer.is_coarse:
            self.proof.setText(tr("These are a first few routes. The rest follow."))
        elif within != 0:
            self.proof.setText(
                tr("Routes: {count:,}. ").format(count=count) + proof_in_words(within)
            )
        elif count > 1:
            self.proof.setText(tr("{count:,} routes: the front is complete.").format(count=count))
        else:
            self.proof.setText(
                tr("One route is best in every cost. Try another cost to trade against.")
            )

    def _plot(self) -> None:
        """Plot the two costs that are picked as axes."""
        answer = self._session.answer
        if answer is None:
            return
        x_cost, y_cost = (box.currentIndex() for box in self.axes)
        costs = np.asarray(answer.result.front[:, [x_cost, y_cost]])
        titles = self._names[x_cost].title, self._names[y_cost].title
        self.chart.show_front(costs, titles, answer.result.row_of_pick[RECOMMENDED])
        self._show_choice()

    def _show_choice(self) -> None:
        """Mark the chosen route. Describe the highlighted one, or with none the chosen one."""
        session = self._session
        if session.answer is None or session.answer is not self._shown_answer:
            return
        routes = session.answer.result.routes
        self.chart.show_choice(session.chosen, session.highlighted)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(routes) - 1)
            self.slider.setValue(self.chart.order.index(session.chosen))
        self.slider.setEnabled(len(routes) > 1)
        row = session.chosen if session.highlighted is None else session.highlighted
        if row > 0:
            sentence = trade_in_words(routes[row].costs, routes[0].costs, self._names)
        elif self._names[0].unit == "m":
            sentence = tr("The shortest route")
        else:
            sentence = tr("The lowest {cost}").format(cost=self._names[0].name)
        self.sentence.setText(sentence)
        costs = costs_in_words(routes[row].costs, self._names)
        if routes[row].recommended and len(routes) > 1:
            figures = tr("Recommended: {costs}")
        else:
            figures = tr("Route {number}: {costs}")
        self.figures.setText(figures.format(number=row + 1, costs=costs))
