"""How costs and their values are written for people."""

import math
from dataclasses import dataclass

_LONGEST = 40


@dataclass(frozen=True)
class CostName:
    name: str
    unit: str = ""

    @classmethod
    def of(cls, text: str) -> "CostName":
        """From the user's field or expression."""
        name = " ".join(text.split())
        if name.count('"') == 2 and name[0] == name[-1] == '"':
            name = name[1:-1]
        return cls(name[:_LONGEST] + "…" * (len(name) > _LONGEST))

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


LENGTH = CostName("length", "m")
TRAVEL_TIME = CostName("time", "min")


def decimals(value: float) -> int:
    """How many to show for four significant digits."""
    return max(0, 3 - math.floor(math.log10(abs(value)))) if value else 0


def figure(value: float) -> str:
    text = f"{value:,.{decimals(value)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
