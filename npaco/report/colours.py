"""The colours that the map and the report share. They differ for colour-blind readers too."""

from ..queries.trips.choice import BALANCED, CHEAPEST, SHORTEST

# From viridis (van der Walt and Smith, CC0), without the yellow that vanishes on a white map.
RAMP = ("#482878", "#3e4989", "#2a788e", "#22a884", "#7ad151")
ROLE_COLOURS = {SHORTEST: "#440154", BALANCED: "#d55e00", CHEAPEST: "#56b4e9"}
# In the panel, on a light or a dark ground.
CHOSEN, LIT, OTHERS = "#e8590c", "#ffd400", "#3d85d9"
_FURTHER_COSTS = ("#c2449b", "#b88600", "#111111", "#8c564b")


def role_colour(role: str) -> str:
    if role in ROLE_COLOURS:
        return ROLE_COLOURS[role]
    return _FURTHER_COSTS[(int(role.rpartition("cost")[2]) - 3) % len(_FURTHER_COSTS)]


def route_colour(role: str, saved: float) -> str:
    """`saved` runs from 0 for the dearest route to 1 for the cheapest."""
    return role_colour(role) if role else RAMP[min(int(saved * len(RAMP)), len(RAMP) - 1)]
