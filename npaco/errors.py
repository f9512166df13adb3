"""What can go wrong. Every message names the cause and the remedy."""


class NpacoError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(NpacoError, ValueError):
    """Data or settings that cannot be used."""


class NoRouteError(NpacoError):
    """No legal route joins the start to the end."""


class CancelledError(NpacoError):
    """The caller asked to stop."""
