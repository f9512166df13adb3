"""What a route costs and what it gives, in words."""

from collections.abc import Sequence

from ..queries.trips.results import percent_more
from ..values.names import CostName, figure


def costs_in_words(costs: Sequence[float], names: list[CostName]) -> str:
    pairs = zip(names, costs, strict=True)
    return ", ".join(f"{name.name} {figure(cost)} {name.unit}".strip() for name, cost in pairs)


def trade_in_words(costs: Sequence[float], shortest: Sequence[float], names: list[CostName]) -> str:
    """Such as "7 % longer, 42 % less risk"."""
    changes = []
    for number, (name, change) in enumerate(
        zip(names, map(percent_more, costs, shortest), strict=True)
    ):
        if change is not None:
            way = f"{'more' if change > 0 or not number else 'less'} {name.name}"
            way = "longer" if not number and name.unit == "m" else way
            changes.append(f"{percent_in_words(abs(change))} {way}")
    return ", ".join(changes)


def percent_in_words(value: float) -> str:
    return f"{value:,.0f} %" if value >= 1 else f"{value:.1g} %"
