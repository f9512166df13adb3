"""The draft of a table in a database, such as PostGIS or SpatiaLite."""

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
    """A table that is filled under a random name, and replaces the destination on commit."""

    def __init__(
        self, name: str, address: Address, feedback: Feedback, options: dict[Any, Any]
    ) -> None:
        super().__init__(name, address, feedback)
        self.result = address.text
        self._options = options
        self._exporter: Any = None
        self._destination = QgsDataSourceUri(address.uri)
        self._draft = QgsDataSourceUri(address.uri)
        self._draft.setDataSource(
            self._destination.schema(),
            f"npaco_{uuid.uuid4().hex[:12]}",
            self._destination.geometryColumn(),
            "",
            self._destination.keyColumn(),
        )
        self._check_destination()

    def _check_destination(self) -> None:
        if not self.address.table:
            raise OSError(tr("no table is named"))
        if self.address.provider == "postgres":
            obstacles = postgres.obstacles_to_dropping(self._destination)
            if obstacles:
                problem = tr("it cannot be replaced, because of: {names}")
                raise OSError(problem.format(names="; ".join(obstacles)))
        # Making an empty table, and dropping it again, tests the connection and the user's rights.
        try:
            self.open(
                Schema(fields=QgsFields(), wkb_type=compat.LINE, crs=QgsCoordinateReferenceSystem())
            )
        finally:
            self.clean_up()

    def _storable(self, fields: QgsFields) -> QgsFields:
        """The fields, with whole numbers for booleans in a database that may not have those."""
        if self.address.provider == "postgres":
            return fields
        storable = QgsFields()
        for field in fields.toList():
            is_boolean = field.type() == compat.field("", bool).type()
            storable.append(compat.field(field.name(), int) if is_boolean else field)
        return storable

    def open(self, schema: Schema) -> QgsFeatureSink:
        self._wkb_type = schema.wkb_type
        self._exporter = QgsVectorLayerExporter(
            self._draft.uri(False),
            self.address.provider,
            self._storable(schema.fields),
            schema.wkb_type,
            schema.crs,
            overwrite=False,
            options=self._options,
        )
        if error := self._exporter.errorMessage():
            raise OSError(error)
        return cast(QgsFeatureSink, self._exporter)

    def verify(self, tally: Tally) -> None:
        self._close()
        self._rows_written = tally.rows
        require_rows(self._count_rows(self._draft), tally.rows)

    def commit(self) -> None:
        if self.address.provider == "postgres":
            postgres.replace(self._destination, self._draft)
            return
        # Not every database lets QGIS rename a table, so the draft is copied. That should succeed,
        # as the database has already accepted the same rows.
        draft = self._layer(self._draft)
        QgsVectorLayerExporter.exportLayer(
            draft,
            self.address.uri,
            self.address.provider,
            draft.crs(),
            onlySelected=False,
            options=self._options | {"overwrite": True},
        )
        require_rows(self._count_rows(self._destination), self._rows_written)

    def clean_up(self) -> None:
        self._close()
        with suppress(OSError, *compat.CONNECTION_ERRORS):
            if self.address.provider == "postgres":
                postgres.drop(self._draft)
            else:
                database = postgres.connection(self.address.provider, self._draft)
                database.dropVectorTable(self._draft.schema(), self._draft.table())

    def _close(self) -> None:
        """Deletes the exporter, which has no other way to be closed."""
        exporter = self._exporter
        self._exporter = None
        if exporter is not None:
            sip.delete(exporter)

    def _layer(self, uri: QgsDataSourceUri) -> QgsVectorLayer:
        return plain_layer(uri.uri(False), self.address.provider)

    def _count_rows(self, uri: QgsDataSourceUri) -> int:
        exact = QgsDataSourceUri(uri)
        exact.setUseEstimatedMetadata(False)
        exact.setWkbType(self._wkb_type)
        return max(self._layer(exact).featureCount(), 0)
