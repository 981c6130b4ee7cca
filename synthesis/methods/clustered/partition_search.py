"""The best sizes for a number of clusters."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from synthesis.methods.clustered.exact import Clustering, ClusterProblem, Score
from synthesis.methods.clustered.partitions import Family, Sizes
from synthesis.progress import budget, checkpoint, must_stop
from synthesis.quantities import IntArray

SEARCH_WORK = 20.0
"""For ranking the partitions, and again for solving the best."""


class Found(NamedTuple):
    """``exhaustive`` says that no other member of the family is better."""

    sizes: Sizes
    clustering: Clustering | None
    exhaustive: bool


def best_partition(
    clustered: ClusterProblem, family: Family, clusters_of: Callable[[Sizes], IntArray]
) -> Found:
    """Rank partitions by an optimistic score, then solve them in that order until none can win.

    Every member is ranked where the budget allows. Otherwise a local search picks those that are.
    """
    layout, dimensions = clustered.visible.layout, clustered.visible.dimensions
    directions = (4 + 2 * dimensions) * layout.extent**dimensions
    effort = (directions + 150) * (family.free**2 + len(layout) + 150)
    effort *= 1 if family.symmetric else 4  # a complex field takes more cuts and more rounds
    most = int(np.clip(4e8 / effort, 12, 6000))
    scores: dict[Sizes, Score] = {}

    def ranked(cuts: Sizes) -> Score:
        if cuts not in scores:
            checkpoint("Ranking partitions", len(scores) / min(most, family.members))
            scores[cuts] = clustered.optimistic(clusters_of(family.sizes(cuts)))
        return scores[cuts]

    def spent() -> bool:
        return bool(scores) and (len(scores) >= most or must_stop())

    with budget(SEARCH_WORK, shared=True):
        if family.members <= most:
            for cuts in family.every():
                if not spent():
                    ranked(cuts)
        else:
            for start in sorted(_starts(family), key=ranked):
                _descend(family, start, ranked, spent)

    exhaustive = len(scores) == family.members
    order = sorted(scores, key=scores.__getitem__)
    best = Found(family.sizes(order[0]), None, exhaustive)
    with budget(SEARCH_WORK, shared=True):
        for tried, cuts in enumerate(order):
            beaten = (
                best.clustering
                and (scores[cuts][0], 1.0005 * scores[cuts][1]) >= best.clustering.score
            )
            if beaten or scores[cuts][1] == np.inf or (tried >= 6 and not exhaustive):
                break
            if tried and must_stop():
                return best._replace(exhaustive=False)
            checkpoint("Solving the best partitions")
            sizes = family.sizes(cuts)
            solved = clustered.solve(clusters_of(sizes))
            if solved and (best.clustering is None or solved.score < best.clustering.score):
                best = Found(sizes, solved, exhaustive)
    return best


def _starts(family: Family) -> list[Sizes]:
    """Equal clusters, and clusters that are short where a smooth taper would be steep."""
    position = (np.arange(family.n) + 0.5) / family.n
    slope = np.abs(np.sin(2 * np.pi * position)) if family.n > 2 else np.ones(family.n)
    outward = np.abs(2 * position - 1)
    densities = [np.ones(family.n), slope + 0.3, outward**0.5 + 0.1, slope + outward]
    return list(dict.fromkeys(family.by_density(density) for density in densities))


def _descend(
    family: Family, cuts: Sizes, ranked: Callable[[Sizes], Score], spent: Callable[[], bool]
) -> None:
    """Move cuts while that helps, in steps that halve down to one element."""
    step = max(family.n // (4 * family.count), 1)
    while step and not spent():
        better = (
            near
            for near in family.neighbours(cuts, step)
            if not spent() and ranked(near) < ranked(cuts)
        )
        if (near := next(better, None)) is None:
            step //= 2
        else:
            cuts = near
