"""The exchange's back end for the lowest level over regions of directions, by a cone program.

Each round minimises ``t`` subject to ``|F(p)| <= ratio * t`` at the constrained directions, or
``|F(p)| <= ratio`` where the bound is fixed, with ``F = 1`` on target and a bound on ``‖w‖`` for
the minimum efficiency. The measured peaks bound the optimum from above and the multipliers bound
it from below, and the rounds end when the two meet.

That optimum is often flat. A second exchange then minimises ``‖w‖`` with ``t`` held just over it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.regions import Bound
from synthesis.arrays.base import Symmetry
from synthesis.progress import must_stop
from synthesis.quantities import ComplexArray, FloatArray, WeightArray
from synthesis.solvers.cones import solve_with_cvxpy
from synthesis.solvers.exchange import BackEnd, exchange
from synthesis.solvers.frame import Frame
from synthesis.solvers.minimax_cuts import Cuts
from synthesis.solvers.peak_program import PeakProgram, solved

GAP = 1.1e-3
"""The two bounds count as met at this relative distance, just under 0.01 dB."""

NEARLY_OPTIMAL = 10 ** (0.0185 / 20)
"""Among the weights whose level is within this factor of the best, the most efficient are given."""

_LATE = 0.006
"""With the bounds this close, a round is late enough to look for efficient weights."""

_STALLED = 6e-4
"""A lower bound that rises by less than this share in a round needs no more rounds of its own."""

_NORM_GAP = 3e-2
"""The least norm is solved to this share. The answer is usually far closer than its proof."""

_WORTH_HAVING = 1.02
"""More efficient weights are only pursued where they could gain this factor."""

_UNDER_CEILING = 8e-4
"""The efficient weights are constrained this share under the level allowed, so that the peaks
between the constrained directions hold it too."""

_NEAR_MISS, _SMALLEST_MISS = 0.15, 0.002
"""About how far the answer to a like problem is from this one's, and the least that is assumed."""

_KEEP_ALL_AFTER = 20
"""Dropping slack cuts can cycle, so after this many rounds none is dropped."""

_DECIDED = 0.55
"""With bounds this much closer to each other than to a threshold, the side of it is clear, and the
distance is good enough for a secant step."""

_MOST_FOR_CVXPY = 200_000
"""Entries of a program beyond which the sparse solver would take minutes."""


class Start(NamedTuple):
    """The answer to a like problem: its taper, its ``t`` if that is known, and the directions that
    were exchanged for each of its bounds."""

    taper: ComplexArray
    level: float | None = None
    exchanged: Sequence[FloatArray] = ()


class Minimax(NamedTuple):
    """A taper, its measured ``t``, and a proven bound under which no ``t`` lies.

    ``most_efficient`` gives the most efficient taper whose ``t`` is under a given one, if that is
    clearly more efficient than this. ``likely`` is a closer guess at the lowest ``t``, for a search
    that ended early.
    """

    taper: ComplexArray
    level: float
    lower: float
    most_efficient: Callable[[float], ComplexArray | None] = lambda _: None
    likely: float | None = None
    exchanged: Sequence[FloatArray] = ()

    @property
    def as_start(self) -> Start:
        return Start(self.taper, self.level, self.exchanged)


def lowest_level(
    antenna: Antenna,
    group: list[Symmetry],
    bounds: list[Bound],
    *,
    efficiency: float,
    enough: float,
    gap: float = GAP,
    decide: float | None = None,
    near: Start | None = None,
    last: WeightArray | None = None,
    efficient: bool = False,
) -> Minimax:
    """Minimise ``t`` with a unit response on target and a minimum taper efficiency.

    There is no point in going under ``enough``, or in bringing the two bounds closer than the
    relative ``gap``. With ``decide``, the loop also ends once it is clear on which side of that
    value the optimum lies, and roughly how far. The peaks of a ``near`` answer are constrained
    from the start. At another operating point, a bound refers to the gain that the taper ``last``
    has there. With ``efficient``, the answer is the most efficient one that is nearly optimal.
    """
    cuts = Cuts(antenna, group, bounds, last)
    frame = Frame.fitted(cuts.rows, cuts.fixed, cuts.target_row(), efficiency, enough)
    back_end = _Minimax(cuts, frame, gap, decide, near)
    back_end.is_efficient = efficient
    best = exchange(back_end)
    assert best

    def most_efficient(ceiling: float) -> _Round | None:
        if best.level >= ceiling or best.level < 2 * enough or best.excess > GAP or must_stop():
            return None
        back_end.ceiling, back_end.best, back_end.efficient_x = ceiling, best, best.x
        found = exchange(back_end)
        return found if found and back_end.is_settled(found) else None

    def more_efficient_taper(ceiling: float) -> ComplexArray | None:
        return found.taper if (found := most_efficient(ceiling)) else None

    answer = best
    if efficient and not back_end.is_late:  # the rounds ended before any of them was late
        answer = most_efficient(NEARLY_OPTIMAL * back_end.lower) or best
    lower = min(back_end.lower, answer.level)
    # The lower bound settles long before the measured level does.
    likely = 0.8 * max(lower, answer.level / 2) + 0.2 * answer.level
    return Minimax(answer.taper, answer.level, lower, more_efficient_taper, likely, cuts.exchanged)


class _Round(NamedTuple):
    """One round's answer, its measured ``t``, and by what fraction it exceeds the fixed bounds.
    With ``is_efficient`` it is the answer of least norm, and not that of the lowest level."""

    x: FloatArray
    taper: ComplexArray
    level: float
    excess: float
    is_efficient: bool


class _Minimax(BackEnd[_Round]):
    """With ``is_efficient``, each late round goes on to the least norm near its lowest level, and it
    is that answer's peaks which are constrained. With a ``ceiling`` on ``t``, only the norm is left."""

    activity, most_rounds = "Exchanging the constrained peaks", 50

    def __init__(
        self, cuts: Cuts, frame: Frame, gap: float, decide: float | None, near: Start | None
    ) -> None:
        self.cuts, self.frame, self.gap, self.decide = cuts, frame, gap, decide
        self.x, self.lower, self.miss = 0 * frame.centre, 0.0, 1.0
        if near:
            self.x, self.miss = frame.coordinates(cuts.unknowns(near.taper)), _NEAR_MISS
            cuts.seed(near.taper, near.exchanged)
            if decide and near.level:  # a search has moved the bounds to bring that level to this
                # Doubled, since a flat optimum that is solved too closely gives less efficient weights.
                moved = 2 * abs(math.log(near.level / decide))
                self.miss = min(max(moved, _SMALLEST_MISS), _NEAR_MISS)
        self.is_efficient = self.is_late = self._has_stalled = False
        self.ceiling: float | None = None
        self.best: _Round | None = None
        self.efficient_x: FloatArray | None = None
        self._rows, self._offsets = frame.seen(cuts.rows[:0], cuts.fixed[:0])

    def _program(self) -> PeakProgram:
        """The cone program of the present cuts. Only the new cuts are turned into the frame's
        coordinates."""
        cuts, frame, new = self.cuts, self.frame, slice(len(self.cuts.kept), None)
        rows, offsets = frame.seen(cuts.rows[new], cuts.fixed[new])
        self._rows = np.concatenate([self._rows.take(cuts.kept, 1), rows], axis=1)
        self._offsets = np.concatenate([self._offsets.take(cuts.kept, 1), offsets], axis=1)
        cuts.kept, lowest = np.arange(len(cuts.rows)), frame.enough / frame.unit
        return PeakProgram(
            self._rows, self._offsets, cuts.fixed, frame.centre, frame.squeeze, lowest
        )

    def solve(self) -> _Round | None:
        program, efficient = self._program(), None
        if self.ceiling:
            assert self.best
            aim = max(self.ceiling / (1 + _UNDER_CEILING), (self.best.level + self.ceiling) / 2)
            if (efficient := self._least_norm(program, aim)) is None:
                return None
        else:
            efficient = self._lowest_level(program)
        x = self.x if efficient is None else efficient
        unknowns, tolerance = self.frame.unknowns(x), min(max(self.miss / 10, GAP / 5), 0.03)
        taper = self.cuts.taper(unknowns)
        level, excess = self.cuts.exchange(taper, unknowns, tolerance, self.turn > _KEEP_ALL_AFTER)
        found = _Round(x, taper, level, excess, efficient is not None)
        if not self.ceiling:
            self.best = min(self.best or found, found, key=self.rank)
            excess, level = self.rank(self.best)
            self.miss = max(level / max(self.lower, self.frame.enough) - 1, excess)
            self.done = min(math.log(self.miss) / math.log(GAP), 1) if self.miss < 1 else 0
        return found

    def _lowest_level(self, program: PeakProgram) -> FloatArray | None:
        """Solve for the lowest level and its bound. In a late round, return the efficient answer."""
        aim = NEARLY_OPTIMAL / (1 + _UNDER_CEILING)
        if self._has_stalled and (x := self._least_norm(program, aim * self.lower)) is not None:
            return x
        # A round need only be solved much more closely than the exchange has come so far.
        gap, before = min(max(self.miss / 8, GAP / 10), 0.02), self.lower
        self.x, bound = _solved(program, gap, self.x, min(self.miss, 1))
        self.lower = max(self.lower, bound * self.frame.unit)
        self.is_late = (
            self.is_efficient and self.miss < _LATE and self.lower > 2 * self.frame.enough
        )
        if not self.is_late:
            return None
        feasible = program.highest(self.x) * self.frame.unit * (1 + GAP / 4)
        x = self._least_norm(program, max(aim * self.lower, feasible))
        has_room = x is not None and feasible < aim * self.lower
        self._has_stalled = has_room and self.lower < before * (1 + _STALLED)
        return x

    def _least_norm(self, program: PeakProgram, aim: float) -> FloatArray | None:
        """The answer of least norm whose cuts are under ``aim``, if it is worth having."""
        frame, start = self.frame, self.x if self.efficient_x is None else self.efficient_x
        if (wanted := _WORTH_HAVING * frame.efficiency(self.x)) > 1:
            return None
        scale = np.where(program.fixed, 1, frame.unit / aim)
        program = replace(
            program,
            rows=program.rows * scale[:, None],
            offsets=program.offsets * scale,
            fixed=np.ones(len(scale), bool),
            lowest=1e-2 * float(np.linalg.norm(frame.centre + frame.squeeze * start)),
            of_norm=True,
        )
        x, _, converged = solved(program, _NORM_GAP, start, max(min(self.miss, 1) / 4, 3e-3))
        self.efficient_x = x if converged else None
        is_worth_having = frame.efficiency(x) >= wanted or (self.best and self.best.is_efficient)
        return x if converged and is_worth_having else None

    def rank(self, found: _Round) -> tuple[float, float]:
        """An efficient answer may stand further over the lowest level than another."""
        if self.ceiling:
            return 0, -self.turn
        allowance = NEARLY_OPTIMAL / (1 + GAP) if found.is_efficient else 1
        return max(found.excess, GAP), found.level / allowance

    def is_settled(self, found: _Round) -> bool:
        if self.ceiling:
            return found.level <= self.ceiling and found.excess <= GAP
        excess, level = self.rank(self.best or found)
        is_deep_enough = level < 2 * self.frame.enough
        is_decided = self.decide and self.miss < _DECIDED * abs(
            math.log(max(level, 1e-30) / self.decide)
        )
        return excess <= GAP and bool(self.miss <= self.gap or is_decided or is_deep_enough)

    def constrain(self, found: _Round) -> bool:
        return self.cuts.grew


def _solved(
    program: PeakProgram, gap: float, start: FloatArray, miss: float
) -> tuple[FloatArray, float]:
    """The answer and its lower bound, from the quickest of three solvers that does not stall."""
    x, multipliers, converged = solved(program, gap, start, miss)
    if not (converged or must_stop()) and program.rows.size < _MOST_FOR_CVXPY:
        general = solve_with_cvxpy(program.as_cones())
        x = x if general is None else general
    return x, program.lower_bound(multipliers)
