import re

import pytest
from scipy.optimize import brentq

from synthesis import DesignError, min_sidelobe_weights
from tests.designs import grid, line, scattered, solved


def dolph_level_db(array, hpbw_deg, theta):
    return brentq(
        lambda level: (
            solved(array, "chebyshev", sll_db=level, theta=theta).metrics.hpbw_deg - hpbw_deg
        ),
        -100,
        -8,
    )


@pytest.mark.parametrize(
    ("array", "hpbw", "theta"),
    [
        (line(24), 5.5, 0),
        (line(24), 4, 0),
        (line(17), 9.5, 30),
        (grid(8), 16, 0),
        (grid(12, 4), 10.5, 0),
    ],
)
def test_the_level_is_dolphs_for_that_width(array, hpbw, theta):
    result = solved(array, "min_sidelobe", hpbw_deg=hpbw, theta=theta)
    assert hpbw * 0.999 < result.metrics.hpbw_deg <= hpbw
    assert result.metrics.sll_db == pytest.approx(dolph_level_db(array, hpbw, theta), abs=0.05)
    assert result.met


def test_on_a_scattered_layout_it_is_no_worse_than_a_half_width_of_the_same_beam():
    array = scattered(30)
    rival = solved(array, "min_sidelobe", half_width_deg=24)
    result = solved(array, "min_sidelobe", hpbw_deg=rival.metrics.hpbw_deg)
    assert result.metrics.sll_db < rival.metrics.sll_db + 0.05
    assert min_sidelobe_weights(result.positions, hpbw_deg=rival.metrics.hpbw_deg) == pytest.approx(
        result.weights, abs=1e-3
    )


def test_a_null_and_rounding_leave_the_width_held():
    nulls = [{"theta_deg": 40, "width_deg": 4, "depth_db": -50}]
    assert solved(line(24), "min_sidelobe", hpbw_deg=5.2, nulls=nulls).met
    assert solved(
        line(24), "min_sidelobe", hpbw_deg=5.2, sections={"hardware": {"attenuator_step_db": 1}}
    ).met


def test_too_narrow_a_beam_names_one_that_can_be_had():
    with pytest.raises(DesignError, match=r"method\.hpbw_deg") as refusal:
        solved(line(24), "min_sidelobe", hpbw_deg=1)
    width = float(re.search(r"Use ([\d.]+)°", refusal.value.problem)[1])
    result = solved(line(24), "min_sidelobe", hpbw_deg=width)
    assert result.met
    assert "narrower than the uniform array's" in " ".join(result.warnings)


@pytest.mark.parametrize(
    "keys", [{"hpbw_deg": 9, "half_width_deg": 9}, {"hpbw_deg": 9, "region": "azimuth"}]
)
def test_a_width_that_cannot_apply_is_refused(keys):
    with pytest.raises(DesignError, match=r"method\.hpbw_deg"):
        solved(grid(6), "min_sidelobe", **keys)
