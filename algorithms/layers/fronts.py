"""Reads the costs of a route layer."""

import itertools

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
    """`name` is what messages call the layer."""
    numbered = (f"cost{number}" for number in itertools.count(1))
    costs = list(
        itertools.takewhile(lambda field: field_index(source.features, field) >= 0, numbered)
    )
    pair = [field for field in ("start_id", "end_id") if field_index(source.features, field) >= 0]
    table = read_table(
        source, {field: field for field in costs + pair}, context, feedback, geometry=False
    )
    if not table.ids or not costs:
        problem = tr("{name} is empty or has no field cost1. Choose a layer of Pareto routes.")
        raise InputError(problem.format(name=name))
    if any(len(set(table.columns[field].values)) > 1 for field in pair):
        problem = tr(
            "{name} holds the routes of several pairs. Filter it to one start_id and end_id."
        )
        raise InputError(problem.format(name=name))
    front = np.column_stack([read_numbers(table.columns[field], feedback)[0] for field in costs])
    if len(bad := np.argwhere(np.isnan(front))):
        problem = tr("In {name}, {feature} has no number in {field}. Correct or remove it.")
        row, cost = bad[0]
        raise InputError(problem.format(name=name, feature=table.describe(row), field=costs[cost]))
    return front
