"""All that reading a layer needs to know of its surroundings."""

from dataclasses import dataclass, field

from qgis.core import QgsCoordinateTransformContext, QgsExpressionContext


@dataclass(frozen=True)
class LayerContext:
    """The datum transformations to use, and the variables that expressions can see."""

    transforms: QgsCoordinateTransformContext = field(default_factory=QgsCoordinateTransformContext)
    expressions: QgsExpressionContext = field(default_factory=QgsExpressionContext)
