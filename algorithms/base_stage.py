"""What the algorithms that run one stage of the pipeline have in common."""

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from .base import Algorithm
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters.definitions import advanced, output
from .run import Run


class StageAlgorithm(Algorithm):
    """An algorithm that writes the roads that one stage of a search leaves for a trip."""

    def stage_parameters(self, main: Any, more: list[Any], label: str) -> list[Any]:
        help_text = tr(
            "The input features that are still needed, whole, with their attributes. They "
            "include any that decide how these join, or how their values are read."
        )
        return [
            road.roads(),
            *road.ends(),
            *road.second_cost(),
            road.direction(),
            main,
            *advanced([*road.reading(road.further_costs()), *road.snapping(), *more]),
            output("OUTPUT", label, help_text, compat.LINE_LAYER),
            QgsProcessingOutputNumber("NODES_BEFORE", tr("Junctions before")),
            QgsProcessingOutputNumber("NODES_AFTER", tr("Junctions after")),
        ]

    def reduce(self, run: Run, **fixed: Any) -> dict[str, Any]:
        """The algorithm's work. `fixed` are the settings that turn the other stages off."""
        from ..npaco.queries.trips.reduction import reduce_network
        from ..npaco.queries.trips.routes import leg_between
        from .layers.expressions import is_aggregate
        from .layers.roads import load_roads
        from .outputs.areas import write_area
        from .outputs.copies import write_copies
        from .parameters import reading

        given = run.given
        feedback = run.feedback
        sources = reading.road_sources(given)
        spec = reading.road_spec(given)
        ends = reading.ends(given)
        settings = reading.settings(given, **fixed)
        table, network, attributes = load_roads(sources, spec, run.context, feedback.part(0, 0.5))

        leg = leg_between(network, ends.start, ends.end, ends.snapping, feedback.without_progress())
        reduced = reduce_network(leg, settings, feedback.part(0.5, 0.7), attributes.readings)
        for name, text in spec.columns.items():
            if is_aggregate(text):
                warning = tr(
                    "{name} aggregates over the layer, so it has other values on the roads that "
                    "are left. Store it in a field before this step."
                )
                feedback.warn(warning.format(name=name))

        keyed = sources.turns is not None and "ROAD_ID_FIELD" not in table.columns
        write_copies(run.outputs, table, feedback.part(0.7, 1), kept=reduced.roads, keyed=keyed)
        write_area(run.outputs, table.crs, reduced.outline, settings.restriction)
        return {"NODES_BEFORE": network.roads.graph.node_count, "NODES_AFTER": reduced.node_count}
