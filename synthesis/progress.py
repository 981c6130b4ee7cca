"""Budgets of work and progress reports for long computations.

A search ends by the work that it has done, never by the time that it has taken, so that a busy
machine gives the same answer as an idle one. Each costly step calls :func:`spend` with an amount
that depends only on its sizes, and searches ask :func:`must_stop`. The unit is about a second of
one core, and the work is held to one. The clock is a last resort, for work that was badly underestimated.

Loops also call :func:`checkpoint`. A caller that wants to show progress, or to abandon the work by
raising from its observer, wraps the computation in :func:`observed`.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass

from synthesis import limits
from synthesis.blas_threads import one_blas_thread
from synthesis.errors import DesignError, OutOfTimeError

Observer = Callable[[str, float | None], None]

_GRACE_SECONDS = 1.0


class _Deadline:
    """The last resort, in this thread's own time, so that waiting for a core does not count.

    Reading that time can hand the core to another process. So it is first read after a grace that
    most solves never use up, and again only when the wall clock says that the time could be over.
    """

    def __init__(self) -> None:
        self._seconds = limits.LAST_RESORT_SECONDS
        self._not_before = time.monotonic() + min(_GRACE_SECONDS, self._seconds)
        self._end: float | None = None

    def has_passed(self) -> bool:
        if (now := time.monotonic()) < self._not_before:
            return False
        if self._end is None:
            self._end = time.thread_time() + self._seconds
        left = self._end - time.thread_time()
        self._not_before = now + left
        return left <= 0


@dataclass(eq=False)
class Budget:
    """``timed_out`` says that the clock, and not the work, ended some search under this budget."""

    work: float
    deadline: _Deadline | None
    spent: float = 0.0
    timed_out: bool = False


_observer: ContextVar[Observer | None] = ContextVar("observer", default=None)
_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def observed(observer: Observer) -> Iterator[None]:
    """Pass every checkpoint's activity and fraction done to ``observer``."""
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


def checkpoint(activity: str, fraction: float | None = None) -> None:
    """Report progress. The observer may raise, which abandons the computation."""
    if observer := _observer.get():
        observer(activity, fraction)


@contextmanager
def budget(work: float = math.inf, *, shared: bool = False) -> Iterator[Budget]:
    """Make :func:`must_stop` true after so much work. With ``shared``, that comes sooner if the
    budget around this one has less left. Either way, the work counts against that one too."""
    outer = _budget.get()
    own = Budget(work, _Deadline() if work < math.inf else None)
    if shared and outer:
        own.work = min(work, outer.work - outer.spent)
        own.deadline = outer.deadline or own.deadline
    token = _budget.set(own)
    try:
        with nullcontext() if outer else one_blas_thread():
            yield own
    finally:
        _budget.reset(token)
        if outer:
            outer.spent += own.spent
            outer.timed_out |= own.timed_out


@contextmanager
def unmetered() -> Iterator[None]:
    """For work whose result is cached, which must not count only the first time."""
    token = _budget.set(None)
    try:
        yield
    finally:
        _budget.reset(token)


def spend(work: float) -> None:
    if own := _budget.get():
        own.spent += work


def out_of_work() -> bool:
    own = _budget.get()
    return own is not None and own.spent >= own.work


def must_stop() -> bool:
    """Whether a search should return the best that it has."""
    if (own := _budget.get()) is None:
        return False
    if out_of_work():
        return True
    late = own.deadline is not None and own.deadline.has_passed()
    own.timed_out |= late
    return late


def flagged(refusal: DesignError, used: Budget) -> DesignError:
    """The refusal, with its doubt added if the search behind it was stopped."""
    if used.timed_out and not isinstance(refusal, OutOfTimeError):
        doubt = "But the search ran out of time, so another run may find more."
        return OutOfTimeError(refusal.field, f"{refusal.problem} {doubt}")
    return refusal
