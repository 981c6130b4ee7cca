"""The exchange's back end for the lowest level over regions of directions, by a cone program.

Each round minimises ``t`` subject to ``|F(p)| <= ratio * t`` at the constrained directions, or
``|F(p)| <= ratio`` where the bound is fixed, with ``F = 1`` on target and a bound on ``‖w‖`` for
the minimum efficiency. The measured peaks bound the optimum from above and the multipliers bound
it from below, and the rounds end when the two meet.

That optimum is often flat. A second exchange then minimises ``‖w‖`` with ``t`` held just over it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import steered
from synthesis.analysis.regions import Bound, folded
from synthesis.analysis.visible.base import distinct
from synthesis.arrays.base import Symmetry
from synthesis.progress import must_stop
from synthesis.quantities import BoolArray, ComplexArray, FloatArray, IntArray, WeightArray
from synthesis.solvers.basis import magnitudes
from synthesis.solvers.cones import solve_cones, solve_with_cvxpy
from synthesis.solvers.exchange import BackEnd, exchange
from synthesis.solvers.peak_program import PeakProgram, lowest_peak
from synthesis.solvers.symmetry import symmetric_basis

GAP = 1.1e-3
"""The two bounds count as met at this relative distance, just under 0.01 dB."""

NEARLY_OPTIMAL = 10 ** (0.0185 / 20)
"""Among the weights whose level is within this factor of the best, the most efficient are given."""

_NEARLY_MET = 4e-3
"""On a flat optimum the lower bound settles long before the peaks do. With the bounds this close,
the most efficient weights are usually found sooner than the very best."""

_STALLED = 1e-3
"""The share of itself by which the lower bound rises in a round, once it has settled."""

_NORM_GAP = 8e-3
_WORTH_HAVING = 1.02
"""More efficient weights are only pursued where they could gain this factor."""

_UNDER_CEILING = 8e-4
"""Their cuts are held this share under the level allowed, so that the peaks between them hold it too."""

_NEAR_MISS = 0.15
"""About how far the answer to a like problem is from this one's."""

_KEEP_ALL_AFTER = 20
"""Dropping slack cuts can cycle, so after this many rounds none is dropped."""

_SLACK = 0.7
_NEARLY_OVER = 0.75
"""A cut under the first share of the level is dropped, and a peak over the second is added, since
it would be the next to rise."""

_DECIDED = 0.25
"""With bounds this much closer to each other than to a threshold, the side of it is clear, and the
distance is good enough for a secant step."""

_MOST_FOR_CVXPY = 200_000
"""Entries of a program beyond which the sparse solver would take minutes."""

_FIXED_WEIGHT = 0.03
"""In the first fit, a null's rows count this much. At full weight they would swamp the sidelobes'."""


class Minimax(NamedTuple):
    """A taper, its measured ``t``, and a proven bound under which no ``t`` lies.

    ``most_efficient`` gives the most efficient taper whose ``t`` is under a given one, if that is
    clearly more efficient than this.
    """

    taper: ComplexArray
    level: float
    lower: float
    most_efficient: Callable[[float], ComplexArray | None] = lambda _: None


def lowest_level(
    antenna: Antenna,
    group: list[Symmetry],
    bounds: list[Bound],
    *,
    efficiency: float,
    enough: float,
    decide: float | None = None,
    near: ComplexArray | None = None,
    last: WeightArray | None = None,
    efficient: bool = False,
) -> Minimax:
    """Minimise ``t`` with a unit response on target and a minimum taper efficiency.

    There is no point in going under ``enough``. With ``decide``, the loop also ends once it is
    clear on which side of that value the optimum lies, and roughly how far. ``near`` is the
    answer to a problem like this one, whose peaks are constrained from the start. At another
    operating point, a bound refers to the gain that the taper ``last`` has there. With ``efficient``,
    the answer is the most efficient one that is nearly optimal.
    """
    cuts = _Cuts(antenna, group, bounds, last)
    lowest = _LowestLevel(cuts, _Frame.fitted(cuts, efficiency, enough), decide, near)
    lowest.may_end_early = efficient and antenna.visible.dimensions == 2
    exchange(lowest)
    found = _most_efficient(lowest, NEARLY_OPTIMAL * lowest.lower) if efficient else None
    if not found and lowest.may_end_early and lowest.has_stalled and GAP < lowest.miss < _NEARLY_MET:
        lowest.may_end_early = False
        exchange(lowest)
        found = _most_efficient(lowest, NEARLY_OPTIMAL * lowest.lower)
    best = found or lowest.best
    assert best

    def most_efficient(ceiling: float) -> ComplexArray | None:
        return other.taper if (other := _most_efficient(lowest, ceiling)) else None

    return Minimax(best.taper, best.level, min(lowest.lower, best.level), most_efficient)


class _Round(NamedTuple):
    """One round's answer, its measured ``t``, and by what fraction it exceeds the fixed bounds."""

    x: FloatArray
    taper: ComplexArray
    level: float
    excess: float


class _LowestLevel(BackEnd[_Round]):
    activity, most_rounds = "Exchanging the constrained peaks", 50

    def __init__(
        self, cuts: "_Cuts", frame: "_Frame", decide: float | None, near: ComplexArray | None
    ) -> None:
        self.cuts, self.frame, self.decide = cuts, frame, decide
        self.x, self.lower, self.miss = 0 * frame.centre, 0.0, 1.0
        self.best: _Round | None = None
        if near is not None:
            self.x, self.miss = frame.coordinates(cuts.unknowns(near)), _NEAR_MISS
            cuts.seed(near)
        self.may_end_early = self.has_stalled = False
        self._seen = frame.seen(cuts.rows[:0], cuts.fixed[:0])

    def program(self) -> PeakProgram:
        """That of the present cuts. Only the new ones are turned into the frame's coordinates."""
        cuts = self.cuts
        new = slice(len(cuts.kept), None)
        parts = [self._seen[:, cuts.kept], self.frame.seen(cuts.rows[new], cuts.fixed[new])]
        self._seen, cuts.kept = np.concatenate(parts, axis=1), np.arange(len(cuts.rows))
        return self.frame.program(self._seen, cuts.fixed)

    def measured(self, x: FloatArray, tolerance: float, *, keep_all: bool) -> _Round:
        unknowns = self.frame.unknowns(x)
        taper = self.cuts.taper(unknowns)
        return _Round(x, taper, *self.cuts.exchange(taper, unknowns, tolerance, keep_all))

    def solve(self) -> _Round:
        # A round need only be solved much more closely than the exchange has come so far.
        gap = min(max(self.miss / 8, GAP / 10), 0.02)
        self.x, bound = _solved(self.program(), gap, self.x, min(self.miss, 1))
        self.has_stalled = 0 < bound * self.frame.unit - self.lower < _STALLED * self.lower
        self.lower = max(self.lower, bound * self.frame.unit)
        tolerance = min(max(self.miss / 10, GAP / 5), 0.03)
        found = self.measured(self.x, tolerance, keep_all=self.turn > _KEEP_ALL_AFTER)
        self.best = min(self.best or found, found, key=self.rank)
        excess, level = self.rank(self.best)
        self.miss = max(level / max(self.lower, self.frame.enough) - 1, excess)
        self.done = min(math.log(self.miss) / math.log(GAP), 1) if self.miss < 1 else 0
        return found

    def rank(self, found: _Round) -> tuple[float, float]:
        return max(found.excess, GAP), found.level

    def is_settled(self, found: _Round) -> bool:
        excess, level = self.rank(self.best or found)
        is_deep_enough = level < 2 * self.frame.enough
        is_decided = self.decide and self.miss < _DECIDED * abs(
            math.log(max(level, 1e-30) / self.decide)
        )
        is_nearly_met = (
            self.may_end_early and self.miss < _NEARLY_MET and self.has_stalled
        )
        return self.miss <= GAP or (
            excess <= GAP and bool(is_decided or is_deep_enough or is_nearly_met)
        )

    def constrain(self, found: _Round) -> bool:
        return self.cuts.grew


class _LeastNorm(BackEnd[_Round]):
    """Goes on from the cuts and the answer of the lowest level."""

    activity, most_rounds = "Looking for more efficient weights", 20

    def __init__(self, lowest: _LowestLevel, start: _Round, ceiling: float) -> None:
        self.lowest, self.x, self.ceiling = lowest, start.x, ceiling
        self.is_early, self.aim, self.wanted = (
            start.level >= ceiling,
            ceiling / (1 + _UNDER_CEILING),
            0.0,
        )
        if not self.is_early:
            self.aim = max(self.aim, (start.level + ceiling) / 2)
            self.wanted = _WORTH_HAVING * lowest.frame.efficiency(start.x)

    def solve(self) -> _Round | None:
        program, frame = self.lowest.program(), self.lowest.frame
        scale = np.where(program.fixed, 1, frame.unit / self.aim)
        program = replace(
            program,
            rows=program.rows * scale[:, None],
            offsets=program.offsets * scale,
            fixed=np.ones(len(scale), bool),
            lowest=1e-2 * float(np.linalg.norm(frame.centre + frame.squeeze * self.x)),
            of_norm=True,
        )
        if self.is_early:  # whose program may have no answer, and is not worth a second solver
            self.x, _, converged = lowest_peak(program, _NORM_GAP, self.x, _NEARLY_MET)
            if not converged:
                return None
        else:
            self.x = _solved(program, _NORM_GAP, self.x, _NEARLY_MET)[0]
        if frame.efficiency(self.x) < self.wanted:  # more cuts could only lower it
            return None
        return self.lowest.measured(self.x, GAP / 5, keep_all=self.turn > _KEEP_ALL_AFTER / 2)

    def is_settled(self, found: _Round) -> bool:
        return found.level <= self.ceiling and found.excess <= GAP

    def constrain(self, found: _Round) -> bool:
        return self.lowest.cuts.grew


def _most_efficient(lowest: _LowestLevel, ceiling: float) -> _Round | None:
    """The most efficient answer whose level is under ``ceiling``, if it is worth having."""
    if not (best := lowest.best) or best.excess > GAP or must_stop():
        return None
    if best.level >= ceiling and not (lowest.may_end_early and lowest.miss < _NEARLY_MET):
        return None
    if best.level < 2 * lowest.frame.enough or lowest.frame.efficiency(best.x) * _WORTH_HAVING > 1:
        return None
    found = exchange(back_end := _LeastNorm(lowest, best, ceiling))
    return found if found and back_end.is_settled(found) else None


def _solved(
    program: PeakProgram, gap: float, start: FloatArray, miss: float
) -> tuple[FloatArray, float]:
    """The answer and its lower bound, from the quickest of three solvers that does not stall."""
    x, multipliers, converged = lowest_peak(program, gap, start, miss)
    if converged or must_stop():
        return x, program.lower_bound(multipliers)
    x, duals, converged = solve_cones(cones := program.as_cones(), gap)
    may_be_slow = program.of_norm or cones.rows.size >= _MOST_FOR_CVXPY
    if not (converged or must_stop() or may_be_slow):
        general = solve_with_cvxpy(cones)
        x = x if general is None else general
    return x, program.lower_bound(-duals.tail[: multipliers.size].reshape(-1, len(multipliers)).T)


class _Cuts:
    """The constrained directions of every bound, as rows of real and imaginary parts."""

    def __init__(
        self, antenna: Antenna, group: list[Symmetry], bounds: list[Bound], last: WeightArray | None
    ) -> None:
        self.bounds, self.grew = bounds, True
        self._gains = {
            seen: _gain(seen, last) / _gain(antenna, last)
            for seen in {bound.region.antenna for bound in bounds}
            if seen.set_phase is not None
        }
        self.basis = symmetric_basis(antenna, group)
        self._bases = {bound.region: self.basis.on(bound.region.antenna) for bound in bounds}
        self._turns = np.unique([symmetry.turn for symmetry in group], axis=0)
        self.norms = np.sqrt(self.basis.counts)
        self.rows = self.basis.rows(antenna.target[None])[:0]
        self.fixed = np.empty(0, bool)
        self.kept: IntArray = np.empty(0, int)
        """Which of the last round's cuts are still here. The new ones follow them."""
        # Enough first cuts to pin every unknown. A complex cut is a cone, and does more.
        most = 100 + (5 if self.basis.real else 2) * self.basis.size
        for bound in bounds:
            self._add(bound, bound.region.samples(most))
        self._outline = len(self.rows)

    def target_row(self) -> FloatArray:
        return self.basis.on_target.real / (self.basis.antenna.response[1] * self.norms)

    def taper(self, unknowns: FloatArray) -> ComplexArray:
        return self.basis.taper(unknowns / self.norms)

    def unknowns(self, taper: ComplexArray) -> FloatArray:
        return self.basis.unknowns_of(taper) * self.norms

    def seed(self, taper: ComplexArray) -> None:
        for bound in self.bounds:
            points, power = bound.region.tops(
                steered(bound.region.antenna, taper), self._turns, 0.03
            )
            self._add(bound, points[np.argsort(-power)[: self._most_added]])

    @property
    def _most_added(self) -> int:
        return 100 + 2 * self.basis.size

    def _add(self, bound: Bound, points: FloatArray) -> None:
        basis = self._bases[bound.region]
        images = folded(points, self._turns)
        points = images[distinct(images, 20 * basis.antenna.layout.extent)]
        reference = basis.antenna.response[1] * self._gains.get(basis.antenna, 1)
        rows = basis.rows(points) / (reference * bound.ratio * self.norms)
        self.rows = np.concatenate([self.rows, rows])
        self.fixed = np.concatenate([self.fixed, np.full(len(points), bound.fixed)])

    def exchange(
        self, taper: ComplexArray, unknowns: FloatArray, tolerance: float, keep_all: bool
    ) -> tuple[float, float]:
        """Drop slack cuts and add the new peaks. Returns the measured ``t``, and by what
        fraction the fixed bounds are exceeded."""
        fields = magnitudes(self.rows @ unknowns)
        held = fields[~self.fixed].max()
        # The first samples stay. Without them, lobes would spring up wherever it is slack.
        keep = (
            self.fixed
            | (fields > _SLACK * held)
            | (np.arange(len(fields)) < self._outline)
            | keep_all
        )
        self.kept, self.rows, self.fixed = np.flatnonzero(keep), self.rows[keep], self.fixed[keep]
        before, worst = len(self.rows), {False: 0.0, True: 0.0}
        for bound in self.bounds:
            pattern = steered(bound.region.antenna, taper)
            points, power = bound.region.tops(pattern, self._turns, tolerance)
            gain = self._gains.get(pattern.antenna)
            reference = (gain * pattern.antenna.response[1]) ** 2 if gain else pattern.on_target
            ratio = np.sqrt(power / reference) / bound.ratio
            worst[bound.fixed] = max(worst[bound.fixed], float(ratio.max(initial=0)))
            highest = np.argsort(-ratio)[: self._most_added]
            self._add(
                bound, points[highest[ratio[highest] > _NEARLY_OVER * (1 if bound.fixed else held)]]
            )
        self.grew = len(self.rows) > before
        return worst[False], worst[True] - 1


def _gain(antenna: Antenna, taper: WeightArray | None) -> float:
    """The field that a taper puts on the antenna's target, in units of one port's."""
    weights = antenna.uniform if taper is None else taper * antenna.steering
    return abs(complex(weights @ antenna.response[0])) + 1e-30


@dataclass(frozen=True)
class _Frame:
    """Coordinates in which the cone program is well scaled, however deep the level or close the
    elements: ``unknowns = origin + axes @ x``, with the floor as ``‖centre + squeeze x‖ <= 1``.

    The origin is the least-squares taper, and the axes are the singular vectors of the first cuts.
    """

    origin: FloatArray
    axes: FloatArray
    centre: FloatArray
    squeeze: FloatArray
    unit: float
    enough: float
    least_efficiency: float

    @classmethod
    def fitted(cls, cuts: _Cuts, efficiency: float, enough: float) -> "_Frame":
        target = cuts.target_row()
        uniform = target / (target @ target)
        radius = math.sqrt(max(1 / efficiency - 1, 1e-12) / (target @ target))
        free = np.linalg.qr(target[:, None], mode="complete")[0][:, 1:]
        rows = cuts.rows * np.where(cuts.fixed, _FIXED_WEIGHT, 1)[:, None, None]
        flat = rows.reshape(-1, len(target)) / math.sqrt(len(rows))
        padded = np.vstack([flat @ np.column_stack([free, uniform]), np.zeros((len(target),) * 2)])
        triangle = np.asarray(np.linalg.qr(padded, mode="r"))
        left, gains, right = np.linalg.svd(triangle[:-1, :-1])
        unit = float(np.linalg.norm(triangle[:, -1])) + enough
        # Ridge regression, whose ridge follows the level that it reaches, well inside the floor.
        for _ in range(8):
            lengths = np.hypot(gains, unit / radius)
            shift = -gains * (triangle[:-1, -1] @ left) / lengths**2
            shift *= min(1, 0.7 * radius / (float(np.linalg.norm(shift)) + 1e-300))
            origin = uniform + free @ (shift @ right)
            unit = max(1.5 * float(np.linalg.norm(flat @ origin)), enough)
        steps = unit / np.hypot(gains, unit / radius)
        return cls(
            origin, free @ right.T * steps, shift / radius, steps / radius, unit, enough, efficiency
        )

    def efficiency(self, x: FloatArray) -> float:
        """The taper efficiency at ``x``, against the highest there is."""
        offset = self.centre + self.squeeze * x
        return 1 / (1 + float(offset @ offset) * (1 / self.least_efficiency - 1))

    def coordinates(self, unknowns: FloatArray) -> FloatArray:
        return (unknowns - self.origin) @ self.axes / (self.axes * self.axes).sum(axis=0)

    def unknowns(self, x: FloatArray) -> FloatArray:
        """The unknowns at ``x``, pulled inside the floor if a solver left them outside."""
        offset = self.centre + self.squeeze * x
        if (length := float(np.linalg.norm(offset))) > 1:
            x = (offset / length - self.centre) / self.squeeze
        return self.origin + self.axes @ x

    def seen(self, rows: FloatArray, fixed: BoolArray) -> FloatArray:
        """Cuts in these coordinates, with the parts first, and the field at the origin last."""
        scaled = rows.swapaxes(0, 1) / np.where(fixed, 1, self.unit)[:, None]
        flat = scaled.reshape(-1, len(self.origin)) @ np.column_stack([self.axes, self.origin])
        return flat.reshape(scaled.shape)

    def program(self, seen: FloatArray, fixed: BoolArray) -> PeakProgram:
        rows, offsets = np.ascontiguousarray(seen[..., :-1]), seen[..., -1].copy()
        return PeakProgram(rows, offsets, fixed, self.centre, self.squeeze, self.enough / self.unit)
