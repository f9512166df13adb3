"""Reading a CSV file as people and spreadsheets save it, for the plugin and the library alike.

The encoding and the separator are found from the file. A title above the header, empty rows and NUL
bytes are passed over. Every cell stays text, so that an id such as 007 keeps its zeros.
"""

import codecs
import csv
import itertools
import locale
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..errors import InputError
from ..progress import Feedback
from .geometry_fields import coordinate_of, geometry_fields, looks_like_wkt
from .turns import has_turn_fields

_SEPARATORS = ",;\t|"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UTF_8 = "utf-8-sig"
_MOST_TITLE_LINES = 20
_LONGEST_NAME = 100
_BYTES_PER_READ = 2**20
_BYTES_OF_A_HEADER = 64
_ROWS_PER_CHECK = 1000
_LONGEST_CELL = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class CsvFile:
    """A CSV file, and how it is written."""

    path: Path
    encoding: str
    is_encoding_guessed: bool = False
    separator: str = ","
    title_lines: int = 0

    @classmethod
    def of(cls, path: Path) -> "CsvFile":
        with _reading(path):
            encoding = _unicode_encoding(path)
            is_guessed = encoding is None
            encoding = encoding or _code_page()
            with _lines(path, encoding) as lines:
                title_lines, separator = _header_among(
                    list(itertools.islice(lines, _MOST_TITLE_LINES + 1))
                )
        return cls(
            path=path,
            encoding=encoding,
            is_encoding_guessed=is_guessed,
            separator=separator,
            title_lines=title_lines,
        )

    def rows(self, feedback: Feedback) -> Iterator[list[str]]:
        """The header, and then each row that holds anything, with as many cells as the header.

        Once the last is read, it warns of all that may have been read wrongly.
        """
        width = 0
        overfull_lines = []
        for line, cells in self._numbered_rows(feedback):
            if not any(map(str.strip, cells)):
                continue
            if not width:
                width = len(cells)
                cells = _distinct_names(cells)
            if any(map(str.strip, cells[width:])):
                overfull_lines.append(line)
            yield cells[:width] + [""] * (width - len(cells))
        if not width:
            raise InputError(f"{self.path} is empty. Choose a file with a header and rows.")
        if overfull_lines:
            feedback.warn(
                f"Rows of {self.path.name} with more cells than the header, whose values may be in "
                f"the wrong fields: {len(overfull_lines):,}. The first is on line "
                f"{overfull_lines[0]:,}. Put quotes round a value that holds the separator."
            )
        if self.is_encoding_guessed:
            feedback.warn(
                f"{self.path.name} is not in UTF-8, and was read in the encoding {self.encoding}. "
                "If its letters come out wrong, save it as CSV UTF-8."
            )

    def _numbered_rows(self, feedback: Feedback) -> Iterator[tuple[int, list[str]]]:
        """The cells of each row from the header on, with the number of its first line."""
        lines_of_row: list[str] = []

        def noting(lines: Iterable[str]) -> Iterator[str]:
            for line in lines:
                lines_of_row.append(line)
                yield line

        with _reading(self.path), _lines(self.path, self.encoding) as lines:
            body = noting(itertools.islice(lines, self.title_lines, None))
            number = self.title_lines + 1
            for count, cells in enumerate(_reader(body, self.separator)):
                if count % _ROWS_PER_CHECK == 0:
                    feedback.check()
                if len(lines_of_row) > 1 and not _has_closed_quotes(lines_of_row, self.separator):
                    raise InputError(
                        f"In {self.path.name}, the row on line {number:,} opens a quote that runs "
                        "on into the next rows. Close it, or remove it."
                    )
                yield number, cells
                number += len(lines_of_row)
                lines_of_row.clear()


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, csv.Error) as error:
        raise InputError(
            f"{path} cannot be read: {error}. Check its name and its format."
        ) from None


@contextmanager
def _lines(path: Path, encoding: str) -> Iterator[Iterator[str]]:
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        yield (line.replace("\0", "") for line in file)


def _reader(lines: Iterable[str], separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    # The limit is the process's own, and a line of many vertices is longer than the default.
    csv.field_size_limit(_LONGEST_CELL)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _has_closed_quotes(lines: list[str], separator: str) -> bool:
    """Whether a row of several lines is well formed, and is not several rows and a stray quote."""
    try:
        list(_reader(lines, separator, strict=True))
    except csv.Error:
        return False
    return True


def _distinct_names(header: list[str]) -> list[str]:
    """The names of the fields. One that is empty, or repeats in any case, gets its number."""
    names: list[str] = []
    for number, name in enumerate(map(str.strip, header), 1):
        is_free = name and name.lower() not in map(str.lower, names)
        names.append(name if is_free else f"{name or 'field'}_{number}")
    return names


def _unicode_encoding(path: Path) -> str | None:
    """The file's encoding, or None if it is none of Unicode's."""
    with path.open("rb") as file:
        start = file.read(_BYTES_OF_A_HEADER)
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if start.startswith(mark):
                return encoding
        # UTF-16 without a mark still shows in that every other byte of the header is 0.
        for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if high_bytes.count(0) > len(high_bytes) / 2:
                return encoding
        file.seek(0)
        try:
            for _ in codecs.iterdecode(iter(partial(file.read, _BYTES_PER_READ), b""), _UTF_8):
                continue
        except UnicodeDecodeError:
            return None
    return _UTF_8


def _code_page() -> str:
    """The encoding in which Excel would have saved it: this computer's, or the Western one."""
    own = locale.getpreferredencoding(False) if sys.platform == "win32" else ""
    return own if own.startswith("cp") and own != "cp65001" else "cp1252"


def _header_among(lines: list[str]) -> tuple[int, str]:
    """The position of the header among a file's first lines, and its separator.

    The header names a geometry or the roads of a turn. A title or a row of data may happen to do so
    too, so the first such line that has data below it is taken. Failing that, the header is the
    first line, or the one after Excel's "sep=;".
    """
    filled = [n for n, line in enumerate(lines) if line.strip() and line[:4].lower() != "sep="]
    for separators in (_SEPARATORS, " "):
        headers = []
        for position in filled:
            # Of the separators that make a header of the line, that with the most cells is right.
            widths = {each: _header_width(_cells_of(lines[position], each)) for each in separators}
            separator = max(widths, key=widths.__getitem__)
            if widths[separator]:
                headers.append((position, separator, widths[separator]))
        for position, separator, width in headers:
            below = (_cells_of(line, separator) for line in lines[position + 1 :])
            if _is_data(next(filter(any, below), []), width):
                return position, separator
        if headers:
            return headers[0][:2]
    position = filled[0] if filled else 0
    return position, max(_SEPARATORS, key="".join(lines[position : position + 1]).count)


def _cells_of(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(_reader([line], separator), [])]


def _header_width(cells: list[str]) -> int:
    """The number of the cells if they could be a header, and otherwise 0."""
    names = [name for name in cells if len(name) <= _LONGEST_NAME]
    return len(cells) if geometry_fields(names) is not None or has_turn_fields(names) else 0


def _is_data(cells: list[str], header_width: int) -> bool:
    """Whether the cells fit under a header, and one of them is a number or WKT."""
    has_value = any(coordinate_of(cell) is not None or looks_like_wkt(cell) for cell in cells)
    return has_value and not any(cells[header_width:])
