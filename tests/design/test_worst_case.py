"""The worst case over a scan range, against sweeps that are written out from the definitions."""

import numpy as np
import pytest
from scipy.ndimage import maximum_filter

from synthesis import solve
from synthesis.arrays.directions import sunflower, unit_circle
from synthesis.review.compliance import compliance_table
from synthesis.spec.scan import sweep
from tests.designs import design, grid, line, sampled_sll_db, scattered, solved, waves

UNEVEN = {
    "kind": "custom",
    "positions": [[x, 0] for x in (0, 0.45, 0.97, 1.4, 1.93, 2.5, 2.9, 3.46)],
}
LOPSIDED = {
    "kind": "file",
    "theta_deg": [0, 20, 40, 90],
    "phi_deg": [0, 180],
    "power": [[1, 1], [0.4, 1], [0.9, 0.5], [0, 0]],
}


def stepped(array, bits, require, kind="chebyshev", element=None, **method):
    hardware = {"phase_bits": bits, "rounding": "nearest"}
    sections = {"hardware": hardware, "require": require, "element": element or {}}
    return solved(array, kind, **method, sections=sections)


def settings(result, bits, uv):
    step = 2 * np.pi / 2**bits
    return np.abs(result.weights) * np.exp(
        -1j * step * np.rint(2 * np.pi * uv @ result.positions.T / step)
    )


def test_the_worst_of_64_elements_on_4_bits_lies_between_any_coarse_angles():
    result = stepped(line(64), 4, {"sll_db": -20.5, "scan_deg": 45}, "taylor", sll_db=-35)
    check, pattern = result.checks[-1], waves(result.positions, np.linspace(-1, 1, 4001))
    # The errors repeat every quarter in u, so the last quarter of the range holds every setting.
    u = np.linspace(0.457, 0.707, 6000)
    every = np.unique(settings(result, 4, np.outer(u, [1, 0])).round(9), axis=0)
    assert check.value == pytest.approx(
        max(map(sampled_sll_db, np.abs(every @ pattern.T))), abs=0.005
    )
    assert (result.compliant, check.searched) == (False, False)


@pytest.mark.parametrize(
    ("array", "bits", "element", "method"),
    [
        (line(9), 3, {}, {"sll_db": -30}),
        (line(8, 0.55), 5, {"kind": "cosine"}, {"sll_db": -30}),
        (line(6), 4, LOPSIDED, {"sll_db": -25}),
        (UNEVEN, 3, {"kind": "dipole", "axis": "x"}, {"kind": "uniform"}),
        (line(8), 3, {}, {"kind": "clustered", "size": 2, "phase_at": "cluster"}),
        (
            line(6),
            3,
            {},
            {
                "kind": "weights",
                "amplitudes": [1, 2, 3, 3, 2, 1],
                "phases_deg": [0, -9, -31, -40, -66, -70],
            },
        ),
    ],
)
@pytest.mark.slow
def test_no_angle_of_a_fine_sweep_is_worse_in_any_metric(array, bits, element, method):
    limits = {"sll_db": -10, "hpbw_deg": 30, "directivity_dbi": 5, "taper_efficiency": 0.3}
    result = stepped(array, bits, limits | {"scan_deg": 35}, element=element, **method)
    own = result.design.to_dict() | {"require": {}}
    swept = [
        solve(own | {"steer": {"theta_deg": theta}}).metrics for theta in np.linspace(-35, 35, 701)
    ]
    for check in (check for check in result.checks if check.is_required):
        name = check.field.removeprefix("require.")
        worst = (min if check.quantity.at_least else max)(
            getattr(metrics, name) for metrics in swept
        )
        assert (check.value - worst) * (-1 if check.quantity.at_least else 1) > -1e-3, name
        there = solve(own | {"steer": {"theta_deg": check.point.theta_deg}}).metrics
        if name == "taper_efficiency" and method.get("kind") == "weights":
            # Own weights have their beam found once, and it is then followed as they are steered.
            weights = solve(own | {"steer": {"theta_deg": check.point.theta_deg}}).weights
            beam = np.sin(np.radians([result.details["peak_theta_deg"], check.point.theta_deg]))
            power = abs(waves(result.positions, beam.sum()) @ weights) ** 2
            followed = power / (len(weights) * np.vdot(weights, weights).real)
            assert (followed, check.searched) == (pytest.approx(check.value), False)
            continue
        assert (getattr(there, name), check.searched) == (pytest.approx(check.value), False)


def test_an_angle_that_puts_every_shifter_between_two_steps_is_no_worse_than_its_neighbours():
    sections = {"hardware": {"phase_bits": 2, "rounding": "nearest"}}
    at, before = (solved(line(16), theta=theta, sections=sections) for theta in (30, 29.999))
    assert at.weights == pytest.approx(before.weights)


@pytest.mark.parametrize(
    ("array", "bits", "exponent", "method"),
    [(grid(6), 4, 1, {"sll_db": -28}), (scattered(14, 2), 3, 0, {"kind": "uniform"})],
)
@pytest.mark.slow
def test_a_planes_search_is_as_bad_as_a_sweep_of_5000_directions(array, bits, exponent, method):
    element = {"kind": "cosine", "exponent": exponent}
    result = stepped(array, bits, {"sll_db": -5, "scan_deg": 35}, element=element, **method)
    theta, phi = (
        a.ravel() for a in np.radians(np.meshgrid(np.linspace(0.7, 35, 50), 3.6 * np.arange(100)))
    )
    targets = np.sin(theta)[:, None] * np.column_stack([np.cos(phi), np.sin(phi)])
    axis = np.linspace(-1, 1, 121)
    u, v = np.meshgrid(axis, axis, indexing="ij")
    pattern = waves(result.positions, u, v) * np.maximum(1 - u**2 - v**2, 0)[..., None] ** (
        exponent / 2
    )
    pattern, worst = (pattern * (u**2 + v**2 <= 1)[..., None]).astype(np.complex64), -np.inf
    for weights, target in zip(
        settings(result, bits, targets).astype(np.complex64), targets, strict=True
    ):
        field = np.abs(pattern @ weights)
        tops = (field == maximum_filter(field, 3)) & (field > 0)
        heights, away = field[tops], np.hypot(u[tops] - target[0], v[tops] - target[1])
        worst = max(worst, 20 * np.log10(heights[away > 0.2].max() / heights[away.argmin()]))
    assert worst - 0.1 < result.checks[-1].value < worst + 1.5
    assert "search" in compliance_table(result).note


def test_a_line_with_too_many_settings_to_try_says_that_it_was_searched(monkeypatch):
    exact = stepped(line(16), 4, {"sll_db": -20, "scan_deg": 45}, sll_db=-30)
    monkeypatch.setattr(sweep, "EXHAUSTIVE_WORK", 0)
    searched = stepped(line(16), 4, {"sll_db": -20, "scan_deg": 45}, sll_db=-30)
    assert ["search" in compliance_table(r).note for r in (exact, searched)] == [False, True]
    assert searched.checks[-1].value == pytest.approx(exact.checks[-1].value, abs=0.01)


def test_the_verdict_follows_the_requirement_and_not_the_angle_on_view():
    sections = {
        "hardware": {"phase_bits": 6, "rounding": "nearest"},
        "require": {"sll_db": -22, "scan_deg": 40},
    }
    results = [
        solved(line(16), "chebyshev", sll_db=-26, theta=t, sections=sections) for t in (0, 13.7)
    ]
    assert [(r.met, r.compliant, r.to_dict()["compliant"]) for r in results] == [
        (True,) * 3,
        (False, True, True),
    ]
    assert {compliance_table(r).title for r in results} == {"Compliance: the requirement holds"}


@pytest.mark.parametrize("require", [{}, {"scan_deg": 10}])
def test_with_no_required_limit_the_verdict_is_the_designs_own(require):
    result = solve(design(line(8, 0.95), "chebyshev", sll_db=-30, sections={"require": require}))
    assert (result.met, result.compliant) == (False, False)


def test_coupled_roundings_with_one_taper_have_their_scan_range_swept_once(monkeypatch):
    sweeps, plane = [], sweep._Sweeper.plane
    monkeypatch.setattr(sweep._Sweeper, "plane", lambda self: sweeps.append(plane(self)))
    sections = {
        "element": {"kind": "wire", "height": 0.25},
        "hardware": {"phase_bits": 6},
        "require": {"sll_db": -15, "scan_deg": 20},
    }
    solved(grid(4), theta=11, sections=sections)
    assert len(sweeps) == 1


@pytest.mark.parametrize(("bits", "phi_deg"), [(3, 77.7), (4, 88)])
def test_a_lobe_that_the_elements_horizons_cut_short_is_not_stepped_over(bits, phi_deg):
    array, element = {"kind": "cylinder", "n": 6, "rows": 3, "radius": 3}, {"kind": "hemisphere"}
    scanned = stepped(array, bits, {"sll_db": -1, "scan_deg": 45}, "uniform", element)
    steered = stepped(array, bits, {}, "uniform", element, theta=45, phi=phi_deg)
    assert -1 - scanned.margins["sll_db"] >= steered.metrics.sll_db - 1e-3


def test_steerings_that_are_estimated_too_high_do_not_hide_the_worst():
    array, element = {"kind": "cylinder", "n": 7, "rows": 3, "radius": 1}, {"kind": "hemisphere"}
    scanned = stepped(array, 3, {"sll_db": -4.2, "scan_deg": 35}, "uniform", element)
    steered = stepped(array, 3, {}, "uniform", element, theta=33.6, phi=13)
    assert steered.metrics.sll_db > -4.1
    assert not scanned.compliant


def test_a_wedge_of_the_beam_at_a_cylinders_axis_does_not_pass_unseen():
    array = {"kind": "cylinder", "n": 7, "rows": 2, "radius": 1.64, "dy": 0.45}
    keys = {"amplitudes": [0.345, 0.655, 0.905, 1, 0.905, 0.655, 0.345] * 2}
    element = {"element": {"kind": "hemisphere"}}
    require = {"require": {"sll_db": -8, "scan_deg": 30}}
    steered = solved(array, "weights", **keys, theta=30, phi=90, sections=element)
    assert steered.metrics.sll_db > -7
    assert not solved(array, "weights", **keys, sections=element | require).compliant


def test_the_next_settings_are_the_nearest_at_which_a_phase_shifter_changes():
    result = stepped(scattered(12), 3, {}, "uniform")
    targets = 0.6 * sunflower(9)
    beside = result.worst_case.beamformer.steerings_to_next_settings(targets, 4).reshape(9, 4, 2)
    circle = unit_circle(np.linspace(0, 2 * np.pi, 720))
    for target, own, others in zip(targets, settings(result, 3, targets), beside, strict=True):
        assert (np.abs(settings(result, 3, others) - own).max(axis=1) > 0.1).all()
        nearest = np.hypot(*(others[0] - target))
        assert np.allclose(settings(result, 3, target + 0.9 * nearest * circle), own)


@pytest.mark.parametrize(("array", "bits"), [(grid(5, 4), 3), (scattered(20), 4), (grid(8), 6)])
def test_estimating_each_setting_once_loses_nothing_of_a_planes_worst_case(
    monkeypatch, array, bits
):
    def worst_db():
        require = {"sll_db": -10, "scan_deg": 30}
        return stepped(array, bits, require, "uniform", {"kind": "cosine"}).checks[-1].value

    by_setting = worst_db()
    monkeypatch.setattr(sweep._Sweeper, "_goes_by_setting", False)
    assert by_setting >= worst_db() - 1e-3


def flat_top(nx, ny, widths, **sections):
    """Own weights on a cosine panel, for a beam that has so much width in u and in v."""
    x, y = (0.5 * (np.arange(count) - (count - 1) / 2) for count in (nx, ny))
    taper = np.outer(np.sinc(widths[1] * y), np.sinc(widths[0] * x)).ravel()
    keys = {"amplitudes": np.abs(taper).tolist(), "phases_deg": (180.0 * (taper < 0)).tolist()}
    theta, phi = sections.pop("steer", (0, 0))
    sections["element"] = {"kind": "cosine"}
    return solved(grid(nx, ny), "weights", **keys, theta=theta, phi=phi, sections=sections)


@pytest.mark.parametrize(
    ("panel", "split_at"),
    [((11, 12, (0.86, 0.75)), (20.2, 57.5)), ((7, 14, (0.61, 0.58)), (45, 130))],
)
def test_a_flat_top_that_splits_somewhere_in_the_scan_range_does_not_pass(panel, split_at):
    assert flat_top(*panel).metrics.sll_db < -15
    split_db = flat_top(*panel, steer=split_at).metrics.sll_db
    scanned = flat_top(*panel, require={"sll_db": -12, "scan_deg": 45})
    assert scanned.checks[-1].value > split_db - 0.5 > -3.5


def test_a_sidelobe_that_lies_nearer_the_steering_than_a_wide_beams_top_is_not_taken_for_it():
    panel, hardware = (7, 9, (0, 0.73)), {"phase_bits": 5, "rounding": "nearest"}
    steered = flat_top(*panel, hardware=hardware, steer=(42.45, 0.23))
    scanned = flat_top(*panel, hardware=hardware, require={"sll_db": -10, "scan_deg": 45})
    assert scanned.checks[-1].value > steered.metrics.sll_db - 0.1 > -10


def test_a_scan_box_of_one_direction_has_that_directions_level():
    require = {"sll_db": -10, "scan": {"az_deg": [0, 0], "el_deg": [0, 0]}}
    assert stepped(grid(6), 8, require, sll_db=-25).checks[-1].value == pytest.approx(-25, abs=0.01)


@pytest.mark.parametrize(
    ("array", "bits", "scan_deg"),
    [
        ({"kind": "rings", "counts": [4, 10], "radii": [0.4, 0.9]}, 3, 58),
        (grid(3, 2), 2, 60),
        ({"kind": "cylinder", "n": 5, "rows": 2, "radius": 1}, 3, 40),
    ],
)
def test_the_least_directivity_is_sought_at_the_beams_peak_and_not_toward_the_steering(
    array, bits, scan_deg
):
    require = {"directivity_dbi": 5, "scan_deg": scan_deg}
    result = stepped(array, bits, require, "uniform", {"kind": "cosine"})
    worst_case, check = result.worst_case, result.checks[-1]
    points = [worst_case.point(uv, 1) for uv in np.sin(np.radians(scan_deg)) * sunflower(150)]
    least_dbi = min(worst_case.value(point, check.limit.measurand) for point in points)
    assert check.value <= least_dbi + 0.02
