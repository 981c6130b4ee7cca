"""The lowest level over regions of directions, by exchange over a cone program.

Each round solves the problem on finitely many directions and adds the peaks that stand over the
level. The measured peaks bound the optimum from above, the multipliers bound it from below, and
the loop ends when the two meet.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import steered
from synthesis.analysis.regions import Bound, folded
from synthesis.analysis.visible.base import distinct
from synthesis.arrays.base import Symmetry
from synthesis.progress import checkpoint, must_stop
from synthesis.quantities import BoolArray, ComplexArray, FloatArray, IntArray
from synthesis.solvers.basis import magnitudes
from synthesis.solvers.cones import solve_cones, solve_with_cvxpy
from synthesis.solvers.peak_program import PeakProgram, lowest_peak
from synthesis.solvers.symmetry import symmetric_basis

GAP = 1.1e-3
"""The two bounds count as met at this relative distance, just under 0.01 dB."""

MOST_ROUNDS = 50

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
    """A taper, its measured ``t``, and a proven bound under which no ``t`` lies."""

    taper: ComplexArray
    level: float
    lower: float


def lowest_level(
    antenna: Antenna,
    group: list[Symmetry],
    bounds: list[Bound],
    *,
    efficiency: float,
    enough: float,
    decide: float | None = None,
    near: ComplexArray | None = None,
) -> Minimax:
    """Minimise ``t`` with a unit response on target and a floor on the taper efficiency.

    There is no point in going under ``enough``. With ``decide``, the loop also ends once it is
    clear on which side of that value the optimum lies, and roughly how far. ``near`` is the
    answer to a problem like this one, whose peaks are constrained from the start.
    """
    cuts = _Cuts(antenna, group, bounds)
    frame = _Frame.fitted(cuts, efficiency, enough)
    best, lower, miss, x = None, 0.0, 1.0, 0 * frame.centre
    if near is not None:
        x, miss = frame.coordinates(cuts.unknowns(near)), _NEAR_MISS
        cuts.seed(near)
    seen = frame.seen(cuts.rows[:0], cuts.fixed[:0])
    for turn in range(MOST_ROUNDS):
        checkpoint(
            "Exchanging the constrained peaks",
            min(math.log(miss + 1e-9) / math.log(GAP), 1) if miss < 1 else 0,
        )
        new = slice(len(cuts.kept), None)
        seen = np.concatenate(
            [seen[:, cuts.kept], frame.seen(cuts.rows[new], cuts.fixed[new])], axis=1
        )
        program = frame.program(seen, cuts.fixed)
        # A round need only be solved much more closely than the exchange has come so far.
        x, bound = _round(program, min(max(miss / 8, GAP / 10), 0.02), x, min(miss, 1))
        lower = max(lower, bound * frame.unit)
        unknowns = frame.unknowns(x)
        taper = cuts.taper(unknowns)
        level, excess = cuts.exchange(
            taper, unknowns, min(max(miss / 10, GAP / 5), 0.03), keep_all=turn > _KEEP_ALL_AFTER
        )
        rank = (max(excess, GAP), level)
        if best is None or rank < best[0]:
            best = (rank, taper)
        (excess, level), taper = best
        miss = max(level / max(lower, enough) - 1, excess)
        converged, feasible = miss <= GAP, excess <= GAP
        clear = decide and miss < _DECIDED * abs(math.log(max(level, 1e-30) / decide))
        deep_enough = level < 2 * enough
        if converged or (feasible and (clear or deep_enough)) or not cuts.grew or must_stop():
            break
    return Minimax(taper, level, min(lower, level))


def _round(
    program: PeakProgram, gap: float, start: FloatArray, miss: float
) -> tuple[FloatArray, float]:
    """The answer and its lower bound, from the quickest of three solvers that does not stall."""
    x, multipliers, converged = lowest_peak(program, gap, start, miss)
    if converged or must_stop():
        return x, program.lower_bound(multipliers)
    x, duals, converged = solve_cones(cones := program.as_cones(), gap)
    if not (converged or must_stop()) and cones.rows.size < _MOST_FOR_CVXPY:
        general = solve_with_cvxpy(cones)
        x = x if general is None else general
    return x, program.lower_bound(-duals.tail[: multipliers.size].reshape(-1, len(multipliers)).T)


class _Cuts:
    """The constrained directions of every bound, as rows of real and imaginary parts."""

    def __init__(self, antenna: Antenna, group: list[Symmetry], bounds: list[Bound]) -> None:
        self.bounds, self.grew = bounds, True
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
        rows = basis.rows(points) / (basis.antenna.response[1] * bound.ratio * self.norms)
        self.rows = np.concatenate([self.rows, rows])
        self.fixed = np.concatenate([self.fixed, np.full(len(points), bound.fixed)])

    def exchange(
        self, taper: ComplexArray, unknowns: FloatArray, tolerance: float, keep_all: bool
    ) -> tuple[float, float]:
        """Drop slack cuts and add the new peaks. Returns the measured ``t``, and by what
        fraction the fixed bounds are exceeded."""
        load = magnitudes(self.rows @ unknowns)
        held = load[~self.fixed].max()
        # The first samples stay. Without them, lobes would spring up wherever it is slack.
        keep = (
            self.fixed | (load > _SLACK * held) | (np.arange(len(load)) < self._outline) | keep_all
        )
        self.kept, self.rows, self.fixed = np.flatnonzero(keep), self.rows[keep], self.fixed[keep]
        before, worst = len(self.rows), {False: 0.0, True: 0.0}
        for bound in self.bounds:
            pattern = steered(bound.region.antenna, taper)
            points, power = bound.region.tops(pattern, self._turns, tolerance)
            ratio = np.sqrt(power / pattern.on_target) / bound.ratio
            worst[bound.fixed] = max(worst[bound.fixed], float(ratio.max(initial=0)))
            highest = np.argsort(-ratio)[: self._most_added]
            self._add(
                bound, points[highest[ratio[highest] > _NEARLY_OVER * (1 if bound.fixed else held)]]
            )
        self.grew = len(self.rows) > before
        return worst[False], worst[True] - 1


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
        return cls(origin, free @ right.T * steps, shift / radius, steps / radius, unit, enough)

    def coordinates(self, unknowns: FloatArray) -> FloatArray:
        return (unknowns - self.origin) @ self.axes / (self.axes * self.axes).sum(axis=0)

    def unknowns(self, x: FloatArray) -> FloatArray:
        """The unknowns at ``x``, pulled inside the floor if a solver left them outside."""
        offset = self.centre + self.squeeze * x
        if (reach := float(np.linalg.norm(offset))) > 1:
            x = (offset / reach - self.centre) / self.squeeze
        return self.origin + self.axes @ x

    def seen(self, rows: FloatArray, fixed: BoolArray) -> FloatArray:
        """Cuts in these coordinates, with the parts first, and the field at the origin last."""
        scaled = rows.swapaxes(0, 1) / np.where(fixed, 1, self.unit)[:, None]
        flat = scaled.reshape(-1, len(self.origin)) @ np.column_stack([self.axes, self.origin])
        return flat.reshape(scaled.shape)

    def program(self, seen: FloatArray, fixed: BoolArray) -> PeakProgram:
        rows, offsets = np.ascontiguousarray(seen[..., :-1]), seen[..., -1].copy()
        return PeakProgram(rows, offsets, fixed, self.centre, self.squeeze, self.enough / self.unit)
