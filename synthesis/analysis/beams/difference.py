"""A difference beam: a null in the steering direction, between a pair of lobes."""

import math
from dataclasses import dataclass

import numpy as np

from synthesis.analysis.beams.base import Beam, Span
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.peaks import maxima, scan
from synthesis.analysis.visible.base import Lobes
from synthesis.analysis.visible.surfaces import Surface
from synthesis.analysis.widths import beam_edges
from synthesis.quantities import NOISE_FLOOR_DB, FloatArray, power_db, squared

_BESIDE_NULL = 0.3
"""In beam radii: past any shift of the null by errors, and short of the tops, which lie from 0.66."""
_SIDES = np.array([[1.0], [-1.0]])


def slope_efficiencies(pattern: Pattern) -> FloatArray:
    """Along x and along y: the squared slope at the null, for the input power, against a ramp's."""
    places, antenna = pattern.layout.positions, pattern.antenna
    # A subarray that is not steered with the beam loses slope, so its own phases stay in the taper.
    taper = (
        pattern.weights
        * (antenna.fed_through(None) if antenna.subarrays else antenna).steering.conj()
    )
    steepest = squared(places).sum(axis=0) * squared(taper).sum()
    return np.asarray(squared(taper @ places) / np.maximum(steepest, 1e-300))


def axis_of(pattern: Pattern) -> FloatArray:
    """The unit vector in u-v, along x or y, across which the pattern changes its sign."""
    return np.asarray(np.eye(2)[slope_efficiencies(pattern).argmax()])


def flanking_lobes(pattern: Pattern) -> tuple[FloatArray, FloatArray]:
    """The points and powers of the two main lobes. With the null on the horizon there is one."""
    visible, target = pattern.antenna.visible, pattern.antenna.target
    if isinstance(visible, Surface):
        axis = axis_of(pattern)
        starts = target + _SIDES * axis * _BESIDE_NULL / pattern.layout.beam_radius(axis)
        starts /= np.maximum(np.hypot(*starts.T), 1)[:, None]
        return visible.refine_peaks(pattern.radiation, starts, 1e-13)
    points, powers, pair = _tops_of_a_line(pattern)
    return points[pair], powers[pair]


def _tops_of_a_line(pattern: Pattern) -> tuple[FloatArray, FloatArray, list[int]]:
    """Every maximum, and which are the nearest on each side of the target."""
    target = pattern.antenna.target
    found = pattern.antenna.visible.lobes(pattern.radiation, target, every=True)
    points = np.vstack([found.peak, found.sidelobes])
    offsets = _SIDES * (points[:, 0] - target[0])
    pair = [int(np.where(side > 0, side, np.inf).argmin()) for side in offsets if side.max() > 0]
    return points, np.append(found.peak_power, found.powers), pair or [0]


def _higher(powers: FloatArray) -> int:
    """Of two that are equal but for rounding, the first."""
    return int(powers[-1] > powers[0] * (1 + 1e-9)) * (len(powers) - 1)


@dataclass(frozen=True)
class Difference(Beam):
    """The higher lobe of the pair is the reference."""

    title = "difference beam"
    convention = (
        "A difference beam's main lobe is the pair that flanks its null, "
        "and its levels are against the higher of the two."
    )
    own_metrics = ("slope_efficiency", "null_depth_db")

    def lobes(self, pattern: Pattern, *, every: bool) -> Lobes:
        visible = pattern.antenna.visible
        if not isinstance(visible, Surface):
            points, powers, pair = _tops_of_a_line(pattern)
            main = pair[_higher(powers[pair])]
            return Lobes(
                points[main],
                float(powers[main]),
                np.delete(points, pair, 0),
                np.delete(powers, pair),
            )
        tops, heights = flanking_lobes(pattern)
        main, near = _higher(heights), 0.2
        return visible.lobes_from(
            pattern.radiation,
            tops[main],
            every=every,
            counts=lambda points: pattern.layout.beam_radius(points - tops[1 - main]) > near,
        )

    def span_deg(self, pattern: Pattern) -> Span | None:
        """Between the minima outside the pair, if the cut runs through both lobes."""
        antenna, tops = pattern.antenna, flanking_lobes(pattern)[0]
        beside = tops - np.outer(tops @ antenna.visible.cut_axis, antenna.visible.cut_axis)
        if pattern.layout.beam_radius(beside).max() > _BESIDE_NULL:
            return None
        minima = [beam_edges(pattern, top).first_minima or (-90.0, 90.0) for top in tops]
        return min(low for low, _ in minima), max(high for _, high in minima)

    def metrics(self, pattern: Pattern, lobes: Lobes) -> dict[str, float]:
        depth = power_db(float(pattern.power(pattern.antenna.target)) / lobes.peak_power)
        return {
            "slope_efficiency": float(slope_efficiencies(pattern).max()),
            "null_depth_db": max(depth, NOISE_FLOOR_DB),
        }

    def aim(self, pattern: Pattern, lobes: Lobes) -> FloatArray:
        """The deepest point between the pair, along their axis."""
        axis, target = axis_of(pattern), pattern.antenna.target
        reach = math.dist(lobes.peak, target) / 2
        offsets, depths = maxima(
            lambda t: -pattern.without_element.power(target + t[..., None] * axis),
            scan(-reach, reach, 33),
        )
        return np.asarray(target + offsets[depths.argmax()] * axis)
