"""The beam of weights that come from elsewhere, which is found and not assumed."""

import math
from dataclasses import replace

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import samples_per_lobe
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.plane_lobes import climb, sampled_tops
from synthesis.analysis.regions import cut_arc
from synthesis.elements import Isotropic
from synthesis.geometry import direction_of
from synthesis.quantities import WeightArray

EQUAL = 10 ** (-0.01 / 10)
"""Lobes within 0.01 dB are equal. A file's rounding parts a beam from its grating lobes by less."""

ON_TARGET = 10 ** (-0.1 / 10)
"""Weights that lose under 0.1 dB toward the steering direction are aimed there, with a pointing
error that the efficiency should show."""

_MOST_CLIMBS = 256
"""A sparse lattice has thousands of equal lobes. Those nearest to the steering are enough."""


def driven(antenna: Antenna, weights: WeightArray) -> Pattern:
    """The weights' pattern, on an antenna that points where their beam is."""
    return Pattern(_aimed(antenna, weights) if antenna.own_beam else antenna, weights)


def _aimed(antenna: Antenna, weights: WeightArray) -> Antenna:
    """At the array factor's highest lobe, and among equal ones the nearest to the steering."""
    factor = Pattern(replace(antenna, element=Isotropic()), weights)
    uv, power = cut_arc(antenna, -90, 90).tops(factor)
    on_cut, target = len(uv), direction_of(antenna.target)
    if not antenna.layout.is_line:
        starts, sampled = sampled_tops(factor, samples_per_lobe(factor))
        high = np.flatnonzero(sampled > 0.6 * sampled.max())
        nearest = high[np.argsort(-direction_of(starts[high]) @ target)[:_MOST_CLIMBS]]
        chosen = np.union1d(nearest, high[np.argsort(-sampled[high])[:_MOST_CLIMBS]])
        tops, heights = climb(factor, starts[chosen], tolerance=1e-13)
        uv, power = np.vstack([uv, tops]), np.concatenate([power, heights])
    if factor.power(antenna.target) >= ON_TARGET * power.max():
        return antenna
    away = np.arccos(np.clip(direction_of(uv) @ target, -1, 1))
    # The cut stays where it passes over the beam's very top, or the flat crest of a near-line
    # would swing it round. Of two lobes as near, the one at a positive angle is taken.
    away[on_cut:] += 0.1 / antenna.layout.extent
    away -= 1e-4 * (uv @ antenna.cut_axis) / antenna.layout.extent
    theta_deg, phi_deg = antenna.angles_deg(
        uv[np.where(power >= EQUAL * power.max(), away, math.inf).argmin()]
    )
    return replace(antenna, theta_deg=theta_deg, phi_deg=phi_deg)
