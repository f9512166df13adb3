"""What every kind of staging does."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeatureSink,
    QgsFields,
    QgsVectorLayer,
)

from ....npaco.progress import Feedback
from ...host.translation import tr
from ..addresses import Address
from .tally import Tally

Style = Callable[[QgsVectorLayer], None]


@dataclass(frozen=True)
class Schema:
    fields: QgsFields
    shape: Any
    crs: QgsCoordinateReferenceSystem
    style: Style | None = None


class Draft:
    """The steps come in this order, each for all outputs before the next. They raise OSError.

    Making a stage checks its destination. Before `commit`, `clean_up` leaves that as it was.
    """

    compares_values = False
    # For a format that cannot hold the layer's CRS.
    transform: QgsCoordinateTransform | None = None

    def __init__(self, name: str, address: Address, feedback: Feedback) -> None:
        self.name, self.address, self.feedback = name, address, feedback
        self.result = address.layer_uri

    def open(self, schema: Schema) -> QgsFeatureSink:
        raise NotImplementedError

    def verify(self, tally: Tally) -> None:
        """Closes the sink and reads it back."""

    def prepare(self) -> None:
        """Does all that can still be undone."""

    def commit(self) -> None:
        """Ends a database's transaction, which cannot be undone."""

    def settle(self) -> None:
        """Forgets how to undo. This cannot fail."""

    def clean_up(self) -> None:
        pass


def require_rows(found: int, written: int) -> None:
    if found != written:
        problem = tr("{written:,} rows were written, but {found:,} can be read back")
        raise OSError(problem.format(written=written, found=found))


def plain_layer(uri: str, provider: str) -> QgsVectorLayer:
    """With no style, and no dialog that asks for a missing CRS."""
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    return QgsVectorLayer(uri, "output", provider, options)
