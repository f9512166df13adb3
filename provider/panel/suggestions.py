"""The panel's first guesses: the road layer, its fields, and what to call its costs."""

import re
from typing import Any, NamedTuple

from qgis.core import QgsProject, QgsVectorLayer

from ...algorithms.host import compat
from ...algorithms.host.translation import tr
from ...algorithms.layers.guessing import sample_of
from ...algorithms.layers.sources import is_result
from ...npaco.osm import stored
from ...npaco.progress import NO_FEEDBACK
from ...npaco.settings import Mode
from ...npaco.values.guesses import guess_fields, reverse_of
from ...npaco.values.names import CostName

# Few enough to be read between two clicks.
_ROWS = 300
_ROAD_WORDS = re.compile(r"road|street|network|highway|way|link|edge|stra|rue|calle|cycl", re.I)


class Suggestion(NamedTuple):
    """`costs` has what to call each field that could be a cost."""

    parameters: dict[str, Any]
    costs: dict[str, str]
    is_imported: bool


def likeliest_roads(project: QgsProject, active: Any) -> QgsVectorLayer | None:
    def merit(layer: Any) -> tuple[bool, ...]:
        names = {name.lower() for name in layer.fields().names()}
        is_roads = bool(
            names & {stored.MARK, "highway", "oneway"} or _ROAD_WORDS.search(layer.name())
        )
        return is_roads, layer is active, stored.MARK in names

    tree: Any = project.layerTreeRoot()
    lines = [
        layer
        for layer in [*tree.layerOrder(), *project.mapLayers().values()]
        if isinstance(layer, QgsVectorLayer)
        and layer.isValid()
        and layer.geometryType() == compat.LINE_GEOMETRY
        and not is_result(layer.fields())
    ]
    return max(lines, key=merit, default=None)


def suggestion_for(layer: QgsVectorLayer) -> Suggestion:
    sample, names = sample_of(layer, NO_FEEDBACK, _ROWS), layer.fields().names()
    guesses = guess_fields(sample)
    numbers = [field.name() for field in layer.fields().toList() if field.isNumeric()]
    if stored.MARK not in names:
        cost = guesses.costs[0] if guesses.likely else ""
        parameters = {"SECOND_COST": cost, "SECOND_COST_REVERSE": reverse_of(cost, names)}
        parameters |= {"SPEED_FIELD": guesses.speed, "DIRECTION_FIELD": guesses.direction}
        return Suggestion(parameters, {name: name for name in [*guesses.costs, *numbers]}, False)
    # At a steady pace, time is no trade-off against length.
    first = {stored.mark(Mode.BICYCLE): "stress_m", stored.mark(Mode.FOOT): "main_m"}
    cost = next((first[mark] for mark in first if mark in sample.get(stored.MARK, ())), "")
    own = {*stored.RULE_FIELDS, *stored.REVERSE_FIELDS, *stored.REVERSE_FIELDS.values(), "fid"}
    costs = {
        name: plain.name.capitalize() for name, plain in plain_names().items() if name in names
    }
    costs |= {name: name for name in numbers if name not in {*own, *costs}}
    return Suggestion({"SECOND_COST": cost if cost in names else ""}, costs, True)


def plain_names() -> dict[str, CostName]:
    """Of an imported layer's costs."""
    return {
        "minutes": CostName(tr("time"), "min"),
        "stress_m": CostName(tr("traffic stress"), "m"),
        "main_m": CostName(tr("main road"), "m"),
        "toll_m": CostName(tr("toll road"), "m"),
        "unpaved_m": CostName(tr("unpaved road"), "m"),
        "unlit_m": CostName(tr("unlit road"), "m"),
    }
