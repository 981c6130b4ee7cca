"""Grating lobes: the copies of the main lobe that a lattice makes."""

import math
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import all_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.visible.base import distinct
from synthesis.analysis.visible.surfaces import Surface
from synthesis.arrays.directions import direction_of
from synthesis.arrays.layout import Lattice
from synthesis.quantities import FloatArray, IntArray


class GratingLobe(NamedTuple):
    """The copy nearest to broadside, and the factor on the spacing that puts it on the horizon."""

    direction: FloatArray
    shrink: float

    @property
    def is_visible(self) -> bool:
        return math.hypot(*self.direction) <= 1 + 1e-9


def lobe_offsets(lattice: Lattice, orders: int = 1) -> FloatArray:
    """The offsets in u-v from the beam to its copies, up to an order along each axis."""
    span = range(-orders, orders + 1)
    along_x, along_y = (span if count > 1 else (0,) for count in (lattice.nx, lattice.ny))
    _, _, dx, dy, shift = lattice
    offsets = [(p / dx, (q - p * shift / dx) / dy) for p in along_x for q in along_y if p or q]
    return np.array(offsets).reshape(-1, 2)


def nearest_grating_lobe(antenna: Antenna) -> GratingLobe | None:
    """None where the elements are on no lattice, or there is only one."""
    layout = antenna.layout
    if not layout.lattice or len(layout) == 1:
        return None
    (u, v), periods = antenna.target.tolist(), lobe_offsets(layout.lattice).tolist()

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


def subarray_lattice(antenna: Antenna) -> Lattice | None:
    """The lattice of the subarrays' centres, where they are equal blocks of several elements."""
    subarrays, layout = antenna.subarrays, antenna.layout
    return subarrays.lattice_on(layout.grid) if subarrays and len(subarrays) < len(layout) else None


def subarray_lobes(pattern: Pattern, most: int = 4) -> list[tuple[FloatArray, float]]:
    """Direction and power of the highest quantisation lobes of equal blocks. They stand where the
    blocks' lattice has its grating lobes, and the elements' lattice has none."""
    antenna, grid = pattern.antenna, pattern.layout.grid
    if not ((blocks := subarray_lattice(antenna)) and grid):
        return []
    offsets = lobe_offsets(blocks, min(math.ceil(2 * max(blocks.dx, blocks.dy)), 8))
    periods = offsets * (grid.dx, grid.dy)
    places = antenna.target + offsets[np.abs(periods - np.rint(periods)).max(axis=1) > 1e-9]
    if not len(places := places[np.hypot(*places.T) < 1 + 0.5 / pattern.layout.extent]):
        return []
    if isinstance(antenna.visible, Surface):
        tops, powers = antenna.visible.refine_peaks(
            pattern.radiation, direction_of(places)[:, :2] * 0.9999, 1e-4
        )
    else:
        _, _, tops, powers = all_lobes(pattern)
    away = pattern.layout.beam_radius(tops[:, None] - places).min(axis=1, initial=np.inf)
    near = np.flatnonzero((away < 1.2) & distinct(tops, pattern.layout.extent))
    return [(tops[i], float(powers[i])) for i in near[np.argsort(-powers[near])][:most]]
