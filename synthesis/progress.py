"""Time limits and progress reports for long computations.

Loops call :func:`checkpoint`. A caller that wants to show progress, or to abandon the work by
raising from its observer, wraps the computation in :func:`observed`.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Observer = Callable[[str, float | None], None]

_observer: ContextVar[Observer | None] = ContextVar("observer", default=None)
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


@contextmanager
def observed(observer: Observer) -> Iterator[None]:
    """Pass every checkpoint's activity and fraction done to ``observer``."""
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


def time_limit(seconds: float) -> AbstractContextManager[None]:
    """Make :func:`out_of_time` true after ``seconds``, or sooner if an outer limit says so."""
    return fresh_time_limit(min(seconds, _deadline.get() - time.monotonic()))


@contextmanager
def fresh_time_limit(seconds: float) -> Iterator[None]:
    """The same whatever the outer limit, for a measurement that must follow any search."""
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def out_of_time() -> bool:
    """Whether a search should stop and return the best that it has."""
    return time.monotonic() > _deadline.get()


def checkpoint(activity: str, fraction: float | None = None) -> None:
    """Report progress. The observer may raise, which abandons the computation."""
    if observer := _observer.get():
        observer(activity, fraction)
