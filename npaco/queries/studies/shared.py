"""The results of the pairs of one fan, from the one search that they share."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints, Mask, marked
from ...graph.fronts import Fronts
from ...progress import Feedback
from ...routing.fans import FanPaths, are_beside, fan_graph
from ...routing.geometry import LegGeometry
from ...routing.places import SnappedPoints
from ...solvers.solve import ignored_settings
from ...solvers.timing import Timing
from ...solvers.to_many import fronts_to_many
from ..trips.assembling import SolvedTrip, result_of
from ..trips.choice import PICKS, pick_rows
from ..trips.results import Detail, TripResult
from .plan import StudyPlan
from .use import RoadTrips, trips_along_tree

# A trip that is searched alone takes about as long as so many labels, and so many for each arc.
_LABELS_FOR_A_TRIP = 40_000
_LABELS_FOR_AN_ARC = 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class SharedSearch:
    """The trips between a root and some other points, which are known by their positions.

    Some are left to searches of their own: those that have no route or pass no junction, and those
    that were not finished when the search was left.
    """

    plan: StudyPlan
    roots: SnappedPoints
    """The root of each trip. All are snapped to one place, but maybe from different points."""
    others: SnappedPoints
    inward: bool
    front_of_position: Ints
    """-1 for a trip that is left."""
    is_unfinished: Mask
    """By position: the trips that are left only because the search was."""
    fronts: Fronts
    picks: Ints
    paths: FanPaths
    path_of_route: Ints
    """For each row of the fronts' costs, its path. Empty unless the routes' lines are wanted."""
    timing: Timing

    @property
    def size(self) -> int:
        """The bytes that it holds."""
        arrays = self.fronts.costs, self.path_of_route, *self.paths.tree
        return sum(array.nbytes for array in arrays)

    def result_of(self, position: int, feedback: Feedback) -> TripResult | None:
        """The result of one trip, or None if it needs a search of its own."""
        number = self.front_of_position.item(position)
        if number < 0:
            return None
        settings = self.plan.settings
        warnings = ignored_settings(settings)
        if self.plan.detail is Detail.ROUTES:
            return result_of(self._solved_trip(position, number, warnings), settings, feedback)
        for warning in warnings:
            feedback.warn(warning)
        distances = self.roots.distance.item(position), self.others.distance.item(position)
        from_start, to_end = distances[::-1] if self.inward else distances
        return TripResult(
            routes=[],
            within_pct=0.0,
            entry=from_start,
            exit=to_end,
            warnings=warnings,
            front=self.fronts[number],
            row_of_pick=dict(zip(PICKS, self.picks[number].tolist(), strict=True)),
            by_pick={},
            detour_worth=settings.detour_worth,
            stages=[self.timing],
        )

    def _solved_trip(self, position: int, number: int, warnings: list[str]) -> SolvedTrip:
        network = self.plan.network
        points = self.roots[position], self.others[position]
        start, end = points[::-1] if self.inward else points

        def legs_of(rows: Sequence[int]) -> list[tuple[LegGeometry, ...]]:
            paths = self.path_of_route[self.fronts.first[number] + np.array(rows)]
            return [(leg,) for leg in self.paths.geometries(network, start, end, paths)]

        return SolvedTrip(
            network=network,
            start=start,
            end=end,
            costs=self.fronts[number].copy(),
            within_pct=0.0,
            warnings=warnings,
            timings=[self.timing],
            legs_of=legs_of,
        )


def search_fan(
    plan: StudyPlan,
    roots: SnappedPoints,
    others: SnappedPoints,
    weights: Floats,
    feedback: Feedback,
    *,
    inward: bool,
) -> tuple[SharedSearch, RoadTrips | None]:
    """The search of a fan, and if the plan counts it, the use of the roads by what it answers."""
    began = time.perf_counter()
    network = plan.network
    settings = plan.settings
    root = roots[0]
    searched = np.flatnonzero(~are_beside(root, others, network))
    detour_factor = settings.detour_factor
    fan = fan_graph(network, root, others.take(searched), detour_factor, feedback, inward=inward)
    found = fronts_to_many(
        fan.graph,
        fan.root,
        fan.others,
        feedback.within(settings.seconds * len(others)),
        detour_factor=detour_factor,
        work_a_target=_LABELS_FOR_A_TRIP + _LABELS_FOR_AN_ARC * fan.graph.arc_count,
    )
    answered = searched[found.targets]
    front_of_position = np.full(len(others), -1)
    front_of_position[answered] = np.arange(len(answered))
    is_unfinished = marked(searched[found.is_unfinished], len(others))
    feedback.check()
    picks = pick_rows(found.fronts, settings.detour_worth)

    trips = None
    if plan.counts_use:
        feedback.check()
        rows_of_picks = found.fronts.first[:-1, None] + picks
        tree, path_of_pick = found.paths.only(found.path_of_route[rows_of_picks])
        trips = trips_along_tree(network, fan.paths_of(tree), path_of_pick, weights[answered])
    feedback.check()
    drawn = found.path_of_route if plan.detail is Detail.ROUTES else found.path_of_route[:0]
    tree, path_of_route = found.paths.only(drawn)
    search = SharedSearch(
        plan=plan,
        roots=roots,
        others=others,
        inward=inward,
        front_of_position=front_of_position,
        is_unfinished=is_unfinished,
        fronts=found.fronts,
        picks=picks,
        paths=fan.paths_of(tree),
        path_of_route=path_of_route,
        timing=Timing(
            name="Shared search",
            nodes=fan.graph.node_count,
            arcs=fan.graph.arc_count,
            seconds=time.perf_counter() - began,
        ),
    )
    return search, trips
