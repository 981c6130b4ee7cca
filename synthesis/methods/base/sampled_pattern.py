"""Symmetric currents from samples of their pattern."""

import numpy as np

from synthesis.arrays.layout import centred_indices
from synthesis.quantities import TAU, FloatArray, normalised


def sample_angles(n: int) -> FloatArray:
    return TAU * np.arange(n) / n


def currents_from(samples: FloatArray) -> FloatArray:
    """The symmetric currents whose real pattern has these values at the sample angles."""
    n = len(samples)
    currents = np.fft.fft(samples * np.exp(-1j * centred_indices(n)[0] * sample_angles(n))).real
    return normalised(currents + currents[::-1])
