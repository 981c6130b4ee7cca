"""A search over the hardware's steps that wins back the sidelobe level that rounding loses."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from synthesis.analysis.metrics import measure
from synthesis.analysis.pattern import Pattern
from synthesis.hardware.step_goals import Aims, Goal, goal_for
from synthesis.hardware.steps import Steps, attenuation_db, weights_from
from synthesis.progress import budget, checkpoint, must_stop
from synthesis.quantities import TAU, ComplexArray, FloatArray, IntArray, squared

SEARCH_WORK = 10.0

_WATCHED = 192
"""Moves are ranked on this many of the highest samples, and the chosen one is checked on all."""

_PAIRED = 44
"""The best single moves, of which every pair is tried too."""

_ROUNDS = (60, 900)
_ROUNDS_EFFORT = 3e8
"""The fewest and the most rounds, and the effort between them: about half a second."""

_BETTER = 0.001
"""A gain under 0.005 dB is not worth measuring."""

_KICK_EVERY = 3
_KICKED_GROUPS = 6
"""Every so many fresh starts, the best so far is kicked instead, by a step in about so many groups."""

_DEEPER = 0.22
"""A start's attenuations grow by up to this share, which widens the beam by about its allowance."""


class _State(NamedTuple):
    """Attenuation of each amplitude group, and phase of each element."""

    depth_db: FloatArray
    phase: FloatArray


def optimised_weights(
    ideal: Pattern, steps: Steps, aims: Aims, phase_groups: IntArray | None
) -> ComplexArray:
    """Weights on the steps that come nearest to their goal, and are never worse than the nearest ones.

    Elements of equal amplitude keep it equal, which
    preserves symmetry and clusters. Phases move by ``phase_groups``, or not at all if that is None.
    """
    wanted = measure(ideal)
    nearest = measure(Pattern(ideal.antenna, steps.nearest(ideal.weights + 0j)))
    goal = goal_for(wanted, nearest, aims)
    best, rank = nearest, goal.rank(nearest)
    if not goal.is_met(rank):
        with budget(SEARCH_WORK, shared=True):
            for weights in _Search(goal, steps, phase_groups).improvements():
                found = measure(Pattern(ideal.antenna, weights))
                if (reached := goal.rank(found)) < rank:
                    best, rank = found, reached
                if goal.is_met(rank):
                    break
    return best.pattern.weights + 0j


class _Search:
    """Descent by single and paired moves, from several roundings and from kicks of the best."""

    def __init__(self, goal: Goal, steps: Steps, phase_groups: IntArray | None) -> None:
        self.goal, self.antenna, weights = goal, goal.antenna, goal.wanted.pattern.weights + 0j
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
        goal.sample()
        self.uv, self.fixed, self.gain = goal.points, goal.fixed, goal.gain

    def weights(self, state: _State) -> ComplexArray:
        return weights_from(state.depth_db[self.groups], state.phase)

    def improvements(self) -> Iterator[ComplexArray]:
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
            if peak < record - _BETTER:
                record, leader = peak, state
                is_nearest, is_enough = (
                    turn == 0,
                    peak < 0.02 + self.goal.level_db * math.log(10) / 10,
                )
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
            (
                1 + _DEEPER * self.goal.may_deepen * random.random(),
                random.random() - 0.5,
                random.random(),
            )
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
            (smooth,), (peak,) = self.goal.costs(field[None])
            if not moves:
                return smooth, peak, None
            both = np.vstack([field[None, watched], changes]).astype(np.complex64)
            is_real = np.abs(both.imag).max() < 1e-6 * np.abs(both[0, 0]).max()
            here, deltas = np.split(np.ascontiguousarray(both.real) if is_real else both, [1])
            singles = self.goal.costs(here + deltas)[0]
            best = np.argsort(singles)[:_PAIRED]
            first, second = (best[index] for index in np.triu_indices(len(best), 1))
            units = np.array([move[:2] for move in moves])
            apart = (units[first] != units[second]).any(axis=1)
            first, second = first[apart], second[apart]
            pairs = self.goal.costs((here + deltas)[first] + deltas[second])[0]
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
