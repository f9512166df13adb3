"""The columns and rows of routes and of summaries, which layers and frames share."""

from collections.abc import Iterator

from .trips.choice import BALANCED, CHEAPEST, ROLES, SHORTEST, role_rows
from .trips.results import Route, TripResult, percent_more, percent_saved

Columns = list[tuple[str, type]]
_ENDS: Columns = [("entry_m", float), ("exit_m", float)]
_PROOF: Columns = [("complete", int), ("within_pct", float)]


def cost_columns(objectives: int, prefix: str = "") -> Columns:
    return [(f"{prefix}cost{number}", float) for number in range(1, objectives + 1)]


def route_columns(objectives: int, *, in_batch: bool) -> Columns:
    return [
        ("route_id", int),
        ("length_m", float),
        *cost_columns(objectives),
        ("detour_pct", float),
        ("saving_pct", float),
        ("role", str),
        *_ENDS,
        *_PROOF * in_batch,
    ]


def route_rows(result: TripResult, *, in_batch: bool) -> Iterator[tuple[Route, list[object]]]:
    last = [result.entry, result.exit, *[int(result.complete), result.within_pct] * in_batch]
    for number, route in enumerate(result.routes, 1):
        change = route.detour_pct, route.saving_pct
        yield route, [number, route.length, *route.costs, *change, route.role, *last]


def summary_columns(objectives: int) -> Columns:
    costs = [column for role in ROLES for column in cost_columns(objectives, f"{role}_")]
    changes = [
        (f"{role}_{what}_pct", float)
        for role in (BALANCED, CHEAPEST)
        for what in ("detour", "saving")
    ]
    return [
        ("weight", float),
        ("front_size", int),
        *costs,
        *changes,
        *_ENDS,
        *_PROOF,
        ("reason", str),
    ]


def summary_row(
    result: TripResult | None, weight: float | None, reason: str, objectives: int
) -> list[object]:
    if result is None:
        return [weight, 0, *[None] * (len(ROLES) * objectives + 6), 0, None, reason]
    costs = {role: result.front[row].tolist() for role, row in role_rows(result.front).items()}
    values: list[object] = [
        weight,
        len(result.front),
        *(cost for role in ROLES for cost in costs[role]),
    ]
    for role in (BALANCED, CHEAPEST):
        values += (
            percent_more(costs[role][0], costs[SHORTEST][0]),
            percent_saved(costs[role], costs[SHORTEST]),
        )
    return [*values, result.entry, result.exit, int(result.complete), result.within_pct, None]
