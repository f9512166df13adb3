"""CSV files as spreadsheets save them: in UTF-16, with NUL bytes, or with a title."""

import codecs
import itertools
import re
import shutil
from functools import lru_cache, partial
from pathlib import Path
from typing import TextIO

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtCore import QFileInfo

_GEOMETRY_FIELDS = (
    ["(the_|wkt_)?geom(etry)?(_?wkt)?|wkt|shape"],
    ["lon|lng|long|longitude", "lat|latitude"],
    ["x(_?coord)?|easting", "y(_?coord)?|northing"],
)
_MOST_TITLE_LINES = 20


def geometry_fields(names: list[str]) -> list[str]:
    """The field of WKT, or the two of coordinates, or none."""
    for patterns in _GEOMETRY_FIELDS:
        fields = [
            next((name for name in names if re.fullmatch(pattern, name.strip(), re.I)), "")
            for pattern in patterns
        ]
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
    return _copy(path := Path(file.absoluteFilePath()), (path.stat().st_mtime_ns, file.size()))


def as_text(path: Path) -> TextIO:
    """Other encodings are read as Latin-1, which gives every byte back."""
    with path.open("rb") as file:
        is_wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    return path.open(encoding="utf-16" if is_wide else "latin-1", errors="replace", newline="")


@lru_cache(16)
def _copy(path: Path, version: object) -> str | None:
    with as_text(path) as file:
        is_wide, header = file.encoding == "utf-16", _header_line(file)
        has_nul = any("\0" in block for block in iter(partial(file.read, 2**20), ""))
        if not (is_wide or header or has_nul):
            return None
        file.seek(0)
        copy = Path(QgsProcessingUtils.generateTempFilename(f"{path.stem}.csv"))
        with copy.open("w", encoding="utf-8" if is_wide else "latin-1", newline="") as tidy:
            tidy.writelines(line.replace("\0", "") for line in itertools.islice(file, header, None))
    for companion in (path.with_suffix(ending) for ending in (".csvt", ".prj")):
        if companion.is_file():
            shutil.copy(companion, copy.with_suffix(companion.suffix))
    return str(copy)


def _header_line(file: TextIO) -> int:
    """The first line that names a geometry, or else the one after Excel's "sep=;"."""
    lines = [
        line.removeprefix(codecs.BOM_UTF8.decode("latin-1"))
        for line in itertools.islice(file, _MOST_TITLE_LINES)
    ]
    file.seek(0)
    named = (n for n, line in enumerate(lines) if geometry_fields(re.split('[,;\t|"]', line)))
    return next(named, int(bool(lines) and lines[0].lower().startswith("sep=")))
