"""Sums over the rows that were written, to compare with those that are read back."""

import math
from collections.abc import Sequence

from qgis.core import QgsFields

from ...host import compat


class Tally:
    """For each field, the sum of its numbers, or of the bytes of its text."""

    def __init__(self, fields: QgsFields, *, with_values: bool) -> None:
        self.rows = self.undrawn = 0
        self.kinds = [compat.python_type(field) for field in fields.toList()] * with_values
        self._sums: list[float] = [0] * len(self.kinds)

    def add(self, values: Sequence[object], *, is_drawn: bool = True) -> None:
        self.rows += 1
        self.undrawn += not is_drawn
        for index, kind in enumerate(self.kinds):
            if kind is not None and isinstance(value := values[index], int | float | str):
                self._sums[index] += _amount(kind, value)

    def add_columns(self, columns: Sequence[Sequence[object]]) -> None:
        self.rows += len(columns[0])
        for index, kind in enumerate(self.kinds):
            if kind is not None:
                cells = (cell for cell in columns[index] if isinstance(cell, int | float | str))
                self._sums[index] += sum(_amount(kind, cell) for cell in cells)

    def differences(self, other: "Tally") -> list[int]:
        """The fields whose values are not the same."""
        return [
            index
            for index, (mine, theirs) in enumerate(zip(self._sums, other._sums, strict=True))
            if mine != theirs
            and not (self.kinds[index] is float and math.isclose(mine, theirs, rel_tol=1e-6))
        ]


def _amount(kind: type, value: int | float | str) -> float:
    if kind is str:
        return len("".join(str(value).split()).encode(errors="replace"))
    try:
        number: float = kind(value)
    except (ValueError, OverflowError):
        return 0
    return abs(number) if math.isfinite(number) else 0
