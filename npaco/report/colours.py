"""The colours that the map and the report share. They differ for colour-blind readers too."""

from ..queries.choice import BALANCED, CHEAPEST, SHORTEST

# From viridis (van der Walt and Smith, CC0), without the yellow that vanishes on a white map.
RAMP = ("#482878", "#3e4989", "#2a788e", "#22a884", "#7ad151")
ROLE_COLOURS = {SHORTEST: "#440154", BALANCED: "#d55e00", CHEAPEST: "#56b4e9"}
