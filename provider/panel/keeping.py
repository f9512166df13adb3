"""Ways to keep an answer: as the algorithm's layer, a GPX file, the report, or a filled dialog."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingUtils,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QIODevice, QSaveFile, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...algorithms.host.translation import tr
from ...algorithms.layers.coordinates import is_on_earth, transform_between
from ...algorithms.outputs.routes import RouteWriter
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ...npaco.report.gpx import gpx_track
from ...npaco.report.routes_page import routes_page
from ...npaco.report.words import costs_in_words
from ...npaco.settings import Solver
from .engine import Answer
from .question import Place
from .session import Session
from .snapshots import memory_layer, point_layer
from .wording import definitions

_WGS_84 = "EPSG:4326"


class _Collected:
    """The rows of OUTPUT, which a worker writes and the GUI's thread then makes a layer of."""

    def __init__(self) -> None:
        self.features: list[QgsFeature] = []

    def open(self, name: str, fields: Any, shape: Any, crs: Any, style: Any) -> Any:
        if name != "OUTPUT":
            return None
        self._fields = fields
        self._shape = shape
        self._crs = crs
        self._style = style
        return self

    def add(self, geometry: QgsGeometry, values: Sequence[object]) -> None:
        feature = QgsFeature(self._fields)
        self.features.append(feature)
        feature.setGeometry(geometry)
        feature.setAttributes(list(values))

    def layer(self, name: str) -> QgsVectorLayer:
        layer = memory_layer(name, self._fields, self._shape, self._crs, self.features)
        self._style(layer)
        return layer


def save_routes(
    session: Session, answer: Answer, *, only_chosen: bool, then: Callable[[str], None]
) -> None:
    """Add the routes to the project as a temporary layer, and `then` say so."""
    chosen = session.chosen
    name = tr("Route {number}").format(number=chosen + 1) if only_chosen else tr("Pareto routes")

    def work(feedback: Feedback) -> _Collected:
        rows = _Collected()
        writer = RouteWriter(rows.open, answer.built.table, answer.built.network)
        writer.write(answer.result, feedback, only=chosen if only_chosen else None)
        return rows

    def load(rows: _Collected) -> None:
        layer = rows.layer(name)
        if not only_chosen:
            layer.selectByExpression(f'"route_id" = {chosen + 1}')
        _add_on_top(session, layer)
        then(tr('"{name}" is a temporary layer. Export it to keep it.').format(name=name))

    session.engine.chore(work, load)


def export_gpx(session: Session, answer: Answer, path: str) -> None:
    route = answer.result.routes[session.chosen]
    crs = answer.built.table.crs
    if not is_on_earth(crs):
        raise InputError(tr("GPX needs places on Earth. Assign a CRS to the road layer."))
    to_degrees = transform_between(
        crs, QgsCoordinateReferenceSystem(_WGS_84), session.project.transformContext()
    )
    name = tr("Route {number}").format(number=session.chosen + 1)
    about = costs_in_words(route.costs, answer.built.network.cost_names)
    # The old file stays until the new one is whole.
    file = QSaveFile(path)
    if file.open(QIODevice.OpenModeFlag.WriteOnly):
        file.write(gpx_track(name, about, to_degrees(route.coordinates)))
    reason = file.errorString()
    if not file.commit():
        problem = tr("{file} cannot be written: {error}. Choose another place.")
        raise InputError(problem.format(file=path, error=reason))


def open_report(session: Session, answer: Answer) -> None:
    built = answer.built
    path = Path(QgsProcessingUtils.generateTempFilename("report.html"))
    settings = [(tr("Roads"), built.table.source.name)] + [
        (definitions()[name].description(), str(value))
        for name, value in session.question.given.items()
        if name in definitions()
    ]

    def work(feedback: Feedback) -> None:
        warnings = built.warnings + answer.warnings
        page = routes_page(built.network, answer.result, settings, warnings, feedback)
        path.write_text(page, encoding="utf-8")

    session.engine.chore(work, lambda _: QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))))


def algorithm_parameters(session: Session, layer: QgsVectorLayer) -> dict[str, Any]:
    """The question as the algorithm's parameters.

    Stops and barriers are added to the project as layers, which the dialog can then offer.
    """
    question = session.question
    given = question.given | {"INPUT": layer.id(), "SOLVER": int(Solver.AUTOMATIC)}
    ends = [*question.points[:1], *question.points[1:][-1:]]
    for name, place in zip(("START_POINT", "END_POINT"), ends, strict=False):
        given[name] = _as_text(place, layer.crs())
    for name, title, places in (
        ("VIA_POINTS", tr("Stops"), question.points[1:-1]),
        ("BARRIERS", tr("Barriers"), question.barriers),
    ):
        if places:
            points = point_layer(title, places, layer.crs())
            _add_on_top(session, points)
            given[name] = points.id()
    return given


def _add_on_top(session: Session, layer: QgsVectorLayer) -> None:
    session.project.addMapLayer(layer, False)
    tree: Any = session.project.layerTreeRoot()
    tree.insertLayer(0, layer)


def _as_text(place: Place, crs: QgsCoordinateReferenceSystem) -> str:
    x, y = place
    if not crs.isValid():
        return f"{x!r},{y!r}"
    known_as = crs.authid() or f"WKT:{crs.toWkt()}"
    return f"{x!r},{y!r} [{known_as}]"
