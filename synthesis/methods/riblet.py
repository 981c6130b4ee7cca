"""Riblet's taper, for spacings under a half wave."""

import math
from typing import Literal

import numpy as np
from numpy.polynomial.chebyshev import chebval

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.dolph import dolph_scale
from synthesis.errors import DesignError
from synthesis.methods.base.line_taper import LineTaper, count_of
from synthesis.methods.base.method import AtLevel, DesignLevel
from synthesis.methods.base.sampled_pattern import currents_from, sample_angles
from synthesis.methods.chebyshev import chebyshev_taper
from synthesis.quantities import TAU, FloatArray
from synthesis.solvers.problem import Problem
from synthesis.solvers.symmetric_line import line_spacing

_RIBLET_GROWTH = math.log(1e8)
"""Currents that cancel by more than this leave too few digits of the pattern."""


def riblet_taper(n: int, *, sll_db: float, spacing: float) -> FloatArray:
    """Riblet's taper, which fits all of the polynomial's ripple into the visible region.

    Under a half wave the pattern is ``T(a cos ψ + b)``, which needs an odd count. From a half
    wave up it is Dolph's taper (Riblet's discussion of Dolph's paper).
    """
    if spacing >= 0.5 or n < 3:
        return chebyshev_taper(n, sll_db=sll_db)
    if n % 2 == 0:
        raise DesignError(
            "array.n",
            f"Riblet's taper needs an odd count under a half-wave spacing. Use {n - 1} or {n + 1}.",
        )
    if _riblet_growth(n, sll_db, spacing) > _RIBLET_GROWTH:
        wider = next(
            d for d in np.arange(1, 501) / 1000 if _riblet_growth(n, sll_db, d) <= _RIBLET_GROWTH
        )
        raise DesignError(
            "array.spacing",
            f"Riblet's currents for {n} elements this close cancel beyond what can be computed, "
            f"let alone built. Use a spacing of {wider:g} or more, or fewer elements.",
        )
    x = _riblet_argument(n, sll_db, spacing, sample_angles(n))
    return currents_from(np.asarray(chebval(x, np.eye(1, n // 2 + 1, n // 2)[0])))


def _riblet_argument(n: int, sll_db: float, spacing: float, psi: FloatArray) -> FloatArray:
    top, horizon = dolph_scale(n // 2 + 1, sll_db), math.cos(TAU * spacing)
    return (top + 1) * (np.cos(psi) - horizon) / (1 - horizon) - 1


def _riblet_growth(n: int, sll_db: float, spacing: float) -> float:
    """The logarithm of how far the invisible lobe at ψ = π stands over the sidelobes."""
    x = _riblet_argument(n, sll_db, spacing, np.array([np.pi]))[0]
    return n // 2 * math.acosh(max(-x, 1))


class Riblet(LineTaper, AtLevel):
    kind: Literal["riblet"]
    title = "Riblet-Chebyshev"
    sll_db: DesignLevel

    def currents(self, line: Problem) -> FloatArray:
        n, spacing = count_of(line), line_spacing(line.antenna)
        return riblet_taper(n, sll_db=self.sll_db, spacing=spacing)

    def why_missed(self, antenna: Antenna) -> str:
        if antenna.theta_deg:
            return (
                "Riblet's taper is made for broadside; steering brings its hidden lobe into view."
            )
        return super().why_missed(antenna)
