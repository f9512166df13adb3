"""Digests of a study's inputs, by which a folder knows whether a rerun is the same study.

Stored folders are known by these. So what goes into those of a version must stay the same, to the
byte.
"""

import hashlib
import json
from dataclasses import asdict

import numpy as np

from ..arrays import Floats
from ..queries.studies.plan import StudyPlan
from ..settings import Settings
from ..values.columns import id_text

# Another machine, or another version of PROJ, may differ in the last bits of a length.
_BITS_COMPARED = 32


def fingerprint_of(
    plan: StudyPlan, pairs: object, tables: set[str], version: int
) -> dict[str, str]:
    """A digest of each input, for a folder of this version."""
    # Defaults are left out, so that a new setting does not change the digest.
    settings = {
        name: value
        for name, value in asdict(plan.settings).items()
        if value != getattr(Settings, name)
    }
    snapping = asdict(plan.snapping)
    if version == 1:
        roads, points = _as_given(plan)
    else:
        roads, points = _by_value(plan)
        tolerance = plan.snapping.tolerance
        snapping = {
            "tolerance": None if tolerance is None else float(tolerance),
            "to_connected": bool(plan.snapping.to_connected),
        }
    return {
        "roads": roads,
        "points": points,
        "weights": _digest(list(plan.weights)),
        "pairs": _digest(pairs, tile_side_of(plan, version)),
        "settings": _digest(json.dumps([settings, snapping], sort_keys=True, default=float)),
        "tables": _digest(sorted(tables)),
    }


def tile_side_of(plan: StudyPlan, version: int) -> int | None:
    """The side of the square parts of versions 1 and 2. Later, the parts are the study's chunks."""
    if version > 2:
        return None
    states = plan.network.expanded.graph.node_count
    return int(np.clip(200_000_000 // (48 * states), 1, 24))


def _as_given(plan: StudyPlan) -> tuple[str, str]:
    """Version 1's digests of the roads and the points, which also depend on how they are spelt."""
    network = plan.network
    expanded = network.expanded
    roads = _digest(
        expanded.graph.tail,
        expanded.graph.head,
        expanded.graph.costs,
        expanded.violates_local_access,
        expanded.state_after_arc,
        network.lines.xy,
        network.roads.edge_road,
        list(network.keys),
        str(network.crs),
    )
    points = _digest(plan.starts.xy, plan.ends.xy, list(plan.starts.ids), list(plan.ends.ids))
    return roads, points


def _by_value(plan: StudyPlan) -> tuple[str, str]:
    """Digests of the roads and the points that are equal for equal values. The CRS is left out."""
    network = plan.network
    expanded = network.expanded
    whole_numbers = (
        expanded.graph.tail,
        expanded.graph.head,
        expanded.violates_local_access,
        expanded.state_after_arc,
        network.roads.edge_road,
    )
    roads = _digest(
        *(array.astype("<i8") for array in whole_numbers),
        _rounded(expanded.graph.costs),
        _rounded(network.lines.xy),
        list(map(id_text, network.keys or range(network.lines.road_count))),
    )
    sides = plan.starts, plan.ends
    places = [np.where(np.isnan(xy).any(axis=1, keepdims=True), np.nan, xy) for xy, _ in sides]
    points = _digest(*map(_rounded, places), *(list(map(id_text, ids)) for _, ids in sides))
    return roads, points


def _rounded(values: Floats) -> Floats:
    mantissa, exponent = np.frexp(np.nan_to_num(values, nan=-np.pi, posinf=np.pi, neginf=np.pi))
    # Adding zero turns -0.0 into 0.0.
    rounded: Floats = np.ldexp(np.round(np.ldexp(mantissa, _BITS_COMPARED)), exponent) + 0.0
    return rounded


def _digest(*values: object) -> str:
    digest = hashlib.sha256()
    for value in values:
        if isinstance(value, np.ndarray):
            digest.update(np.ascontiguousarray(value).tobytes())
        else:
            digest.update(repr(value).encode())
    return digest.hexdigest()
