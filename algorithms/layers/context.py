"""The settings of a project or a run that affect how a layer is read."""

from dataclasses import dataclass, field

from qgis.core import QgsCoordinateTransformContext, QgsExpressionContext


@dataclass(frozen=True)
class LayerContext:
    """The datum transformations to use, and the variables that expressions can see."""

    transforms: QgsCoordinateTransformContext = field(default_factory=QgsCoordinateTransformContext)
    expressions: QgsExpressionContext = field(default_factory=QgsExpressionContext)
