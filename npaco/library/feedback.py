"""How the library reports: a progress bar in plain text, Python's warnings, and errors."""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import NpacoError
from ..progress import Feedback, WarningCollector
from ..settings import as_flag
from .messages import in_library_words

_BAR_WIDTH = 30
_SECONDS_BETWEEN_DRAWINGS = 0.2
# From here, past the context manager and the API's function, to the user's line.
_USERS_FRAME = 4


class _ProgressBar(WarningCollector):
    """A bar for a terminal or a notebook."""

    def __init__(self) -> None:
        super().__init__()
        self._began = time.monotonic()
        self._last_drawn = 0.0
        self._fraction = 0.0

    def advance(self, fraction: float) -> None:
        self._fraction = max(self._fraction, fraction)
        now = time.monotonic()
        if now > self._last_drawn + _SECONDS_BETWEEN_DRAWINGS or fraction == 1:
            self._last_drawn = now
            bar = "#" * round(_BAR_WIDTH * self._fraction)
            seconds = now - self._began
            sys.stderr.write(f"\r[{bar:{_BAR_WIDTH}}] {self._fraction:4.0%} {seconds:,.0f} s")
            sys.stderr.flush()


@contextmanager
def library_feedback(progress: bool = False) -> Iterator[Feedback]:
    """The feedback for one call of the API. Its errors and warnings come in the library's words."""
    progress = as_flag("progress", progress)
    listener = _ProgressBar() if progress else WarningCollector()
    try:
        yield Feedback(listener)
        listener.advance(1)
    except NpacoError as error:
        error.args = (in_library_words(str(error)),)
        raise
    finally:
        if progress:
            sys.stderr.write("\n")
    for text in listener.warnings:
        warnings.warn(in_library_words(text), stacklevel=_USERS_FRAME)
