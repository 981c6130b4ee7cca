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


@dataclass(eq=False)
class Budget:
    """``timed_out`` says that the clock, and not the work, ended some search under this budget."""

    work: float
    deadline: float
    spent: float = 0.0
    timed_out: bool = False
    safe_until: float = -math.inf
    """The thread's clock cannot reach the deadline before the wall's, which is quicker to read, shows this."""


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
    seconds = limits.LAST_RESORT_SECONDS if work < math.inf else math.inf
    # This thread's own time, so that waiting for a core does not count.
    own = Budget(work, time.thread_time() + seconds)
    if shared and outer:
        own.work = min(work, outer.work - outer.spent)
        own.deadline = min(own.deadline, outer.deadline)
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
    if (now := time.monotonic()) < own.safe_until:
        return False
    left = own.deadline - time.thread_time()
    own.safe_until = now + left
    own.timed_out |= left <= 0
    return left <= 0


def flagged(refusal: DesignError, used: Budget) -> DesignError:
    """The refusal, with its doubt added if the search behind it was stopped."""
    if used.timed_out and not isinstance(refusal, OutOfTimeError):
        doubt = "But the search ran out of time, so another run may find more."
        return OutOfTimeError(refusal.field, f"{refusal.problem} {doubt}")
    return refusal
