import numpy as np
import pytest

from synthesis.analysis.lobes import highest_lobes
from synthesis.review.trial_levels import TrialLevels
from tests.designs import grid, line, solved


@pytest.mark.slow
@pytest.mark.parametrize(
    ("array", "errors"),
    [
        (line(20), {"phase_error_deg": 4}),
        (grid(6), {"amplitude_error_db": 0.5, "phase_error_deg": 5}),
        (grid(7, 5), {"failure_rate": 0.03}),
    ],
)
def test_a_builds_level_is_the_worst_of_measuring_every_condition(array, errors):
    sections = {
        "element": {"kind": "cosine"},
        "require": {"sll_db": -15, "scan_deg": 35, "bandwidth": 0.04},
        "hardware": errors | {"phase_bits": 5},
    }
    result = solved(array, "chebyshev", sll_db=-24, sections=sections)
    worst_case, random = result.worst_case, np.random.default_rng(1)
    factors = np.array(
        [result.design.hardware.errors.draw(random, len(result.weights)) for _ in range(12)]
    )
    trials = TrialLevels(worst_case)
    worst = np.array(
        [
            max(
                highest_lobes(c.pattern(worst_case.antenna, row * worst_case.weights(c))).level_db
                for c in trials.points
            )
            for row in factors
        ]
    )
    assert trials.levels(factors) == pytest.approx(worst, abs=0.1)
    assert trials._spots[None]
    limit = float(np.median(worst))
    clear = np.abs(worst - limit) > 0.1
    assert ((trials.levels(factors, limit) <= limit) == (worst <= limit))[clear].all()
