"""The exchange's back end for weights whose every sidelobe stays under a level, by linear cuts.

With ``F`` the field as a row times the unknowns, each round minimises an objective subject to
``Re(F(p) exp(-j arg F(p))) <= level * F(beam)`` at the peaks ``p`` of the rounds before. The phase
is that of the round in which the peak was found, so a cut is a tangent to the bound on ``|F|``.

Which directions count as the main lobe is the one choice that is not convex. It is made by an
``edge``: beyond it the field is bounded on both sides, and inside it only from below. An edge
that is too narrow presses on the main lobe, and one too wide hides a sidelobe. Both show in the
solution, so :meth:`LinearCuts.search` moves the edge until neither happens.
"""

import math
from typing import NamedTuple

import numpy as np

from synthesis.analysis.lobes import all_lobes, highest_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.peaks import maxima, scan
from synthesis.analysis.regions import Bound, folded
from synthesis.arrays.directions import unit_circle
from synthesis.memo import cached_property
from synthesis.progress import must_stop
from synthesis.quantities import TAU, BoolArray, FloatArray, WeightArray
from synthesis.solvers.basis import Basis, magnitudes
from synthesis.solvers.exchange import BackEnd, exchange
from synthesis.solvers.objectives import Objective, Round
from synthesis.solvers.peak_cuts import Peaks, PeaksElsewhere, all_round, facing
from synthesis.solvers.problem import Problem

TOLERANCE = 4e-4
"""How far a peak may stand over the level when the exchange stops: 0.0035 dB."""

MOST_EDGES = 12

NEARLY_OVER = 0.7
"""A peak over this share of the level is constrained, since it may rise next; a cut under it is slack."""

_REPHASINGS, _WORTH_REPHASING = 2, 0.02
"""So many times in a round, known peaks are cut again if one stands this share over the level."""

_NEAR_WORST = 0.2
"""Only peaks with this share of the worst excess are cut again, since each cut slows the solver."""

_DROP_SLACK_UNTIL = 8
_FOLLOW_PEAK_UNTIL = 12
"""Dropping cuts, and moving the beam's row to the peak, can both cycle. So they end at these rounds."""

_INSIDE_HIDDEN = 0.8
_WIDER = 1.3
"""The next edge lies this far toward a hidden sidelobe, or this much beyond one that pressed."""

_OVER_NARROWEST = 1.08
"""The first edge lies this much beyond one that is known to fail. Nearer, it settles slowly."""

_SAME_EDGE = 0.985
"""Edges this close give the same taper to the tolerance."""


class Solution(NamedTuple):
    """The unknowns, their measured sidelobe ratio, and what they say about the edge."""

    x: FloatArray
    level: float
    cost: float
    valid: bool
    hidden_at: float | None
    pressed: bool


class LinearCuts:
    """Holds a problem's sidelobes, nulls and mask with the weights of a ``basis``.

    Edges are beam radii, on which a uniform aperture's first null lies near 1. The pattern is
    known to be the same under each of the ``turns``. The level refers to the peak, or if ``pinned`` to
    the steering direction, which keeps free phases from carrying the beam off to where it gains.
    """

    def __init__(
        self, basis: Basis, problem: Problem, turns: FloatArray | None = None, pinned: bool = False
    ) -> None:
        self.problem, self.antenna, self.pinned = problem, problem.sidelobes.antenna, pinned
        self.turns = None if problem.milder_spans_deg else turns
        self.basis, self._others = basis.on(self.antenna), [basis.on(a) for a in problem.others]
        sectors = problem.sector_bounds("null") + problem.sector_bounds("mask")
        self._sectors = [(basis.on(sector.region.antenna), sector) for sector in sectors]

    def radius(self, uv: FloatArray) -> FloatArray:
        return self.antenna.layout.beam_radius(uv - self.antenna.target)

    def own_side(self, uv: FloatArray) -> BoolArray:
        """Marks the directions that stand for their mirror images too."""
        return (
            np.abs(folded(uv, self.turns) - uv).max(axis=1, initial=0)
            < 0.02 / self.antenna.layout.extent
        )

    def relaxed_cost(self, objective: Objective, edge: float, seeds: FloatArray) -> float:
        """The cost with only the seeds constrained, which no true solution can beat."""
        answer = objective(self._first_beam, self._first_cuts(edge, seeds), self._first_limits)
        return objective.cost(answer[0], self._first_beam, answer[1]) if answer else math.inf

    def _first_cuts(self, edge: float, seeds: FloatArray) -> FloatArray:
        """Seeds beyond the edge are bounded all round, and a real field inside it from below."""
        seeds = self._counted(seeds)
        rows, beyond = self.basis.rows(seeds), self.radius(seeds) >= edge
        inside = ~beyond & self.basis.real
        signs = self._beam_signs(seeds[inside] - self.antenna.target)
        return np.concatenate([all_round(rows[beyond]), -rows[inside, 0] * signs[:, None]])

    def _beam_signs(self, offsets: FloatArray) -> FloatArray:
        """The sign that the main lobe's field would have at each offset, if it reached that far."""
        return np.ones(len(offsets))

    def _plainest(self) -> WeightArray:
        """The taper from which the beam's place and phase are first taken."""
        return np.ones(len(self.antenna.layout))

    def search(
        self,
        objective: Objective,
        edge: float,
        widest: float,
        seeds: FloatArray,
        narrowest: float = 0.0,
    ) -> Solution | None:
        """The best valid solution over the edges up to ``widest``, starting from ``edge``.

        ``seeds`` are directions to constrain from the start. Any will do; good ones save rounds.
        Where edges under ``narrowest`` are known to fail, a lobe that hides there ends the search.
        """
        narrow, wide = narrowest, math.inf
        edge = min(max(edge, _OVER_NARROWEST * narrowest), widest)
        found: list[Solution] = []
        for _ in range(MOST_EDGES):
            solution = self.at_edge(objective, edge, seeds)
            found += [solution] if solution else []
            if solution and solution.hidden_at is not None:
                if solution.hidden_at < narrowest:
                    break
                wide, guess = edge, _INSIDE_HIDDEN * solution.hidden_at
            elif solution and not solution.pressed:
                break
            elif not found and self.problem.others:
                # Such a problem is costly, and often has no answer. Then the widest edge has none.
                narrow, guess = edge, widest
            else:
                narrow, guess = edge, _WIDER * edge
            none_left = narrow >= min(widest, _SAME_EDGE * wide)
            if none_left or must_stop():
                break
            edge = min(guess if narrow < guess < wide else (narrow + wide) / 2, widest)
        return min(found, key=lambda s: (not s.valid, s.cost if s.valid else s.level), default=None)

    def at_edge(self, objective: Objective, edge: float, seeds: FloatArray) -> Solution | None:
        """The optimum for one edge, or None where nothing holds the level."""
        back_end = _AtEdge(self, objective, edge, seeds)
        if (found := exchange(back_end)) is None:
            return None
        x, level, peaks, ratio = found.x, found.level, found.peaks, found.ratio
        sidelobe = max(float(ratio[peaks.is_sidelobe].max(initial=0) / ratio[0]), found.elsewhere)
        hidden = peaks.is_inside & (ratio > level * (1 + 2 * TOLERANCE))
        border = slice(1, 1 + peaks.on_border)
        return Solution(
            x,
            sidelobe,
            objective.cost(x, back_end.beam, sidelobe),
            valid=sidelobe <= level * (1 + 4 * TOLERANCE) and not len(found.limits),
            hidden_at=float(self.radius(peaks.uv[hidden]).min()) if hidden.any() else None,
            pressed=self._presses(peaks.uv[border], ratio[border] / level, peaks.uv[0], x),
        )

    def _peaks(self, basis: Basis, x: FloatArray, edge: float) -> Peaks:
        """The sidelobe peaks on the basis's antenna: the problem's own, or one at another operating
        point."""
        pattern, is_own = basis.pattern(x), basis is self.basis
        # Elsewhere only the highest lobes are cut, and refining a surface's others is most of the cost.
        is_thorough = is_own or basis.antenna.visible.dimensions == 1
        lobes = all_lobes(pattern) if is_thorough else highest_lobes(pattern)
        target = basis.antenna.target
        border, sidelobes = lobes.sidelobes[:0], lobes.sidelobes
        if is_own:
            border, sidelobes = self._counted(self._border(pattern, edge)), self._counted(sidelobes)
            sidelobes = sidelobes[self.own_side(sidelobes)]
        uv = np.concatenate([lobes.peak[None], border, sidelobes])
        rows = basis.rows(uv)
        field, signs = rows @ x, self._beam_signs(uv - target)
        is_sidelobe = np.arange(len(uv)) > len(border)
        is_near = basis.antenna.layout.beam_radius(uv - target) < edge
        is_inside = is_sidelobe & is_near & (field @ field[0] * signs * signs[0] > 0)
        return Peaks(uv, rows, field, len(border), is_sidelobe, is_inside)

    def _counted(self, uv: FloatArray) -> FloatArray:
        return uv[~self.problem.is_in_milder_sector(uv)] if self.problem.milder_spans_deg else uv

    def _presses(
        self, border: FloatArray, shares: FloatArray, peak: FloatArray, x: FloatArray
    ) -> bool:
        """Whether the edge holds down a flank that is still falling away from the peak."""
        pressed = border[shares > 0.99]
        if not len(pressed):
            return False
        nearer = pressed + 0.01 * (peak - pressed)
        return bool(
            (
                magnitudes(self.basis.rows(nearer) @ x) > magnitudes(self.basis.rows(pressed) @ x)
            ).any()
        )

    def _border(self, pattern: Pattern, edge: float) -> FloatArray:
        """The visible points of the edge at which the field is highest."""
        target, spread = self.antenna.target, self.antenna.layout.spread
        if self.antenna.visible.dimensions == 1:
            step = edge / max(math.sqrt(spread[0, 0]), 1e-9)
            ends = [[u, 0.0] for u in (target[0] - step, target[0] + step) if abs(u) <= 1]
            return np.array(ends).reshape(-1, 2)
        stretch = edge * np.linalg.inv(np.linalg.cholesky(spread))

        def power(angle: FloatArray) -> FloatArray:
            return pattern.power(target + unit_circle(angle) @ stretch)

        points = target + unit_circle(maxima(power, scan(0, TAU, 129))[0]) @ stretch
        return np.asarray(points[np.hypot(*points.T) <= 1])

    @cached_property
    def _first_beam(self) -> FloatArray:
        """The row of the direction in which the plainest taper peaks."""
        plain, direction = self.basis.unknowns_of(self._plainest()), self.antenna.target
        if self.antenna.beam or not (self.antenna.array.is_array_factor or self.pinned):
            direction = all_lobes(self.basis.pattern(plain)).peak
        row = self.basis.rows(direction[None])
        return np.asarray(facing(row, row @ plain)[0])

    @cached_property
    def _first_limits(self) -> FloatArray:
        limits = [np.empty((0, self.basis.size))]
        for basis, null in self._sectors:
            limits.append(all_round(basis.rows(null.region.samples(200))) - _allowed(basis, null))
        return np.concatenate(limits)

    def _tether(self, peak_rows: FloatArray, x: FloatArray) -> FloatArray:
        """A limit that keeps the steering direction within the half-power beam, if it has left it."""
        if not self.basis.has_free_phases:
            return np.empty((0, self.basis.size))
        rows = np.concatenate([peak_rows, self.basis.rows(self.antenna.target[None])])
        peak, target = facing(rows, rows @ x)
        limit = (peak - math.sqrt(2) * target)[None]
        return limit[limit @ x > 10 * TOLERANCE * (peak @ x)]

    def _null_limits(self, x: FloatArray) -> FloatArray:
        """New limits at the points where a null or the mask is not yet deep enough."""
        limits = [np.empty((0, self.basis.size))]
        for basis, null in self._sectors:
            allowed, rows = _allowed(basis, null), basis.rows(null.region.tops(basis.pattern(x))[0])
            field = rows @ x
            over = magnitudes(field) > (allowed @ x) * (1 + 2 * TOLERANCE)
            limits.append(facing(rows[over], field[over]) - allowed)
        return np.concatenate(limits)


class _Round(NamedTuple):
    """One round's unknowns and level. ``ratio`` is each peak's field against the beam's row, and
    ``elsewhere`` the highest at the other operating points. ``cuts`` are for those that are too
    high, and ``limits`` for the sectors."""

    x: FloatArray
    level: float
    peaks: Peaks
    ratio: FloatArray
    elsewhere: float
    cuts: FloatArray
    limits: FloatArray


class _AtEdge(BackEnd[_Round]):
    activity, most_rounds = "Shaping the sidelobes", 40

    def __init__(
        self, owner: LinearCuts, objective: Objective, edge: float, seeds: FloatArray
    ) -> None:
        self.owner, self.objective, self.edge = owner, objective, edge
        self.beam, self.limits = owner._first_beam, owner._first_limits
        self.cuts = owner._first_cuts(edge, seeds)
        self.outline = len(self.cuts) if objective.needs_outline else 0
        self._last_peaks: tuple[Peaks, PeaksElsewhere] | None = None

    def solve(self) -> _Round | None:
        if not (answer := self._optimum()):
            return None
        (x, level), owner = answer, self.owner
        if self._starts_from_last:
            x = self._last_unknowns()
        peaks = owner._peaks(owner.basis, x, self.edge)
        ratio = magnitudes(peaks.field) / float(self.beam @ x)
        limits = np.concatenate([owner._null_limits(x), owner._tether(peaks.rows[:1], x)])
        elsewhere = PeaksElsewhere(
            [owner._peaks(basis, x, self.edge) for basis in owner._others],
            relief=10 ** (owner.problem.relief_db / 20),
            is_on_plane=owner.antenna.visible.dimensions == 2,
        )
        self._last_peaks = (peaks, elsewhere) if owner._others else None
        return _Round(x, level, peaks, ratio, *elsewhere.cuts(x, level, self.beam), limits)

    def _optimum(self) -> Round:
        """A cut bounds a complex field at one phase, so much of the next answer's excess lies at the
        same peaks, in another phase. With other operating points, new peaks are so costly to find
        that the known ones are first cut again."""
        answer = self.objective(self.beam, self.cuts, self.limits)
        for _ in range(_REPHASINGS):
            if not (answer and self._last_peaks):
                break
            (x, level), (peaks, elsewhere) = answer, self._last_peaks
            rows = peaks.rows[peaks.is_bounded]
            cuts = np.concatenate([facing(rows, rows @ x), elsewhere.cuts(x, level, self.beam)[1]])
            excess = cuts @ x / (level * (self.beam @ x)) - 1
            if excess.max(initial=0) < _WORTH_REPHASING:
                break
            self.cuts = np.concatenate([self.cuts, cuts[excess > _NEAR_WORST * excess.max()]])
            answer = self.objective(self.beam, self.cuts, self.limits)
        return answer

    @property
    def _starts_from_last(self) -> bool:
        """Whether this round only constrains the peaks of the answer for fewer operating points."""
        problem = self.owner.problem
        return self.turn == 0 and problem.last is not None and bool(problem.others)

    def _last_unknowns(self) -> FloatArray:
        """The last round's taper as unknowns, scaled and phased to a field of 1 in the beam."""
        last = self.owner.problem.last
        assert last is not None
        parts = np.array([self.owner.basis.unknowns_of(last * phase) for phase in (1, 1j)])
        fields = parts @ self.beam
        return np.asarray(fields @ parts / (fields @ fields))

    def _peak_has_moved(self, found: _Round) -> bool:
        """An element pattern moves the peak off the target, and the level refers to the peak."""
        is_following = self.turn < _FOLLOW_PEAK_UNTIL and not self.owner.pinned
        return is_following and abs(found.ratio[0] - 1) > TOLERANCE / 8

    def is_settled(self, found: _Round) -> bool:
        highest = max(found.ratio[found.peaks.is_bounded].max(initial=0), found.elsewhere)
        is_over = highest > found.level * (1 + TOLERANCE)
        return not (
            is_over or self._starts_from_last or self._peak_has_moved(found) or len(found.limits)
        )

    def constrain(self, found: _Round) -> bool:
        x, level, peaks = found.x, found.level, found.peaks
        droppable = (np.arange(len(self.cuts)) >= self.outline) & (self.turn < _DROP_SLACK_UNTIL)
        slack = droppable & (self.cuts @ x < NEARLY_OVER * level * (self.beam @ x))
        near = peaks.is_bounded & (found.ratio > NEARLY_OVER * level)
        new = facing(peaks.rows[near], peaks.field[near])
        self.cuts = np.concatenate([self.cuts[~slack], new, found.cuts])
        self.limits = np.concatenate([self.limits, found.limits])
        if self._peak_has_moved(found) and self.owner.radius(peaks.uv[0]) < self.edge:
            self.beam = facing(peaks.rows[:1], peaks.field[:1])[0]
        return True


def _allowed(basis: Basis, null: Bound) -> FloatArray:
    """The row of the most field that a null allows, at the phase that equal amplitudes give."""
    return null.ratio * (basis.on_target * np.sign(basis.on_target.sum()).conj()).real
