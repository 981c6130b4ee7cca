import cvxpy as cp
import numpy as np
import pytest

from synthesis.solvers.peak_program import PeakProgram, lowest_peak


@pytest.mark.parametrize("parts", [1, 2, 4])
@pytest.mark.parametrize("radius", [0.3, 1e5])
def test_the_answer_and_its_bound_meet_at_cvxpys_optimum(parts, radius):
    random = np.random.default_rng(parts)
    rows, offsets = random.normal(size=(parts, 60, 15)), random.normal(size=(parts, 60))
    fixed, squeeze = np.arange(60) < 3, np.full(15, 1 / radius)
    offsets[:, fixed] *= 0.4
    program = PeakProgram(rows, offsets, fixed, np.zeros(15), squeeze, 1e-3)
    answer = lowest_peak(program, 1e-4, np.zeros(15), 1)

    x = cp.Variable(15)
    fields = cp.norm(cp.vstack([a @ x + b for a, b in zip(rows, offsets, strict=True)]), axis=0)
    best = cp.Problem(
        cp.Minimize(cp.max(fields[3:])), [fields[:3] <= 1, cp.norm(x) <= radius]
    ).solve()
    reached = np.linalg.norm(rows @ answer.x + offsets, axis=0)
    assert reached[:3].max() < 1.0001
    assert reached[3:].max() == pytest.approx(best, rel=3e-4)
    assert best * (1 - 1e-3) < program.lower_bound(answer.multipliers) < best * (1 + 1e-6)
