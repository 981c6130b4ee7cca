"""The beam of weights that come from elsewhere, which is found and not assumed."""

import math
from dataclasses import replace

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import cut_arc
from synthesis.arrays.base import Ported, isotropic_fields
from synthesis.arrays.directions import direction_of
from synthesis.arrays.elements import Isotropic
from synthesis.arrays.factor import phasors
from synthesis.arrays.identical import Identical
from synthesis.quantities import WeightArray

EQUAL = 10 ** (-0.01 / 10)
"""Lobes within 0.01 dB are equal. A file's rounding parts a beam from its grating lobes by less."""

ON_TARGET = 10 ** (-0.1 / 10)
"""Weights that lose under 0.1 dB toward the steering direction are aimed there, with a pointing
error that the efficiency should show."""


def array_factor_of(antenna: Antenna) -> Antenna:
    """The antenna with isotropic, uncoupled elements at its positions."""
    layout = antenna.layout
    is_curved = layout.spanned_axes == "xyz"
    array = Ported(layout, isotropic_fields) if is_curved else Identical(layout, Isotropic())
    return replace(antenna, array=array)


def _are_in_phase(antenna: Antenna) -> bool:
    """Whether the ports' own fields add up ahead, as mirrored or sequentially rotated ones do not."""
    if not antenna.array.is_calibrated:
        return True
    ahead = antenna.target if antenna.visible.cut_deg > 90 else 0 * antenna.target
    fields = antenna.array.port_fields(ahead[None])[0] * phasors(-antenna.layout.positions @ ahead)
    apart = np.linalg.norm(fields, axis=0).sum()
    is_null = apart < 0.1 * len(antenna.layout) * math.sqrt(antenna.array.lone_power)
    return bool(is_null or np.linalg.norm(fields.sum(axis=1)) >= apart / 2)


def with_beam_found(antenna: Antenna, weights: WeightArray) -> Antenna:
    """The antenna with the offset of its beam, which then follows every steering and frequency.

    The beam is the array factor's highest lobe, and among equal ones the nearest to the steering.
    An element pattern can favour a grating lobe, so it has no say. Ports that are not in phase by
    themselves have no array factor, and their beam is the pattern's own highest lobe.
    """
    is_alike = _are_in_phase(antenna)
    factor, visible = (
        Pattern(array_factor_of(antenna) if is_alike else antenna, weights),
        antenna.visible,
    )
    along = cut_arc(antenna, *visible.cut_span_deg(antenna.theta_deg)).tops(factor)
    beside = visible.highest_off_cut(factor.radiation, antenna.target)
    points, power = np.vstack([along[0], beside[0]]), np.append(along[1], beside[1])
    if factor.power(antenna.target) >= ON_TARGET * power.max():
        return antenna
    away = np.arccos(np.clip(direction_of(points) @ direction_of(antenna.target), -1, 1))
    # The cut stays where it passes over the beam's very top, or the flat ridge of a near-line
    # would swing it round. Of two lobes as near, the one at a positive angle is taken.
    away[len(along[1]) :] += 0.1 / antenna.layout.extent
    away -= 1e-4 * (points[:, :2] @ visible.cut_axis) / antenna.layout.extent
    beam = points[np.where(power >= EQUAL * power.max(), away, math.inf).argmin()]
    return replace(antenna, beam_offset=beam - antenna.target)
