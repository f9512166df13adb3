"""The colours that the map and the report share. They differ for colour-blind readers too."""

from ..queries.trips.choice import BALANCED, CHEAPEST, SHORTEST
from ..queries.trips.results import Route

# From viridis (van der Walt and Smith, CC0), without the yellow that vanishes on a white map.
RAMP = ("#482878", "#3e4989", "#2a788e", "#22a884", "#7ad151")
ROLE_COLOURS = {SHORTEST: "#440154", BALANCED: "#d55e00", CHEAPEST: "#56b4e9"}
# The recommended route lies on a wide band. Its own line has the colour of its role, if it has one.
RECOMMENDED_BAND = "#7ce08a"
RECOMMENDED_LINE = "#137a36"
# The panel's routes: the chosen one, the one under the mouse, and the rest. They show on a light
# or a dark background.
CHOSEN = "#e8590c"
HIGHLIGHTED = "#ffd400"
OTHERS = "#3d85d9"
# For the roles lowest_cost3, lowest_cost4 and so on.
_FURTHER_COST_COLOURS = ("#c2449b", "#b88600", "#111111", "#8c564b")
_FIRST_FURTHER_COST = 3


def role_colour(role: str) -> str:
    """The colour of a role, such as "balanced" or "lowest_cost3"."""
    if role in ROLE_COLOURS:
        return ROLE_COLOURS[role]
    _, _, cost_number = role.rpartition("cost")
    position = int(cost_number) - _FIRST_FURTHER_COST
    return _FURTHER_COST_COLOURS[position % len(_FURTHER_COST_COLOURS)]


def route_colour(route: Route, saved: float) -> str:
    """The colour of a route: that of its role, or for an ordinary route one from the ramp.

    `saved` runs from 0 for the route with the highest second cost to 1 for that with the lowest.
    """
    if route.role:
        return role_colour(route.role)
    if route.recommended:
        return RECOMMENDED_LINE
    return RAMP[min(int(saved * len(RAMP)), len(RAMP) - 1)]
