"""The main lobe and the sidelobes of any pattern."""

from typing import NamedTuple

import numpy as np

from synthesis.analysis.line_lobes import LineScan, on_u_axis
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.plane_lobes import climb, sampled_tops
from synthesis.quantities import NOISE_FLOOR_DB, BoolArray, FloatArray, power_db

NOISE = 10 ** (NOISE_FLOOR_DB / 10)

# Fractions of a path with no common period, so that they cannot all land on grating lobes.
_WAYPOINTS = (np.arange(1, 13) * (5**0.5 - 1) / 2) % 1


class Lobes(NamedTuple):
    """The main peak and some or all of the other local maxima, as ``(u, v)`` and power."""

    peak: FloatArray
    peak_power: float
    sidelobes: FloatArray
    powers: FloatArray

    @property
    def sll_db(self) -> float | None:
        """The highest sidelobe against the peak, if there is one over the noise floor."""
        highest = self.powers.max(initial=0)
        return power_db(highest / self.peak_power) if highest > NOISE * self.peak_power else None

    @property
    def level_db(self) -> float:
        """The same as a number to compare: no sidelobe at all counts as the noise floor."""
        sll_db = self.sll_db
        return NOISE_FLOOR_DB if sll_db is None else sll_db

    @property
    def highest(self) -> FloatArray:
        """The direction of the highest sidelobe."""
        return np.asarray(self.sidelobes[self.powers.argmax()])


def highest_lobes(pattern: Pattern) -> Lobes:
    """The peak and every sidelobe that could be the highest, each refined to its true top."""
    lobes = _highest_lobes(pattern)
    could_be_ripple = lobes.powers.max(initial=0) >= lobes.peak_power / 2
    if pattern.antenna.own_beam and could_be_ripple:
        return _without_ripple(pattern, all_lobes(pattern))
    return lobes


def _without_ripple(pattern: Pattern, lobes: Lobes) -> Lobes:
    """Maxima within the half-power points belong to the beam, and the highest is its peak."""
    uv, powers = np.vstack([lobes.peak, lobes.sidelobes]), np.append(lobes.peak_power, lobes.powers)
    peak = 0
    while True:
        half = powers[peak] / 2
        beam = np.flatnonzero(powers >= half)
        longest = np.hypot(*(uv[beam] - uv[peak]).T)
        for fine in (False, True):
            steps = int(8 * pattern.layout.extent * longest.max()) + 2
            fractions = np.linspace(0, 1, steps) if fine else _WAYPOINTS
            path = uv[peak] + fractions[:, None, None] * (uv[beam] - uv[peak])
            joined = (pattern.power(path).min(axis=0) >= half) | (beam == peak)
            beam, longest = beam[joined], longest[joined]
        if powers[beam].max() <= powers[peak] * (1 + 1e-9):
            break
        peak = int(beam[powers[beam].argmax()])
    return Lobes(uv[peak], float(powers[peak]), np.delete(uv, beam, 0), np.delete(powers, beam))


def _highest_lobes(pattern: Pattern) -> Lobes:
    if np.count_nonzero(pattern.weights) == 1 and pattern.antenna.element.is_flat:
        target = pattern.antenna.target
        return Lobes(target, float(pattern.power(target)), np.empty((0, 2)), np.empty(0))
    if not pattern.layout.is_line:
        return _plane_lobes(pattern, every=False)
    scan = LineScan(pattern)
    estimates = scan.heights.copy()
    threshold = NOISE * estimates[scan.main] / 2
    estimates[scan.main] = 0
    contenders = np.flatnonzero(estimates > max(0.9 * estimates.max(), threshold))
    u, powers = scan.exact(np.concatenate([[scan.main], contenders]))
    uv = on_u_axis(u)
    return Lobes(uv[0], float(powers[0]), uv[1:], powers[1:])


def all_lobes(pattern: Pattern) -> Lobes:
    """The peak and every sidelobe, for an optimiser to constrain."""
    if not pattern.layout.is_line:
        return _plane_lobes(pattern, every=True)
    scan = LineScan(pattern)
    u, powers = scan.exact(np.arange(len(scan.tops)))
    others = powers > NOISE * powers[scan.main] / 2
    others[scan.main] = False
    uv = on_u_axis(u)
    return Lobes(uv[scan.main], float(powers[scan.main]), uv[others], powers[others])


def distinct(uv: FloatArray, extent: float) -> BoolArray:
    """Marks one of each group of directions that lie on the same spot of a lobe."""
    cells = np.rint(uv * (50 * extent)) @ np.array([1.0, 1j])
    first = np.zeros(len(uv), bool)
    first[np.unique(cells, return_index=True)[1]] = True
    return first


def samples_per_lobe(pattern: Pattern) -> float:
    """Eight resolve the narrow first lobes of a deep taper; a huge aperture gets down to four."""
    return float(np.clip(1024 / pattern.layout.span.max(), 4, 8))


def _plane_lobes(pattern: Pattern, *, every: bool) -> Lobes:
    # The start is a hair inside the horizon, where an element with no field there has a slope.
    target = pattern.antenna.target
    start = target if pattern.power(target) > 0 else target * (1 - 0.01 / pattern.layout.extent)
    (peak,), (peak_power,) = climb(pattern, start[None], tolerance=1e-13)
    starts, sampled = sampled_tops(pattern, samples_per_lobe(pattern))
    waiting = sampled > NOISE * peak_power / 2
    sidelobes, powers = np.empty((0, 2)), np.empty(0)
    # A top is at most a third above its best sample, so lower samples need no climb. The highest
    # samples may all lead to the main lobe, hence the batches.
    while waiting.any() and sampled[waiting].max() > 0.6 * powers.max(initial=0):
        batch = waiting & (sampled >= (0 if every else 0.6) * sampled[waiting].max())
        waiting &= ~batch
        uv, power = climb(pattern, starts[batch], tolerance=1e-6)
        keep = distinct(uv, pattern.layout.extent) & _parted(pattern, peak, uv, power)
        sidelobes, powers = np.vstack([sidelobes, uv[keep]]), np.concatenate([powers, power[keep]])
    return Lobes(peak, float(peak_power), sidelobes, powers)


def _parted(pattern: Pattern, peak: FloatArray, uv: FloatArray, power: FloatArray) -> BoolArray:
    """Marks the tops that a dip parts from the peak; the rest lie on the main lobe's crest."""
    parted = np.hypot(*(uv - peak).T) > 0.1 / pattern.layout.extent
    doubtful = np.flatnonzero(parted & (np.abs(power / pattern.power(peak) - 1) < 0.01))
    if len(doubtful):
        path = peak + _WAYPOINTS[:, None, None] * (uv[doubtful] - peak)
        lowest = np.minimum(power[doubtful], pattern.power(peak))
        parted[doubtful] = pattern.power(path).min(axis=0) < lowest * (1 - 1e-4)
    return np.asarray(parted)
