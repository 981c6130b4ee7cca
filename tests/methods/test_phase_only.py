import cvxpy as cp
import numpy as np
import pytest

from synthesis import DesignError, phase_only_weights
from tests.designs import field, grid, line, scattered, solved, waves


def null(theta, width, depth):
    return {"theta_deg": theta, "width_deg": width, "depth_db": depth}


def sines(one):
    return np.sin(np.radians(one["theta_deg"] + one["width_deg"] * np.linspace(-0.5, 0.5, 201)))


def excess_db(result, nulls, theta=0):
    beam = field(result, np.sin(np.radians(theta)))
    return max(
        20 * np.log10(field(result, sines(one)).max() / beam) - one["depth_db"] for one in nulls
    )


@pytest.mark.parametrize(
    ("array", "nulls", "theta"),
    [
        (line(20), [null(28, 3, -45)], 0),
        (line(16), [null(-35, 0, -70), null(55, 2, -40)], 15),
        (grid(6, 4), [null(45, 5, -40)], 0),
        (scattered(24), [null(30, 2, -40)], 0),
    ],
)
def test_the_gain_is_that_of_the_convex_relaxation(array, nulls, theta):
    result = solved(array, "phase_only", nulls=nulls, theta=theta)
    w = cp.Variable(len(result.weights), complex=True)
    beam = cp.real(waves(result.positions, np.sin(np.radians(theta))) @ w)
    held = [
        cp.abs(waves(result.positions, sines(one)[::5]) @ w) <= 10 ** (one["depth_db"] / 20) * beam
        for one in nulls
    ]
    bound = cp.Problem(cp.Maximize(beam), [cp.abs(w) <= 1, *held]).solve(solver=cp.CLARABEL)
    assert result.metrics.taper_efficiency == pytest.approx((bound / w.size) ** 2, rel=3e-3)
    assert np.abs(result.weights) == pytest.approx(1, abs=1e-12)
    assert excess_db(result, nulls, theta) < 0.02
    assert result.details["search"] == "proven"


def test_mirrored_nulls_are_held_and_not_called_proven():
    nulls = [null(25, 2, -50), null(-25, 2, -50)]
    result = solved(line(32), "phase_only", nulls=nulls)
    assert excess_db(result, nulls) < 0.02
    assert result.details["search"] == "heuristic"
    assert "heuristic" in result.warnings[0]
    assert phase_only_weights(result.positions, nulls=nulls) == pytest.approx(result.weights)


def test_optimised_rounding_keeps_the_null_and_the_equal_amplitudes():
    nulls, steps = [null(25, 2, -45)], {"phase_bits": 4, "attenuator_step_db": 1}
    nearest, searched = (
        solved(
            line(32),
            "phase_only",
            nulls=nulls,
            sections={"hardware": steps | {"rounding": rounding}},
        )
        for rounding in ("nearest", "optimised")
    )
    assert excess_db(searched, nulls) < 0.02 < excess_db(nearest, nulls)
    assert np.abs(searched.weights) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(
    ("nulls", "path"),
    [
        ([null(0, 2, -40)], "method.nulls[0]"),
        ([null(40, 0, -30), null(4, 0, -40)], "method.nulls[1]"),
        ([null(45, 50, -70)], "method.nulls"),
    ],
)
def test_nulls_in_the_beam_or_out_of_reach_are_refused(nulls, path):
    with pytest.raises(DesignError) as refusal:
        solved(line(8), "phase_only", nulls=nulls)
    assert refusal.value.field == path
