"""Which directions belong to the main lobe.

The rule is one: the main lobe is all that the power falls to from the peak without rising again.
``lobes.py`` applies it to a pattern's maxima for every reported figure. The searches, which judge
samples, apply it by the functions here. Before there is a pattern, a beam radius stands in for it.
"""

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import Pattern
from synthesis.arrays.directions import direction_of, on_the_way
from synthesis.quantities import BoolArray, FloatArray, squared

_PATH = np.linspace(0, 1, 24)
_BATCH = 64
_MOST_SAMPLES = 1500
"""No main lobe holds more of the samples than this, so only the nearest so many are tested."""

_NULL = 1e-7
"""Under this share of the peak's power, rounding could hide a rise."""

_RING_POINTS = 32


def is_on_flank(pattern: Pattern, peak: FloatArray, points: FloatArray) -> BoolArray:
    """Marks the points to which the power falls without a break, on the straight way from a peak.
    They are tested nearest first, until a batch has none."""
    near = np.argsort(np.linalg.norm((points - peak) * (pattern.layout.span + 1e-9), axis=1))
    marks = np.zeros(len(points), bool)
    for start in range(0, min(len(near), _MOST_SAMPLES), _BATCH):
        batch = near[start : start + _BATCH]
        power = pattern.radiation.roughly(on_the_way(peak, points[batch], _PATH))
        falls = (np.diff(power, axis=0) <= 1e-5 * power[:-1]).all(axis=0)
        marks[batch] = falls & (power[-1] > _NULL * power[0])
        if not marks[batch].any():
            break
    return marks


class BeamScale:
    """Offsets from an antenna's target, on a scale that puts the matched beam's first null near 1.
    Each element counts by its power on target, so the far side of a curved array does not."""

    def __init__(self, antenna: Antenna) -> None:
        shares = squared(antenna.response[0] * antenna.layout.live) + 1e-12
        self._antenna = antenna
        self._spread = 12 * np.cov(antenna.layout.positions.T, aweights=shares, bias=True)

    def _length(self, offsets: FloatArray) -> FloatArray:
        return np.asarray(np.sqrt(np.abs(((offsets @ self._spread) * offsets).sum(axis=-1))))

    def radius(self, points: FloatArray) -> FloatArray:
        return self._length(points - self._antenna.target)

    def ring(self, radius: float) -> FloatArray:
        """The points in view at a radius, all round the beam."""
        visible, target = self._antenna.visible, self._antenna.target
        headings = visible.headings(_RING_POINTS)
        if len(target) == 3:
            along = visible.on_cut(np.array(visible.theta_on_cut(target) + np.pi / 2))
            headings = headings @ np.array([along, np.cross(target, along)])
        return self.in_view(radius * headings / np.maximum(self._length(headings), 1e-9)[:, None])

    def in_view(self, offsets: FloatArray) -> FloatArray:
        """The points at offsets from the target, less those that are out of view."""
        target = self._antenna.target
        if len(target) == 3:
            return direction_of(target + offsets[np.linalg.norm(offsets, axis=1) < 2])
        return np.asarray((target + offsets)[np.hypot(*(target + offsets).T) <= 1])
