"""Writes copies of the input's features: some of them, or all with new fields."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsField, QgsFields

from ...npaco.arrays import Floats, Mask
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ..host import compat
from ..host.translation import tr
from ..layers.roads import ROAD_KEY
from ..layers.tables import Table, feature_blocks
from .destinations import Outputs
from .sink import qgis_fields

# A GeoPackage keeps two names for itself, and loses the rows that repeat a fid. So an input's
# fields of these names are renamed.
_RESERVED = {"fid": "source_fid", "geom": "source_geo"}


def new_field_names(fields: QgsFields, stem: str, suffixes: list[str]) -> list[str]:
    """The value of FIELD_NAME with each suffix. A name that is empty or taken is an error.

    Reusing a name would leave a model reading the old values.
    """
    names = [stem.strip() + suffix for suffix in suffixes]
    for name in names:
        is_reserved = name.lower() in (*_RESERVED, *_RESERVED.values())
        if not name or is_reserved or fields.lookupField(name) >= 0:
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
    """Writes the features of a table to OUTPUT: all of them, or the rows in the mask `kept`.

    `added` has the values of new fields, in which NaN is written as NULL. `keyed` adds a field with
    each road's key.
    """
    source = table.source.features
    new_fields: list[tuple[str, type]] = []
    new_columns: list[list[Any]] = []
    for name, numbers in (added or {}).items():
        new_fields.append((name, float))
        new_columns.append([None if math.isnan(number) else number for number in numbers.tolist()])
    if keyed:
        new_fields.append((ROAD_KEY, table.key_type))
        new_columns.append(table.keys)
    fields = qgis_fields(*_copied_fields(source.fields()), *new_fields)
    geometry_is_in_fields = bool(table.geometry_reader.fields)
    wkb_type = compat.LINES if geometry_is_in_fields else source.wkbType()
    sink = outputs.sink("OUTPUT", fields, wkb_type, table.crs)
    is_integer = [compat.python_type(field) is int for field in source.fields().toList()]
    for row, feature in _read_again(table, feedback):
        if kept is not None and not kept[row]:
            continue
        geometry = table.geometry_reader.read(feature)
        if geometry_is_in_fields:
            geometry.convertToMultiType()
        values = _attributes(feature, is_integer) + [column[row] for column in new_columns]
        sink.add(geometry, values)


def _attributes(feature: QgsFeature, is_integer: list[bool]) -> list[Any]:
    """A feature's values, with None for a placeholder in a field of whole numbers.

    A road that is not saved yet has a negative id, and a text such as "Autogenerate" for its key.
    """
    values: list[Any] = feature.attributes()
    if feature.id() < 0:
        for index, (value, wants_integer) in enumerate(zip(values, is_integer, strict=False)):
            if wants_integer and not isinstance(value, int):
                values[index] = None
    return values


def _read_again(table: Table, feedback: Feedback) -> Iterator[tuple[int, QgsFeature]]:
    """Fetches a table's features again, each with its row in the table.

    They are matched by id, since a database may change its order. Ids that repeat go in order.
    """
    rows_by_id = defaultdict(list)
    for row in reversed(range(len(table.ids))):
        rows_by_id[table.ids[row]].append(row)
    for block in feature_blocks(table.source.features, QgsFeatureRequest(), feedback):
        for feature in block:
            rows = rows_by_id[feature.id()]
            if rows:
                yield rows.pop(), feature
    if any(rows_by_id.values()):
        raise InputError(tr("The road layer changed while it was being read. Run this again."))


def _copied_fields(fields: QgsFields) -> list[QgsField]:
    """Copies of the fields, with a free name for each whose name is reserved."""
    copies = [QgsField(field) for field in fields.toList()]
    for field in copies:
        substitute = _RESERVED.get(field.name().lower())
        if substitute:
            field.setName(_free_name(substitute, fields))
    return copies


def _free_name(preferred: str, fields: QgsFields) -> str:
    """A name that no field has. A number replaces the last letter, to fit a Shapefile's ten."""
    name = preferred
    number = 2
    while fields.lookupField(name) >= 0:
        name = f"{preferred[:-1]}{number}"
        number += 1
    return name
