"""The binomial taper."""

from typing import Literal

import numpy as np

from synthesis.methods.base.line_taper import LineTaper, count_of
from synthesis.quantities import FloatArray
from synthesis.solvers.problem import Problem


def binomial_taper(n: int) -> FloatArray:
    """Binomial coefficients, which leave no sidelobe at spacings up to a half wave.

    >>> binomial_taper(5) * 6
    array([1., 4., 6., 4., 1.])
    """
    k = np.arange((n - 1) // 2, 0, -1)
    inner_to_edge = np.cumprod(np.concatenate([[1.0], k / (n - k)]))
    return np.concatenate([inner_to_edge[::-1], inner_to_edge[n % 2 :]])


class Binomial(LineTaper):
    kind: Literal["binomial"]
    title = "Binomial"

    def currents(self, line: Problem) -> FloatArray:
        return binomial_taper(count_of(line))
