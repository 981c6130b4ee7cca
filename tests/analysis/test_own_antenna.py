"""Weights, lines and elements that come from elsewhere are measured as they stand."""

import numpy as np
import pytest
from scipy.special import j0

from synthesis import DesignError
from tests.designs import field, grid, known_metrics, line, sampled_sll_db, solved, waves
from tests.files.reading import read

UNIFORM_10_DB = -12.966


def given(array, weights, **keys):
    phases = np.angle(weights, deg=True).tolist()
    return solved(array, "weights", amplitudes=np.abs(weights).tolist(), phases_deg=phases, **keys)


def dipole(axis):
    return {"element": {"kind": "dipole", "axis": axis}}


def sphere(count=360):
    """Unit vectors on a grid, and each one's share of the sphere."""
    theta, phi = np.meshgrid(
        (np.arange(count) + 0.5) * np.pi / count, np.arange(2 * count) * np.pi / count
    )
    directions = np.stack(
        [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1
    )
    return directions, np.sin(theta) / np.sin(theta).sum()


def standing_dbi(points, weights, power):
    """The directivity of elements at points in space, with no turning of anything."""
    directions, shares = sphere()
    pattern = np.abs(np.exp(2j * np.pi * directions @ points.T) @ weights) ** 2 * power(directions)
    return 10 * np.log10(pattern.max() / (pattern * shares).sum())


def dipole_power(axis):
    def power(directions):
        along = directions[..., "xyz".index(axis)]
        return np.cos(np.pi / 2 * along) ** 2 / (1 - along**2)

    return power


def tabulated(power):
    theta, phi = np.arange(0, 181, 1.0), np.arange(0, 360, 2.0)
    t, p = np.meshgrid(np.radians(theta), np.radians(phi), indexing="ij")
    values = power(np.stack([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)], -1))
    table = {"theta_deg": theta.tolist(), "phi_deg": phi.tolist(), "power": values.tolist()}
    return {"element": {"kind": "file", **table}}


def tilted_panel(directions):
    """Wide in x and narrow in y, with its peak 8° toward -y."""
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.exp(-3 * x**2 - 40 * (y + np.sin(np.radians(8))) ** 2) * (z > -1e-9)


@pytest.mark.parametrize(("theta", "own"), [(0, 30), (0, -47), (20, 30), (-60, 0)])
def test_a_lines_beam_is_found_wherever_the_weights_and_the_steering_put_it(theta, own):
    offset = np.sin(np.radians(own)) - np.sin(np.radians(theta))
    result = given(line(10), np.exp(-1j * np.pi * offset * np.arange(10)), theta=theta)
    assert result.details["peak_theta_deg"] == pytest.approx(own, abs=1e-3)
    assert (result.metrics.directivity, result.metrics.taper_efficiency) == pytest.approx((10, 1))
    assert result.metrics.sll_db == pytest.approx(UNIFORM_10_DB, abs=1e-3)
    assert f"point at θ = {own:.1f}°" in result.warnings[0]


@pytest.mark.parametrize(("theta", "found"), [(0, 14.4775), (-40, -48.5904)])
def test_of_equal_lobes_the_nearest_to_the_steering_is_the_beam(theta, found):
    offset = 0.25 - np.sin(np.radians(theta))
    result = given(line(8, 1), np.exp(-2j * np.pi * offset * np.arange(8)), theta=theta)
    assert (result.details["peak_theta_deg"], result.metrics.sll_db) == pytest.approx(
        (found, 0), abs=1e-3
    )


def test_the_cut_follows_a_planes_beam_but_not_a_slight_error_at_broadside():
    steered = solved(grid(8, 4), theta=25, phi=120)
    result = given(grid(8, 4), steered.weights)
    assert (result.details["peak_theta_deg"], result.details["peak_phi_deg"]) == pytest.approx(
        (25, 120)
    )
    assert known_metrics(result) == pytest.approx(known_metrics(steered), rel=1e-5)
    noisy = given(grid(8, 4), np.exp(0.02j * np.random.default_rng(1).standard_normal(32)))
    assert noisy.metrics.hpbw_deg == pytest.approx(solved(grid(8, 4)).metrics.hpbw_deg, rel=1e-3)


def test_ripple_on_a_wide_beam_is_no_sidelobe_on_a_line_or_a_plane():
    flat_top = np.sinc(0.4 * (np.arange(24) - 11.5))
    u = np.linspace(-1, 1, 40001)
    on_line, on_plane = (
        given(line(24), flat_top),
        given(grid(24), np.outer(flat_top, flat_top).ravel()),
    )
    values = field(on_line, u) / field(on_line, u).max()
    edge = u[values**2 > 0.5].max()
    beyond = values[u > edge]
    sidelobe = beyond[np.argmax(np.diff(beyond) > 0) :].max()
    assert on_line.metrics.hpbw_deg == pytest.approx(2 * np.degrees(np.arcsin(edge)), abs=0.02)
    assert on_line.metrics.fnbw_deg > on_line.metrics.hpbw_deg
    assert [on_line.metrics.sll_db, on_plane.metrics.sll_db] == pytest.approx(
        [20 * np.log10(sidelobe)] * 2, abs=0.01
    )


@pytest.mark.parametrize(
    "heading", [(0, 1, 0), (0.6, 0.8, 0), (0.6, -0.8, 0), (0, 0, 1), (0.6, 0, 0.8), (0, 0.8, -0.6)]
)
@pytest.mark.parametrize("axis", "xyz")
def test_a_line_of_dipoles_has_the_directivity_that_it_has_where_it_stands(heading, axis):
    points = np.outer([3, 0, 1, 2], heading) * 0.6
    array = read(
        "array",
        "x,y,z\n" + "\n".join(",".join(map(repr, p)) for p in points.tolist()),
        unit="wavelengths",
    )
    result = solved(array.section, theta=15, sections=dipole(axis))
    steering = np.exp(-2j * np.pi * points @ heading * np.sin(np.radians(15)))
    assert result.weights / result.weights[0] == pytest.approx(steering / steering[0])
    assert result.metrics.directivity_dbi == pytest.approx(
        standing_dbi(points, steering, dipole_power(axis)), abs=0.005
    )


def test_a_column_has_the_sidelobes_of_its_own_plane():
    result = solved(grid(1, 4, 0.9), sections=dipole("y") | {"require": {"directivity_dbi": 9.5}})
    u = np.linspace(-1, 1, 20001)[1:-1]
    expected = sampled_sll_db(field(result, u) * np.cos(np.pi / 2 * u) / np.sqrt(1 - u**2))
    assert (result.metrics.sll_db, result.compliant) == (pytest.approx(expected, abs=1e-3), False)


@pytest.mark.parametrize(("phi", "sense"), [(0, 1), (90, 1), (-90, -1), (270, -1)])
def test_a_steering_plane_may_run_either_way_along_a_line(phi, sense):
    result = solved(grid(1, 8), "max_directivity", sll_db=-25, theta=20, phi=phi)
    assert field(result, sense * np.sin(np.radians(20))) == pytest.approx(
        np.abs(result.weights).sum()
    )
    assert result.met


@pytest.mark.parametrize(("array", "phi"), [(grid(1, 8), 45), (grid(1, 8), 180), (line(8), 90)])
def test_a_steering_plane_across_a_line_is_refused(array, phi):
    with pytest.raises(DesignError, match=r"steer.phi_deg.*does not run along"):
        solved(array, theta=20, phi=phi)


@pytest.mark.parametrize(("array", "theta"), [(line(4), 0), (line(6), 25), (line(1), 0)])
def test_a_row_of_tilted_panels_peaks_off_the_cut_and_says_where(array, theta):
    result = solved(array, theta=theta, sections=tabulated(tilted_panel))
    points = np.pad(result.positions, ((0, 0), (0, 1)))
    assert result.metrics.directivity_dbi == pytest.approx(
        standing_dbi(points, result.weights, tilted_panel), abs=0.02
    )
    peak_theta, peak_phi = np.radians(
        [result.details["peak_theta_deg"], result.details["peak_phi_deg"]]
    )
    assert np.sin(peak_theta) * np.sin(peak_phi) == pytest.approx(-np.sin(np.radians(8)), abs=0.01)
    assert "off the cut" in result.warnings[0]


def test_a_panel_that_faces_z_faces_broadside_on_a_mast_with_its_y_up():
    mast = read("array", "x,y,z\n0,0,0\n0,0,0.7\n0,0,1.4\n", unit="wavelengths").section
    on_mast, column = (solved(a, sections=tabulated(tilted_panel)) for a in (mast, grid(1, 3, 0.7)))
    assert known_metrics(on_mast) == pytest.approx(known_metrics(column))


def test_a_near_line_that_is_cut_across_says_which_plane_runs_along_it():
    array = {"kind": "custom", "positions": [[0.01 * (k % 2), 0.5 * k] for k in range(20)]}
    assert "φ = 90°" in solved(array).warnings[0]
    assert not solved(array, phi=90).warnings


def test_the_width_across_a_panel_is_its_other_sides_own():
    across = solved(grid(12, 5)).metrics.hpbw_cross_deg
    assert across == pytest.approx(solved(line(5)).metrics.hpbw_deg)
    required = solved(grid(12, 5), sections={"require": {"hpbw_deg": 10, "hpbw_cross_deg": 20}})
    assert [check.passed for check in required.checks] == [True, False]


def test_a_rings_width_in_azimuth_is_that_of_a_bessel_function():
    result = solved({"kind": "rings", "counts": [64], "radii": [2]}, theta=90)
    half = np.radians(result.metrics.hpbw_cross_deg) / 2
    assert j0(8 * np.pi * np.sin(half / 2)) ** 2 == pytest.approx(0.5, abs=1e-5)


@pytest.mark.parametrize(
    ("element", "width"),
    [
        ({}, None),
        ({"kind": "hemisphere"}, 180),
        ({"kind": "cosine"}, 90),
        (dipole("y")["element"], 78.078),
    ],
)
def test_a_broadside_lines_width_across_is_its_elements(element, width):
    assert solved(line(8), sections={"element": element}).metrics.hpbw_cross_deg == pytest.approx(
        width, abs=1e-3
    )


def test_a_plane_of_upright_dipoles():
    result = solved(grid(3, 2, 0.3), theta=90, phi=30, sections=dipole("z"))
    points = np.pad(result.positions, ((0, 0), (0, 1)))
    assert abs(waves(result.positions, np.cos(np.pi / 6), 0.5) @ result.weights) == pytest.approx(6)
    assert result.metrics.directivity_dbi == pytest.approx(
        standing_dbi(points, result.weights, dipole_power("z")), abs=0.005
    )


def test_a_slight_pointing_error_shows_in_the_efficiency():
    weights = np.exp(-0.02j * np.arange(10))
    result = given(line(10), weights)
    assert result.metrics.taper_efficiency == pytest.approx(abs(weights.sum()) ** 2 / 100)
    assert result.details["peak_theta_deg"] == pytest.approx(
        np.degrees(np.arcsin(0.02 / np.pi)), abs=1e-3
    )


@pytest.mark.parametrize(("kind", "keys"), [("uniform", {}), ("max_directivity", {"sll_db": -25})])
@pytest.mark.parametrize("array", [line(4), line(12), grid(4)])
def test_a_measured_elements_noise_makes_no_sidelobe_on_the_beam(array, kind, keys):
    theta = np.arange(91.0)
    power = np.cos(np.radians(theta)) ** 2 * 10 ** (0.01 * (theta % 2))
    element = {
        "kind": "file",
        "theta_deg": theta.tolist(),
        "phi_deg": [0],
        "power": power[:, None].tolist(),
    }
    noisy, smooth = (
        solved(array, kind, **keys, sections={"element": e}).metrics
        for e in (element, {"kind": "cosine"})
    )
    assert noisy.sll_db == pytest.approx(smooth.sll_db, abs=0.15)
    assert noisy.fnbw_deg == pytest.approx(smooth.fnbw_deg, rel=0.02)


@pytest.mark.parametrize("n", [8, 12, 16])
def test_a_curtain_of_upright_dipoles_has_their_own_width_in_elevation(n):
    assert solved(line(n), sections=dipole("z")).metrics.hpbw_cross_deg == pytest.approx(
        78.08, abs=0.01
    )


@pytest.mark.parametrize("kind", ["omla", "min_beamwidth"])
def test_steering_into_an_elements_null_is_named_as_the_cause(kind):
    with pytest.raises(DesignError, match="radiates nothing this way"):
        solved(line(12), kind, sll_db=-25, sections=dipole("z"))


def test_a_cut_that_follows_a_squint_says_so():
    squinted = solved(grid(8, 5), theta=2, phi=90).weights
    assert "follows the weights' beam to φ = 90.0°" in given(grid(8, 5), squinted).warnings[-1]


def test_a_ramp_of_phases_that_all_lie_between_two_steps_stays_a_ramp():
    ramp = np.exp(1j * np.radians(315 - 90 * np.arange(8)))
    result = given(line(8), ramp, sections={"hardware": {"phase_bits": 2}})
    assert (result.metrics.directivity, result.details["peak_theta_deg"]) == pytest.approx((8, 30))
