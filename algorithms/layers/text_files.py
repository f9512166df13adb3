"""Warns of the rows of a loaded CSV layer that QGIS's readers drop or misread without a word."""

from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from qgis.core import QgsProviderRegistry

from ...npaco.errors import InputError
from ...npaco.progress import Feedback
from ...npaco.values.csv_files import CsvFile
from ..host.translation import tr
from .sources import DataSource


def warn_of_bad_rows(data_source: DataSource, rows_read: int, feedback: Feedback) -> None:
    """Warns if a CSV file has more rows than QGIS has read, or rows with too many cells."""
    registry: Any = QgsProviderRegistry.instance()
    path = Path(registry.decodeUri(data_source.provider, data_source.uri).get("path") or "")
    options = {}
    if data_source.provider != "ogr":
        options = dict(parse_qsl(urlsplit(data_source.uri).query))
    if not path.is_file() or options.get("type", "csv") != "csv":
        return
    warnings: list[str] = []
    try:
        rows = sum(1 for _ in _as_qgis_reads(path, options).rows(feedback.collecting(warnings)))
    except InputError as error:
        feedback.warn(str(error))
        return
    if options.get("useHeader", "yes").lower() != "no":
        rows -= 1
    if rows > rows_read:
        feedback.warn(
            tr(
                "QGIS reads only {read:,} of the {rows:,} rows of {file}. Look for a stray "
                "separator, quote or NUL byte, or a geometry that is cut short or of another type."
            ).format(read=rows_read, rows=rows, file=path.name)
        )
    for warning in warnings:
        feedback.warn(warning)


def _as_qgis_reads(path: Path, options: dict[str, str]) -> CsvFile:
    """The file under the `options` of QGIS's provider for delimited text, or with none, GDAL's."""
    file = CsvFile.of(path)
    separators = options.get("delimiter", "").replace("\\t", "\t")
    if separators and file.separator not in separators:
        file = replace(file, separator=separators[0])
    # The layer's encoding is the user's choice, and no guess of ours.
    return replace(file, title_lines=int(options.get("skipLines", 0)), is_encoding_guessed=False)
