"""Solved designs, in a bounded cache that all visitors share."""

import json
import time
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from synthesis import DesignError, Result, solve
from synthesis.progress import budget
from synthesis.quantities import Json

T = TypeVar("T")


class _CutShortError(Exception):
    """Carries a value past ``lru_cache``, which keeps nothing from a call that raises."""


class Cache(Generic[T]):
    """The last so many values of a function, but none that the clock cut short."""

    def __init__(self, compute: Callable[..., T], most: int) -> None:
        def whole(*arguments: Hashable) -> T:
            with budget() as used:
                value = compute(*arguments)
            if used.timed_out:
                raise _CutShortError(value)
            return value

        self._kept = lru_cache(maxsize=most)(whole)
        self.clear = self._kept.cache_clear

    def __call__(self, *arguments: Any) -> T:
        try:
            return self._kept(*arguments)
        except _CutShortError as cut:
            return cut.args[0]


class Solved(NamedTuple):
    result: Result
    seconds: float


def solved(design: Json) -> Solved:
    # A browser writes 16.0 as 16, so all numbers become floats, and one design has one key.
    outcome = outcomes(json.dumps(json.loads(json.dumps(design), parse_int=float), sort_keys=True))
    if isinstance(outcome, Solved):
        return outcome
    raise DesignError(*outcome)


def _outcome(design: str) -> Solved | tuple[str, str]:
    start = time.thread_time()
    try:
        return Solved(solve(json.loads(design)), time.thread_time() - start)
    except DesignError as error:
        return error.field, error.problem


outcomes = Cache(_outcome, 96)
