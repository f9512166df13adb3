"""How costs and their values are written for people."""

import math
from dataclasses import dataclass

from .columns import shortened

_MAX_NAME_LENGTH = 40
_SIGNIFICANT_DIGITS = 4


@dataclass(frozen=True)
class CostName:
    """What a cost is called in titles and sentences, and its unit if that is known."""

    name: str
    unit: str = ""

    @classmethod
    def of(cls, text: str) -> "CostName":
        """Name a cost after the user's field or expression, in one short line."""
        name = " ".join(text.split())
        is_quoted_field = name.count('"') == 2 and name[0] == name[-1] == '"'
        if is_quoted_field:
            name = name[1:-1]
        return cls(shortened(name, _MAX_NAME_LENGTH))

    @property
    def title(self) -> str:
        """The name with its unit, as in "length (m)"."""
        return f"{self.name} ({self.unit})" if self.unit else self.name


LENGTH = CostName("length", "m")
TRAVEL_TIME = CostName("time", "min")


def decimals(value: float, significant: int = _SIGNIFICANT_DIGITS) -> int:
    """How many decimal places show this many significant digits of the value."""
    if not value:
        return 0
    digits_before_point = math.floor(math.log10(abs(value))) + 1
    return max(0, significant - digits_before_point)


def figure(value: float) -> str:
    """A number for reading, as in "12,346" or "2.5": no more decimals than four digits need."""
    text = f"{value:,.{decimals(value)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
