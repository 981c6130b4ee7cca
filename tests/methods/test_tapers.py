import math

import numpy as np
import pytest
from scipy.signal import windows

import synthesis
from synthesis import DesignError
from synthesis.methods.window import WINDOW_PARAMETERS
from tests.designs import line, solved


@pytest.mark.filterwarnings("ignore:This window is not suitable")
@pytest.mark.parametrize("n", [1, 2, 3, 10, 65, 4096])
@pytest.mark.parametrize("level", [5, 26, 80])
def test_chebyshev_matches_scipy(n, level):
    assert synthesis.chebyshev_taper(n, sll_db=level) == pytest.approx(
        windows.chebwin(n, level), abs=1e-7
    )


@pytest.mark.parametrize("n", [1, 2, 9, 40])
def test_binomial_is_a_row_of_pascals_triangle(n):
    row = np.array([math.comb(n - 1, k) for k in range(n)], float)
    assert synthesis.binomial_taper(n) == pytest.approx(row / row.max())


def test_a_long_binomial_line_has_no_sidelobe():
    assert solved(line(4096), "binomial").metrics.sll_db is None


@pytest.mark.parametrize(("n", "spacing"), [(7, 0.25), (21, 0.45), (11, 0.3)])
def test_riblet_holds_the_level_with_a_narrower_beam_than_dolph(n, spacing):
    riblet, dolph = (
        solved(line(n, spacing), kind, sll_db=-20).metrics for kind in ("riblet", "chebyshev")
    )
    assert riblet.sll_db == pytest.approx(-20, abs=1e-3)
    assert riblet.fnbw_deg < dolph.fnbw_deg


def test_riblet_names_a_spacing_that_works():
    with pytest.raises(DesignError, match=r"array\.spacing") as refusal:
        solved(line(65, 0.1), "riblet", sll_db=-30)
    spacing = float(str(refusal.value).split("spacing of ")[1].split()[0])
    assert solved(line(65, spacing), "riblet", sll_db=-30).met


@pytest.mark.parametrize(
    ("n", "nbar", "level"), [(2, 2, 20), (9, 1, 30), (16, 4, 30), (33, 12, 18), (500, 200, 80)]
)
def test_taylors_line_source_is_scipys_window(n, nbar, level):
    window = windows.taylor(n, nbar, level, norm=False)
    taper = synthesis.taylor_taper(n, sll_db=-level, nbar=nbar)
    assert taper == pytest.approx(window / window.max())


def test_taylor_has_the_level_that_scipys_own_tests_expect():
    assert solved(line(1024), "taylor", sll_db=-35, nbar=4).metrics.sll_db == pytest.approx(
        -35.1672, abs=0.01
    )


@pytest.mark.parametrize("level", [-20, -30, -45])
def test_taylor_chooses_an_nbar_that_holds_the_level(level):
    assert solved(line(64), "taylor", sll_db=level).met


@pytest.mark.parametrize(("name", "key"), WINDOW_PARAMETERS.items())
def test_every_window_is_scipys_symmetric_one(name, key):
    parameter = {key: 0.6} if key else {}
    expected = getattr(windows, name)(13, **parameter)
    assert synthesis.window_taper(13, name=name, **parameter) == pytest.approx(
        expected / expected.max()
    )


@pytest.mark.parametrize("n", [3, 10, 15, 200])
@pytest.mark.parametrize("alpha", [0.5, 1.3, 3])
def test_omla_is_the_papers_sum_of_sincs(n, alpha):
    index = np.arange(n) - (n - 1) / 2
    currents = np.sinc(2 * alpha / n * (index / alpha - index[:, None])).sum(axis=1)
    assert synthesis.omla_taper(n, alpha=alpha) == pytest.approx(
        currents / np.abs(currents).max(), abs=1e-9
    )


@pytest.mark.parametrize("level", [-18, -25, -32.5, -36])
def test_omla_takes_the_smallest_alpha_for_a_level(level):
    result = solved(line(15), "omla", sll_db=level)
    assert result.metrics.sll_db == pytest.approx(level, abs=0.02)
    for alpha in np.arange(0.5, result.details["alpha"] - 0.005, 0.02):
        assert solved(line(15), "omla", alpha=alpha).metrics.sll_db > level


def test_omla_names_the_lowest_level_that_it_reaches():
    with pytest.raises(DesignError, match=r"method\.sll_db") as refusal:
        solved(line(16), "omla", sll_db=-60)
    lowest = float(str(refusal.value).split("reaches is ")[1].split()[0])
    assert solved(line(16), "omla", sll_db=lowest).met
    with pytest.raises(DesignError):
        solved(line(16), "omla", sll_db=lowest - 0.2)


def test_a_superdirective_endfire_line_tends_to_n_squared():
    result = solved(line(4, 0.02), "superdirective", theta=90)
    assert result.metrics.directivity == pytest.approx(16, rel=0.01)
    assert "superdirective" in result.warnings[0]


def test_the_plain_functions_refuse_as_a_design_does():
    with pytest.raises(DesignError, match=r"array\.n"):
        synthesis.chebyshev_taper(0, sll_db=-30)
