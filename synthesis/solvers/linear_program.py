"""A dense linear program by PIQP. Its status is never consulted: a caller checks the answer against
its constraints, or takes the bound that weak duality gives."""

from typing import NamedTuple

import numpy as np

from synthesis.progress import spend
from synthesis.quantities import FloatArray

_WORK = 2e-9
"""For each row and each pair of columns."""


class Answer(NamedTuple):
    """Where ``x`` is unbounded, the goal of every feasible ``v`` is at least ``dual - residual * ‖v‖``."""

    x: FloatArray
    dual: float
    residual: float


def linear_program(
    goal: FloatArray,
    rows: FloatArray,
    low: FloatArray,
    high: FloatArray,
    *,
    amplitudes_up_to: float | None = None,
    equal_one: FloatArray | None = None,
) -> Answer:
    """Minimise ``goal @ x`` for ``low <= rows @ x <= high``. Either bound may be infinite.

    With ``amplitudes_up_to``, each unknown lies from 0 to that, and with ``equal_one`` that row
    times ``x`` is 1. A program of free unknowns must come whitened, and is solved less closely.
    """
    import piqp

    size, has_rows = len(goal), len(rows) > 0
    spend(_WORK * (len(rows) + size) * (size + 30) ** 2)
    solver = piqp.DenseSolver()
    settings = solver.settings
    if amplitudes_up_to is None:
        settings.eps_abs = settings.eps_rel = 1e-7
        settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = 1e-6
        settings.max_iter, settings.preconditioner_iter = 50, 0
    else:
        settings.eps_abs, settings.eps_rel, settings.max_iter = 1e-9, 1e-9, 80
    solver.setup(
        np.zeros((size, size), order="F"),
        goal,
        None if equal_one is None else np.asfortranarray(equal_one[None]),
        None if equal_one is None else np.ones(1),
        np.asfortranarray(rows) if has_rows else None,
        low if has_rows else None,
        high if has_rows else None,
        None if amplitudes_up_to is None else np.zeros(size),
        None if amplitudes_up_to is None else np.full(size, amplitudes_up_to),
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
