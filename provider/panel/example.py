"""The bundled network, with a trip on the panel."""

import html
import shutil
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer

from ...algorithms.host.translation import tr
from ...algorithms.outputs.styles.roads import style_by_class
from .question import Question
from .session import Session

_BUNDLED = Path(__file__).resolve().parents[2] / "data" / "coquimbo.gpkg"
_TRIP = [(-71.3391765, -29.9718648), (-71.2450562, -29.8914012)]
_CREDIT = "© OpenStreetMap contributors, ODbL"


def open_example(iface: Any, session: Session) -> None:
    try:
        path = _users_copy()
    except OSError as error:
        problem = tr(
            "The example cannot be copied to your QGIS profile: {error}. Check the free space."
        )
        iface.messageBar().pushCritical("NPACO", html.escape(problem.format(error=error)))
        return
    loaded: list[Any] = list(session.project.mapLayers().values())
    layer = next((each for each in loaded if Path(each.source().partition("|")[0]) == path), None)
    if layer is None and not (layer := _styled(path)).isValid():
        problem = tr("{file} is damaged. Delete it, and open the example again.")
        iface.messageBar().pushCritical("NPACO", html.escape(problem.format(file=path)))
        return
    if layer not in loaded:
        session.project.addMapLayer(layer)
    session.use_layer(layer, Question(points=list(_TRIP)))
    iface.messageBar().pushInfo(
        "NPACO", tr("Roads {credit}. Risk and fare are synthetic.").format(credit=_CREDIT)
    )
    extent, canvas = QgsRectangle(*_TRIP[0], *_TRIP[1]), iface.mapCanvas()
    extent.scale(1.35)

    def zoom() -> None:
        if session.layer is layer:
            canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(layer, extent))
            canvas.refresh()

    # QGIS is about to zoom to the first layer of a project.
    QTimer.singleShot(50, zoom)


def _users_copy() -> Path:
    """Edits go to this copy, which an update of the plugin leaves alone."""
    path = Path(QgsApplication.qgisSettingsDirPath(), "npaco", _BUNDLED.name)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        Path(shutil.copyfile(_BUNDLED, path.with_suffix(".part"))).replace(path)
    return path


def _styled(path: Path) -> QgsVectorLayer:
    layer = QgsVectorLayer(str(path), f"Coquimbo ({_CREDIT})", "ogr")
    if layer.isValid():
        style_by_class(layer)
        about = layer.metadata()
        about.setRights([_CREDIT])
        about.setAbstract(
            tr("Coquimbo and La Serena, Chile. The fields risk and fare are synthetic.")
        )
        layer.setMetadata(about)
    return layer
