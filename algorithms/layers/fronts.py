"""Reads the costs of a route layer."""

import numpy as np

from ...npaco.arrays import Floats
from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ...npaco.values.numbers import read_numbers
from ..host.translation import tr
from .context import LayerContext
from .expressions import field_index
from .sources import Source
from .tables import read_table


def read_front(source: Source, name: str, context: LayerContext, feedback: Feedback) -> Floats:
    """The costs of one pair's routes, with a row for each route and a column for each cost.

    `name` is what messages call the layer.
    """
    cost_fields = _cost_fields(source)
    id_fields = [field for field in ("start_id", "end_id") if _has_field(source, field)]
    expressions = {field: field for field in cost_fields + id_fields}
    table = read_table(source, expressions, context, feedback, geometry=False)
    if not table.ids or not cost_fields:
        problem = tr("{name} is empty or has no field cost1. Choose a layer of Pareto routes.")
        raise InputError(problem.format(name=name))
    if any(len(set(table.columns[field].values)) > 1 for field in id_fields):
        problem = tr(
            "{name} holds the routes of several pairs. Filter it to one start_id and end_id."
        )
        raise InputError(problem.format(name=name))
    columns = []
    for field in cost_fields:
        numbers, _ = read_numbers(table.columns[field], feedback)
        columns.append(numbers)
    front = np.column_stack(columns)
    missing = np.argwhere(np.isnan(front))
    if len(missing):
        row, column = missing[0]
        problem = tr("In {name}, {feature} has no number in {field}. Correct or remove it.")
        raise InputError(
            problem.format(name=name, feature=table.describe(row), field=cost_fields[column])
        )
    return front


def _cost_fields(source: Source) -> list[str]:
    """The names cost1, cost2 and so on, as far as the layer has them without a gap."""
    names: list[str] = []
    while _has_field(source, f"cost{len(names) + 1}"):
        names.append(f"cost{len(names) + 1}")
    return names


def _has_field(source: Source, name: str) -> bool:
    return field_index(source.features, name) >= 0
