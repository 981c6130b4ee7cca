"""Sharing one process among many visitors: long work gives way to quick work."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_quick: set[int] = set()
"""The threads that are serving someone, and have not yet proved slow."""


@contextmanager
def serving() -> Iterator[None]:
    _quick.add(threading.get_ident())
    try:
        yield
    finally:
        _quick.discard(threading.get_ident())


def give_way(worked_seconds: float) -> None:
    """Called by long work. It waits for the quick runs, but keeps at least a fifth of its pace."""
    _quick.discard(threading.get_ident())
    stop = time.monotonic() + min(4 * worked_seconds, 0.5)
    while _quick and time.monotonic() < stop:
        time.sleep(0.01)
