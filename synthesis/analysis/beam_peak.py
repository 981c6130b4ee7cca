"""The highest point of the main lobe. A line's beam is a cone, so that may lie off the cut."""

from typing import NamedTuple

import numpy as np

from synthesis.analysis.pattern import Pattern
from synthesis.analysis.visible.base import Lobes
from synthesis.arrays.directions import direction_of, on_cone, on_u_axis
from synthesis.quantities import FloatArray

_ZOOM = np.linspace(-1, 1, 9)


class BeamPeak(NamedTuple):
    """A unit vector, and the power there."""

    direction: FloatArray
    power: float


def beam_peak(pattern: Pattern, lobes: Lobes) -> BeamPeak:
    found = BeamPeak(direction_of(lobes.peak), lobes.peak_power)
    if not pattern.antenna.visible.beam_is_cone or pattern.antenna.array.peaks_on_cut:
        return found
    u = _main_cones(pattern.without_element, float(lobes.peak[0]))
    if (
        pattern.antenna.array.shared_element is None
    ):  # each direction is costly, and the zoom is sure
        u = np.append(u[:-1:4], u[-1])
    heights, rolls = pattern.radiation.ridge(u)
    best = int(heights.argmax())
    angle, roll = np.arcsin(u[best]), rolls[best]
    along, around = np.abs(np.arcsin(u[max(best - 1, 0) : best + 2]) - angle).max(), 0.04
    for _ in range(6):
        angles, turns = angle + along * _ZOOM, roll + around * _ZOOM
        directions = on_cone(np.sin(angles)[:, None], turns)
        power = pattern.radiation.toward(directions)
        i, j = np.unravel_index(power.argmax(), power.shape)
        angle, roll, along, around = angles[i], turns[j], along / 3, around / 3
    higher = power[i, j] > found.power * (1 + 1e-6)
    return BeamPeak(directions[i, j], float(power[i, j])) if higher else found


def _main_cones(pattern: Pattern, peak: float) -> FloatArray:
    """Samples of u over the array factor's lobe that holds the cut's peak."""
    step, count = 1 / (32 * max(pattern.layout.extent, 8)), 128
    while True:
        u = np.unique((peak + step * np.arange(-count, count + 1)).clip(-1, 1))
        factor = pattern.power(on_u_axis(u))
        falls = np.diff(factor) < -1e-12 * factor.max()
        here = int(u.searchsorted(peak))
        dips = 1 + np.flatnonzero(falls[:-1] & ~falls[1:])
        if pattern.antenna.own_beam:
            dips = dips[factor[dips] < factor[here] / 2]
        before, after = dips[dips < here], dips[dips > here]
        if (len(before) or u[0] == -1) and (len(after) or u[-1] == 1):
            return u[before.max(initial=0) : after.min(initial=len(u)) + 1]
        count *= 4
