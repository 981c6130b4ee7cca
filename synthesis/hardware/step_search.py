"""A search over the hardware's steps that wins back the sidelobe level that rounding loses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from synthesis.analysis.lobes import all_lobes
from synthesis.analysis.metrics import Measurement, measure
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import Sector, level_db
from synthesis.arrays.work import CALL_WORK, SAMPLE_WORK
from synthesis.hardware.steps import Steps, attenuation_db, weights_from
from synthesis.progress import budget, checkpoint, must_stop, spend
from synthesis.quantities import (
    NOISE_FLOOR_DB,
    SLACK_DB,
    TAU,
    ComplexArray,
    FloatArray,
    IntArray,
    WeightArray,
    field_ratio,
    squared,
)

MOST_BROADENING = 1.05
SEARCH_WORK = 10.0

_WATCHED = 192
"""Moves are ranked on this many of the highest samples, and the chosen one is checked on all."""

_PAIRED = 44
"""The best single moves, of which every pair is tried too."""

_ROUNDS = (60, 900)
_ROUNDS_EFFORT = 3e8
"""The fewest and the most rounds, and the effort between them: about half a second."""

_BETTER = 0.999
"""A gain under 0.005 dB is not worth measuring."""

_KICK_EVERY = 3
_KICKED_GROUPS = 6
"""Every so many fresh starts, the best so far is kicked instead, by a step in about so many groups."""

_DEEPER = 0.22
"""A start's attenuations grow by up to this share, which widens the beam by about its allowance."""

_GUARD_POWER = 40
"""Passing a guard by 0.1 dB costs 4 dB, so no move buys sidelobes with width or with a null."""

_SMOOTH_SQUARINGS = 4
"""The smooth cost is the norm of this power of 2. It rewards lowering the second highest lobe too."""

_INSIDE_ALLOWANCE = 0.002
"""The width's guards stand this far inside the allowance, since the peak moves a little too."""

_MAIN_LOBE_SAMPLES = 1500
"""No main lobe holds more of the samples than this, so only the nearest so many are tested."""


class _State(NamedTuple):
    """Attenuation of each amplitude group, and phase of each element."""

    depth_db: FloatArray
    phase: FloatArray


class Aims(NamedTuple):
    """The level at which to stop, the nulls to keep, and the factors by which the beam may widen
    on the cut and across it."""

    level_db: float | None
    nulls: Sequence[Sector] = ()
    broadening: float = MOST_BROADENING
    cross_broadening: float = math.inf


def optimised_weights(
    ideal: Pattern, steps: Steps, aims: Aims, phase_groups: IntArray | None
) -> ComplexArray:
    """Weights on the steps with the lowest level found, and never worse than the nearest ones.

    Elements of equal amplitude keep it equal, which
    preserves symmetry and clusters. Phases move by ``phase_groups``, or not at all if that is None.
    """
    wanted = measure(ideal)
    nearest = measure(Pattern(ideal.antenna, steps.nearest(ideal.weights + 0j)))
    goal_db = NOISE_FLOOR_DB if aims.level_db is None else aims.level_db
    best = nearest
    if best.lobes.level_db > goal_db + SLACK_DB / 2:
        # A null need not get deeper than rounding left it, but the search must not fill it.
        kept = [
            n._replace(level_db=max(n.level_db, level_db(nearest.pattern, [n.arc(ideal.antenna)])))
            for n in aims.nulls
        ]
        aims = aims._replace(nulls=kept)
        with budget(SEARCH_WORK, shared=True):
            for weights in _Search(wanted, steps, aims, phase_groups).improvements(
                field_ratio(goal_db) ** 2
            ):
                found = measure(Pattern(ideal.antenna, weights))
                if found.lobes.level_db < best.lobes.level_db and _acceptable(found, wanted, aims):
                    best = found
                if best.lobes.level_db <= goal_db + SLACK_DB / 2:
                    break
    return best.pattern.weights + 0j


def _acceptable(found: Measurement, wanted: Measurement, aims: Aims) -> bool:
    width, allowed = found.metrics.hpbw_deg, wanted.metrics.hpbw_deg
    narrow = allowed is None or (width is not None and width <= aims.broadening * allowed)
    across, allowed = found.metrics.hpbw_cross_deg, wanted.metrics.hpbw_cross_deg
    narrow &= not (across and allowed) or across <= aims.cross_broadening * allowed
    pattern = found.pattern
    return narrow and all(
        level_db(pattern, [n.arc(pattern.antenna)]) <= n.level_db + SLACK_DB for n in aims.nulls
    )


class _Search:
    """Descent by single and paired moves, from several roundings and from kicks of the best."""

    def __init__(
        self, wanted: Measurement, steps: Steps, aims: Aims, phase_groups: IntArray | None
    ) -> None:
        self.antenna, weights = wanted.pattern.antenna, wanted.pattern.weights + 0j
        self.ideal_db, self.groups = np.unique(attenuation_db(weights), return_inverse=True)
        self.ideal_phase = np.angle(weights)
        # A range alone leaves a continuous choice, which fine steps stand in for.
        free = (
            steps.step_db is None
            and self.ideal_db[np.isfinite(self.ideal_db)].max() <= steps.deepest_db
        )
        self.steps = steps if steps.step_db or free else steps._replace(step_db=0.125)
        driven = self.ideal_phase[np.isfinite(self.ideal_db)[self.groups]]
        on_steps = np.abs(steps.nearest_phase(driven) - driven).max() < 1e-6
        self.phase_groups = None if on_steps else phase_groups

        guards = _width_guards(wanted, aims.broadening) + [
            (n.arc(self.antenna).samples(24), field_ratio(n.level_db)) for n in aims.nulls
        ]
        real = not np.abs(weights.imag).max() > 1e-9 and self.antenna.array.is_bare
        self.uv = np.vstack(
            [wanted.lobes.peak, *(uv for uv, _ in guards), _sidelobe_samples(wanted, half=real)]
        )
        self.fixed = 1 + sum(len(uv) for uv, _ in guards)
        self.gain = np.ones((len(self.uv), 1))
        self.gain[1 : self.fixed, 0] /= np.array([limit for uv, limit in guards for _ in uv])

    def weights(self, state: _State) -> ComplexArray:
        return weights_from(state.depth_db[self.groups], state.phase)

    def improvements(self, goal: float) -> Iterator[ComplexArray]:
        """Ever better weights, by the samples. The effort is fixed, so that a run repeats."""
        random, record = np.random.default_rng(0), math.inf
        count = len(self.groups)
        effort = len(self.uv) * count**0.5 * 40 + 400 * count + 2e5
        rounds = int(np.clip(_ROUNDS_EFFORT / effort, *_ROUNDS))
        state = leader = self._start(random, 0)
        starts, visited = 0, math.inf
        has_sidelobes = len(self.uv) > self.fixed
        has_moves = len(self.ideal_db) > 1 or self.phase_groups is not None
        for turn in range(rounds if has_sidelobes and has_moves else 0):
            checkpoint("Searching the hardware's steps", turn / rounds)
            smooth, peak, following = self._look(state)
            if peak < record * _BETTER:
                record, leader = peak, state
                is_nearest, is_enough = turn == 0, peak < 1.02 * goal
                if is_enough or not is_nearest:
                    yield self.weights(state)
            if following is None or smooth >= visited:  # a local minimum
                starts, visited = starts + 1, math.inf
                state = (
                    self._kicked(random, leader)
                    if starts % _KICK_EVERY == 0
                    else self._start(random, starts)
                )
            else:
                state, visited = following, smooth
            if must_stop():
                return

    def _start(self, random: np.random.Generator, count: int) -> _State:
        """The ideal rounded from another offset, and made a little deeper: that trades the beam's
        allowance for room under the level."""
        deeper, offset, turn = (
            (1 + _DEEPER * random.random(), random.random() - 0.5, random.random())
            if count
            else (1, 0, 0)
        )
        depth = self.steps.nearest_db(deeper * self.ideal_db + offset * (self.steps.step_db or 0))
        turn *= self.phase_groups is not None
        return _State(depth, self.steps.nearest_phase(self.ideal_phase + TAU * turn))

    def _kicked(self, random: np.random.Generator, state: _State) -> _State:
        kicks = random.integers(-1, 2, len(state.depth_db)) * (
            random.random(len(state.depth_db)) < _KICKED_GROUPS / len(state.depth_db)
        )
        return state._replace(
            depth_db=self.steps.nearest_db(state.depth_db + kicks * (self.steps.step_db or 0))
        )

    def _costs(self, fields: WeightArray) -> tuple[FloatArray, FloatArray]:
        """For each row of fields and their components, a smooth measure of the sidelobes and
        their true peak. Both are raised steeply where a guard is passed."""
        spend(CALL_WORK + SAMPLE_WORK * fields.size)
        power = squared(fields[..., 0]) if fields.shape[2] == 1 else squared(fields).sum(axis=2)
        power = power[:, 1:] / (power[:, :1] + 1e-30)
        penalty = np.maximum(power[:, : self.fixed - 1].max(axis=1, initial=1), 1) ** _GUARD_POWER
        sidelobes = power[:, self.fixed - 1 :]
        peak = sidelobes.max(axis=1) + 1e-30
        shares = np.maximum(sidelobes / peak[:, None], 0.02)  # lower would underflow, slowly
        for _ in range(_SMOOTH_SQUARINGS):
            shares *= shares
        return penalty * peak * shares.sum(axis=1) ** (0.5**_SMOOTH_SQUARINGS), penalty * peak

    def _look(self, state: _State) -> tuple[float, float, _State | None]:
        """A state's two costs, and its best neighbour if that promises to be better."""
        weights = 10 ** (-state.depth_db[self.groups] / 20) * np.exp(1j * state.phase)
        array = self.antenna.array
        field = array.driven(weights).field(self.uv) * self.gain
        highest = self.fixed + np.argsort(-squared(field[self.fixed :]).sum(axis=1))[:_WATCHED]
        watched = np.concatenate([np.arange(self.fixed), highest])
        ports = array.port_fields(self.uv[watched]) * self.gain[watched, :, None]
        parts = ports.transpose(2, 0, 1) * weights[:, None, None]
        changes, moves = self._moves(state, parts)
        with np.errstate(over="ignore"):
            (smooth,), (peak,) = self._costs(field[None])
            if not moves:
                return smooth, peak, None
            both = np.vstack([field[None, watched], changes]).astype(np.complex64)
            is_real = np.abs(both.imag).max() < 1e-6 * np.abs(both[0, 0]).max()
            here, deltas = np.split(np.ascontiguousarray(both.real) if is_real else both, [1])
            singles = self._costs(here + deltas)[0]
            best = np.argsort(singles)[:_PAIRED]
            first, second = (best[index] for index in np.triu_indices(len(best), 1))
            units = np.array([move[:2] for move in moves])
            apart = (units[first] != units[second]).any(axis=1)
            first, second = first[apart], second[apart]
            pairs = self._costs((here + deltas)[first] + deltas[second])[0]
        chosen = [best[0]]
        if pairs.min(initial=math.inf) < singles.min():
            chosen = [first[pairs.argmin()], second[pairs.argmin()]]
        return smooth, peak, self._moved(state, [moves[index] for index in chosen])

    def _moves(
        self, state: _State, parts: ComplexArray
    ) -> tuple[ComplexArray, list[tuple[int, int, float]]]:
        """Each move's change of the field, and the move: whether of phase, its group and its size."""
        changes, moves = [np.empty((0, *parts.shape[1:]), complex)], []
        if step := self.steps.step_db:
            sums = _group_sums(parts, self.groups)
            for size in (step, -step, 2 * step, -2 * step):
                moved = state.depth_db + size
                able = np.flatnonzero((moved > -1e-9) & (moved < self.steps.deepest_db + 1e-9))
                changes.append(sums[able] * (10 ** (-size / 20) - 1))
                moves += [(0, group, size) for group in able.tolist()]
        if self.phase_groups is not None and self.steps.phase_bits:
            sums = _group_sums(parts, self.phase_groups)
            for size in (TAU / 2**self.steps.phase_bits * sign for sign in (1, -1)):
                changes.append(sums * (np.exp(1j * size) - 1))
                moves += [(1, group, size) for group in range(len(sums))]
        return np.concatenate(changes), moves

    def _moved(self, state: _State, moves: list[tuple[int, int, float]]) -> _State:
        depth, phase = state.depth_db.copy(), state.phase.copy()
        for of_phase, group, size in moves:
            if of_phase:
                phase[self.phase_groups == group] += size
            else:
                depth[group] += size
        return _State(depth, phase)


def _group_sums(parts: ComplexArray, groups: IntArray) -> ComplexArray:
    counts = np.bincount(groups)
    return np.add.reduceat(parts[groups.argsort(kind="stable")], counts.cumsum() - counts)


def _width_guards(wanted: Measurement, broadening: float) -> list[tuple[FloatArray, float]]:
    """Directions at the widest allowed half-power points, where the field must be down by 3 dB."""
    if (span := wanted.edges.half_power) is None:
        return []
    centre, half = np.radians([sum(span) / 2, (span[1] - span[0]) / 2])
    theta = centre + (broadening - _INSIDE_ALLOWANCE) * np.array([-half, half])
    antenna = wanted.pattern.antenna
    theta = theta[np.abs(theta) < math.radians(antenna.view.cut_deg)]
    uv = antenna.view.on_cut(theta)
    if antenna.view.dimensions == 2 and not antenna.theta_deg:
        across = replace(antenna.view, phi_deg=antenna.phi_deg - 90).on_cut(theta)
        ratio = math.sqrt(
            wanted.pattern.power(across).max(initial=0)
            / wanted.pattern.power(uv).max(initial=1e-300)
        )
        return [(uv, 0.5**0.5), (across, 0.5**0.5 * max(ratio, 1))]
    return [(uv, 0.5**0.5)]


def _sidelobe_samples(wanted: Measurement, *, half: bool) -> FloatArray:
    """Visible directions outside the ideal main lobe; with ``half``, on one side of it only."""
    pattern, peak = wanted.pattern, wanted.lobes.peak
    uv = pattern.antenna.view.fine_samples()
    if (
        pattern.antenna.view.dimensions == 2
    ):  # a surface's samples are coarser, so its tops join them
        uv = np.vstack([uv, all_lobes(pattern).sidelobes[:2000]])
    uv = uv[uv @ np.array([1, 1e-3]) >= 0] if half else uv
    # The main lobe is what the power falls to without a break, on the way out from the peak.
    near = np.argsort(np.linalg.norm((uv - peak) * pattern.layout.span, axis=1))[
        :_MAIN_LOBE_SAMPLES
    ]
    path = pattern.power(peak + np.linspace(0, 1, 32)[:, None, None] * (uv[near] - peak))
    falling = (np.diff(path, axis=0) <= 1e-12 * path[0]).all(axis=0) & (path[-1] > 1e-7 * path[0])
    return np.delete(uv, near[falling], axis=0)
