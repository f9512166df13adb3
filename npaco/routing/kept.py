"""What depends only on a network is worked out when it is first needed, and kept with it."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from .network import Network

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


def kept_with_network(
    work: Callable[Concatenate[Network, _Arguments], _Value],
) -> Callable[Concatenate[Network, _Arguments], _Value]:
    """Remember a function's values for as long as the network that is its first argument lives.

    A value must not refer to the network, or neither would ever be freed. None is sent to a worker.
    """
    values_of: WeakKeyDictionary[Network, dict[Any, _Value]] = WeakKeyDictionary()

    @wraps(work)
    def remembered(
        network: Network, /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs
    ) -> _Value:
        values = values_of.setdefault(network, {})
        key = (*arguments, *keywords.items())
        if key not in values:
            values[key] = work(network, *arguments, **keywords)
        return values[key]

    return remembered
