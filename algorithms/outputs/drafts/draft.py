"""The steps by which every kind of output is written without risk to the user's data."""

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
from ..styles.symbols import Style
from .formulas import FormulaGuard
from .tally import Tally


@dataclass(frozen=True)
class Schema:
    """All that describes an output layer, apart from its rows."""

    fields: QgsFields
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    style: Style | None = None


class Draft:
    """An output that is being written, and has not yet replaced what is at its destination.

    Making a draft checks the destination. Then the methods are called in the order in which they
    stand here, each for all the outputs of a run before the next, as in a two-phase commit. They
    raise OSError. `clean_up` is always called; before `commit`, it restores the destination.

    `name` is that of the output parameter, and `result` is the address that the run returns for it.
    """

    # Whether `verify` needs the sums of the values, and not only the number of rows.
    compares_values = False
    # Applied to each geometry, for a format that cannot hold the layer's CRS.
    transform: QgsCoordinateTransform | None = None
    # Applied to each value, for a format that has formulas.
    guard: FormulaGuard | None = None

    def __init__(self, name: str, address: Address, feedback: Feedback) -> None:
        self.name = name
        self.address = address
        self.feedback = feedback
        self.result = address.layer_uri

    def open(self, schema: Schema) -> QgsFeatureSink:
        """Creates the empty layer, and returns the sink that takes its rows."""
        raise NotImplementedError

    def verify(self, tally: Tally) -> None:
        """Closes the sink, and checks that what was written can be read back."""

    def prepare(self) -> None:
        """Puts the draft in its destination, as far as that can still be undone."""

    def commit(self) -> None:
        """Ends a database's transaction, which cannot be undone."""

    def make_final(self) -> None:
        """Makes `clean_up` keep the output. This cannot fail."""

    def clean_up(self) -> None:
        """Removes what is temporary, and undoes whatever is not final."""


def require_rows(read: int, written: int) -> None:
    """Raises OSError unless as many rows were read back as were written."""
    if read != written:
        problem = tr("{written:,} rows were written, but {read:,} can be read back")
        raise OSError(problem.format(written=written, read=read))


def plain_layer(uri: str, provider: str) -> QgsVectorLayer:
    """Opens a layer with no style, and with no dialog that asks for a missing CRS."""
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    options.skipCrsValidation = True
    return QgsVectorLayer(uri, "output", provider, options)
