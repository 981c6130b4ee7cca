"""Feed networks that realise a taper: attenuators, or a tree of unequal dividers."""

from collections import deque
from typing import NamedTuple

import numpy as np

from synthesis.quantities import ComplexArray, FloatArray, IntArray


class Split(NamedTuple):
    """A two-way divider. Its arms feed outputs ``first`` to ``middle - 1`` and ``middle`` to
    ``stop - 1``, and the first arm takes ``share`` of the power."""

    stage: int
    first: int
    middle: int
    stop: int
    share: float


def redistributed(amplitudes: FloatArray) -> FloatArray:
    """The same taper carrying all of a uniform feed's power (Alieldin and Huang, equation 8)."""
    return amplitudes / np.sqrt(np.mean(amplitudes**2))


def divider_tree(powers: FloatArray) -> list[Split]:
    """The dividers of a balanced corporate feed that gives each output its power, input first."""
    splits, waiting = [], deque([(1, 0, len(powers))])
    while waiting:
        stage, first, stop = waiting.popleft()
        if stop - first > 1:
            middle, total = (first + stop + 1) // 2, powers[first:stop].sum()
            share = float(powers[first:middle].sum() / total) if total else 0.5
            splits.append(Split(stage, first, middle, stop, share))
            waiting += [(stage + 1, first, middle), (stage + 1, middle, stop)]
    return splits


def cluster_amplitudes(weights: ComplexArray, clusters: IntArray) -> FloatArray:
    """What each cluster's attenuator passes. A failed member, whose weight is zero, does not count."""
    amplitudes = np.zeros(clusters.max() + 1)
    np.maximum.at(amplitudes, clusters, np.abs(weights))
    return amplitudes
