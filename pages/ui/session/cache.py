"""Solved designs, in a bounded cache that all visitors share."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from synthesis import DesignError, Result, solve
from synthesis.design.schema import Design
from synthesis.progress import budget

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

    def __call__(self, *arguments: Any) -> T:
        try:
            return self._kept(*arguments)
        except _CutShortError as cut:
            return cut.args[0]


class Solved(NamedTuple):
    result: Result
    seconds: float


@dataclass(frozen=True)
class _Key:
    """A design, known by its JSON with the defaults written out. An export's fields stand apart, as
    the one string that every copy of the design shares."""

    text: str
    fields: str
    design: Design = field(compare=False)

    @classmethod
    def of(cls, design: Design) -> "_Key":
        text = design.model_dump_json(exclude={"element": {"fields"}})
        return cls(text, getattr(design.element, "fields", ""), design)


def solved(design: Design) -> Solved:
    outcome = _outcomes(_Key.of(design))
    if isinstance(outcome, Solved):
        return outcome
    raise DesignError(*outcome)


def _outcome(key: _Key) -> Solved | tuple[str, str]:
    """A name and the random errors change no weight, so a design is solved once without them."""
    design, start = key.design, time.thread_time()
    plain = {"name": None, "hardware": design.hardware and design.hardware.without_errors()}
    if (bare := design.model_copy(update=plain)) != design:
        if not isinstance(outcome := _outcomes(_Key.of(bare)), Solved):
            return outcome
        own = outcome.result.design.model_copy(
            update={name: getattr(design, name) for name in plain}
        )
        return outcome._replace(result=replace(outcome.result, design=own))
    try:
        return Solved(solve(key.design), time.thread_time() - start)
    except DesignError as error:
        return error.field, error.problem


_outcomes = Cache(_outcome, 96)
