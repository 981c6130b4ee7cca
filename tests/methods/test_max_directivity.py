import cvxpy as cp
import numpy as np
import pytest

from synthesis import DesignError, distance_from_optimum
from tests.designs import line, solved


def cvxpy_directivity(n, spacing, level, theta):
    """The textbook model on a fine grid. The upper bound starts inside the first sidelobe."""
    x, u0 = spacing * (np.arange(n) - (n - 1) / 2), np.sin(np.radians(theta))
    lags = x[:, None] - x
    form = cp.psd_wrap(np.sinc(2 * lags) * np.cos(2 * np.pi * u0 * lags))
    offsets, ratio = np.linspace(0, 1 + abs(u0), 80 * n), 10 ** (level / 20)
    a = cp.Variable(n)
    pattern = np.cos(2 * np.pi * np.outer(offsets, x)) @ a
    past_the_beam = offsets > (0.8 - level / 32) / (n * spacing)
    constraints = [cp.sum(a) == 1, a == a[::-1], pattern >= -ratio, pattern[past_the_beam] <= ratio]
    return 1 / cp.Problem(cp.Minimize(cp.quad_form(a, form)), constraints).solve(cp.CLARABEL)


@pytest.mark.parametrize(
    ("n", "spacing", "level", "theta"),
    [
        (21, 0.5, -20, 0),
        (12, 0.7, -30, 0),
        (15, 0.42, -22, 0),
        (24, 0.55, -25, 30),
        (16, 0.5, -50, 0),
    ],
)
def test_the_fast_path_matches_cvxpy(n, spacing, level, theta):
    metrics = solved(line(n, spacing), "max_directivity", sll_db=level, theta=theta).metrics
    assert metrics.sll_db <= level + 0.005
    assert metrics.directivity == pytest.approx(
        cvxpy_directivity(n, spacing, level, theta), rel=2e-4
    )


def test_the_papers_example():
    assert solved(line(21), "max_directivity", sll_db=-20).metrics.directivity == pytest.approx(
        20.3, abs=0.05
    )


def test_a_mild_ceiling_gives_the_uniform_array_unless_it_is_exact():
    assert solved(line(21), "max_directivity", sll_db=-10).weights == pytest.approx(np.ones(21))
    exact = solved(line(21), "max_directivity", sll_db=-10, exact=True).metrics
    assert exact.sll_db == pytest.approx(-10, abs=0.01)
    assert solved(line(21), "chebyshev", sll_db=-10).metrics.directivity < exact.directivity < 21


@pytest.mark.parametrize("element", [{"kind": "cosine"}, {"kind": "dipole", "axis": "x"}])
def test_the_element_takes_part_in_the_synthesis(element):
    keys = {"sll_db": -30, "theta": 40, "sections": {"element": element}}
    assert not solved(line(24), "chebyshev", **keys).met
    assert solved(line(24), "max_directivity", **keys).metrics.sll_db == pytest.approx(
        -30, abs=0.01
    )


def test_it_reaches_a_thousand_elements():
    result = solved(line(1024), "max_directivity", sll_db=-35)
    assert result.met
    assert result.metrics.directivity > solved(line(1024), "taylor", sll_db=-35).metrics.directivity


def test_a_level_out_of_reach_names_the_nearest_level_and_spacing():
    with pytest.raises(DesignError, match=r"method\.sll_db") as refusal:
        solved(line(10, 0.9), "max_directivity", sll_db=-26)
    level = float(str(refusal.value).split("level is ")[1].split()[0])
    spacing = float(str(refusal.value).split("spacing of ")[1].split()[0])
    assert solved(line(10, 0.9), "max_directivity", sll_db=level).met
    assert solved(line(10, spacing), "max_directivity", sll_db=-26).met
    assert not solved(line(10, 0.9), "chebyshev", sll_db=level - 0.2).met


def test_each_optimum_is_at_no_distance_from_itself():
    best = distance_from_optimum(solved(line(32), "max_directivity", sll_db=-20))
    dolph = distance_from_optimum(solved(line(32), "chebyshev", sll_db=-20))
    assert best.directivity_loss_db == pytest.approx(0, abs=1e-3)
    assert dolph.beam_broadening == pytest.approx(0, abs=1e-6)
    assert best.beam_broadening > 0
    assert dolph.directivity_loss_db > 0.1


@pytest.mark.parametrize(
    ("array", "kind", "reason"),
    [
        (line(8), "binomial", "no sidelobe"),
        (line(8, 1.2), "uniform", "grating"),
        (line(4096), "uniform", "2048"),
    ],
)
def test_an_undefined_distance_says_why(array, kind, reason):
    distance = distance_from_optimum(solved(array, kind))
    assert distance.directivity_loss_db is None
    assert reason in distance.note


@pytest.mark.parametrize("n", [12, 33, 64])
@pytest.mark.parametrize("level", [-40, -80])
def test_at_the_closest_spacing_it_still_holds_the_level_and_beats_dolph(n, level):
    best, dolph = (
        solved(line(n, 0.1), kind, sll_db=level) for kind in ("max_directivity", "chebyshev")
    )
    assert best.met
    assert best.metrics.directivity > dolph.metrics.directivity
    assert best.metrics.taper_efficiency > 1e-13


def test_a_level_that_needs_nearly_all_the_view_for_the_beam_is_still_reached():
    assert solved(line(12, 0.25), "max_directivity", sll_db=-80).met
