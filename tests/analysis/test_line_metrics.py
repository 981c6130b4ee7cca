import numpy as np
import pytest
from scipy.integrate import dblquad
from scipy.optimize import brentq
from scipy.special import sici

from synthesis.analysis.plot_samples import cut_db
from tests.designs import field, line, sampled_sll_db, solved


@pytest.mark.parametrize("n", [1, 2, 7, 64, 4096])
@pytest.mark.parametrize("theta", [0, 35])
def test_a_uniform_half_wave_line_has_directivity_n(n, theta):
    assert solved(line(n), theta=theta).metrics.directivity == pytest.approx(n)


@pytest.mark.parametrize("n", [3, 10, 333, 8192])
def test_a_uniform_line_has_the_widths_of_its_closed_form(n):
    half = brentq(lambda u: np.sinc(n * u / 2) / np.sinc(u / 2) - 0.5**0.5, 0, 2 / n, xtol=1e-15)
    metrics = solved(line(n)).metrics
    assert metrics.hpbw_deg == pytest.approx(2 * np.degrees(np.arcsin(half)), rel=1e-6)
    assert metrics.fnbw_deg == pytest.approx(2 * np.degrees(np.arcsin(2 / n)), rel=3e-5)


def test_a_long_uniform_line_has_the_first_sidelobe_of_a_sinc():
    x = brentq(lambda x: np.tan(x) - x, 4, 4.6)
    assert solved(line(4096)).metrics.sll_db == pytest.approx(20 * np.log10(-np.cos(x)), abs=1e-4)


def test_an_endfire_beam_continues_past_the_horizon():
    metrics = solved(line(10, 0.25), theta=90).metrics
    assert metrics.directivity == pytest.approx(10)
    assert metrics.fnbw_deg == pytest.approx(2 * np.degrees(np.arccos(1 - 1 / 2.5)), rel=1e-5)


def test_a_ground_plane_halves_an_endfire_beam_and_doubles_its_directivity():
    free = solved(line(10, 0.25), theta=90).metrics
    grounded = solved(
        line(10, 0.25), theta=90, sections={"element": {"kind": "hemisphere"}}
    ).metrics
    assert grounded.hpbw_deg == pytest.approx(free.hpbw_deg / 2)
    assert grounded.directivity == pytest.approx(2 * free.directivity)


def test_a_sliver_of_a_lobe_on_the_horizon_counts():
    level = solved(line(2, 0.5005)).metrics.sll_db
    assert level == pytest.approx(20 * np.log10(-np.cos(np.pi * 0.5005)))


def test_two_close_elements_have_no_sidelobe_and_no_half_power_point():
    metrics = solved(line(2, 0.1)).metrics
    assert (metrics.sll_db, metrics.hpbw_deg) == (None, None)


def test_a_grating_lobe_is_a_sidelobe_and_the_advised_spacing_removes_it():
    result = solved(line(16, 0.7), theta=45)
    assert result.metrics.sll_db == pytest.approx(0, abs=1e-6)
    assert "0.585" in result.warnings[0]  # 1 / (1 + sin 45°)
    clear = float(result.warnings[0].split("spacing of ")[1].split()[0])
    assert solved(line(16, clear), theta=45).metrics.sll_db < -13


@pytest.mark.parametrize("seed", range(5))
def test_the_level_of_an_uneven_line_matches_dense_sampling(seed):
    x = np.sort(np.random.default_rng(seed).uniform(0, 9, 14))
    result = solved({"kind": "custom", "positions": [[value, 0] for value in x]}, theta=20)
    expected = sampled_sll_db(field(result, np.linspace(-1, 1, 40_001)))
    assert result.metrics.sll_db == pytest.approx(expected, abs=1e-3)


def test_a_half_wave_dipole_has_its_textbook_directivity_and_width():
    metrics = solved(line(1), sections={"element": {"kind": "dipole", "axis": "x"}}).metrics
    cin = np.euler_gamma + np.log(2 * np.pi) - sici(2 * np.pi)[1]
    assert metrics.directivity == pytest.approx(4 / cin)
    assert metrics.hpbw_deg == pytest.approx(78.08, abs=0.01)


@pytest.mark.parametrize("q", [0.5, 1, 3])
def test_a_cosine_element_has_its_closed_form_directivity(q):
    result = solved(line(1), sections={"element": {"kind": "cosine", "exponent": q}})
    assert result.metrics.directivity == pytest.approx(2 * (2 * q + 1))


@pytest.mark.parametrize(
    ("element", "power", "halves"),
    [
        ({"kind": "cosine"}, lambda u, v: 1 - u**2 - v**2, 1),
        ({"kind": "dipole", "axis": "y"}, lambda u, v: np.cos(np.pi / 2 * v) ** 2 / (1 - v**2), 2),
    ],
)
def test_directivity_with_an_element_matches_adaptive_quadrature(element, power, halves):
    result = solved(line(5, 0.6), "binomial", sections={"element": element})

    def integrand(theta, phi):
        u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        return field(result, u) ** 2 * power(u, v) * np.sin(theta)

    total = 4 * halves * dblquad(integrand, 0, np.pi / 2, 0, np.pi / 2, epsabs=1e-6)[0]
    assert result.metrics.directivity == pytest.approx(
        4 * np.pi * field(result, 0.0) ** 2 / total, rel=1e-5
    )


def test_efficiencies_of_a_triangular_taper():
    metrics = solved(line(3), "weights", amplitudes=[1, 2, 1]).metrics
    assert metrics.taper_efficiency == pytest.approx(16 / 18)
    assert metrics.power_loss_efficiency == pytest.approx(6 / 12)
    assert metrics.aperture_efficiency == pytest.approx(16 / 36)


def test_the_plotted_cut_of_a_long_line_loses_no_lobe():
    theta, level = cut_db(solved(line(4096), "chebyshev", sll_db=-30).measured)
    assert len(theta) < 4000
    for start in (*range(-80, 0, 2), *range(1, 80, 2)):
        assert level[(theta >= start) & (theta < start + 1)].max() == pytest.approx(-30, abs=0.1)
