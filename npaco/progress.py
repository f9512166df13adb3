"""How progress, messages, cancellation and time limits reach the core."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import Protocol

from .errors import CancelledError

_LISTED_WARNINGS = 20


class Listener(Protocol):
    """What a caller supplies to follow the work and to stop it."""

    def advance(self, fraction: float) -> None: ...

    def cancelled(self) -> bool: ...

    def info(self, text: str) -> None: ...

    def warn(self, text: str) -> None: ...


@dataclass(frozen=True, kw_only=True)
class _BarShare:
    """The stretch of the progress bar that one step of the work fills."""

    low: float = 0.0
    high: float = 1.0

    def at(self, fraction: float) -> float:
        return self.low + fraction * (self.high - self.low)


@dataclass(frozen=True)
class Feedback:
    """One step's line to the caller: where it reports, and when it has to be done.

    A step hands its own steps a `part` of its share of the progress bar, so none of them needs
    to know how much of the whole work it is.
    """

    listener: Listener | None = None
    deadline: float = math.inf
    """On the clock of `time.perf_counter`."""
    bar: _BarShare | None = _BarShare()
    """None if this step leaves the bar where it is."""

    def check(self, fraction: float | None = None) -> None:
        """Raise `CancelledError` if the caller has cancelled. Otherwise move the bar."""
        if self.listener is None:
            return
        if self.listener.cancelled():
            raise CancelledError("Cancelled.")
        if fraction is not None and self.bar is not None:
            self.listener.advance(self.bar.at(min(fraction, 1.0)))

    def info(self, text: str) -> None:
        if self.listener is not None:
            self.listener.info(text)

    def warn(self, text: str) -> None:
        if self.listener is not None:
            self.listener.warn(text)

    def part(self, low: float, high: float) -> "Feedback":
        """Feedback for a step that takes this one from the fraction `low` to `high`."""
        if self.bar is None:
            return self
        return replace(self, bar=_BarShare(low=self.bar.at(low), high=self.bar.at(high)))

    def without_progress(self) -> "Feedback":
        """Feedback for a step that does not move the bar."""
        return replace(self, bar=None)

    def collecting(self, warnings: list[str]) -> "Feedback":
        """Feedback for a step whose warnings go into the list, and that reports nothing else.

        The step can still be cancelled, and keeps the deadline.
        """
        return Feedback(WarningCollector(self, warnings), self.deadline)

    def with_warnings_kept(self, warnings: list[str]) -> "Feedback":
        """Feedback for a step whose warnings go into the list, and that still moves the bar."""
        return Feedback(WarningCollector(self, warnings, moves_bar=True), self.deadline)

    def quietly(self) -> "Feedback":
        """Feedback for a step that reports nothing, but can be cancelled and keeps the deadline."""
        return self.collecting([])

    def within(self, seconds: float) -> "Feedback":
        """Feedback for a step that may take at most this long from now."""
        return replace(self, deadline=min(self.deadline, time.perf_counter() + seconds))

    def within_share(self, share: float) -> "Feedback":
        """Feedback for a step that may take this share of the time that is left."""
        return self.within(share * self.seconds_left)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    def out_of_time(self, fraction: float | None = None) -> bool:
        """Whether the deadline has passed. It does all that `check` does, too."""
        self.check(fraction)
        return self.seconds_left <= 0


NO_FEEDBACK = Feedback()


@dataclass
class WarningCollector:
    """A `Listener` that keeps the warnings, and is cancelled when `outer` is."""

    outer: Feedback = NO_FEEDBACK
    warnings: list[str] = field(default_factory=list)
    moves_bar: bool = False

    def advance(self, fraction: float) -> None:
        if self.moves_bar:
            self.outer.check(fraction)

    def cancelled(self) -> bool:
        return self.outer.listener is not None and self.outer.listener.cancelled()

    def info(self, text: str) -> None:
        pass

    def warn(self, text: str) -> None:
        self.warnings.append(text)


@dataclass
class WarningDigest:
    """The warnings of many pairs or points, which could be millions: a count, and the first few."""

    count: int = 0
    listed: list[str] = field(default_factory=list)

    def add(self, name: object, warnings: list[str]) -> None:
        """Note the warnings of one pair or point, if it has any."""
        if warnings:
            self.count += 1
            if len(self.listed) < _LISTED_WARNINGS:
                self.listed.append(f"{name}: {' '.join(warnings)}")

    def extend(self, later: "WarningDigest") -> None:
        self.count += later.count
        self.listed = (self.listed + later.listed)[:_LISTED_WARNINGS]

    @property
    def unlisted(self) -> int:
        return self.count - len(self.listed)
