"""The shipped models, as entries of the toolbox."""

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingModelAlgorithm

from ..algorithms.base import help_url, icon_path
from ..algorithms.host.translation import tr

_FOLDER = Path(__file__).resolve().parents[1] / "models"


class ShippedModel(QgsProcessingModelAlgorithm):
    """A model from the plugin's folder.

    Its id is its file's name without underscores, which is fit for scripts.
    """

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self.fromFile(str(path))

    def name(self) -> str:
        return self._path.stem.replace("_", "")

    def group(self) -> str:
        return tr("Models")

    def groupId(self) -> str:
        return "models"

    def shortHelpString(self) -> str:
        return str(self.helpContent().get("ALG_DESC", ""))

    def svgIconPath(self) -> str:
        return icon_path("npaco")

    def helpUrl(self) -> str:
        return help_url(self.name())

    def createInstance(self) -> Any:
        return ShippedModel(self._path)


def shipped_models() -> list[ShippedModel]:
    """Load every shipped model. The algorithms that they use must be registered already."""
    return [ShippedModel(path) for path in sorted(_FOLDER.glob("*.model3"))]
