"""A progress bar in plain text, for a terminal or a notebook."""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ..progress import Feedback, WarningCollector

_WIDTH, _SECONDS_BETWEEN = 30, 0.2


class _Bar(WarningCollector):
    def __init__(self) -> None:
        super().__init__()
        self._began, self._drawn, self._fraction = time.monotonic(), 0.0, 0.0

    def advance(self, fraction: float) -> None:
        self._fraction = max(self._fraction, fraction)
        if (now := time.monotonic()) > self._drawn + _SECONDS_BETWEEN or fraction == 1:
            bar, self._drawn = "#" * round(_WIDTH * self._fraction), now
            sys.stderr.write(f"\r[{bar:{_WIDTH}}] {self._fraction:4.0%} {now - self._began:,.0f} s")
            sys.stderr.flush()


@contextmanager
def library_feedback(progress: bool, kept: list[str] | None = None) -> Iterator[Feedback]:
    """What the work warns of is `kept`, or else is a warning at the line that called the API."""
    notes = _Bar() if progress else WarningCollector()
    try:
        yield Feedback(notes)
        notes.advance(1)
    finally:
        if progress:
            sys.stderr.write("\n")
    for text in notes.warnings:
        warnings.warn(text, stacklevel=4) if kept is None else kept.append(text)
