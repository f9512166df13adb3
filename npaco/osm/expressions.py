"""The imported fields in a QGIS expression, and the same expression for travel against the line."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

_TOKEN = re.compile(
    r"""
      (?P<comment> --[^\n]* | /\*.*?\*/ )
    | '(?P<text> (?:[^'\\]|\\.|'')* )'
    | "(?P<quoted> (?:[^"]|"")* )"
    | (?P<function> \w+ ) \s* \(
    | [@$]\w+ | \w+ \s* :=
    | (?P<word> \w+ )
    | (?P<bracket> [()] )
    """,
    re.VERBOSE | re.DOTALL,
)
# Within these, a field stands for its values on all roads, and not for this road's.
_AGGREGATES = {
    *("aggregate", "array_agg", "count", "count_distinct", "count_missing", "iqr", "majority"),
    *("maximum", "mean", "median", "minimum", "minority", "q1", "q3", "range"),
    *("relation_aggregate", "stdev", "sum"),
}


class FieldUse(NamedTuple):
    """A place in an expression that names a field of the road, in lower case."""

    name: str
    span: tuple[int, int]
    is_text: bool
    """True for a text such as the one in attribute('minutes'), which may or may not be a field."""


def field_uses(expression: str) -> Iterator[FieldUse]:
    open_functions: list[str] = []
    for token in _TOKEN.finditer(expression):
        if token["function"] or token["bracket"] == "(":
            open_functions.append((token["function"] or "").lower())
        elif token["bracket"]:
            del open_functions[-1:]
        elif _AGGREGATES.isdisjoint(open_functions):
            name = token["word"] or token["quoted"] or token["text"]
            if name:
                yield FieldUse(name.lower(), token.span(), is_text=token["text"] is not None)


def against_the_line(expression: str, reverse_fields: Mapping[str, str]) -> str:
    """The expression with each of these fields replaced by its reverse field, where that is set."""
    for use in reversed(list(field_uses(expression))):
        if use.name in reverse_fields and not use.is_text:
            start, end = use.span
            replacement = f'coalesce("{reverse_fields[use.name]}", {expression[start:end]})'
            expression = expression[:start] + replacement + expression[end:]
    return expression
