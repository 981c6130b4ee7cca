"""The sidelobe exchange: amplitudes whose every sidelobe stays under a level.

A fixed grid of constraints is slow, and lets lobes through between its points. The exchange
constrains the pattern's current peaks instead, solves, finds the new peaks and repeats.

Which directions count as the main lobe is the one choice that is not convex. It is made by an
``edge``: beyond it the field is bounded on both sides, and inside it only from below. An edge
that is too narrow presses on the main lobe, and one too wide hides a sidelobe. Both show in the
solution, so :meth:`Exchange.search` moves the edge until neither happens.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synthesis.analysis.lobes import all_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.peaks import maxima, scan
from synthesis.analysis.regions import AllSidelobes, Bound, folded
from synthesis.analysis.visible.base import Lobes
from synthesis.arrays.directions import unit_circle
from synthesis.progress import checkpoint, must_stop
from synthesis.quantities import TAU, BoolArray, FloatArray, WeightArray
from synthesis.solvers.basis import Basis, magnitudes
from synthesis.solvers.objectives import Objective

TOLERANCE = 4e-4
"""How far a peak may stand over the level when the exchange stops: 0.0035 dB."""

MOST_ROUNDS = 40
MOST_EDGES = 12

NEARLY_OVER = 0.7
"""A peak over this share of the level is constrained, since it may rise next; a cut under it is slack."""

_DROP_SLACK_UNTIL = 8
_FOLLOW_PEAK_UNTIL = 12
"""Dropping cuts, and moving the beam's row to the peak, can both cycle. So they end at these rounds."""

_INSIDE_HIDDEN = 0.8
_WIDER = 1.3
"""The next edge lies this far toward a hidden sidelobe, or this much beyond one that pressed."""

_SAME_EDGE = 0.985
"""Edges this close give the same taper to the tolerance."""


class Shaped(NamedTuple):
    """Amplitudes, their measured sidelobe ratio, and what they say about the edge."""

    x: FloatArray
    level: float
    cost: float
    valid: bool
    hidden_at: float | None
    pressed: bool


class Exchange:
    """Shapes the ``sidelobes`` of ``basis``, holding ``nulls`` against the steering direction.

    Edges are beam radii, on which a uniform aperture's first null lies near 1. The pattern is
    known to be the same under each of the ``turns``. The level refers to the peak, or if ``pinned`` to
    the steering direction, which keeps free phases from carrying the beam off to where it gains.
    """

    def __init__(
        self,
        basis: Basis,
        sidelobes: AllSidelobes,
        nulls: Sequence[Bound] = (),
        turns: FloatArray | None = None,
        pinned: bool = False,
    ) -> None:
        self.antenna, self.turns, self.pinned = sidelobes.antenna, turns, pinned
        self.basis = basis.on(self.antenna)
        self._nulls = [(basis.on(null.region.antenna), null) for null in nulls]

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
        rows, beyond = self.basis.rows(seeds), self.radius(seeds) >= edge
        inside = ~beyond & self.basis.real
        return np.concatenate(
            [_all_round(rows[beyond]), -rows[inside, 0] * self._beam_signs(seeds[inside])[:, None]]
        )

    def _beam_signs(self, uv: FloatArray) -> FloatArray:
        """The sign that the main lobe's field would have at each point, if it reached that far."""
        return np.ones(len(uv))

    def _plainest(self) -> WeightArray:
        """The taper from which the beam's place and phase are first taken."""
        return np.ones(len(self.antenna.layout))

    def search(
        self, objective: Objective, edge: float, widest: float, seeds: FloatArray
    ) -> Shaped | None:
        """The best valid solution over the edges up to ``widest``, starting from ``edge``.

        ``seeds`` are directions to constrain from the start. Any will do; good ones save rounds.
        """
        narrow, wide = 0.0, math.inf
        found: list[Shaped] = []
        for _ in range(MOST_EDGES):
            shaped = self.at_edge(objective, edge, seeds)
            found += [shaped] if shaped else []
            if shaped and shaped.hidden_at is not None:
                wide, guess = edge, _INSIDE_HIDDEN * shaped.hidden_at
            elif shaped and not shaped.pressed:
                break
            else:
                narrow, guess = edge, _WIDER * edge
            none_left = narrow >= min(widest, _SAME_EDGE * wide)
            if none_left or must_stop():
                break
            edge = min(guess if narrow < guess < wide else (narrow + wide) / 2, widest)
        return min(found, key=lambda s: (not s.valid, s.cost if s.valid else s.level), default=None)

    def at_edge(self, objective: Objective, edge: float, seeds: FloatArray) -> Shaped | None:
        """The optimum for one edge, or None where nothing holds the level."""
        basis, beam = self.basis, self._first_beam
        cuts = self._first_cuts(edge, seeds)
        limits, kept = self._first_limits, len(cuts) * objective.needs_outline
        for turn in range(MOST_ROUNDS):
            checkpoint("Shaping the sidelobes")
            if not (answer := objective(beam, cuts, limits)):
                return None
            x, level = answer
            pattern = basis.pattern(x)
            lobes = all_lobes(pattern)
            border = self._border(pattern, edge)
            uv = np.concatenate(
                [lobes.peak[None], border, lobes.sidelobes[self.own_side(lobes.sidelobes)]]
            )
            rows = basis.rows(uv)
            field = rows @ x
            held = float(beam @ x)
            ratio = magnitudes(field) / held
            # A lobe in phase with the beam and inside the edge could be part of a wider beam.
            on_beam = np.arange(len(uv)) <= len(border)
            signs = self._beam_signs(uv)
            inside = ~on_beam & (self.radius(uv) < edge) & (field @ field[0] * signs * signs[0] > 0)
            bounded = ~inside
            bounded[0] = False
            deepen = np.concatenate([self._null_limits(x), self._tether(rows[:1], x)])
            # An element pattern moves the peak off the target, and the level refers to the peak.
            moved = (
                abs(ratio[0] - 1) > TOLERANCE / 8 and turn < _FOLLOW_PEAK_UNTIL and not self.pinned
            )
            over = ratio[bounded].max(initial=0) > level * (1 + TOLERANCE)
            converged = not (over or moved or len(deepen))
            if converged or must_stop():
                break
            droppable = (np.arange(len(cuts)) >= kept) & (turn < _DROP_SLACK_UNTIL)
            slack = droppable & (cuts @ x < NEARLY_OVER * level * held)
            near = bounded & (ratio > NEARLY_OVER * level)
            cuts = np.concatenate([cuts[~slack], _facing(rows[near], field[near])])
            limits = np.concatenate([limits, deepen])
            if moved and self.radius(lobes.peak) < edge:
                beam = _facing(rows[:1], field[:1])[0]

        sidelobe = float(ratio[~on_beam].max(initial=0) / ratio[0])
        hidden = inside & (ratio > level * (1 + 2 * TOLERANCE))
        return Shaped(
            x,
            sidelobe,
            objective.cost(x, beam, sidelobe),
            valid=sidelobe <= level * (1 + 4 * TOLERANCE) and not len(deepen),
            hidden_at=float(self.radius(uv[hidden]).min()) if hidden.any() else None,
            pressed=self._presses(border, ratio[1 : 1 + len(border)] / level, lobes, x),
        )

    def _presses(self, border: FloatArray, load: FloatArray, lobes: Lobes, x: FloatArray) -> bool:
        """Whether the edge holds down a flank that is still falling away from the peak."""
        loaded = border[load > 0.99]
        if not len(loaded):
            return False
        nearer = loaded + 0.01 * (lobes.peak - loaded)
        return bool(
            (
                magnitudes(self.basis.rows(nearer) @ x) > magnitudes(self.basis.rows(loaded) @ x)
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
        return np.asarray(_facing(row, row @ plain)[0])

    @cached_property
    def _first_limits(self) -> FloatArray:
        limits = [np.empty((0, self.basis.size))]
        for basis, null in self._nulls:
            limits.append(_all_round(basis.rows(null.region.samples(200))) - _allowed(basis, null))
        return np.concatenate(limits)

    def _tether(self, peak_rows: FloatArray, x: FloatArray) -> FloatArray:
        """A limit that keeps the steering direction within the half-power beam, if it has left it."""
        if not self.basis.has_free_phases:
            return np.empty((0, self.basis.size))
        rows = np.concatenate([peak_rows, self.basis.rows(self.antenna.target[None])])
        peak, target = _facing(rows, rows @ x)
        limit = (peak - math.sqrt(2) * target)[None]
        return limit[limit @ x > 10 * TOLERANCE * (peak @ x)]

    def _null_limits(self, x: FloatArray) -> FloatArray:
        """New limits at the points where a null is not yet deep enough."""
        limits = [np.empty((0, self.basis.size))]
        for basis, null in self._nulls:
            allowed, rows = _allowed(basis, null), basis.rows(null.region.tops(basis.pattern(x))[0])
            field = rows @ x
            over = magnitudes(field) > (allowed @ x) * (1 + 2 * TOLERANCE)
            limits.append(_facing(rows[over], field[over]) - allowed)
        return np.concatenate(limits)


def _allowed(basis: Basis, null: Bound) -> FloatArray:
    """The row of the most field that a null allows, at the phase that equal amplitudes give."""
    return null.ratio * (basis.on_target * np.sign(basis.on_target.sum()).conj()).real


def _all_round(rows: FloatArray) -> FloatArray:
    """Cuts that bound a field on every side: two for each of its parts."""
    return np.concatenate([sign * part for part in rows.transpose(1, 0, 2) for sign in (1, -1)])


def _facing(rows: FloatArray, field: FloatArray) -> FloatArray:
    """Rows turned so that each gives the magnitude of its present field."""
    unit = field / (magnitudes(field)[:, None] + 1e-300)
    return np.einsum("ijk,ij->ik", rows, unit)
