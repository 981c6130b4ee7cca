import cvxpy as cp
import numpy as np
import pytest

from synthesis import DesignError, bayliss_taper, max_slope_taper
from synthesis.studies.monopulse import monopulse_ratio, sum_beam
from tests.designs import field, grid, line, solved, waves

U = np.linspace(-1, 1, 20001)


def sampled_sll_db(values, target=0.0):
    padded = np.pad(values, 1)
    tops = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]))
    right = np.searchsorted(U[tops], target)
    pair = [right - 1, right]
    return 20 * np.log10(np.delete(values[tops], pair).max() / values[tops[pair]].max())


def test_baylisss_pattern_has_its_zeros_where_he_puts_them():
    n, nbar, a = 400, 6, 1.6413
    zeros = (
        np.array([2.0708, 2.6275, 3.4314, 4.3276, np.hypot(a, 5)])
        * (nbar + 0.5)
        / np.hypot(a, nbar)
    )
    taper = bayliss_taper(n, sll_db=-30, nbar=nbar)
    pattern = (
        np.sin(2 * np.pi * np.outer([0.8, *zeros, 6.5, 7.5], np.arange(n) - (n - 1) / 2) / n)
        @ taper
    )
    assert np.abs(pattern[1:] / pattern[0]).max() < 1e-4


def test_a_ramp_has_the_steepest_slope_and_its_known_level():
    result = solved(line(200), "max_slope", sll_db=-5)
    assert result.weights.real == pytest.approx(np.linspace(-1, 1, 200))
    assert result.metrics.slope_efficiency == pytest.approx(1)
    assert result.metrics.sll_db == pytest.approx(-8.28, abs=0.02)


@pytest.mark.parametrize(("n", "level"), [(12, -22), (15, -30), (24, -45)])
def test_the_steepest_slope_is_that_of_a_plain_program_over_every_peak(n, level):
    result = solved(line(n), "max_slope", sll_db=level)
    x, u = result.positions[:, 0], np.linspace(0, 1, 40 * n)
    signed = np.sin(2 * np.pi * np.outer(u, x))
    beyond = u > u[np.argmax((signed @ result.weights.real < 0) & (u > 0))]
    best = 0
    for peak in u[np.abs(u - u[(signed @ result.weights.real).argmax()]) < 0.2 / n]:
        w = cp.Variable(n)
        held = cp.abs(signed[beyond] @ w) <= 10 ** (level / 20) * (np.sin(2 * np.pi * peak * x) @ w)
        cp.Problem(cp.Minimize(cp.sum_squares(w)), [x @ w == 1, held]).solve(solver=cp.CLARABEL)
        best = max(best, 1 / (x @ x * (w.value @ w.value)))
    assert result.metrics.slope_efficiency == pytest.approx(best, rel=2e-3)
    assert sampled_sll_db(field(result, U)) == pytest.approx(level, abs=0.01)


@pytest.mark.parametrize("level", [-20, -30, -40])
def test_bayliss_never_beats_the_steepest_slope_at_his_own_level(level):
    his = solved(line(40), "bayliss", sll_db=level).metrics
    assert his.sll_db < level + 0.3
    assert (
        solved(line(40), "max_slope", sll_db=his.sll_db).metrics.slope_efficiency
        > his.slope_efficiency
    )


def test_a_steered_beam_with_an_element_is_measured_between_its_pair():
    result = solved(
        line(20), "max_slope", sll_db=-28, theta=35, sections={"element": {"kind": "cosine"}}
    )
    target = np.sin(np.radians(35))
    assert sampled_sll_db(field(result, U) * np.sqrt(1 - U**2), target) == pytest.approx(
        -28, abs=0.01
    )
    assert field(result, target) < 1e-9
    assert (
        result.metrics.hpbw_deg,
        result.metrics.taper_efficiency,
        result.metrics.null_depth_db,
    ) == (None, None, -120)


@pytest.mark.parametrize("axis", ["x", "y"])
def test_a_rectangular_arrays_other_axis_gets_the_sum_taper(axis):
    result = solved(grid(14, 10), "max_slope", sll_db=-26, axis=axis)
    n, m = (14, 10) if axis == "x" else (10, 14)
    wanted = np.outer(
        solved(line(m), "max_directivity", sll_db=-26).weights, max_slope_taper(n, sll_db=-26)
    )
    assert result.weights == pytest.approx((wanted if axis == "x" else wanted.T).ravel())
    assert result.metrics.sll_db == pytest.approx(-26, abs=0.01)
    again = solved(grid(14, 10), "weights", amplitudes=result.weights.real, beam="difference")
    assert again.metrics == result.metrics


@pytest.mark.parametrize("method", [{"kind": "max_slope"}, {"kind": "bayliss", "repair": True}])
def test_the_null_and_the_level_hold_around_a_failure(method):
    array = line(24) | {"failed": [6]}
    assert not solved(array, "bayliss", sll_db=-26).met
    result = solved(array, **method, sll_db=-26)
    assert result.weights[5] == 0
    assert field(result, 0.0) < 1e-7
    assert sampled_sll_db(field(result, U)) < -25.98


def test_the_level_holds_over_a_scan_range():
    result = solved(line(20, 0.55), "max_slope", sll_db=-25, sections={"require": {"scan_deg": 35}})
    target = np.sin(np.radians(35))
    assert (
        sampled_sll_db(np.abs(waves(result.positions, U - target) @ result.weights), target)
        < -24.98
    )
    assert result.met


def test_rounding_keeps_the_null():
    hardware = {"attenuator_step_db": 0.5, "phase_bits": 5}
    nearest, searched = (
        solved(
            line(16),
            "max_slope",
            sll_db=-25,
            theta=17,
            sections={"hardware": hardware | {"rounding": rounding}},
        )
        for rounding in ("nearest", "optimised")
    )
    depth = 20 * np.log10(field(searched, np.sin(np.radians(17))) / field(searched, U).max())
    assert searched.metrics.null_depth_db == pytest.approx(depth, abs=0.01)
    assert depth < -39.98
    assert searched.metrics.sll_db < nearest.metrics.sll_db


def test_a_stored_beams_pointing_error_is_that_of_its_null():
    sections = {"beams": [{"theta_deg": 21}], "hardware": {"phase_bits": 3, "rounding": "nearest"}}
    (beam,) = solved(line(12), "bayliss", sll_db=-20, sections=sections).beams
    angles = np.linspace(18, 24, 6001)
    null = angles[field(beam, np.sin(np.radians(angles))).argmin()]
    assert beam.pointing_error_deg == pytest.approx(abs(null - 21), abs=0.002)


def test_two_elements_have_a_tangent_for_their_ratio():
    result = solved(line(2), "max_slope", sll_db=-20)
    angles, ratios, slope = monopulse_ratio(result)
    assert np.abs(sum_beam(result).weights) == pytest.approx(1)
    assert ratios == pytest.approx(np.tan(np.pi / 2 * np.sin(np.radians(angles))), abs=1e-6)
    assert slope == pytest.approx(np.pi**2 / 360, rel=1e-5)


def test_weights_that_are_not_what_they_were_said_to_be_are_warned_of():
    odd = max_slope_taper(12, sll_db=-25)
    assert "look like a difference beam" in " ".join(
        solved(line(12), "weights", amplitudes=odd).warnings
    )
    assert "no difference null" in " ".join(
        solved(line(12), "weights", amplitudes=np.abs(odd), beam="difference").warnings
    )


@pytest.mark.parametrize(
    ("array", "keys", "path"),
    [
        (line(16), {"sll_db": -50}, "method.sll_db"),
        (line(16), {"axis": "y"}, "method.axis"),
        (line(1), {}, "array.n"),
        (line(16), {"theta": 90}, "steer.theta_deg"),
        (grid(6, kind="triangular"), {}, "method.kind"),
        (
            line(16),
            {"sections": {"require": {"taper_efficiency": 0.5}}},
            "require.taper_efficiency",
        ),
        (line(16), {"sections": {"require": {"ripple_db": 1}}}, "require.ripple_db"),
    ],
)
def test_bad_input_is_refused_by_field(array, keys, path):
    with pytest.raises(DesignError) as refusal:
        solved(array, "bayliss", **{"sll_db": -30} | keys)
    assert refusal.value.field == path
