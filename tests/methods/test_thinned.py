import itertools
import json
import os
import subprocess
import sys

import numpy as np
import pytest

from synthesis import DesignError, thinned_taper
from synthesis.papers.thinning import PUBLISHED
from synthesis.review.matching import antenna_of
from tests.designs import design, field, grid, line, sampled_sll_db, solved, waves

U = np.linspace(-1, 1, 4001)


def test_a_small_line_reaches_the_best_of_all_layouts():
    result, full = solved(line(16), "thinned", count=12), solved(line(16))
    steering, best = waves(result.positions, U), 0
    for off in itertools.combinations(range(16), 4):
        values = np.abs(np.delete(steering, off, axis=1).sum(axis=1))
        if (
            2 * np.degrees(np.arcsin(U[2000 + np.argmax(values[2000:] < 12 / 2**0.5)]))
            < 1.3 * full.metrics.hpbw_deg
        ):
            best = min(best, sampled_sll_db(values))
    assert result.metrics.sll_db == pytest.approx(best, abs=0.02)


@pytest.mark.parametrize("name", PUBLISHED)
@pytest.mark.slow
def test_the_published_layouts_are_beaten(name):
    case = PUBLISHED[name]
    result = solved(case.design["array"], **case.design["method"])
    assert sorted(set(np.abs(result.weights))) == [0, 1]
    assert np.count_nonzero(result.weights) == case.design["method"]["count"]
    assert result.metrics.sll_db < case.sll_db - 1
    assert result.metrics.hpbw_deg < 1.3 * solved(antenna_of(result)["array"]).metrics.hpbw_deg
    assert "heuristic" in result.warnings[0]


@pytest.mark.slow
def test_a_seed_gives_the_same_layout_under_other_arithmetic():
    """Another kernel adds in another order, and NumPy's plainest loops round their sines otherwise."""
    request = design(
        grid(9, kind="triangular", spacing=0.55), "thinned", count=45, seed=7, theta=12
    )
    code = (
        f"import synthesis; print((synthesis.solve({request}).weights != 0).astype(int).tolist())"
    )
    from numpy._core._multiarray_umath import __cpu_dispatch__

    plainest = {"OPENBLAS_CORETYPE": "Nehalem" if "86" in os.uname().machine else "ARMV8"}
    plainest["NPY_DISABLE_CPU_FEATURES"] = " ".join(__cpu_dispatch__)
    other = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | plainest, capture_output=True, check=True
    )
    assert (
        json.loads(other.stdout)
        == (solved(request["array"], **request["method"], theta=12).weights != 0).tolist()
    )


def test_seeds_differ_and_the_plain_function_agrees():
    first, second = (solved(grid(8), "thinned", count=36, seed=seed) for seed in (0, 1))
    assert thinned_taper(first.positions, count=36) == pytest.approx(first.weights.real)
    assert first.weights != pytest.approx(second.weights)


def test_failed_elements_stay_off_and_rounding_keeps_the_amplitudes_equal():
    hardware = {"hardware": {"attenuator_step_db": 1, "phase_bits": 6}}
    result = solved(
        line(30) | {"failed": [15, 16]}, "thinned", count=22, theta=20, sections=hardware
    )
    assert np.sort(np.abs(result.weights)) == pytest.approx([0] * 8 + [1] * 22)
    assert not result.weights[[14, 15]].any()
    assert sampled_sll_db(field(result, U)) == pytest.approx(result.metrics.sll_db, abs=0.01)


def test_a_count_too_small_for_the_width_misses_its_limit():
    result = solved(line(30), "thinned", count=1)
    assert not result.met
    assert result.warnings[0].startswith("Half-power width")


@pytest.mark.parametrize(
    ("array", "count"), [(line(8), 0), (line(8), 9), (line(8) | {"failed": [1]}, 8), (line(8), 2.5)]
)
def test_an_impossible_count_is_refused(array, count):
    with pytest.raises(DesignError) as refusal:
        solved(array, "thinned", count=count)
    assert refusal.value.field == "method.count"
