"""Rows of a CSV file that QGIS's readers drop or misplace without a word."""

import csv
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO
from urllib.parse import parse_qsl, urlsplit

from qgis.core import QgsProviderRegistry

from ...npaco.progress import Feedback
from ..host.translation import tr
from .sources import Origin
from .spreadsheets import as_text

# The csv module refuses long cells, such as a line of many vertices.
_LONG = 10_000


def warn_of_bad_rows(origin: Origin, found: int, feedback: Feedback) -> None:
    """`found` is how many rows the layer has."""
    registry = QgsProviderRegistry.instance()
    path = Path(registry.decodeUri(*origin).get("path") or "") if registry else Path()
    options = dict(parse_qsl(urlsplit(origin.uri).query)) if origin.provider != "ogr" else {}
    if not path.is_file() or options.get("type", "csv") != "csv":
        return
    with as_text(path) as file:
        rows, overfull = _counted(file, options, feedback)
    if rows > found:
        feedback.warn(
            tr(
                "QGIS reads only {found:,} of the {rows:,} rows of {file}. Look for a stray "
                "separator, quote or NUL byte, or a geometry that is cut short or of another type."
            ).format(found=found, rows=rows, file=path.name)
        )
    if overfull:
        feedback.warn(
            tr(
                "Rows of {file} with more cells than the header, whose values may be in the wrong "
                "fields: {count:,}. The first is on line {line:,}. Put quotes round a value that "
                "holds the separator."
            ).format(file=path.name, count=len(overfull), line=overfull[0])
        )


def _counted(file: TextIO, options: dict[str, str], feedback: Feedback) -> tuple[int, list[int]]:
    """How many rows hold anything, and the lines of those that hold too much."""
    skipped = int(options.get("skipLines", 0))
    lines = itertools.islice(_shortened(file), skipped, None)
    first = next(lines, "")
    separators = options.get("delimiter", ",;\t|").replace("\\t", "\t") or ","
    reader = csv.reader(itertools.chain([first], lines), delimiter=max(separators, key=first.count))
    rows, width, overfull = 0, 0, []
    try:
        for cells in reader:
            if reader.line_num % 1000 == 0:
                feedback.check()
            width = width or len(cells)
            rows += any(map(str.strip, cells))
            if any(map(str.strip, cells[width:])):
                overfull.append(skipped + reader.line_num)
    except csv.Error:
        # A quote that is never closed has swallowed the lines after it.
        rows += 1 + sum(1 for _ in lines)
    return rows - (options.get("useHeader", "yes").lower() != "no"), overfull


def _shortened(file: TextIO) -> Iterator[str]:
    for line in file:
        line = line.replace("\0", "")
        yield (
            line
            if len(line) < _LONG
            else re.sub(r'\([^;\t|"]{1000,}\)|[^,;\t|"]{1000,}', "x", line)
        )
