"""Reading a table of edges as OSMnx writes it, whose rows name the nodes that they join."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Mask
from ..progress import Feedback
from ..roads.lines import Lines
from ..roads.node_ids import FARTHEST_FROM_NODE, drawn_backwards, strays
from ..values.columns import Column, id_text
from ..wording import distance_text

_FIELDS = "u", "v", "key", "from", "to"


class NamedNodes(NamedTuple):
    """The nodes of a table's roads."""

    ids: Ints
    """Roads × (start, end) as they are drawn: a number for each node, or -1 for none."""
    is_drawn_backwards: Mask


def node_fields(field_names: Sequence[str]) -> dict[str, str]:
    """The fields to read for `named_nodes`, by the names of their columns. Mostly none."""
    names = set(field_names)
    if not ({"u", "v"} <= names and {"key", "osmid"} & names):
        return {}
    return {name: name for name in _FIELDS if name in names}


def named_nodes(
    lines: Lines, columns: Mapping[str, Column], feedback: Feedback
) -> NamedNodes | None:
    """The nodes, or None if the `node_fields` were not read, or no row has usable ones."""
    if "u" not in columns:
        return None
    texts = {name: list(map(id_text, columns[name].values)) for name in _FIELDS if name in columns}
    feedback.check()
    ends = texts["u"], texts["v"]
    # In an undirected table, u and v are in any order, and its lines run from `from` to `to`.
    if texts.keys() >= {"from", "to"}:
        directed = texts["from"], texts["to"]
        if list(map(set, zip(*directed, strict=True))) == list(map(set, zip(*ends, strict=True))):
            ends = directed
    numbers = {"": -1}
    ids = np.array(
        [[numbers.setdefault(text, len(numbers) - 1) for text in side] for side in ends],
        dtype=np.intp,
    ).T
    # The pieces of a line that the user has split all repeat its ids, which no longer hold.
    rows = list(zip(*ends, texts.get("key", ends[0]), strict=True))
    counts = Counter(rows)
    is_piece = np.array([counts[row] > 1 for row in rows])
    part_count = np.bincount(lines.road[lines.is_first], minlength=lines.road_count)
    ids[is_piece | (part_count != 1) | (ids < 0).any(axis=1)] = -1
    if (ids < 0).all():
        return None

    feedback.check()
    is_backward = drawn_backwards(lines, ids)
    ids[is_backward] = ids[is_backward, ::-1]
    is_stray = strays(lines, ids)
    if is_stray.any():
        first = columns["u"].describe(int(is_stray.any(axis=1).argmax()))
        feedback.warn(
            f"Ends of lines that are over {distance_text(FARTHEST_FROM_NODE)} from the node that "
            f"their u or v names, and so join only what they touch: {is_stray.sum():,}. The first "
            f"is on {first}. That is to be expected at the edge of a clipped layer."
        )
    ids[is_stray] = -1
    feedback.info("The roads join by their nodes u and v.")
    return NamedNodes(ids, is_backward)
