"""The NPACO entry in the Processing toolbox."""

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..algorithms import ALGORITHMS
from ..algorithms.base import icon_path
from ..algorithms.host.translation import tr
from .models import shipped_models


class Provider(QgsProcessingProvider):
    """Offers the algorithms, and the shipped models that are made of them."""

    def id(self) -> str:
        return "npaco"

    def name(self) -> str:
        return tr("NPACO Pareto routing")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path("npaco")

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        # A model finds its algorithms through the registry, so this provider must be in it.
        registry = QgsApplication.processingRegistry()
        if registry and registry.providerById(self.id()):
            for model in shipped_models():
                self.addAlgorithm(model)
