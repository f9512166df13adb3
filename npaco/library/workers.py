"""Runs tasks on any executor, and sends what they share only once to each worker."""

import os
import secrets
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future
from concurrent.futures import TimeoutError as FutureTimeoutError
from contextlib import contextmanager, suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Listener
from typing import Any, NamedTuple, TypeVar

_Value = TypeVar("_Value")
_ATTEMPTS = 3
# In the calling process, all that is on offer. In a worker, the last that it fetched.
_offered: dict[bytes, Any] = {}
_fetched: dict[bytes, Any] = {}
_fetching = threading.Lock()


class _Ticket(NamedTuple):
    """Where a process of the same machine can fetch the shared object."""

    address: Any
    key: bytes


class _OutOfReachError(Exception):
    """The worker is on another machine."""


def run_all(
    work: Callable[[Any, Any], _Value], shared: Any, tasks: Iterable[Any], executor: Any
) -> Iterator[_Value]:
    """`work(shared, task)` for each task, in order, with only a few in flight at a time."""
    dask = getattr(executor, "_client", executor)
    in_flight, pending = (
        max(64, 2 * (os.cpu_count() or 1)),
        deque[tuple[Any, Any, Future[_Value]]](),
    )
    if is_dask := hasattr(dask, "scatter"):
        dask.wait_for_workers(1)
        in_flight = max(in_flight, 3 * sum(dask.nthreads().values()))
        executor = dask.get_executor() if dask is executor else executor

    handle: Any = None

    def scattered() -> Any:
        return dask.scatter([shared], broadcast=True, hash=False)[0]

    def submit(task: Any) -> tuple[Any, Any, Future[_Value]]:
        return task, handle, executor.submit(_run, work, handle, task)

    def next_result() -> _Value:
        nonlocal handle
        task, sent, future = pending.popleft()
        for _ in range(_ATTEMPTS):
            try:
                return _awaited(future)
            except _OutOfReachError:
                handle = shared
            except CancelledError:
                # Dask cancels the tasks whose data went with the last worker that had it.
                if not is_dask:
                    raise
                dask.wait_for_workers(1)
                handle = scattered() if sent is handle else handle
            task, sent, future = submit(task)
        return _awaited(future)

    with _on_offer(shared, serve=not is_dask) as ticket:
        handle = scattered() if is_dask else ticket
        try:
            for task in tasks:
                pending.append(submit(task))
                if len(pending) >= in_flight:
                    yield next_result()
            while pending:
                yield next_result()
        finally:
            for *_, future in pending:
                future.cancel()


def _awaited(future: "Future[_Value]") -> _Value:
    # On Windows, Ctrl-C does not interrupt a wait that has no limit.
    while not future.done():
        with suppress(TimeoutError, FutureTimeoutError):
            future.exception(0.5)
    return future.result()


def _run(work: Callable[[Any, Any], _Value], handle: Any, task: Any) -> _Value:
    return work(_fetch(handle) if isinstance(handle, _Ticket) else handle, task)


def _fetch(ticket: _Ticket) -> Any:
    if ticket.key in _offered:
        return _offered[ticket.key]
    with _fetching:
        if ticket.key not in _fetched:
            _fetched.clear()
            try:
                with Client(ticket.address, authkey=ticket.key) as connection:
                    _fetched[ticket.key] = connection.recv()
            except (OSError, EOFError, ValueError) as error:
                raise _OutOfReachError from error
        return _fetched[ticket.key]


@contextmanager
def _on_offer(shared: Any, *, serve: bool) -> Iterator[_Ticket | None]:
    """By a local socket or pipe, to whoever has the ticket's key."""
    if not serve:
        yield None
        return
    key = secrets.token_bytes(32)
    with Listener(backlog=64, authkey=key) as listener:

        def hand_out() -> None:
            while key in _offered:
                with (
                    suppress(OSError, EOFError, AuthenticationError),
                    listener.accept() as connection,
                ):
                    if key in _offered:
                        connection.send(shared)

        _offered[key] = shared
        (server := threading.Thread(target=hand_out, name="npaco-offer", daemon=True)).start()
        try:
            yield _Ticket(listener.address, key)
        finally:
            del _offered[key]
            # A visit ends the wait for one.
            with suppress(OSError):
                Client(listener.address).close()
            server.join(1)
