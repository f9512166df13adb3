"""Runs tasks on any executor, and sends what they share only once to each worker."""

import os
import secrets
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from concurrent.futures import TimeoutError as FutureTimeoutError
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Listener
from typing import Any, NamedTuple, TypeVar

from ..errors import InputError

_Value = TypeVar("_Value")
_FEWEST_IN_FLIGHT = 64
# In the calling process, all that is on offer. In a worker, the last that it fetched.
_offered: dict[bytes, Any] = {}
_fetched: dict[bytes, Any] = {}
_fetching = threading.Lock()


class _Ticket(NamedTuple):
    """Where a process of the same machine can fetch the shared object."""

    address: Any
    key: bytes


class _OtherMachineError(Exception):
    """The worker is on another machine."""


def run_all(
    work: Callable[[Any, Any], _Value], shared: Any, tasks: Iterable[Any], executor: Any
) -> Iterator[_Value]:
    """The value of `work(shared, task)` for each task, in order, with few in flight at a time."""
    if not hasattr(executor, "submit"):
        raise InputError(
            f"The executor is {executor!r}. Give a ProcessPoolExecutor, or a Dask client."
        )
    most_in_flight = max(_FEWEST_IN_FLIGHT, 2 * (os.cpu_count() or 1))
    # Dask may come as its client, or as the client's executor.
    client = getattr(executor, "_client", executor)
    offer: AbstractContextManager[Any]
    if hasattr(client, "get_executor"):
        most_in_flight = max(most_in_flight, 3 * sum(client.nthreads().values()))
        if client is executor:
            executor = client.get_executor(pure=False)
        offer = nullcontext(_held_by(client, shared))
    else:
        offer = _offer_of(shared)
    pending = deque[tuple[Any, Future[_Value]]]()
    with offer as handle:

        def next_result() -> _Value:
            nonlocal handle
            task, future = pending[0]
            try:
                return _awaited(future)
            except _OtherMachineError:
                # From now on, every task takes the shared object along.
                handle = shared
                value: _Value = _awaited(executor.submit(_run, work, shared, task))
                return value
            finally:
                pending.popleft()
                future.cancel()

        try:
            for task in tasks:
                pending.append((task, executor.submit(_run, work, handle, task)))
                if len(pending) >= most_in_flight:
                    yield next_result()
            while pending:
                yield next_result()
        finally:
            for _, future in pending:
                future.cancel()


def _held_by(dask: Any, shared: Any) -> Any:
    """Dask's future of the shared object.

    It is a task, which the scheduler can run again. Scattered data would die with its workers.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return dask.submit(partial(_same, shared), key=f"npaco-{secrets.token_hex(8)}")


def _same(shared: Any) -> Any:
    return shared


def _awaited(future: "Future[_Value]") -> _Value:
    # On Windows, Ctrl-C does not interrupt a wait that has no limit.
    while not future.done():
        with suppress(TimeoutError, FutureTimeoutError):
            future.exception(0.5)
    return future.result()


def _run(work: Callable[[Any, Any], _Value], handle: Any, task: Any) -> _Value:
    return work(_fetch(handle) if isinstance(handle, _Ticket) else handle, task)


def _fetch(ticket: _Ticket) -> Any:
    """The shared object, which a worker fetches only once."""
    if ticket.key in _offered:
        return _offered[ticket.key]
    with _fetching:
        if ticket.key not in _fetched:
            _fetched.clear()
            try:
                with Client(ticket.address, authkey=ticket.key) as connection:
                    _fetched[ticket.key] = connection.recv()
            except (OSError, EOFError, ValueError) as error:
                raise _OtherMachineError from error
        return _fetched[ticket.key]


def _offer_of(shared: Any) -> AbstractContextManager[Any]:
    """A context that gives a ticket for the shared object, or failing that the object itself."""
    key = secrets.token_bytes(32)
    try:
        return _on_offer(shared, Listener(backlog=64, authkey=key), key)
    except OSError:
        # The temporary folder's path may be too long for a socket. Every task then takes it along.
        return nullcontext(shared)


@contextmanager
def _on_offer(shared: Any, listener: Listener, key: bytes) -> Iterator[_Ticket]:
    """Serve the shared object by a local socket or pipe, to whoever has the ticket's key."""
    with listener:

        def hand_out() -> None:
            while key in _offered:
                with (
                    suppress(OSError, EOFError, AuthenticationError),
                    listener.accept() as connection,
                ):
                    if key in _offered:
                        connection.send(shared)

        _offered[key] = shared
        server = threading.Thread(target=hand_out, name="npaco-offer", daemon=True)
        server.start()
        try:
            yield _Ticket(listener.address, key)
        finally:
            del _offered[key]
            # A visit ends the wait for one.
            with suppress(OSError):
                Client(listener.address).close()
            server.join(1)
