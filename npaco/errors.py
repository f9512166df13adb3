"""What can go wrong. Every message names the cause and the remedy."""

from typing import Any


class NpacoError(Exception):
    """Base of every error that this package raises on purpose.

    `place` is where the fault lies, in the roads' CRS. `remedy` has parameters that would mend it.
    """

    def __init__(self, text: str, place: Any = None, remedy: dict[str, Any] | None = None) -> None:
        super().__init__(text)
        self.place, self.remedy = place, remedy or {}


class InputError(NpacoError, ValueError):
    """Data or settings that cannot be used."""


class NoRouteError(NpacoError):
    """No legal route joins the start to the end."""


class CancelledError(NpacoError):
    """The caller asked to stop."""
