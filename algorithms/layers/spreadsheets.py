"""Makes CSV files readable as spreadsheets save them: in UTF-16, with NUL bytes or a title."""

import codecs
import itertools
import re
import shutil
from functools import lru_cache, partial
from pathlib import Path
from typing import TextIO

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtCore import QFileInfo

# Patterns for the names of fields that hold a geometry, the preferred ones first.
_GEOMETRY_FIELDS = (
    ["(the_|wkt_)?geom(etry)?(_?wkt)?|wkt|shape"],
    ["lon|lng|long|longitude", "lat|latitude"],
    ["x(_?coord)?|easting", "y(_?coord)?|northing"],
)
_MOST_TITLE_LINES = 20
_CHARACTERS_PER_READ = 2**20


def geometry_fields(names: list[str]) -> list[str]:
    """The one field among `names` that holds WKT, or the two that hold x and y, or none."""
    for patterns in _GEOMETRY_FIELDS:
        fields = [_first_match(pattern, names) for pattern in patterns]
        if all(fields):
            return fields
    return []


def readable_copy(value: object) -> str | None:
    """A temporary copy that GDAL can read, if this is the path of a CSV file that it cannot."""
    if not isinstance(value, str) or not value.lower().endswith((".csv", ".tsv")):
        return None
    file = QFileInfo(value)
    if not (file.isFile() and file.isReadable()):
        return None
    path = Path(file.absoluteFilePath())
    return _tidy_copy(path, version=(path.stat().st_mtime_ns, file.size()))


def open_text(path: Path) -> TextIO:
    """Opens a file as UTF-16 if it is marked so, or else as Latin-1, which keeps every byte."""
    with path.open("rb") as file:
        is_utf16 = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    return path.open(encoding="utf-16" if is_utf16 else "latin-1", errors="replace", newline="")


def _first_match(pattern: str, names: list[str]) -> str:
    return next((name for name in names if re.fullmatch(pattern, name.strip(), re.I)), "")


@lru_cache(16)
def _tidy_copy(path: Path, version: object) -> str | None:
    """The path of a copy without UTF-16, NUL bytes or a title, or None if the file has none.

    `version` only makes the cache miss once the file has changed.
    """
    with open_text(path) as file:
        is_utf16 = file.encoding == "utf-16"
        title_lines = _count_title_lines(file)
        blocks = iter(partial(file.read, _CHARACTERS_PER_READ), "")
        has_nul = any("\0" in block for block in blocks)
        if not (is_utf16 or title_lines or has_nul):
            return None
        file.seek(0)
        lines = itertools.islice(file, title_lines, None)
        copy = Path(QgsProcessingUtils.generateTempFilename(f"{path.stem}.csv"))
        with copy.open("w", encoding="utf-8" if is_utf16 else "latin-1", newline="") as tidy:
            tidy.writelines(line.replace("\0", "") for line in lines)
    for suffix in (".csvt", ".prj"):
        sidecar = path.with_suffix(suffix)
        if sidecar.is_file():
            shutil.copy(sidecar, copy.with_suffix(suffix))
    return str(copy)


def _count_title_lines(file: TextIO) -> int:
    """How many lines come before the header. The file is left at its start.

    The header is the first line that names a geometry, or else the one after Excel's "sep=;".
    """
    lines = [
        line.removeprefix(codecs.BOM_UTF8.decode("latin-1"))
        for line in itertools.islice(file, _MOST_TITLE_LINES)
    ]
    file.seek(0)
    for index, line in enumerate(lines):
        if geometry_fields(re.split('[,;\t|"]', line)):
            return index
    if lines and lines[0].lower().startswith("sep="):
        return 1
    return 0
