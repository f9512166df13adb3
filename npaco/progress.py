"""How progress, messages, cancellation and time limits reach the core."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import Protocol

from .errors import CancelledError


class Progress(Protocol):
    """What a caller supplies to follow and stop the work."""

    def advance(self, fraction: float) -> None: ...

    def cancelled(self) -> bool: ...

    def info(self, text: str) -> None: ...

    def warn(self, text: str) -> None: ...


@dataclass(frozen=True)
class Watch:
    """One step's view of a `Progress`: its share of the bar and its deadline."""

    progress: Progress | None = None
    low: float = 0.0
    high: float = 1.0
    deadline: float = math.inf

    def check(self, fraction: float | None = None) -> None:
        """Stop if the caller has cancelled; otherwise move the bar."""
        if self.progress is None:
            return
        if self.progress.cancelled():
            raise CancelledError("Cancelled.")
        if fraction is not None:
            self.progress.advance(self._scaled(min(fraction, 1.0)))

    def info(self, text: str) -> None:
        if self.progress is not None:
            self.progress.info(text)

    def warn(self, text: str) -> None:
        if self.progress is not None:
            self.progress.warn(text)

    def part(self, low: float, high: float) -> "Watch":
        return replace(self, low=self._scaled(low), high=self._scaled(high))

    def within(self, seconds: float) -> "Watch":
        return replace(self, deadline=min(self.deadline, time.perf_counter() + seconds))

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    def out_of_time(self, fraction: float | None = None) -> bool:
        self.check(fraction)
        return self.seconds_left <= 0

    def _scaled(self, fraction: float) -> float:
        return self.low + fraction * (self.high - self.low)


UNWATCHED = Watch()


@dataclass
class Notes:
    """A `Progress` that keeps the warnings, and lets only cancellation through."""

    outer: Watch = UNWATCHED
    warnings: list[str] = field(default_factory=list)

    def advance(self, fraction: float) -> None:
        pass

    def cancelled(self) -> bool:
        return self.outer.progress is not None and self.outer.progress.cancelled()

    def info(self, text: str) -> None:
        pass

    def warn(self, text: str) -> None:
        self.warnings.append(text)
