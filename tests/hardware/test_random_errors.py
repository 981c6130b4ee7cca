import numpy as np
import pytest
from scipy.stats import binomtest

from synthesis.hardware.random_errors import Errors, Trials, expected_power, run_trials
from synthesis.review.yields import level_for_yield, trials_of
from tests.designs import field, line, sampled_sll_db, solved, waves
from tests.hardware.test_steps import built


@pytest.mark.parametrize(
    "errors", [Errors(0.5, 0, 0), Errors(0, 6, 0), Errors(0, 0, 0.03), Errors(0.5, 4, 0.01)]
)
@pytest.mark.slow
def test_the_mean_of_the_trials_is_the_closed_form_sidelobe_floor(errors):
    result = built(line(32), -80)
    trials = run_trials(result.measured.pattern, errors, 4000, seed=1)
    far = np.abs(trials.theta) > 0.4
    variance = (
        (errors.amplitude_db / 8.686) ** 2 + np.radians(errors.phase_deg) ** 2 + errors.failure_rate
    )
    floor = variance / (32 * result.metrics.taper_efficiency) * field(result, 0.0) ** 2
    assert trials.power[:, far].mean() == pytest.approx(floor, rel=0.08)
    assert trials.power.mean(axis=0) == pytest.approx(
        expected_power(result.measured.pattern, errors, trials.theta), rel=0.15
    )


def test_a_seed_repeats_its_trials():
    pattern = built(line(16), -30).measured.pattern
    first, again, other = (
        run_trials(pattern, Errors(1, 5, 0.1), 20, seed).sll_db.tolist() for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("passed", [0, 37, 200])
def test_the_confidence_interval_is_wilsons(passed):
    levels = np.where(np.arange(200) < passed, -31.0, -29.0)
    expected = binomtest(passed, 200).proportion_ci(method="wilson")
    assert Trials(levels, levels, levels).yield_at(-30) == pytest.approx(
        (passed / 200, *expected), abs=1e-6
    )


def test_the_advised_design_level_reaches_the_yield_with_other_seeds_too():
    errors = {"amplitude_error_db": 0.3, "phase_error_deg": 2, "trials": 400}
    result = built(line(32), -25, **errors)
    level, _ = level_for_yield(result, result.design.hardware, -25, own_share=0)
    share = (
        run_trials(built(line(32), level).measured.pattern, Errors(0.3, 2), 1000, seed=9)
        .yield_at(-25)
        .share
    )
    assert 0.85 < share < 0.96


@pytest.mark.parametrize("bits", [None, 5])
@pytest.mark.slow
def test_a_build_must_hold_its_level_over_the_whole_scan_range_and_band(bits):
    hardware = {
        "amplitude_error_db": 0.4,
        "phase_error_deg": 3,
        "trials": 40,
        "phase_bits": bits,
        "rounding": "nearest",
    }
    sections = {
        "hardware": hardware,
        "require": {"scan_deg": 40, "bandwidth": 0.1},
        "element": {"kind": "cosine"},
    }
    result = solved(line(10), "chebyshev", sll_db=-30, sections=sections)
    random, u = np.random.default_rng(0), np.linspace(-1, 1, 1201)
    errors = np.array([Errors(0.4, 3).draw(random, 10) for _ in range(40)])
    step, worst = 2 * np.pi / 2 ** (bits or 40), np.full(40, -np.inf)
    for theta in np.radians(np.r_[-40:-30:0.1, -30:30:5, 30:40.01:0.1] if bits else [-40, 0, 40]):
        phases = step * np.rint(-2 * np.pi * result.positions[:, 0] * np.sin(theta) / step)
        for k in (0.95, 1.05):
            fields = np.abs(
                (errors * np.abs(result.weights) * np.exp(1j * phases))
                @ waves(k * result.positions, u).T
            )
            worst = np.maximum(worst, [sampled_sll_db(row * np.sqrt(1 - u**2)) for row in fields])
    assert trials_of(result, result.design.hardware).sll_db == pytest.approx(worst, abs=0.05)
    limit = float(np.sort(worst)[19:21].mean()) - 0.02
    assert trials_of(result, result.design.hardware, limit).yield_at(limit).share == pytest.approx(
        0.5, abs=0.03
    )
