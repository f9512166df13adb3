"""Outputs that are the input's own features: some of them, or all with new fields."""

import math
from collections.abc import Mapping

import numpy as np
from qgis.core import QgsFeatureRequest, QgsField, QgsFields

from ...npaco.arrays import Floats, Mask
from ...npaco.errors import InputError
from ...npaco.progress import Watch
from ..host.translation import tr
from ..layers.tables import Table, feature_blocks
from .destinations import Outputs
from .sink import fields_of

_RESERVED = {"fid": "source_fid", "geom": "source_geo"}


def new_fields(fields: QgsFields, stem: str, *endings: str) -> list[str]:
    """FIELD_NAME with each ending. Reusing a name would leave a model reading the old values."""
    names = [stem.strip() + ending for ending in endings]
    for name in names:
        if (
            not name
            or name.lower() in (*_RESERVED, *_RESERVED.values())
            or fields.lookupField(name) >= 0
        ):
            problem = tr('The field name "{name}" is empty or taken. Choose another FIELD_NAME.')
            raise InputError(problem.format(name=name))
    return names


def write_copies(
    outputs: Outputs,
    table: Table,
    watch: Watch,
    *,
    kept: Mask | None = None,
    added: Mapping[str, Floats] | None = None,
) -> None:
    """Writes OUTPUT. NaN in an added field is written as NULL."""
    source, added = table.source, added or {}
    fields = fields_of(*_copied(source.fields()), *((name, float) for name in added))
    sink = outputs.sink("OUTPUT", fields, source.wkbType(), table.crs)
    columns = [[None if math.isnan(x) else x for x in each.tolist()] for each in added.values()]
    rows = range(len(table.ids)) if kept is None else np.flatnonzero(kept).tolist()
    row_of = {table.ids[row]: row for row in rows}
    for block in feature_blocks(source, QgsFeatureRequest(), watch):
        for feature in block:
            if (row := row_of.get(feature.id())) is not None:
                values = feature.attributes() + [column[row] for column in columns]
                sink.add(feature.geometry(), values)


def _copied(fields: QgsFields) -> list[QgsField]:
    """A GeoPackage keeps two names for itself, and loses the rows that repeat a fid."""
    copies = [QgsField(field) for field in fields.toList()]
    for field in copies:
        if renamed := _RESERVED.get(field.name().lower()):
            names = [renamed, *(f"{renamed[:-1]}{number}" for number in range(2, len(copies) + 2))]
            field.setName(next(name for name in names if fields.lookupField(name) < 0))
    return copies
