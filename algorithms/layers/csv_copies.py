"""Tidy copies of CSV files, made by the core's reader, which GDAL then reads without a fault."""

import csv
import shutil
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtCore import QFileInfo

from ...npaco.progress import NO_FEEDBACK
from ...npaco.settings import CSV_ENDINGS
from ..host.dependencies import missing_dependencies


class TidyCopy(NamedTuple):
    """A temporary file in UTF-8 with commas, and what the reader had to say of the original."""

    original_path: str
    path: str
    warnings: tuple[str, ...]
    crs_wkt: str
    """That of a .prj file beside the original, or ""."""


def is_csv_path(value: object) -> bool:
    return isinstance(value, str) and value.lower().endswith(CSV_ENDINGS)


def tidy_copy(csv_path: str) -> TidyCopy | None:
    """The copy of a CSV file, or None if the file or a library that reads it is not there."""
    file = QFileInfo(csv_path)
    if not (file.isFile() and file.isReadable()) or missing_dependencies():
        return None
    path = Path(file.absoluteFilePath())
    sidecars = [path.with_suffix(suffix) for suffix in (".csvt", ".prj")]
    files = (path, *filter(Path.is_file, sidecars))
    return _copy_of(files, tuple((each.stat().st_mtime_ns, each.stat().st_size) for each in files))


@lru_cache(16)
def _copy_of(files: tuple[Path, ...], version: object) -> TidyCopy:
    """Copies a CSV file and its sidecars. `version` makes the cache miss once one has changed."""
    # It needs NumPy, and the provider must load without.
    from ...npaco.values.csv_files import CsvFile

    path, *sidecars = files
    warnings: list[str] = []
    rows = CsvFile.of(path).rows(NO_FEEDBACK.collecting(warnings))
    copy = Path(QgsProcessingUtils.generateTempFilename(f"{path.stem}.csv"))
    with copy.open("w", encoding="utf-8", newline="") as file:
        header = next(rows)
        # GDAL guesses the separator from the header, and takes a single column for no table.
        padding = [""] if len(header) == 1 else []
        csv.writer(file, quoting=csv.QUOTE_ALL).writerow(header + padding)
        csv.writer(file).writerows(rows)
    for sidecar in sidecars:
        shutil.copy(sidecar, copy.with_suffix(sidecar.suffix))
    prj = copy.with_suffix(".prj")
    return TidyCopy(
        original_path=str(path),
        path=str(copy),
        warnings=tuple(warnings),
        crs_wkt=prj.read_text("utf-8-sig", "replace") if prj.is_file() else "",
    )
