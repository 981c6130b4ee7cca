"""The main lobe and the sidelobes of any pattern."""

from functools import partial

import numpy as np

from synthesis.analysis.pattern import Pattern
from synthesis.analysis.visible.base import WAYPOINTS, Lobes
from synthesis.analysis.visible.surfaces import Surface
from synthesis.arrays.directions import on_the_way
from synthesis.arrays.reuse import recent


def highest_lobes(pattern: Pattern) -> Lobes:
    """The peak and every sidelobe that could be the highest, each refined to its true top."""
    if pattern.antenna.visible.dimensions == 1:
        return _highest_lobes(pattern)
    # A surface is slow to search, and the method, the rounding and the checker each ask.
    return recent(pattern.key, len(pattern.weights), partial(_highest_lobes, pattern))


def _highest_lobes(pattern: Pattern) -> Lobes:
    antenna = pattern.antenna
    if antenna.beam:
        return antenna.beam.lobes(pattern, every=False)
    if antenna.array.is_array_factor and np.count_nonzero(pattern.weights) == 1:
        return Lobes(antenna.target, pattern.on_target, np.empty((0, 2)), np.empty(0))
    lobes = antenna.visible.lobes(pattern.radiation, antenna.target, every=False)
    return all_lobes(pattern) if _may_hold_ripple(pattern, lobes) else lobes


def main_lobe(pattern: Pattern, *, roughly: bool = False) -> Lobes:
    """The peak, without the sidelobes where it can be found without them. Found ``roughly``, it may
    be any top of the beam's ripple."""
    antenna, visible = pattern.antenna, pattern.antenna.visible
    if antenna.array.is_array_factor and not antenna.beam:
        in_phase = float(np.abs(pattern.weights).sum() * antenna.response[1]) ** 2
        if pattern.on_target > in_phase * (1 - 1e-12):  # no direction can have more
            return Lobes(antenna.target, in_phase, np.empty((0, 2)), np.empty(0))
    if antenna.beam or (antenna.has_ripple and not roughly) or not isinstance(visible, Surface):
        return highest_lobes(pattern)
    return Lobes(*visible.peak(pattern.radiation, antenna.target), np.empty((0, 2)), np.empty(0))


def _may_hold_ripple(pattern: Pattern, lobes: Lobes) -> bool:
    return pattern.antenna.has_ripple and bool(lobes.powers.max(initial=0) >= lobes.peak_power / 2)


def _without_ripple(pattern: Pattern, lobes: Lobes) -> Lobes:
    """Maxima within the half-power points belong to the beam, and the highest is its peak."""
    points, powers = (
        np.vstack([lobes.peak, lobes.sidelobes]),
        np.append(lobes.peak_power, lobes.powers),
    )
    peak = 0
    while True:
        half = powers[peak] / 2
        beam = np.flatnonzero(powers >= half)
        longest = np.linalg.norm(points[beam] - points[peak], axis=1)
        for fine in (False, True):
            steps = int(8 * pattern.layout.extent * longest.max()) + 2
            fractions = np.linspace(0, 1, steps) if fine else WAYPOINTS
            path = on_the_way(points[peak], points[beam], fractions)
            joined = (pattern.power(path).min(axis=0) >= half) | (beam == peak)
            beam, longest = beam[joined], longest[joined]
        if powers[beam].max() <= powers[peak] * (1 + 1e-9):
            break
        peak = int(beam[powers[beam].argmax()])
    return Lobes(
        points[peak], float(powers[peak]), np.delete(points, beam, 0), np.delete(powers, beam)
    )


def all_lobes(pattern: Pattern) -> Lobes:
    """The peak and every sidelobe, for an optimiser to constrain."""
    if beam := pattern.antenna.beam:
        return beam.lobes(pattern, every=True)
    lobes = pattern.antenna.visible.lobes(pattern.radiation, pattern.antenna.target, every=True)
    return _without_ripple(pattern, lobes) if _may_hold_ripple(pattern, lobes) else lobes
