"""The method of multipliers, for weights whose phases alone are free. No such problem is convex.

To minimise ``f(x)`` with each ``g(x)`` inside its bound, a round descends
``f(x) + (ρ / 2) ‖e‖²``, where ``e`` is the part of ``g(x) + λ / ρ`` that lies outside the bounds.
It then sets the multipliers ``λ`` to ``ρ e``, and raises the penalty ``ρ``.

D. P. Bertsekas, "Constrained optimization and Lagrange multiplier methods".
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from synthesis.quantities import FloatArray, squared


class Terms(NamedTuple):
    """``f(x)``, the excess ``e``, and the gradient of ``f(x) + Re(conj(force) · g(x))`` for a force."""

    goal: float
    excess: Any
    gradient: Callable[[Any], FloatArray]


@dataclass
class Multipliers:
    """``values`` holds ``λ``, with the constrained directions along its first axis. ``options`` are
    those of SciPy's L-BFGS-B."""

    values: Any
    penalty: float
    growth: float
    options: Mapping[str, float]

    def descend(
        self,
        terms: Callable[[FloatArray, Any], Terms],
        x: FloatArray,
        *,
        most_penalty: float,
        scale: float = 1.0,
    ) -> tuple[FloatArray, float]:
        """One round from ``x``. ``terms`` is given ``λ / ρ``, and ``scale`` multiplies the cost.
        Returns the new unknowns, and the augmented Lagrangian there."""
        from scipy.optimize import minimize

        penalty, shift = self.penalty, self.values / self.penalty

        def cost(x: FloatArray) -> tuple[float, FloatArray]:
            goal, excess, gradient = terms(x, shift)
            value = goal + penalty / 2 * float(squared(excess).sum())
            return scale * value, scale * gradient(penalty * excess)

        found = minimize(cost, x, method="L-BFGS-B", jac=True, options=dict(self.options))  # type: ignore[call-overload]
        lagrangian = found.fun / scale - float(squared(self.values).sum()) / penalty / 2
        self.values = penalty * terms(found.x, shift).excess
        self.penalty = min(self.growth * penalty, most_penalty)
        return found.x, lagrangian

    def extend(self, count: int) -> None:
        """Make room for so many new directions."""
        self.values = np.concatenate([self.values, np.zeros((count, *self.values.shape[1:]))])
