"""A column of cells, and how messages speak of them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

# What databases, spreadsheets, R and pandas write for an empty cell.
EMPTY_WORDS = frozenset({"", "null", "<null>", "\\n", "none", "nan", "na", "<na>", "n/a", "#n/a"})


@dataclass(frozen=True)
class Column:
    """The values of a field or expression, None where empty, and how messages should name them."""

    name: str
    values: Sequence[object]
    describe: Callable[[int], str]

    def take(self, rows: Sequence[int]) -> "Column":
        values = [self.values[row] for row in rows]
        return Column(self.name, values, lambda row: self.describe(rows[row]))


def normalised(value: object) -> str:
    """Text that is equal for equal values, whatever their case, padding or field type."""
    text = "" if value is None else str(value).strip().casefold()
    try:
        number = float(text)
    except ValueError:
        return text
    return str(int(number)) if number.is_integer() else text


def meaning(value: object) -> str:
    """`normalised`, with no text for a word that means empty."""
    return "" if (key := normalised(value)) in EMPTY_WORDS else key


def id_text(value: object) -> str:
    """Ids are compared as trimmed text, so 7, 7.0 and "7" are equal. An empty one has none."""
    text = f"{value:.0f}" if isinstance(value, float) and value.is_integer() else str(value).strip()
    return "" if text.casefold() in EMPTY_WORDS else text


def items_of(text: str) -> list[str] | None:
    """The items of a list as Python, PostgreSQL or GDAL writes it, or None if it is no list."""
    if (listed := re.fullmatch(r"[\[{(](?:\d+:)?(.*)[\]})]", text.strip(), re.S)) is None:
        return None
    return re.findall(r"""['"](.*?)['"]""", listed[1]) or listed[1].split(",")


def tally(values: Iterable[object]) -> str:
    """The commonest values with their counts."""
    counts = Counter("" if value is None else value for value in values)
    listed = ", ".join(
        f"{'empty' if value == '' else quoted(value)} ({count:,})"
        for value, count in counts.most_common(8)
    )
    return listed + (f" and {len(counts) - 8:,} others" if len(counts) > 8 else "")


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text[:60]}{"…" * (len(text) > 60)}"'
