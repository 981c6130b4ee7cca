"""Sharing one process among many visitors.

Threads that run side by side fight for the interpreter, and all finish later. So previews take
turns and go first, page runs take turns and pause for them, and long work gives way to both.
"""

import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PAUSE = 0.002

_LONGEST_HOLD = 0.15
"""A page's run pauses for previews for at most so long at a time, lest a drag starve it."""

_QUICK_PREVIEW = 0.06

_BUSY_SHARE = 0.5
_BUSY_SECONDS = 1.0
_CROWD = 4
"""The server is crowded where so many page runs began within so long, and took this share of a core."""


class _Queue:
    """Threads of one rank. Each waits for its turn, but never longer than ``patience``."""

    def __init__(self, patience: float) -> None:
        self.members: set[int] = set()
        self._patience, self._turn, self._holder = patience, threading.Lock(), 0

    @contextmanager
    def joined(self) -> Iterator[None]:
        self.members.add(threading.get_ident())
        if self._turn.acquire(timeout=self._patience):
            self._holder = threading.get_ident()
        try:
            yield
        finally:
            self.leave()

    def leave(self) -> None:
        self.members.discard(threading.get_ident())
        if self._holder == threading.get_ident():
            self._holder = 0
            self._turn.release()


_previews, _runs = _Queue(0.3), _Queue(2.0)


_recent: deque[tuple[float, float]] = deque(maxlen=_CROWD)
"""The clock and the processor's time at the start of the last few page runs."""


def is_crowded() -> bool:
    if len(_recent) < _CROWD:
        return False
    seconds, worked = time.monotonic() - _recent[0][0], time.process_time() - _recent[0][1]
    return seconds < _BUSY_SECONDS and worked > _BUSY_SHARE * seconds


def _wait_for(seconds: float, *queues: _Queue) -> None:
    stop = time.monotonic() + seconds
    while any(queue.members for queue in queues) and time.monotonic() < stop:
        time.sleep(_PAUSE)


@contextmanager
def previewing() -> Iterator[Callable[[], None]]:
    """Gives a function to call now and then, by which a slow preview lets the others past."""
    slow_from = time.thread_time() + _QUICK_PREVIEW
    with _previews.joined():
        yield lambda: _previews.leave() if time.thread_time() > slow_from else None


@contextmanager
def running() -> Iterator[None]:
    _recent.append((time.monotonic(), time.process_time()))
    with _runs.joined():
        let_previews_pass()
        yield


def let_previews_pass() -> None:
    _wait_for(_LONGEST_HOLD, _previews)


def give_way(worked_seconds: float) -> None:
    """Called by long work. It waits for the quick runs, but keeps at least a tenth of its pace."""
    _runs.leave()
    _wait_for(min(9 * worked_seconds, 0.5), _previews, _runs)


MOST_PREVIEWS_EACH, MOST_PREVIEWS = 8, 24
"""How many previews may be under way for one address, and for all. The server has 40 threads."""

_under_way: Counter[str] = Counter()


@contextmanager
def admitted(address: str) -> Iterator[bool]:
    """Whether a preview may start. Only the event loop calls this, so it needs no lock."""
    if _under_way[address] >= MOST_PREVIEWS_EACH or _under_way.total() >= MOST_PREVIEWS:
        yield False
        return
    _under_way[address] += 1
    try:
        yield True
    finally:
        _under_way[address] -= 1
        if not _under_way[address]:
            del _under_way[address]
