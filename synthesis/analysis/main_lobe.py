"""Which directions belong to the main lobe.

The rule is one: the main lobe is all that the power falls to from the peak without rising again.
``lobes.py`` applies it to a pattern's maxima for every reported figure. The searches, which judge
samples, apply it by the functions here. Before there is a pattern, a beam radius stands in for it.
"""

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import Pattern
from synthesis.arrays.directions import direction_of, on_the_way
from synthesis.quantities import BoolArray, FloatArray, IntArray, squared

_PATH = np.linspace(0, 1, 24)
_BATCH = 64
_MOST_SAMPLES = 1500
"""No main lobe holds more of the samples than this, so only the nearest so many are tested."""

_RING_POINTS = 32


def is_on_flank(
    pattern: Pattern, peak: FloatArray, points: FloatArray, *, floor: float = 1e-13
) -> BoolArray:
    """Marks the points to which the power falls without a break, on the straight way from a peak.
    Under the share ``floor`` of its power, a point counts as a null. They are tested nearest first,
    until a batch has none."""
    near = np.argsort(np.linalg.norm((points - peak) * pattern.layout.span, axis=1))
    marks = np.zeros(len(points), bool)
    for start in range(0, min(len(near), _MOST_SAMPLES), _BATCH):
        batch = near[start : start + _BATCH]
        power = pattern.radiation.roughly(on_the_way(peak, points[batch], _PATH))
        falls = (np.diff(power, axis=0) <= 1e-5 * power[:-1]).all(axis=0)
        marks[batch] = falls & (power[-1] > floor * power[0])
        if not marks[batch].any():
            break
    return marks


def is_past_main_lobe(levels: FloatArray, ripple: float) -> BoolArray:
    """For samples along rays from a peak, on the last axis: marks those from the first minimum on.
    A dip that stays over the level ``ripple`` is part of the lobe. The last sample has no mark."""
    rises = (levels[..., 1:] > levels[..., :-1]) & (levels[..., :-1] < ripple)
    return np.asarray(np.logical_or.accumulate(rises, axis=-1))


def is_on_sampled_lobe(points: FloatArray, fields: FloatArray, targets: FloatArray) -> BoolArray:
    """For many patterns at the same scattered samples, with a row and a target for each: marks the
    samples from which the way uphill ends where the target's does."""
    from scipy.spatial import KDTree

    tree, heights = KDTree(points), np.ascontiguousarray(fields.T)
    uphill, highest = np.repeat(np.arange(len(points)), len(fields)).reshape(heights.shape), heights
    for neighbour in np.transpose(tree.query(points, 9)[1])[1:]:
        there = heights[neighbour]
        uphill, highest = (
            np.where(there > highest, neighbour[:, None], uphill),
            np.maximum(there, highest),
        )
    ends: IntArray = (uphill * len(fields) + np.arange(len(fields))).ravel()
    for _ in range(7):  # each doubles the way
        ends = ends[ends]
    ends = ends.reshape(heights.shape)
    own = ends[tree.query(targets)[1], np.arange(len(fields))]
    # A beam that peaks between two samples can have two equal ends.
    is_top = np.linalg.norm(
        points[:, None] - points[own // len(fields)], axis=2
    ) < 1.5 * np.linalg.norm(points[1] - points[0])
    return np.asarray(is_top.ravel()[ends].T)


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
