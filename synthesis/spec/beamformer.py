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
    """Each element's steering phase is that of its ``place``: its own, or its cluster's centre.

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

    @cached_property
    def _ramps(self) -> tuple[FloatArray, FloatArray]:
        """For each phase shifter that moves along u: its phase at broadside, and its slope, in steps."""
        steps, x = 2 ** (self.phase_bits or 0), self.phase_centres[:, 0]
        moves = (np.abs(x) > 1e-9) & (self.taper != 0)
        return np.angle(self.taper[moves]) * steps / TAU, -steps * x[moves]

    def count_changes(self, span: float) -> float:
        """About how often a phase shifter changes its step while u runs over ``span``."""
        return float(np.abs(self._ramps[1]).sum() * span)

    def changes(self, low: float, high: float) -> FloatArray:
        """Every u in a range at which phase shifters change their step."""
        starts, slopes = self._ramps
        ends = starts + np.outer([low, high], slopes)
        first, last = np.ceil(ends.min(axis=0) - 0.5), np.floor(ends.max(axis=0) - 0.5)
        counts = np.maximum(last - first + 1, 0).astype(int)
        shifter = np.repeat(np.arange(len(counts)), counts)
        step = first[shifter] + np.arange(counts.sum()) - (counts.cumsum() - counts)[shifter]
        u = np.sort((step + 0.5 - starts[shifter]) / slopes[shifter]).clip(low, high)
        return u[np.diff(u, prepend=-2) > 1e-12]
