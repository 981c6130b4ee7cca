"""The step that Taylor's line source and his circular aperture share: moving the first zeros."""

import math

import numpy as np

from synthesis.analysis.dolph import dolph_radius
from synthesis.quantities import FloatArray


def pattern_at_vacated_zeros(uniform: FloatArray, sll_db: float) -> FloatArray:
    """Of the first n̄ zeros of a ``uniform`` aperture, all but the last are moved to hold a level.
    This gives the pattern at each place that was vacated, but for a factor from the aperture's shape."""
    a, nbar, places = dolph_radius(sll_db), len(uniform), uniform[:-1]
    zeros = np.hypot(a, np.arange(1, nbar) - 0.5) * uniform[-1] / math.hypot(a, nbar - 0.5)
    vacated = 1 - (places[:, None] / places) ** 2 + np.eye(nbar - 1)
    return np.asarray(((1 - (places[:, None] / zeros) ** 2) / vacated).prod(axis=1))
