"""The genetic algorithm of the clustered-taper paper, vectorised over the population."""

from typing import NamedTuple

import numpy as np

from synthesis.analysis.main_lobe import is_past_main_lobe
from synthesis.methods.clustered.exact import ClusterProblem
from synthesis.progress import checkpoint, must_stop, spend
from synthesis.quantities import ComplexArray, FloatArray, IntArray, field_ratio
from synthesis.solvers.basis import magnitudes
from synthesis.solvers.linear_cuts import LinearCuts


class Settings(NamedTuple):
    """The defaults are the paper's."""

    population: int = 50
    iterations: int = 1000
    crossovers: int = 2
    mutation: float = 0.04
    mating_pool: int = 4


def genetic_taper(
    clustered: ClusterProblem, clusters: IntArray, settings: Settings, seed: int
) -> tuple[ComplexArray, FloatArray]:
    """The best taper bred, and the best cost after each iteration."""
    basis, cuts = clustered.cuts(clusters)
    cost_of, random = _MaskCost(clustered, cuts), np.random.default_rng(seed)
    size, genes = settings.population, basis.size
    population = random.random((size, genes))
    costs, curve = cost_of(population), []
    for iteration in range(settings.iterations):
        checkpoint("Breeding", iteration / settings.iterations)
        order = costs.argsort(kind="stable")
        # Roulette by rank: costs span decades, and would leave one slot on the wheel.
        wheel = np.cumsum(np.arange(size, 0, -1.0) ** 2)
        pool = population[
            order[wheel.searchsorted(wheel[-1] * random.random(settings.mating_pool))]
        ]
        pool[0] = population[order[0]]
        mothers, fathers = pool[random.integers(settings.mating_pool, size=(2, size))]
        points = random.integers(genes + 1, size=(settings.crossovers, size, 1))
        children = np.where((np.arange(genes) >= points).sum(axis=0) % 2, fathers, mothers)
        mutated = random.random(children.shape) < settings.mutation
        population = np.where(mutated, random.random(children.shape), children)
        population[0] = pool[0]
        costs = cost_of(population)
        curve.append(costs.min())
        if must_stop():
            break
    return basis.taper(population[costs.argmin()]), np.array(curve)


class _MaskCost:
    """The squared excess over the mask, summed over sample directions (equations 5 and 6).

    The samples lie on rays from the beam. On each, the mask starts at the candidate's first null.
    """

    def __init__(self, clustered: ClusterProblem, cuts: LinearCuts) -> None:
        antenna, basis = cuts.antenna, cuts.basis
        layout, target = antenna.layout, antenna.target
        headings = antenna.visible.headings(8 * min(int(layout.extent), 12) + 16)
        headings = headings[cuts.own_side(headings)]
        toward = headings @ target
        reach = np.sqrt(np.maximum(toward**2 + 1 - target @ target, 0)) - toward
        per_lobe = {1: 12, 2: 4}[antenna.visible.dimensions]
        steps = int(max(per_lobe * layout.extent, 360 / len(headings), 40))
        uv = target + (reach[:, None] * np.linspace(0, 1, steps))[..., None] * headings[:, None]
        self.rays = basis.rows(uv.reshape(-1, 2))
        self.past_any_beam = cuts.radius(uv)[:, :-1] >= clustered.widest_edge(clustered.sll_db)
        self.level = field_ratio(clustered.sll_db)
        self.nulls = [
            (basis.on(null.region.antenna).rows(null.region.samples(100)), null.ratio)
            for null in clustered.null_bounds
        ]

    def __call__(self, population: FloatArray) -> FloatArray:
        spend(1e-4 + len(population) * len(self.rays) * (1e-8 + 2e-10 * self.rays.shape[2]))
        field = _fields(self.rays, population).reshape(len(population), len(self.past_any_beam), -1)
        beam = field[..., :-1].max(
            axis=(1, 2), keepdims=True, where=~self.past_any_beam, initial=1e-30
        )
        field /= beam
        masked = is_past_main_lobe(field, 0.9) | self.past_any_beam
        cost = ((np.maximum(field[..., 1:] - self.level, 0) * masked) ** 2).sum(axis=(1, 2))
        for rows, depth in self.nulls:
            excess = np.maximum(_fields(rows, population) / beam[:, 0] - depth, 0)
            cost += (excess**2).sum(axis=1) * self.level / depth
        return cost


def _fields(rows: FloatArray, population: FloatArray) -> FloatArray:
    """The size of each candidate's field at each of the rows' points."""
    parts = rows.reshape(-1, rows.shape[2]) @ population.T
    return np.ascontiguousarray(magnitudes(parts.reshape(len(rows), -1, len(population))).T)
