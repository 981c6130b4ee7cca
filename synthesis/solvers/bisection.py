"""Bisection, for the value at which a design starts to hold."""

from collections.abc import Callable
from typing import TypeVar

from synthesis.progress import must_stop

Value = TypeVar("Value", int, float)


def bisected(
    holds: Callable[[Value], bool],
    missed: Value,
    held: Value,
    within: float,
    *,
    middle: Callable[[Value, Value], Value] | None = None,
    may_stop: bool = True,
) -> Value:
    """The value nearest to ``missed`` at which ``holds`` is true, given that it is at ``held``.

    The search ends when the two are ``within`` so much of each other, or with ``may_stop`` when the
    budget of work is spent. ``middle`` chooses the next value from the two, if their mean will not do.
    """
    while abs(held - missed) > within and not (may_stop and must_stop()):
        mean = (missed + held) // 2 if isinstance(held, int) else (missed + held) / 2
        tried = middle(missed, held) if middle else mean
        missed, held = (missed, tried) if holds(tried) else (tried, held)
    return held
