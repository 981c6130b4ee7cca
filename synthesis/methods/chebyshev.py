"""Dolph's taper."""

from typing import Literal

import numpy as np

from synthesis.analysis.dolph import dolph_scale
from synthesis.methods.base.line_taper import LineTaper, count_of
from synthesis.methods.base.method import AtLevel, DesignLevel
from synthesis.methods.base.sampled_pattern import currents_from, sample_angles
from synthesis.quantities import FloatArray
from synthesis.solvers.problem import Problem


def chebyshev_taper(n: int, *, sll_db: float) -> FloatArray:
    """Dolph's taper: equal sidelobes, and the narrowest beam at spacings of a half wave or more.

    The pattern is ``T(x0 cos(ψ/2))`` (Dolph, "A current distribution for broadside arrays which
    optimizes the relationship between beam width and side-lobe level").

    >>> chebyshev_taper(10, sll_db=-26)[:5].round(3)
    array([0.361, 0.489, 0.711, 0.895, 1.   ])
    """
    x = dolph_scale(n, sll_db) * np.cos(sample_angles(n) / 2)
    return currents_from(np.cos((n - 1) * np.arccos(x.astype(complex))).real)


class Chebyshev(LineTaper, AtLevel):
    kind: Literal["chebyshev"]
    title = "Dolph-Chebyshev"
    compared_at_first = True
    beam_over_dolph = 1.0
    sll_db: DesignLevel

    def currents(self, line: Problem) -> FloatArray:
        return chebyshev_taper(count_of(line), sll_db=self.sll_db)
