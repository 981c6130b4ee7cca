import numpy as np
import pytest
from scipy.stats import binomtest

from synthesis.analysis.tolerance import Errors, Trials, mean_power, run_trials
from synthesis.studies.hardware import level_for_yield
from tests.designs import field, grid, line, sampled_sll_db, solved


def built(array, level, theta=0, **hardware):
    return solved(array, "chebyshev", sll_db=level, theta=theta, sections={"hardware": hardware})


def attenuation(result):
    return -20 * np.log10(np.abs(result.weights))


def test_nearest_rounds_each_attenuation_and_phase():
    hardware = {
        "attenuator_step_db": 2,
        "attenuator_range_db": 11,
        "phase_bits": 2,
        "rounding": "nearest",
    }
    keys = {"amplitudes": [1, 0.75, 0.5, 0], "phases_deg": [40, 50, -100, 170]}
    result = solved(line(4), "weights", **keys, sections={"hardware": hardware})
    assert attenuation(result) == pytest.approx([0, 2, 6, 10])
    assert np.sign(result.weights[:3]) == pytest.approx([1, 1j, -1j])


@pytest.mark.parametrize(
    ("array", "level", "theta", "hardware"),
    [
        (line(32), -35, 0, {"attenuator_step_db": 1}),
        (line(16), -30, 0, {"attenuator_step_db": 2, "attenuator_range_db": 10}),
        (line(16), -30, 20, {"attenuator_step_db": 1, "phase_bits": 4}),
        (grid(10), -35, 0, {"attenuator_step_db": 2}),
    ],
)
def test_the_search_stays_on_the_steps_beats_rounding_and_keeps_the_beam(
    array, level, theta, hardware
):
    ideal, searched = built(array, level, theta), built(array, level, theta, **hardware)
    steps = attenuation(searched) / hardware["attenuator_step_db"]
    assert steps == pytest.approx(steps.round(), abs=1e-6)
    assert attenuation(searched).max() <= hardware.get("attenuator_range_db", 120) + 1e-6
    assert np.sign(searched.weights) ** 16 == pytest.approx(1)
    assert (
        searched.metrics.sll_db
        < built(array, level, theta, rounding="nearest", **hardware).metrics.sll_db - 0.5
    )
    assert searched.metrics.hpbw_deg <= 1.05 * ideal.metrics.hpbw_deg


def test_the_search_finds_the_best_of_all_settings_of_a_small_array():
    ideal, u = built(line(8), -30), np.linspace(-1, 1, 2001)
    allowed = np.sin(np.radians(1.05 * ideal.metrics.hpbw_deg / 2))
    depths = np.stack(np.meshgrid(*[np.arange(0, 18, 2)] * 3, [0]), axis=-1).reshape(-1, 4)
    tapers, x = 10 ** (-depths / 20), ideal.positions[:4, 0]
    narrow = tapers @ np.cos(2 * np.pi * allowed * x) <= tapers.sum(axis=1) / 2**0.5
    best = min(
        sampled_sll_db(np.abs(np.cos(2 * np.pi * np.outer(u, x)) @ taper))
        for taper in tapers[narrow]
    )
    assert built(line(8), -30, attenuator_step_db=2).metrics.sll_db == pytest.approx(best, abs=0.01)


def test_the_search_does_not_start_where_rounding_already_meets_the_level():
    sections = [
        {"require": {"sll_db": -30}, "hardware": {"attenuator_step_db": 0.5, "rounding": r}}
        for r in ("nearest", "optimised")
    ]
    nearest, searched = (solved(line(24), "window", name="hamming", sections=s) for s in sections)
    assert searched.weights == pytest.approx(nearest.weights)


def test_the_search_respects_a_required_beamwidth():
    limit = 1.01 * built(line(32), -35).metrics.hpbw_deg
    sections = {"hardware": {"attenuator_step_db": 1}, "require": {"hpbw_deg": limit}}
    assert solved(line(32), "chebyshev", sll_db=-35, sections=sections).metrics.hpbw_deg <= limit


def test_clusters_keep_one_amplitude_on_the_steps():
    result = solved(line(20), "clustered", size=2, sections={"hardware": {"attenuator_step_db": 1}})
    assert result.weights[::2] == pytest.approx(result.weights[1::2])


@pytest.mark.parametrize(
    "errors", [Errors(0.5, 0, 0), Errors(0, 6, 0), Errors(0, 0, 0.03), Errors(0.5, 4, 0.01)]
)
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
        mean_power(result.measured.pattern, errors, trials.theta), rel=0.15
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
    level, _ = level_for_yield(result, result.design.hardware, -25)
    share = (
        run_trials(built(line(32), level).measured.pattern, Errors(0.3, 2), 1000, seed=9)
        .yield_at(-25)
        .share
    )
    assert 0.85 < share < 0.96


def test_a_rounded_convex_design_is_measured_at_the_width_that_it_then_has():
    hardware = {"hardware": {"attenuator_step_db": 1}}
    result = solved(line(32), "min_beamwidth", sll_db=-35, sections=hardware)
    edge = field(result, np.sin(np.radians(result.details["half_width_deg"]))) / field(result, 0.0)
    assert result.met
    assert 20 * np.log10(edge) == pytest.approx(-35, abs=0.1)


def test_a_grating_lobe_in_the_scan_range_does_not_make_the_search_spoil_the_taper():
    sections = {"hardware": {"attenuator_step_db": 0.5}, "require": {"sll_db": -27, "scan_deg": 45}}
    result = solved(grid(4), "chebyshev", sll_db=-32, sections=sections)
    assert result.metrics.sll_db < -31
    assert "finer" not in result.warnings[-1]
