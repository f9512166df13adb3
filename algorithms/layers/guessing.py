"""A look at a layer's first features, to suggest its fields."""

from qgis.core import QgsFeatureRequest, QgsFeatureSource

from ...npaco.osm import stored
from ...npaco.progress import Feedback
from ...npaco.values.guesses import Sample, guess_fields
from ...npaco.values.spec import RoadSpec
from ..host import compat
from ..host.translation import tr
from .tables import feature_blocks

_MOST_SUGGESTED_COSTS = 5


def sample_of(source: QgsFeatureSource, feedback: Feedback, rows: int = 1000) -> Sample:
    """The values of every field in a layer's first rows."""
    request = QgsFeatureRequest().setFlags(compat.NO_GEOMETRY).setLimit(rows)
    blocks = feature_blocks(source, request, feedback.without_progress())
    attributes = [feature.attributes() for block in blocks for feature in block]
    columns = zip(*attributes, strict=True)
    names = source.fields().names()
    return {
        name: list(map(compat.plain, cells)) for name, cells in zip(names, columns, strict=False)
    }


def hint_at_costs(source: QgsFeatureSource, spec: RoadSpec, feedback: Feedback) -> None:
    """Suggests fields for a second cost, after a run without one has found a single route."""
    if spec.second_cost or spec.speed_field:
        return
    names = source.fields().names()
    is_imported = stored.MARK in names
    advice = []
    if is_imported:
        cost_fields = [name for name in stored.TOTALS[1:] if name in names]
    else:
        guesses = guess_fields(sample_of(source, feedback))
        cost_fields = guesses.costs[:_MOST_SUGGESTED_COSTS]
        if guesses.speed:
            advice.append(
                tr('For travel time, set SPEED_FIELD to "{field}".').format(field=guesses.speed)
            )
    if cost_fields:
        listed = ", ".join(f'"{name}"' for name in cost_fields)
        advice.append(tr("Likely fields for SECOND_COST: {fields}.").format(fields=listed))
    if not advice:
        return
    message = " ".join([tr("One route is no trade-off."), *advice])
    if is_imported:
        feedback.info(message)
    else:
        feedback.warn(message)
