"""The directions on which a thinned array's pattern is judged, and each element's field there."""

import math

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import Pattern
from synthesis.arrays.directions import on_u_axis, unit_circle
from synthesis.methods.thinned.tabu import SCALE, STRONGEST, Probes
from synthesis.quantities import TAU, BoolArray, FloatArray

MOST_BROADENING = 1.3

_PER_LOBE = {1: 10, 2: 6}
_MOST_ENTRIES = 12_000_000
"""Samples times elements. A larger array gets fewer samples to a lobe."""
_OUT_OF_TRUE = 0.00137
"""Keeps a sample from lying exactly on a border, where rounding would say on which side."""


def probes(seen: Antenna, own: Antenna, edge: float) -> Probes:
    """The sidelobes of ``seen`` beyond a beam radius, for the live elements, with the beam's width
    guarded as it is on ``own``."""
    live = np.flatnonzero(seen.layout.live)

    def fields(antenna: Antenna, points: FloatArray) -> FloatArray:
        parts = antenna.array.term_fields(points, live, antenna.steering_phase[live], real=False)
        return np.rint(
            np.clip(parts * (SCALE / antenna.response[1]), -STRONGEST, STRONGEST)
        ).astype(np.float32)

    guards, points = _width_guards(own), _sidelobe_points(seen, edge + _OUT_OF_TRUE)
    parts = [fields(own, np.vstack([own.target, guards]))]
    parts += [fields(seen, part) for part in np.array_split(points, 1 + len(points) // 500)]
    return Probes(np.ascontiguousarray(np.concatenate(parts).transpose(2, 1, 0)), len(guards))


def _width_guards(antenna: Antenna) -> FloatArray:
    """Points on each side of the beam, as far out as its half-power points may lie."""
    visible, pattern = antenna.visible, Pattern(antenna, antenna.steering)
    rays = visible.headings(8) @ np.array(
        [visible.cut_axis, [-visible.cut_axis[1], visible.cut_axis[0]]]
    )
    rays /= np.maximum(antenna.layout.beam_radius(rays), 1e-9)[:, None]
    radii = np.linspace(0, 1.5, 601)
    points = antenna.target + radii[:, None, None] * rays
    half = radii[
        (pattern.without_element.power(points) < pattern.without_element.on_target / 2).argmax(
            axis=0
        )
    ]
    # Steering stretches the far side in angle, hence the room that is left.
    room = 0.99 - 0.05 * math.hypot(*antenna.target) ** 2
    guards = antenna.target + (room * MOST_BROADENING * half)[:, None] * rays
    return np.asarray(guards[(np.hypot(*guards.T) < 1) & (half > 0)])


def _sidelobe_points(antenna: Antenna, edge: float) -> FloatArray:
    layout, per_lobe = antenna.layout, float(_PER_LOBE[antenna.visible.dimensions])
    is_even = not antenna.theta_deg and antenna.array.mirrors_conjugates
    lengths, most = np.maximum(layout.span + 0.5, 4), _MOST_ENTRIES / len(layout) * (1 + is_even)
    if antenna.visible.dimensions == 1:
        points = on_u_axis(np.linspace(-1, 1, 2 * int(min(per_lobe * lengths[0], most / 2)) + 1))
    else:
        per_lobe = min(per_lobe, math.sqrt(most / (math.pi * lengths.prod())))
        nu, nv = (int(per_lobe * length + _OUT_OF_TRUE) for length in lengths)
        grid = np.mgrid[-nu : nu + 1, -nv : nv + 1].reshape(2, -1).T / np.array([nu, nv])
        rim = unit_circle(np.linspace(0, TAU, 4 * (nu + nv), endpoint=False) + _OUT_OF_TRUE)
        points = np.vstack([grid[np.hypot(*grid.T) < 1 - 1e-9], rim])
    if is_even:
        points = points[points @ np.array([1e-4, 1]) > 0]
    return np.asarray(points[_is_sidelobe(antenna, points, edge)])


def _is_sidelobe(antenna: Antenna, points: FloatArray, edge: float) -> BoolArray:
    """No layout lowers a grating lobe, so one that is in view is left out like the main lobe."""
    layout, offsets = antenna.layout, points - antenna.target
    if lattice := layout.lattice:
        cell = np.array([[lattice.dx, lattice.shift], [0, lattice.dy]])
        nearest = np.rint(offsets @ cell + _OUT_OF_TRUE) @ np.linalg.inv(cell)
        offsets = offsets - nearest * (np.hypot(*(antenna.target + nearest).T) < 1 + 1e-9)[:, None]
    return np.asarray(layout.beam_radius(offsets) > edge)
