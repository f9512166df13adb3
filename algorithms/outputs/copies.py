"""Outputs that are the input's own features: some of them, or all with new fields."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from qgis.core import QgsFeature, QgsFeatureRequest, QgsField, QgsFields

from ...npaco.arrays import Floats, Mask
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ..host import compat
from ..host.translation import tr
from ..layers.roads import ROAD_KEY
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
    feedback: Feedback,
    *,
    kept: Mask | None = None,
    added: Mapping[str, Floats] | None = None,
    keyed: bool = False,
) -> None:
    """Writes OUTPUT. NaN in an added field is written as NULL. `keyed` adds each road's key."""
    source, added, drawing = table.source.features, added or {}, table.geometry_reader
    fields = fields_of(
        *_copied(source.fields()),
        *((name, float) for name in added),
        *[(ROAD_KEY, table.key_type)] * keyed,
    )
    sink = outputs.sink(
        "OUTPUT", fields, compat.LINES if drawing.fields else source.wkbType(), table.crs
    )
    columns = [[None if math.isnan(x) else x for x in each.tolist()] for each in added.values()]
    columns += [table.keys] * keyed
    numbers = [
        i for i, field in enumerate(source.fields().toList()) if compat.python_type(field) is int
    ]
    for row, feature in _rows(table, feedback):
        if kept is None or kept[row]:
            values, geometry = feature.attributes(), drawing.read(feature)
            if feature.id() < 0:
                # A road that is not saved yet has a text such as "Autogenerate" for its key.
                values = [
                    None if i in numbers and not isinstance(v, int) else v
                    for i, v in enumerate(values)
                ]
            if drawing.fields:
                geometry.convertToMultiType()
            sink.add(geometry, values + [column[row] for column in columns])


def _rows(table: Table, feedback: Feedback) -> Iterator[tuple[int, QgsFeature]]:
    """The features again, with their rows. Ids may repeat, and a database may change its order."""
    waiting = defaultdict(list)
    for row in reversed(range(len(table.ids))):
        waiting[table.ids[row]].append(row)
    for block in feature_blocks(table.source.features, QgsFeatureRequest(), feedback):
        yield from ((rows.pop(), feature) for feature in block if (rows := waiting[feature.id()]))
    if any(waiting.values()):
        raise InputError(tr("The road layer changed while it was being read. Run this again."))


def _copied(fields: QgsFields) -> list[QgsField]:
    """A GeoPackage keeps two names for itself, and loses the rows that repeat a fid."""
    copies = [QgsField(field) for field in fields.toList()]
    for field in copies:
        if renamed := _RESERVED.get(field.name().lower()):
            names = [renamed, *(f"{renamed[:-1]}{number}" for number in range(2, len(copies) + 2))]
            field.setName(next(name for name in names if fields.lookupField(name) < 0))
    return copies
