"""What a method that designs to the requirement gets from the checker: room for the hardware's
steps, and the back-off that holds a mask of power."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from synthesis.methods.base.method import Synthesis
from synthesis.progress import must_stop
from synthesis.quantities import SLACK_DB
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import Limit, Spec
from synthesis.spec.measurands import SIDELOBE_LEVEL
from synthesis.spec.worst_case import WorstCase

_MOST_DEEPENINGS = 5
_MOST_DEEPER_DB = 10.0
"""Rounding that needs more room than this sets the level by itself, and no taper helps."""


class Built(NamedTuple):
    """A synthesis, the problem that it was made for, and its final weights with their specification."""

    synthesis: Synthesis
    problem: Problem
    spec: Spec
    worst_case: WorstCase
    is_unfinished: bool


def with_room_for_steps(built: Built, build: Callable[[float], Built]) -> Built:
    """Where rounding lifts a level over its limit, the taper is designed again to deeper levels.
    ``build`` takes the dB to add to them."""
    if not built.worst_case.ideal or built.synthesis.notes:
        return built
    best, least_db = built, _miss_db(built)
    miss_db, deeper_db, best_deeper_db = least_db, 0.0, 0.0
    for _ in range(_MOST_DEEPENINGS):
        deeper_db += 1.3 * miss_db + 0.05
        if miss_db <= SLACK_DB or deeper_db > _MOST_DEEPER_DB or must_stop():
            break
        tried = build(-deeper_db)
        if tried.synthesis.notes:  # such levels are out of reach
            break
        if (miss_db := _miss_db(tried)) < least_db - SLACK_DB or miss_db <= SLACK_DB:
            best, least_db, best_deeper_db = tried, miss_db, deeper_db
    if best is built:
        return built
    details = {**best.synthesis.details, "rounding_allowance_db": best_deeper_db}
    return best._replace(synthesis=replace(best.synthesis, details=details))


def _miss_db(built: Built) -> float:
    """The most by which a level is missed that no back-off can hold."""
    spec = built.spec
    levels = [n for n in (*spec.masks, *spec.on(SIDELOBE_LEVEL)) if not n.measurand.is_of_power]
    return _most_excess_db(built.worst_case, spec, levels)


def _most_excess_db(worst_case: WorstCase, spec: Spec, limits: list[Limit]) -> float:
    checks = worst_case.verify(replace(spec, limits=tuple(limits)))
    return max((-check.limit.margin(check.value) for check in checks), default=0.0)


def backed_off(worst_case: WorstCase, spec: Spec) -> WorstCase:
    """With every channel driven down until the masks of power hold at every operating point."""
    masks = [limit for limit in spec.masks if limit.measurand.is_of_power]
    excess_db = _most_excess_db(worst_case, spec, masks)
    return worst_case.backed_off(excess_db + 1e-9) if excess_db > 0 else worst_case
