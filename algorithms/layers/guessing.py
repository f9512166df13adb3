"""A look at a layer's first features, to suggest its fields."""

from qgis.core import QgsFeatureRequest, QgsFeatureSource

from ...npaco.osm import stored
from ...npaco.progress import Feedback
from ...npaco.values.guesses import Sample, guess_fields
from ...npaco.values.spec import RoadSpec
from ..host import compat
from ..host.translation import tr
from .tables import feature_blocks


def sample_of(source: QgsFeatureSource, feedback: Feedback, rows: int = 1000) -> Sample:
    request = QgsFeatureRequest().setFlags(compat.NO_GEOMETRY).setLimit(rows)
    blocks = feature_blocks(source, request, feedback.without_progress())
    columns = zip(*(feature.attributes() for block in blocks for feature in block), strict=True)
    names = source.fields().names()
    return {
        name: list(map(compat.plain, cells)) for name, cells in zip(names, columns, strict=False)
    }


def hint_at_costs(source: QgsFeatureSource, spec: RoadSpec, feedback: Feedback) -> None:
    """For a run that gave one route."""
    if spec.second_cost.strip() or spec.speed_field.strip():
        return
    if stored.MARK in (names := source.fields().names()):
        costs, speed = [name for name in stored.TOTALS[1:] if name in names], ""
    else:
        guesses = guess_fields(sample_of(source, feedback))
        costs, speed = guesses.costs[:5], guesses.speed
    advice = [tr('For travel time, set SPEED_FIELD to "{field}".').format(field=speed)] * bool(
        speed
    )
    if costs:
        listed = ", ".join(f'"{name}"' for name in costs)
        advice.append(tr("Likely fields for SECOND_COST: {fields}.").format(fields=listed))
    if advice:
        say = feedback.info if stored.MARK in names else feedback.warn
        say(" ".join([tr("One route is no trade-off."), *advice]))
