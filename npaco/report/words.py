"""A route's costs in words, alone and against the shortest route."""

from collections.abc import Sequence

from ..queries.trips.results import percent_more
from ..values.names import CostName, figure


def costs_in_words(costs: Sequence[float], names: Sequence[CostName]) -> str:
    """A route's costs, as in "length 1,000 m, risk 4"."""
    pairs = zip(names, costs, strict=True)
    return ", ".join(f"{name.name} {figure(cost)} {name.unit}".strip() for name, cost in pairs)


def trade_in_words(
    costs: Sequence[float], shortest: Sequence[float], names: Sequence[CostName]
) -> str:
    """How a route's costs differ from the shortest route's, as in "7 % longer, 42 % less risk".

    A cost whose change cannot be given as a percentage is left out.
    """
    changes = map(percent_more, costs, shortest)
    phrases = []
    for objective, (name, change) in enumerate(zip(names, changes, strict=True)):
        if change is None:
            continue
        is_first_cost = objective == 0
        if is_first_cost and name.unit == "m":
            comparison = "longer"
        elif is_first_cost or change > 0:
            comparison = f"more {name.name}"
        else:
            comparison = f"less {name.name}"
        phrases.append(f"{_percent_text(abs(change))} {comparison}")
    return ", ".join(phrases)


def recommending_in_words(detour_worth: float, names: Sequence[CostName]) -> str:
    """The rule by which a route is recommended, as a sentence."""
    further = " or ".join(name.name for name in names[1:])
    return (
        f"The recommended route is the best bargain when each 10 % less {further} is worth "
        f"{detour_worth / 10:,g} % more {names[0].name}."
    )


def _percent_text(value: float) -> str:
    """A whole percentage, or under 1 % one significant digit."""
    return f"{value:,.0f} %" if value >= 1 else f"{value:.1g} %"
