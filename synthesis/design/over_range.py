"""Optimising for a whole scan range and band.

Identical elements have a scan envelope, on which one solve holds the sidelobe level everywhere.
Coupled and curved arrays have none. For them, and for nulls and masks across a band, the exchange
runs over operating points: the checker finds those at which a limit is missed, and the next round
constrains them too.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.metrics import efficiencies
from synthesis.analysis.pattern import steered
from synthesis.errors import DesignError, SpacingError
from synthesis.methods.base.method import Method, Synthesis
from synthesis.notices import SpacingAdvice
from synthesis.progress import budget, must_stop
from synthesis.quantities import NOISE_FLOOR_DB, SLACK_DB, power_db
from synthesis.solvers.exchange import BackEnd, exchange
from synthesis.solvers.gain.program import Goal
from synthesis.solvers.gain.strongest import strongest_beam
from synthesis.solvers.problem import Problem
from synthesis.spec.beamformer import Beamformer
from synthesis.spec.limits import Check, Limit, Spec
from synthesis.spec.measurands import SIDELOBE_LEVEL, SectorLevel
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.worst_case import WorstCase

EXCHANGE_WORK = 20.0

_BEAM_KEPT_DB = 1.0
"""The most gain that is given up for a sidelobe level that is missed anyway."""

_NO_LEVEL_DB = -10.0
"""A method that is given no level counts as having missed one if it ends over this."""

_NEW_POINTS = {1: 4, 2: 6}
"""The operating points that a round adds, on a line and on a plane."""

_APART = 0.3
"""New steerings lie this share of the scan range apart, since neighbours fail alike."""

_SMALL_MISS_DB = 0.5
"""A miss under this lies between the constrained points, and is cured by a deeper bound on them."""

_CLOSE_ENOUGH_DB = 0.1
"""Where no level is asked for, rounds end once the worst case is this near the constrained level."""

_CLOSE_ENOUGH_ONCE_MET_DB = 1.0
"""Once the requirement holds, more rounds only add margin, and each costs more than the last."""

_RELIEF_TRIES = 3

_NEAREST_MISS_EFFICIENCY = 0.65
"""A level that is missed anyway is not worth a taper under this share of the best efficiency."""

Solved = tuple[Synthesis, Problem]
"""A synthesis, and the problem that it was made for."""


def synthesised(method: Method, problem: Problem) -> Solved:
    """The method's weights for as much of the scan range and band as it can hold."""
    spec, antenna = problem.spec, problem.antenna
    if method.takes_requirement:
        own = replace(Problem.of(antenna, spec), relief_db=problem.relief_db)
        return method.synthesise(own), own
    at_design_point = Problem.of(antenna, Spec(spec.limits))
    has_band = problem.has_sectors and spec.operating_range.bandwidth
    if not (has_band or (method.adapts and spec.operating_range)):
        return _made(method, at_design_point), at_design_point
    solve = partial(_with_sectors_held, method)
    if not method.adapts:
        return solve(Problem.of(antenna, spec))
    if problem.has_one_steering:
        return solve(problem, over_points=True)
    return _on_envelope(method, problem, solve)


def _made(method: Method, problem: Problem) -> Synthesis:
    """A method that does not see failures or coupling is given the ideal array, and then repaired."""
    if method.sees_true_array:
        return method.synthesise(problem)
    antenna = problem.antenna
    ideal = (
        antenna
        if antenna.array.ideal is antenna.array
        else replace(antenna, array=antenna.array.ideal)
    )
    is_covered = method.optimises and not problem.has_one_steering
    over = Spec(operating_range=problem.spec.operating_range) if is_covered else Spec()
    return method.repaired(method.synthesise(Problem.on_envelope(ideal, over)), problem)


def _on_envelope(method: Method, problem: Problem, solve: Callable[[Problem], Solved]) -> Solved:
    """Where the level cannot be held over the whole envelope, the beam is kept: the weights hold it
    at the design's own steering, and elsewhere the required level if that is milder."""
    level_db, own = method.level_db, Problem.of(problem.antenna, problem.spec)
    try:
        whole = solve(problem)
    except DesignError as refusal:
        reason = (
            SpacingAdvice(refusal.problem) if isinstance(refusal, SpacingError) else refusal.problem
        )
    else:
        reached_db = problem.level_db(whole[0].taper) if _may_chase(method, problem) else None
        if reached_db is None or reached_db <= (level_db or _NO_LEVEL_DB) + SLACK_DB:
            return whole
        with suppress(DesignError):
            alone = solve(own)
            is_better = reached_db < problem.level_db(alone[0].taper) - SLACK_DB
            if not (is_better and _lost_db(whole[0], alone[0], problem.antenna) <= _BEAM_KEPT_DB):
                reason = f"the lowest sidelobe level is {reached_db:z.1f} dB, which ruins the beam."
                return _for_own_steering(alone, reason) if is_better else alone
        return whole
    alone, required_db = solve(own), _required_db(problem.spec)
    if (
        level_db
        and required_db
        and level_db < required_db < problem.level_db(alone[0].taper) - SLACK_DB
    ):
        others, relief_db = (problem.sidelobes.antenna,), required_db - level_db
        with suppress(DesignError):
            relieved = solve(replace(own, others=others, relief_db=relief_db, is_trial=True))
            taper, kept_db = relieved[0].taper, max(level_db, own.level_db(alone[0].taper))
            meets_requirement = problem.level_db(taper) <= required_db + SLACK_DB
            if meets_requirement or own.level_db(taper) <= kept_db + SLACK_DB:
                return relieved
    return _for_own_steering(alone, reason)


def _may_chase(method: Method, problem: Problem) -> bool:
    """Whether the method's objective is the level of all the sidelobes in view."""
    return method.may_search_steps(problem.antenna) or bool(method.level_db)


def _for_own_steering(solved: Solved, reason: str) -> Solved:
    note = f"The weights are for this steering alone, since over the scan range and band {reason}"
    note = SpacingAdvice(note) if isinstance(reason, SpacingAdvice) else note
    return replace(solved[0], notes=(*solved[0].notes, note)), solved[1]


def _required_db(spec: Spec) -> float | None:
    return next((limit.bound for limit in spec.on(SIDELOBE_LEVEL) if limit.is_required), None)


def _lost_db(synthesis: Synthesis, other: Synthesis, antenna: Antenna) -> float:
    """How much less gain on target one taper has than another, for the same input power."""
    own, others = (
        efficiencies(steered(antenna, s.taper * antenna.layout.live))[0] for s in (synthesis, other)
    )
    return power_db(others / max(own, 1e-300))


def _with_sectors_held(method: Method, problem: Problem, *, over_points: bool = False) -> Solved:
    """Sectors that cannot be held across the band are held at its centre, and the checker says so."""
    spec, over = problem.spec, problem.spec.operating_range
    has_band = bool(problem.has_sectors and over.bandwidth)
    if has_band:
        is_identical = problem.antenna.array.shared_element is not None
        frequencies = () if is_identical else tuple(k for k in over.across_band(5) if k != 1)
        with suppress(DesignError):
            banded = replace(problem, frequencies=frequencies, is_trial=True)
            return _exchanged(method, banded, spec, over_points=over_points)
        problem = replace(problem, spec=replace(spec, operating_range=replace(over, bandwidth=0.0)))
    synthesis, problem = _exchanged(method, problem, spec, over_points=over_points)
    if has_band:
        note = (
            "No weights were found that hold the nulls and the mask across the band, "
            "so these are for its centre."
        )
        synthesis = replace(synthesis, notes=(*synthesis.notes, note))
    return synthesis, problem


def _exchanged(method: Method, problem: Problem, spec: Spec, *, over_points: bool) -> Solved:
    first = _made(method, problem)
    over_points = over_points and _may_chase(method, problem)
    if not (over_points or problem.is_approximate):
        return first, problem
    with budget(EXCHANGE_WORK, shared=True):
        best = exchange(back_end := _OverPoints(method, problem, spec, first, over_points))
    assert best
    if over_points and method.gain_goal and not problem.has_sectors:
        best = min(best, back_end.nearest_miss(best, method.gain_goal), key=back_end.rank)
    return best.synthesis, best.problem


class _Round(NamedTuple):
    """One round's weights, their worst sidelobe level if that is exchanged, and their sectors' misses."""

    synthesis: Synthesis
    problem: Problem
    worst_case: WorstCase
    level_db: float
    missed: list[Check]


class _OverPoints(BackEnd[_Round]):
    """``spec`` is what is checked. The problem's own gets deeper bounds as the rounds go."""

    activity, most_rounds = "Constraining the worst steerings and frequencies", 6

    def __init__(
        self, method: Method, problem: Problem, spec: Spec, first: Synthesis, over_points: bool
    ) -> None:
        self.method, self.problem, self.spec, self.over_points = method, problem, spec, over_points
        self.first = self.synthesis = first
        self.points: list[OperatingPoint] = []
        self.goal_db = method.level_db
        """The sidelobe level that is sought over the range. It rises if it proves out of reach."""
        self.best_db = np.inf
        """The lowest worst-case level of any round so far."""

    def solve(self) -> _Round:
        antenna, over = self.problem.antenna, self.spec.operating_range
        taper = self.synthesis.taper * antenna.layout.live
        worst_case = WorstCase(antenna, Beamformer.of(antenna, taper), over)
        level_db = -np.inf
        if self.over_points:
            worst = worst_case.worst(Limit("", SIDELOBE_LEVEL, 0), over).value
            level_db = NOISE_FLOOR_DB if worst is None else worst
            self.best_db = min(self.best_db, level_db)
        limits = self.method.limits(antenna, self.synthesis.main_lobe_deg)
        sectors = [
            n
            for n in limits
            if isinstance(n.measurand, SectorLevel) and n.measurand.role != "transition"
        ]
        checks = worst_case.verify(replace(self.problem.spec, limits=tuple(sectors)))
        missed = [check for check in checks if check.limit.margin(check.value) < -SLACK_DB / 2]
        return _Round(self.synthesis, self.problem, worst_case, level_db, missed)

    def nearest_miss(self, found: _Round, goal: Goal) -> _Round:
        """Where the rounds leave every level that was asked for unmet, the strongest beam that comes
        nearest to the method's own. Each round here only halves the way to that."""
        asked = [level for level in (self.method.level_db, _required_db(self.spec)) if level]
        if found.level_db <= max(asked) + SLACK_DB or must_stop():
            return found
        level = Limit("", SIDELOBE_LEVEL, max(asked))
        problem = Problem.of(self.problem.antenna, replace(self.spec, limits=(level,)))
        with budget(EXCHANGE_WORK / 2, shared=True):
            taper = strongest_beam(problem, [level], goal, _NEAREST_MISS_EFFICIENCY).taper
        self.synthesis = Synthesis(taper)
        return self.solve()

    def rank(self, found: _Round) -> tuple[bool, float]:
        """Weights that lose the beam come last, unless they meet a level that was asked for."""
        asked = [level for level in (self.method.level_db, _required_db(self.spec)) if level]
        meets = found.level_db <= max(asked, default=_NO_LEVEL_DB) + SLACK_DB
        lost_db = _lost_db(found.synthesis, self.first, self.problem.antenna)
        over_db = max(found.level_db, min(asked) if self.method.level_db else NOISE_FLOOR_DB)
        misses = (-check.limit.margin(check.value) for check in found.missed)
        return not meets and lost_db > _BEAM_KEPT_DB, over_db + max(misses, default=0)

    def _level_miss_db(self, found: _Round) -> float:
        if self.goal_db is None and self.over_points:
            # More operating points would hardly lower the level on those that are constrained.
            lowest_db, required_db = (
                found.problem.level_db(found.synthesis.taper),
                _required_db(self.spec),
            )
            reached_db = min(found.level_db, self.best_db)
            is_met = required_db and reached_db <= required_db
            return (
                reached_db - lowest_db - (_CLOSE_ENOUGH_ONCE_MET_DB if is_met else _CLOSE_ENOUGH_DB)
            )
        return found.level_db - (self.goal_db or 0) - SLACK_DB / 2

    def is_settled(self, found: _Round) -> bool:
        return not found.missed and self._level_miss_db(found) <= 0

    def constrain(self, found: _Round) -> bool:
        problem = replace(self._with_sectors(found), last=found.synthesis.taper, is_trial=True)
        if (miss_db := self._level_miss_db(found)) > 0:
            self.points += self._worst_points(found)
            others = tuple(point.as_set(problem.antenna) for point in self.points)
            is_small = self.goal_db and miss_db < _SMALL_MISS_DB and problem.others
            deeper_db = miss_db + SLACK_DB if is_small else 0
            problem = replace(problem, others=others, relief_db=problem.relief_db - deeper_db)
        for tries_left in range(_RELIEF_TRIES, -1, -1):
            with suppress(DesignError):
                synthesis = _made(self.method, problem)
                is_new = not np.array_equal(synthesis.taper, self.synthesis.taper)
                self.synthesis, self.problem = synthesis, problem
                return is_new
            if not (tries_left and miss_db > _SMALL_MISS_DB and self.goal_db) or must_stop():
                break
            problem = replace(problem, relief_db=self._relieved_db(found.level_db))
        return False

    def _relieved_db(self, reached_db: float) -> float:
        """Raise the goal to the required level, or else halfway to the level that was reached."""
        assert self.goal_db and self.method.level_db
        required_db = _required_db(self.spec)
        if required_db and self.goal_db < required_db < reached_db:
            self.goal_db = required_db
        else:
            self.goal_db = (self.goal_db + reached_db) / 2
        return self.goal_db - self.method.level_db

    def _with_sectors(self, found: _Round) -> Problem:
        """Each missed sector is constrained at its worst frequency, and deeper if that cannot do."""
        problem = self.problem
        for check in found.missed:
            miss_db, k = -check.limit.margin(check.value), check.point.frequency
            is_known = k in self.problem.frequencies or k == 1 or not self.method.adapts
            if is_known or miss_db < 2 * _SMALL_MISS_DB:
                limits = tuple(
                    replace(n, bound=n.bound - miss_db - SLACK_DB) if n.field == check.field else n
                    for n in problem.spec.limits
                )
                problem = replace(problem, spec=replace(problem.spec, limits=limits))
            elif k not in problem.frequencies:
                problem = replace(problem, frequencies=(*problem.frequencies, k))
        return problem

    def _worst_points(self, found: _Round) -> list[OperatingPoint]:
        """The worst few operating points that are not constrained yet, and lie well apart."""
        worst_case, over = found.worst_case, self.spec.operating_range
        new = [worst_case.own._replace(frequency=k) for k in over.frequencies if k != 1]
        new = [point for point in new if not over.scan_deg and point not in self.points]
        if over.scan_deg:
            swept = worst_case.sweep(SIDELOBE_LEVEL)
            least_db = (self.goal_db or swept.estimates[0] - 3) - _CLOSE_ENOUGH_DB
            apart = swept.well_apart(_APART * np.sin(np.radians(over.scan_deg)))
            new += [
                worst_case.point(swept.targets[i], swept.frequencies[i])
                for i in islice(apart, _NEW_POINTS[worst_case.antenna.visible.dimensions])
                if swept.estimates[i] > least_db
            ]
        usable = (point for point in new if not point.seen(worst_case.antenna).is_blind)
        return [point for point in usable if point not in self.points]
