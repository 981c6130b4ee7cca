"""Weights on the steps of real attenuators and phase shifters."""

import math
from typing import NamedTuple

import numpy as np

from synthesis.quantities import TAU, ComplexArray, FloatArray, powers_db, squared

DEEPEST_DB = 120.0
"""The setting of an element that is to be off, on an attenuator with no stated range."""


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
        if self.step_db:
            attenuation_db = self.step_db * np.rint(attenuation_db / self.step_db)
        return attenuation_db.clip(0, self.deepest_db)

    def nearest_phase(self, phase: FloatArray) -> FloatArray:
        if self.phase_bits is None:
            return phase
        step = TAU / 2**self.phase_bits
        return step * np.rint(np.round(phase / step, 9))

    def nearest(self, weights: ComplexArray) -> ComplexArray:
        return weights_from(
            self.nearest_db(attenuation_db(weights)), self.nearest_phase(np.angle(weights))
        )


def attenuation_db(weights: ComplexArray) -> FloatArray:
    """Each weight's depth under the largest, rounded so that equal ones are exactly equal."""
    powers = squared(weights)
    return np.round(-powers_db(powers / powers.max(), -DEEPEST_DB), 7)


def weights_from(attenuation_db: FloatArray, phase: FloatArray) -> ComplexArray:
    return 10 ** ((attenuation_db.min() - attenuation_db) / 20) * np.exp(1j * phase)
