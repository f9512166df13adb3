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
from typing import Any

from ..errors import InputError
from ..progress import Feedback
from .geometry_fields import coordinate_of, geometry_fields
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
# It is read after the file's last line. If it is no row of its own, a quote was left open.
_END_MARK = "\uffff"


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
                cells = [name.strip() for name in cells]
            if any(map(str.strip, cells[width:])):
                overfull_lines.append(line)
            yield cells[:width] + [""] * (width - len(cells))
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
        with _reading(self.path), _lines(self.path, self.encoding) as lines:
            body = itertools.islice(lines, self.title_lines, None)
            reader = _reader(itertools.chain(body, [_END_MARK]), self.separator)
            line = self.title_lines + 1
            for count, cells in enumerate(reader):
                if count % _ROWS_PER_CHECK == 0:
                    feedback.check()
                if cells == [_END_MARK]:
                    return
                if cells and cells[-1].endswith(_END_MARK):
                    raise InputError(
                        f"In {self.path.name}, the row on line {line:,} opens a quote that is "
                        "never closed. Close it, or remove it."
                    )
                yield line, cells
                line = self.title_lines + reader.line_num + 1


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


def _reader(lines: Iterable[str], separator: str) -> Any:
    # The limit is the process's own, and a line of many vertices is longer than the default.
    csv.field_size_limit(_LONGEST_CELL)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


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

    The header names a geometry or the roads of a turn. Another line may happen to do so too, so the
    first with the most names is taken.
    Failing that, the header is the first line, or the one after Excel's "sep=;".
    """
    for separators in (_SEPARATORS, " "):
        headers = []
        for (position, line), separator in itertools.product(enumerate(lines), separators):
            names = [name.strip() for name in next(_reader([line], separator), [])]
            if _could_be_header(names):
                headers.append((_name_count(names), position, separator))
        if headers:
            _, position, separator = max(headers, key=lambda header: header[0])
            return position, separator
    filled = (n for n, line in enumerate(lines) if line.strip() and line[:4].lower() != "sep=")
    position = next(filled, 0)
    return position, max(_SEPARATORS, key="".join(lines[position : position + 1]).count)


def _could_be_header(names: list[str]) -> bool:
    names = [name for name in names if len(name) <= _LONGEST_NAME]
    return geometry_fields(names) is not None or has_turn_fields(names)


def _name_count(cells: list[str]) -> int:
    """How many of the cells could be names. In a row of data, some are numbers."""
    return sum(1 for cell in cells if cell and coordinate_of(cell) is None)
