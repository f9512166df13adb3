"""npaco:checknetwork"""

from itertools import chain
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters import roads as road
from .parameters.definitions import advanced, number, output
from .run import Run


class CheckNetwork(Algorithm):
    def about(self) -> About:
        return About(
            name="checknetwork",
            title=tr("Check road network"),
            group="network",
            tags=tr(
                "topology,gap,dangle,undershoot,island,disconnected,components,validate,no route"
            ),
            paragraphs=[
                tr("Maps the faults in a road layer that cause missing or wrong routes."),
                tr(
                    "It finds islands, near misses, crossings with no junction, one-way traps, "
                    "cost or direction values that cannot be used, and turn rules that trap "
                    "traffic or match nothing."
                ),
                tr(
                    "Example: after a 'no route' error, run it with the same settings and look "
                    "at the near misses around the island."
                ),
            ],
        )

    def declare(self) -> list[Any]:
        counts = {
            "COMPONENT_COUNT": tr("Number of components"),
            "ISLAND_COUNT": tr("Number of islands"),
            "NEAR_MISS_COUNT": tr("Number of near misses"),
            "CROSSING_COUNT": tr("Number of crossings with no junction"),
            "ONE_WAY_TRAP_COUNT": tr("Number of one-way traps"),
            "COST_COUNT": tr("Number of unusable costs"),
            "DIRECTION_COUNT": tr("Number of unknown direction values"),
            "TURN_COUNT": tr("Number of turn rules that trap traffic or match nothing"),
        }
        return [
            road.roads(),
            number(
                "NEAR_DISTANCE",
                tr("Report gaps up to (m)"),
                tr("A road that ends this close to another without joining it is a near miss."),
                5,
            ),
            road.direction(),
            *road.second_cost(),
            *advanced(road.reading(road.further_costs())),
            output(
                "OUTPUT",
                tr("Network problems"),
                tr("A point for each problem, with its kind, size and road."),
                compat.POINT_LAYER,
            ),
            output(
                "OUTPUT_COMPONENTS",
                tr("Network components"),
                tr("One feature for each connected set of roads, the longest first."),
                compat.LINE_LAYER,
            ),
            *(QgsProcessingOutputNumber(name, label) for name, label in counts.items()),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.queries.diagnosis import audit
        from .layers.roads import load_roads
        from .outputs.findings import unusable_values, write_components, write_findings
        from .parameters import reading

        given = run.given
        feedback = run.feedback
        sources = reading.road_sources(given)
        spec = reading.road_spec(given)
        loaded = load_roads(sources, spec, run.context, feedback.part(0, 0.4), lenient=True)

        roads = loaded.network.roads
        ranked = audit.ranked_components(roads)
        findings = chain(
            audit.islands(roads, ranked),
            audit.near_misses(roads, given.number("NEAR_DISTANCE") or 0, feedback.part(0.4, 0.6)),
            audit.crossings_without_junction(roads, feedback.part(0.6, 0.9)),
            audit.one_way_traps(roads),
            unusable_values(loaded),
            audit.faulty_turn_rules(loaded.network, feedback.without_progress()),
        )

        counts_by_kind = write_findings(run.outputs, loaded.table, findings)
        write_components(run.outputs, loaded.table, roads, ranked)
        counts = {"COMPONENT_COUNT": len(ranked.length)}
        counts |= {f"{kind.name}_COUNT": count for kind, count in counts_by_kind.items()}
        for definition in self.outputDefinitions():
            if definition.name() in counts:
                feedback.info(f"{definition.description()}: {counts[definition.name()]:,}")
        return counts
