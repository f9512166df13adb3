"""Sums over the rows that were written, to compare with those that are read back."""

import math
from collections.abc import Sequence

from qgis.core import QgsFields

from ...host import compat

# Relative. Formats of text keep fewer digits than a double has.
_REAL_TOLERANCE = 1e-6


class Tally:
    """A checksum of a layer: its number of rows and, `with_values`, a sum for each field.

    The sum is that of the field's absolute numbers, or of the lengths of its texts.
    """

    def __init__(self, fields: QgsFields, *, with_values: bool) -> None:
        self.rows = 0
        self.rows_without_geometry = 0
        summed_fields = fields.toList() if with_values else []
        self._types = [compat.python_type(field) for field in summed_fields]
        self._sums: list[float] = [0] * len(self._types)

    @property
    def has_values(self) -> bool:
        """Whether any fields are summed."""
        return bool(self._types)

    def add(self, values: Sequence[object], *, has_geometry: bool = True) -> None:
        """Counts one row."""
        self.rows += 1
        if not has_geometry:
            self.rows_without_geometry += 1
        for index, kind in enumerate(self._types):
            if kind is None:
                continue
            value = values[index]
            if isinstance(value, int | float | str):
                self._sums[index] += _amount(kind, value)

    def add_columns(self, columns: Sequence[Sequence[object]]) -> None:
        """Counts many rows, all with a geometry, from a column for each field."""
        self.rows += len(columns[0])
        for index, kind in enumerate(self._types):
            if kind is not None:
                cells = (cell for cell in columns[index] if isinstance(cell, int | float | str))
                self._sums[index] += sum(_amount(kind, cell) for cell in cells)

    def differences(self, other: "Tally") -> list[int]:
        """The indices of the fields whose sums are not the same in another tally."""
        return [
            index
            for index, kind in enumerate(self._types)
            if not _is_same_sum(kind, self._sums[index], other._sums[index])
        ]


def _is_same_sum(kind: type | None, first: float, second: float) -> bool:
    if kind is float:
        return math.isclose(first, second, rel_tol=_REAL_TOLERANCE)
    return first == second


def _amount(kind: type, value: int | float | str) -> float:
    """What a value adds to the sum of a field. White space is left out, as formats change it."""
    if kind is str:
        return len("".join(str(value).split()).encode(errors="replace"))
    try:
        number: float = kind(value)
    except (ValueError, OverflowError):
        return 0
    return abs(number) if math.isfinite(number) else 0
