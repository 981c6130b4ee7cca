"""Weights on the steps of real attenuators and phase shifters."""

import math
from typing import NamedTuple

import numpy as np

from synthesis.quantities import TAU, ComplexArray, FloatArray, powers_db, squared
from synthesis.spec.beamformer import phase_codes

DEEPEST_DB = 120.0
"""A weight this far under the largest is zero. Its element is off, and stays off on any steps."""


class Steps(NamedTuple):
    """What the hardware can set. None means no limit."""

    step_db: float | None = None
    range_db: float | None = None
    phase_bits: int | None = None

    def __bool__(self) -> bool:
        return any(limit is not None for limit in self)

    @property
    def deepest_db(self) -> float:
        """The largest attenuation that lies both in the range and on a step."""
        reach = DEEPEST_DB if self.range_db is None else self.range_db
        return self.step_db * math.floor(reach / self.step_db + 1e-9) if self.step_db else reach

    def nearest_db(self, attenuation_db: FloatArray) -> FloatArray:
        step = self.step_db
        stepped = step * np.rint(attenuation_db / step) if step else attenuation_db
        return np.where(np.isinf(attenuation_db), np.inf, stepped.clip(0, self.deepest_db))

    def nearest_phase(self, phase: FloatArray) -> FloatArray:
        if self.phase_bits is None:
            return phase
        return TAU / 2**self.phase_bits * phase_codes(phase, self.phase_bits)

    def nearest(self, weights: ComplexArray) -> ComplexArray:
        return weights_from(
            self.nearest_db(attenuation_db(weights)), self.nearest_phase(np.angle(weights))
        )


def attenuation_db(weights: ComplexArray) -> FloatArray:
    """Each weight's depth under the largest, rounded so that equal ones are exactly equal. That of
    an element that is off is infinite."""
    powers = squared(weights)
    depth = np.round(-powers_db(powers / powers.max()), 7)
    return np.where(depth < DEEPEST_DB, depth, np.inf)


def weights_from(attenuation_db: FloatArray, phase: FloatArray) -> ComplexArray:
    return 10 ** ((attenuation_db.min() - attenuation_db) / 20) * np.exp(1j * phase)


def largest_moves(ideal: ComplexArray, rounded: ComplexArray) -> tuple[float, float]:
    """The most that any driven element's amplitude changed, in dB, and its phase, in degrees.

    A turn of all the phases together changes no pattern, so it does not count.
    """
    on = rounded != 0
    ratios = rounded[on] / ideal[on]
    turned = ratios * (rounded @ ideal.conj()).conj()
    phase = min(np.abs(np.angle(values, deg=True)).max() for values in (ratios, turned))
    return round(float(np.abs(powers_db(squared(ratios))).max()), 9), round(float(phase), 9)
