"""Sharing one process among many visitors: quick runs take turns, and long work gives way."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT = 0.3

_quick: set[int] = set()
"""The threads that are serving someone, and have not yet proved slow."""

_turn = threading.Lock()
_own = threading.local()


@contextmanager
def serving(*, in_turn: bool) -> Iterator[None]:
    """Threads that run side by side fight for the interpreter, and all finish later. So a page's
    run waits briefly for its turn. A preview is too short to need one."""
    _quick.add(threading.get_ident())
    _own.has_turn = in_turn and _turn.acquire(timeout=_LONGEST_WAIT)
    try:
        yield
    finally:
        _step_aside()


def _step_aside() -> None:
    _quick.discard(threading.get_ident())
    if getattr(_own, "has_turn", False):
        _own.has_turn = False
        _turn.release()


def give_way(worked_seconds: float) -> None:
    """Called by long work. It waits for the quick runs, but keeps at least a fifth of its pace."""
    _step_aside()
    stop = time.monotonic() + min(4 * worked_seconds, 0.5)
    while _quick and time.monotonic() < stop:
        time.sleep(0.01)
