"""Warns of the rows of a CSV file that QGIS's readers drop or misplace without a word."""

import csv
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO
from urllib.parse import parse_qsl, urlsplit

from qgis.core import QgsProviderRegistry

from ...npaco.progress import Feedback
from ..host.translation import tr
from .sources import DataSource
from .spreadsheets import open_text

# The csv module refuses long cells, such as a line of many vertices. So in a line of this many
# characters, the long lists of coordinates and the other long cells are cut out.
_LONG_LINE = 10_000
_LONG_CELL = re.compile(r'\([^;\t|"]{1000,}\)|[^,;\t|"]{1000,}')
_LINES_PER_CHECK = 1000


def warn_of_bad_rows(data_source: DataSource, rows_read: int, feedback: Feedback) -> None:
    """Warns if a CSV file has more rows than QGIS has read, or rows with too many cells."""
    registry: Any = QgsProviderRegistry.instance()
    path = Path(registry.decodeUri(data_source.provider, data_source.uri).get("path") or "")
    options = {}
    if data_source.provider != "ogr":
        options = dict(parse_qsl(urlsplit(data_source.uri).query))
    if not path.is_file() or options.get("type", "csv") != "csv":
        return
    with open_text(path) as file:
        rows, overfull_lines = _count_rows(file, options, feedback)
    if rows > rows_read:
        feedback.warn(
            tr(
                "QGIS reads only {read:,} of the {rows:,} rows of {file}. Look for a stray "
                "separator, quote or NUL byte, or a geometry that is cut short or of another type."
            ).format(read=rows_read, rows=rows, file=path.name)
        )
    if overfull_lines:
        feedback.warn(
            tr(
                "Rows of {file} with more cells than the header, whose values may be in the wrong "
                "fields: {count:,}. The first is on line {line:,}. Put quotes round a value that "
                "holds the separator."
            ).format(file=path.name, count=len(overfull_lines), line=overfull_lines[0])
        )


def _count_rows(file: TextIO, options: dict[str, str], feedback: Feedback) -> tuple[int, list[int]]:
    """How many rows hold anything, and the line numbers of those with more cells than the first.

    `options` are those of QGIS's provider for delimited text. A header is not counted.
    """
    skipped = int(options.get("skipLines", 0))
    lines = itertools.islice(_parsable_lines(file), skipped, None)
    first_line = next(lines, "")
    separators = options.get("delimiter", ",;\t|").replace("\\t", "\t") or ","
    separator = max(separators, key=first_line.count)
    reader = csv.reader(itertools.chain([first_line], lines), delimiter=separator)
    rows = 0
    width = 0
    overfull_lines = []
    try:
        for cells in reader:
            if reader.line_num % _LINES_PER_CHECK == 0:
                feedback.check()
            if not width:
                width = len(cells)
            if any(map(str.strip, cells)):
                rows += 1
            if any(map(str.strip, cells[width:])):
                overfull_lines.append(skipped + reader.line_num)
    except csv.Error:
        # A quote that is never closed has swallowed the lines after it.
        rows += 1 + sum(1 for _ in lines)
    if options.get("useHeader", "yes").lower() != "no":
        rows -= 1
    return rows, overfull_lines


def _parsable_lines(file: TextIO) -> Iterator[str]:
    """The lines of a file without what the csv module refuses: NUL bytes and long cells."""
    for line in file:
        line = line.replace("\0", "")
        yield line if len(line) < _LONG_LINE else _LONG_CELL.sub("x", line)
