"""Grating lobes: the copies of the main lobe that a lattice makes."""

import math
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import all_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.quantities import FloatArray, IntArray


class GratingLobe(NamedTuple):
    """The copy nearest to broadside, and the factor on the spacing that puts it on the horizon."""

    direction: FloatArray
    shrink: float

    @property
    def is_visible(self) -> bool:
        return math.hypot(*self.direction) <= 1 + 1e-9


def nearest_grating_lobe(antenna: Antenna) -> GratingLobe | None:
    """None where the elements are on no lattice, or there is only one."""
    layout = antenna.layout
    if not layout.lattice or len(layout) == 1:
        return None
    (u, v), (_, rows, dx, dy, shift) = antenna.target.tolist(), layout.lattice
    orders = [(p, q) for p in (-1, 0, 1) for q in ((-1, 0, 1) if rows > 1 else (0,))]
    periods = [(p / dx, (q - p * shift / dx) / dy) for p, q in orders if p or q]

    def shrink(du: float, dv: float) -> float:
        along, size = u * du + v * dv, du**2 + dv**2
        return size / max(math.sqrt(along**2 + size * max(1 - u**2 - v**2, 0)) - along, 1e-12)

    du, dv = min(periods, key=lambda period: math.hypot(u + period[0], v + period[1]))
    return GratingLobe(np.array([u + du, v + dv]), min(shrink(*period) for period in periods))


def quantisation_lobes(pattern: Pattern, clusters: IntArray) -> list[tuple[FloatArray, float]]:
    """Direction and power of the lobes that a phase step between clusters makes, highest first.

    Equal clusters put them at the grating lobes of the clusters' own lattice. Unequal ones smear
    them, and the highest sidelobe then stands for all.
    """
    layout, lobes = pattern.layout, all_lobes(pattern)
    members = np.bincount(clusters)
    if not len(lobes.powers) or members.max() == 1:
        return []
    chosen = {int(lobes.powers.argmax())}
    if layout.grid and np.count_nonzero(members == members.max()) >= 0.4 * len(members):
        tile = layout.positions[clusters == members.argmax()]
        period = np.ptp(tile, axis=0) + np.array([layout.grid.dx, layout.grid.dy])
        orders = (lobes.sidelobes - pattern.antenna.target) * period
        off_order = np.hypot(*((orders - np.rint(orders)) / period).T) * layout.extent
        chosen = (
            set(np.flatnonzero((off_order < 0.8) & np.rint(orders).any(axis=1)).tolist()) or chosen
        )
    return [
        (lobes.sidelobes[i], float(lobes.powers[i]))
        for i in sorted(chosen, key=lambda i: -lobes.powers[i])
    ]
