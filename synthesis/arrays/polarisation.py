"""Polarisation, by Ludwig's third definition, with time as exp(+jωt)."""

import math
from typing import Literal

import numpy as np

from synthesis.quantities import NOISE_FLOOR_DB, ComplexArray, FloatArray, power_db

Polarisation = Literal["x", "y", "rhcp", "lhcp"]

_HALF = math.sqrt(0.5)
_STATES: dict[Polarisation, tuple[complex, complex]] = {
    "x": (1, 0),
    "y": (0, 1),
    "rhcp": (_HALF, -1j * _HALF),
    "lhcp": (_HALF, 1j * _HALF),
}


def ludwig_axes(directions: FloatArray) -> FloatArray:
    """For each unit vector, the x and the y polarisation as rows."""
    between = directions + np.array([0, 0, 1.0])
    scale = between[..., :2, None] / np.maximum(between[..., 2:, None], 1e-12)
    return np.asarray(np.eye(3)[:2] - scale * between[..., None, :])


def state_of(wanted: Polarisation) -> ComplexArray:
    return np.array(_STATES[wanted], complex)


def strongest_in(field: ComplexArray) -> Polarisation:
    """The one that holds most of a field with components in x and y."""
    return max(_STATES, key=lambda name: abs(state_of(name).conj() @ field))


def cross_pol_db(field: ComplexArray, wanted: Polarisation) -> float:
    """Both this and the axial ratio stop at the noise floor's distance from 0 dB."""
    (x, y), state = field, state_of(wanted)
    ratio_db = power_db(abs(state[0] * y - state[1] * x) ** 2) - power_db(
        abs(complex(state.conj() @ field)) ** 2
    )
    return min(max(ratio_db, NOISE_FLOOR_DB), -NOISE_FLOOR_DB)


def axial_ratio_db(field: ComplexArray) -> float:
    right, left = (abs(complex(state_of(hand).conj() @ field)) for hand in ("rhcp", "lhcp"))
    return min(power_db((right + left) ** 2) - power_db((right - left) ** 2), -NOISE_FLOOR_DB)
