"""Keeps text from becoming a formula, in the formats that a spreadsheet opens."""

import re

from qgis.core import QgsField, QgsFields

# By GDAL's driver, the beginnings of text that would be taken for a formula. A spreadsheet decides
# so for a CSV file, and GDAL itself when it writes an ODS file. In an XLSX file, text stays text.
_FORMULAS = {
    "CSV": re.compile(r"\s*(?:[=@]|[+-](?![\d.,\s]*(?:[eE][+-]?\d+)?$))"),
    "ODS": re.compile("of:="),
}


class FormulaGuard:
    """Puts an apostrophe before text that the format would take for a formula, and counts it."""

    def __init__(self, formula: re.Pattern[str]) -> None:
        self._formula = formula
        self.count = 0

    @classmethod
    def for_driver(cls, driver: str) -> "FormulaGuard | None":
        """None for a format that has no formulas."""
        return cls(_FORMULAS[driver]) if driver in _FORMULAS else None

    def __call__(self, value: object) -> object:
        if not isinstance(value, str) or not self._formula.match(value):
            return value
        self.count += 1
        return f"'{value}"

    def fields(self, fields: QgsFields) -> QgsFields:
        """Copies of the fields, with their names guarded."""
        guarded = QgsFields()
        for field in map(QgsField, fields.toList()):
            field.setName(str(self(field.name())))
            guarded.append(field)
        return guarded
