"""A table in a database, which is filled under another name first."""

import uuid
from contextlib import suppress
from typing import Any, cast

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsFeatureSink,
    QgsFields,
    QgsVectorLayer,
    QgsVectorLayerExporter,
)
from qgis.PyQt import sip

from ....npaco.progress import Feedback
from ...host import compat
from ...host.translation import tr
from .. import postgres
from ..addresses import Address
from .draft import Draft, Schema, plain_layer, require_rows
from .tally import Tally


class DatabaseDraft(Draft):
    def __init__(
        self, name: str, address: Address, feedback: Feedback, options: dict[Any, Any]
    ) -> None:
        super().__init__(name, address, feedback)
        self.result, self._options = address.text, options
        self._exporter: Any = None
        self._table, self._draft = QgsDataSourceUri(address.uri), QgsDataSourceUri(address.uri)
        self._draft.setDataSource(
            self._table.schema(),
            f"npaco_{uuid.uuid4().hex[:12]}",
            self._table.geometryColumn(),
            "",
            self._table.keyColumn(),
        )
        if not address.table:
            raise OSError(tr("no table is named"))
        if address.provider == "postgres" and (obstacles := postgres.obstacles(self._table)):
            raise OSError(
                tr("it cannot be replaced, because of: {names}").format(names="; ".join(obstacles))
            )
        try:
            self.open(Schema(QgsFields(), compat.LINE, QgsCoordinateReferenceSystem()))
        finally:
            self.clean_up()

    def open(self, schema: Schema) -> QgsFeatureSink:
        self._shape = schema.shape
        self._exporter = QgsVectorLayerExporter(
            self._draft.uri(False),
            self.address.provider,
            schema.fields,
            schema.shape,
            schema.crs,
            False,
            self._options,
        )
        if error := self._exporter.errorMessage():
            raise OSError(error)
        return cast(QgsFeatureSink, self._exporter)

    def verify(self, tally: Tally) -> None:
        self._close()
        self._rows = tally.rows
        require_rows(self._count(self._draft), tally.rows)

    def commit(self) -> None:
        if self.address.provider == "postgres":
            postgres.replace(self._table, self._draft)
            return
        # Not every database lets QGIS rename a table, but this one has accepted these rows.
        draft, options = self._layer(self._draft), self._options | {"overwrite": True}
        QgsVectorLayerExporter.exportLayer(
            draft, self.address.uri, self.address.provider, draft.crs(), False, options
        )
        require_rows(self._count(self._table), self._rows)

    def clean_up(self) -> None:
        self._close()
        with suppress(OSError, *compat.CONNECTION_ERRORS):
            if self.address.provider == "postgres":
                postgres.drop(self._draft)
            else:
                database = postgres.connection(self.address.provider, self._draft)
                database.dropVectorTable(self._draft.schema(), self._draft.table())

    def _close(self) -> None:
        exporter, self._exporter = self._exporter, None
        if exporter is not None:
            sip.delete(exporter)

    def _layer(self, uri: QgsDataSourceUri) -> QgsVectorLayer:
        return plain_layer(uri.uri(False), self.address.provider)

    def _count(self, uri: QgsDataSourceUri) -> int:
        exact = QgsDataSourceUri(uri)
        exact.setUseEstimatedMetadata(False)
        exact.setWkbType(self._shape)
        return max(self._layer(exact).featureCount(), 0)
