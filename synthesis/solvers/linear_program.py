"""A dense linear program by PIQP, with a bound that does not rest on the solver's status."""

from typing import NamedTuple

import numpy as np

from synthesis.progress import spend
from synthesis.quantities import FloatArray

_WORK = 2e-9
"""For each row and each pair of columns."""


class Answer(NamedTuple):
    """For every feasible ``v``, the goal is at least ``dual - residual * ‖v‖``."""

    x: FloatArray
    dual: float
    residual: float


def linear_program(goal: FloatArray, rows: FloatArray, low: FloatArray, high: FloatArray) -> Answer:
    """Minimise ``goal @ x`` for ``low <= rows @ x <= high``. Either bound may be infinite."""
    import piqp

    size = len(goal)
    spend(_WORK * (len(rows) + size) * (size + 30) ** 2)
    solver = piqp.DenseSolver()
    settings = solver.settings
    settings.eps_abs = settings.eps_rel = 1e-7
    settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = 1e-6
    settings.max_iter, settings.preconditioner_iter = 50, 0
    solver.setup(
        np.zeros((size, size), order="F"), goal, None, None, np.asfortranarray(rows), low, high
    )
    solver.solve()
    found = solver.result
    under, over = (
        np.where(np.isfinite(bound), np.maximum(np.nan_to_num(z), 0), 0)
        for z, bound in ((found.z_l, low), (found.z_u, high))
    )
    dual = under @ np.where(under, low, 0) - over @ np.where(over, high, 0)
    return Answer(
        np.nan_to_num(found.x), float(dual), float(np.linalg.norm(goal + (over - under) @ rows))
    )
