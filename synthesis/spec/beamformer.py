"""The weights that a taper gets for any steering, behind ideal or stepped phase shifters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from synthesis.quantities import TAU, ComplexArray, FloatArray, IntArray, WeightArray


def phase_codes(phase: FloatArray, bits: int) -> IntArray:
    """The nearest step of each phase in radians. Ties all go up, so that a ramp stays a ramp."""
    return np.floor(np.round(phase * (2**bits / TAU), 9) + 0.5).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Beamformer:
    """Each element's steering phase is that of its phase centre: its own position, or its cluster's centre.

    ``tuned`` is one target for which the weights were chosen one by one, and those weights.
    """

    taper: WeightArray
    phase_centres: FloatArray
    phase_bits: int | None = None
    tuned: tuple[FloatArray, ComplexArray] | None = None

    def weights(self, targets: FloatArray) -> ComplexArray:
        """The weights for each point along the last axis of ``targets``."""
        steering = -TAU * (targets @ self.phase_centres.T)
        if self.phase_bits is None:
            weights = self.taper * np.exp(1j * steering)
        else:
            # At an angle that puts many shifters between two steps, they all stay as they were just
            # short of it. That angle then has no setting of its own, which a sweep could miss.
            short = np.sign(steering) * (1e-7 * TAU / 2**self.phase_bits)
            codes = phase_codes(np.angle(self.taper) + steering - short, self.phase_bits)
            weights = np.abs(self.taper) * self._phasors[codes & (len(self._phasors) - 1)]
        if self.tuned:
            weights[(targets == self.tuned[0]).all(axis=-1)] = self.tuned[1]
        return np.asarray(weights)

    @cached_property
    def _phasors(self) -> ComplexArray:
        count = 2 ** (self.phase_bits or 0)
        return np.exp(1j * TAU * np.fft.fftfreq(count))

    def count_changes(self, low: float, high: float) -> int:
        """How often a phase shifter changes its step while u runs from ``low`` to ``high``."""
        return int(self._crossings(low, high)[1].sum())

    def changes(self, low: float, high: float) -> FloatArray:
        """Every u in a range at which phase shifters change their step."""
        starts, swings, leads = self._sinusoids
        first, counts = self._crossings(low, high)
        run = np.repeat(np.arange(len(counts)), counts)
        step = first[run] + np.arange(counts.sum()) - (counts.cumsum() - counts)[run]
        branch, shifter = np.divmod(run, max(len(starts), 1))
        angle = np.arcsin(((step + 0.5 - starts[shifter]) / swings[shifter]).clip(-1, 1))
        angle = np.where(branch == 1, angle, np.pi * (branch - 1) - angle)
        u = np.sort(np.sin(angle - leads[shifter])).clip(low, high)
        return np.asarray(u[np.diff(u, prepend=-2) > 1e-12])

    @cached_property
    def _sinusoids(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Steered to θ in the plane xz, a shifter's phase in steps is
        ``start + swing * sin(θ + lead)``. A line's leads are all 0."""
        steps, x = 2 ** (self.phase_bits or 0), self.phase_centres[:, 0]
        z = self.phase_centres[:, 2:].sum(axis=1)
        moves = (np.hypot(x, z) > 1e-9) & (self.taper != 0)
        sign = np.where(x < 0, -1, 1)
        starts, swings = np.angle(self.taper) * steps / TAU, -steps * sign * np.hypot(x, z)
        return starts[moves], swings[moves], np.arctan2(sign * z, np.abs(x))[moves]

    def _crossings(self, low: float, high: float) -> tuple[FloatArray, IntArray]:
        """The first half step that each shifter crosses, and how many it does, on each of the three
        branches on which its sine only rises or only falls."""
        starts, swings, leads = self._sinusoids
        turns = np.pi * np.array([-1.5, -0.5, 0.5, 1.5])[:, None]
        angles = np.clip(turns, np.arcsin(low) + leads, np.arcsin(high) + leads)
        ends = starts + swings * np.sin(np.array([angles[:-1], angles[1:]]))
        first, last = np.ceil(ends.min(axis=0) - 0.5), np.floor(ends.max(axis=0) - 0.5)
        counts = np.where(angles[1:] > angles[:-1], np.maximum(last - first + 1, 0), 0)
        return first.ravel(), counts.astype(int).ravel()
