"""Sets of moves of the hardware's steps that together promise a lower level.

Moves add nearly linearly to each sample's field, and the cost is a sum of exponentials of those.
So the cost of a set is a product of one factor for each move, and one matrix product gives every
way to extend every set. That allows a beam search several moves deep.
"""

from typing import NamedTuple

import numpy as np

from synthesis.arrays.work import CALL_WORK, PRODUCT_WORK, SAMPLE_WORK
from synthesis.progress import spend
from synthesis.quantities import BoolArray, FloatArray, IntArray

_WIDTH = 24
_DEPTH = 6
"""How many sets are carried on, and the most moves in one."""

_OFFERED = 2
"""How many sets of moves of each size go on to be judged exactly."""

_MOST_MOVES = 256
"""Of more single moves, only the best so many are combined."""

_GUARD_SHARPNESS = 200.0
_GUARD_WEIGHT = 10.0
"""About what a guard is worth in level. Any more, and no set would pass one on its way."""

_LARGEST_EXPONENT = 12.0
"""A larger change is ruinous, and products of such factors would leave single precision."""

_SINGLE_RANGE = (np.float32(1e-20), np.float32(1e25))
"""A set's terms stay within this, so that one more factor still fits."""

_OPEN = 1e30
"""Any move that may be made costs less than this."""

_BUNCH = 11
"""The lowest cost in each bunch of so many bounds the lowest of all, and is far quicker to find."""


class Ratios(NamedTuple):
    """Fields as shares of the present level, and as shares of their limits. The first row is the
    present setting's, and each other is that after one move."""

    levels: FloatArray
    guards: FloatArray


class _SoftMaximum:
    """The highest of some ratios after each of several sets of moves, as a smooth function."""

    def __init__(self, ratios: FloatArray, sharpness: float, weight: float = 1.0) -> None:
        highest = ratios[0].max()
        self._scale, self._excess = weight / sharpness, weight * (highest - 1)
        self._sets = np.exp(np.maximum(sharpness * (ratios[:1] - highest), -30))
        self._sets /= self._sets.sum()
        changes = ratios[1:] - ratios[0]
        changes *= sharpness
        changes.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT, out=changes)
        self._factors = np.exp(changes, out=changes)
        self._columns = self._factors.T

    def restrict(self, moves: IntArray | slice) -> None:
        """Leave only these moves, laid out for the quickest product."""
        self._factors = self._factors[moves]
        self._columns = np.ascontiguousarray(self._factors.T)

    def extended(self) -> FloatArray:
        """By how much it passes 1, times its weight, for each set with each further move."""
        excess = self._sets @ self._columns
        np.log(excess, out=excess)
        excess *= self._scale
        excess += self._excess
        return excess

    def keep(self, sets: IntArray, moves: IntArray) -> None:
        self._sets = self._sets.take(sets, 0)
        self._sets *= self._factors.take(moves, 0)
        self._sets.clip(*_SINGLE_RANGE, out=self._sets)


def promising_sets(ratios: Ratios, sharpness: float, allowed: BoolArray) -> IntArray:
    """The best few sets of each size, as rows that count how often each move is made.

    Moves come in pairs, of which each undoes the other.
    """
    maxima = [_SoftMaximum(ratios.levels, sharpness)]
    if ratios.guards.size:
        maxima.append(_SoftMaximum(ratios.guards, _GUARD_SHARPNESS, _GUARD_WEIGHT))
    closed = np.where(allowed, np.float32(0), np.float32(np.inf))[None]
    kept: IntArray | slice = slice(None)
    if len(allowed) > _MOST_MOVES:
        pairs = _costs(maxima, closed).reshape(-1, 2).min(axis=1).argsort()[: _MOST_MOVES // 2]
        kept = (2 * pairs[:, None] + np.arange(2)).ravel()
        closed = closed[:, kept]
    for maximum in maxima:
        maximum.restrict(kept)
    count, samples = closed.size, ratios.levels.shape[1] + ratios.guards.shape[1]
    spend(SAMPLE_WORK * len(allowed) * samples)
    spend(_DEPTH * (3 * CALL_WORK + PRODUCT_WORK * _WIDTH * count * samples / 8))

    made = np.zeros((1, count), np.int8)
    offered = [made[:0]]
    for depth in range(1, _DEPTH + 1):
        if not len(best := _lowest_distinct(_costs(maxima, closed).ravel())):
            break
        sets, moves = np.divmod(best, count)
        row_starts, made = np.arange(0, len(best) * count, count), made.take(sets, 0)
        made.ravel()[row_starts + moves] += 1
        offered.append(made[:_OFFERED])
        if depth == _DEPTH:
            break
        closed = closed.take(sets, 0)
        closed.put(row_starts + (moves ^ 1), np.inf)
        for maximum in maxima:
            maximum.keep(sets, moves)
    counts = np.zeros((sum(map(len, offered)), len(allowed)), np.int8)
    counts[:, kept] = np.concatenate(offered)
    return counts


def _costs(maxima: list[_SoftMaximum], closed: FloatArray) -> FloatArray:
    """The cost of each set with each further move. ``closed`` is infinite for a move that may not
    be made, and otherwise 0. A guard costs nothing until it is passed."""
    costs = maxima[0].extended()
    costs += np.maximum(maxima[1].extended(), closed) if len(maxima) > 1 else closed
    return costs


def _lowest_distinct(costs: FloatArray) -> IntArray:
    """The indices of the lowest costs. A set of moves has one cost in any order, and counts once."""
    most, ceiling = 2 * _WIDTH, _OPEN
    if (bunches := len(costs) // _BUNCH) >= most:
        lowest = costs[: bunches * _BUNCH].reshape(_BUNCH, -1).min(axis=0)
        lowest.partition(most - 1)
        ceiling = min(ceiling, lowest[most - 1])
    best = (costs <= ceiling).nonzero()[0]
    best = best[costs[best].argsort()[:most]]
    values, fresh = costs[best], np.ones(len(best), bool)
    np.greater(values[1:], values[:-1] + 1e-7, out=fresh[1:])
    return best[fresh][:_WIDTH]
