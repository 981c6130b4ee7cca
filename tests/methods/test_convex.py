import re
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from synthesis import DesignError, limits, solve
from synthesis.methods.convex.problem import LevelProblem
from synthesis.solvers import peak_program
from synthesis.solvers.gain import search
from synthesis.solvers.problem import Problem
from synthesis.spec.operating_range import OperatingPoint
from tests.designs import design, field, grid, line, scattered, solved, waves

NULL = {"theta_deg": 35, "width_deg": 6, "depth_db": -55}


def outside(result, half_width_deg, region, count):
    """Directions of a region at the half-width or more from the beam, its edge included."""
    theta, phi, width = np.radians(
        [result.antenna.theta_deg, result.antenna.phi_deg, half_width_deg]
    )
    if region == "azimuth":
        angles = phi + np.linspace(width, 2 * np.pi - width, 12 * count)
        return np.cos(angles), np.sin(angles)
    if region == "cut":
        sides = np.r_[
            np.linspace(-np.pi / 2, theta - width, 8 * count),
            np.linspace(theta + width, np.pi / 2, 8 * count),
        ]
        return np.sin(sides) * np.cos(phi), np.sin(sides) * np.sin(phi)
    off, around = np.meshgrid(
        np.linspace(width, np.pi / 2 + theta, count // 2), np.linspace(0, 2 * np.pi, 2 * count)
    )
    along = np.cos(off) * np.sin(theta) + np.sin(off) * np.cos(around) * np.cos(theta)
    across = np.sin(off) * np.sin(around)
    seen = np.cos(off) * np.cos(theta) - np.sin(off) * np.cos(around) * np.sin(theta) >= -1e-9
    return (along * np.cos(phi) - across * np.sin(phi))[seen], (
        along * np.sin(phi) + across * np.cos(phi)
    )[seen]


def cvxpy_level_db(result, half_width_deg, region, floor, nulls):
    """A complex variable for each element, a fixed grid and no symmetry."""
    positions, w = result.positions, cp.Variable(len(result.positions), complex=True)
    held = [
        waves(positions, *result.antenna.target) @ w == 1,
        cp.norm(w) <= (floor * len(positions)) ** -0.5,
    ]
    for null in nulls:
        theta = np.radians(null["theta_deg"] + null["width_deg"] * np.linspace(-0.5, 0.5, 60))
        held.append(cp.abs(waves(positions, np.sin(theta)) @ w) <= 10 ** (null["depth_db"] / 20))
    level = cp.max(cp.abs(waves(positions, *outside(result, half_width_deg, region, 50)) @ w))
    return 20 * np.log10(cp.Problem(cp.Minimize(level), held).solve(cp.CLARABEL))


@pytest.mark.parametrize(
    ("array", "width", "region", "theta", "phi", "floor", "nulls"),
    [
        (line(16), 10, "cut", 30, 0, 0.1, []),
        (line(16), 10, "cut", 0, 0, 0.1, [NULL]),
        (line(14, 0.3), 12, "cut", 0, 0, 0.3, []),
        (grid(4), 30, "hemisphere", 0, 0, 0.1, []),
        (grid(4, 3), 35, "hemisphere", 20, 0, 0.1, []),
        (grid(4, 4, 0.55, "triangular"), 30, "hemisphere", 0, 0, 0.1, []),
        (grid(4), 15, "azimuth", 90, 45, 0.2, []),
        (scattered(12, side=2), 25, "hemisphere", 0, 0, 0.1, []),
        (scattered(12, side=2), 25, "hemisphere", 20, 70, 0.1, []),
        (scattered(12, side=2), 20, "cut", 10, 30, 0.5, []),
    ],
)
def test_each_fast_path_matches_cvxpy_and_holds_between_samples(
    array, width, region, theta, phi, floor, nulls
):
    keys = {"region": region, "min_efficiency": floor, "nulls": nulls, "theta": theta, "phi": phi}
    result = solved(array, "min_sidelobe", half_width_deg=width, **keys)
    level, bound = result.details["region_level_db"], result.details["lower_bound_db"]
    dense = field(result, *outside(result, width, region, 500)).max() / field(
        result, *result.antenna.target
    )
    assert level == pytest.approx(20 * np.log10(dense), abs=0.01)
    # A grid can only flatter the optimum.
    assert -0.005 <= level - cvxpy_level_db(result, width, region, floor, nulls) < 0.15
    assert 0 <= level - bound < 0.02
    assert result.met


def dolph_level_db(n, half_width_deg):
    x0 = 1 / np.cos(np.pi / 2 * np.sin(np.radians(half_width_deg)))
    return -20 * np.log10(np.cosh((n - 1) * np.arccosh(x0)))


@pytest.mark.parametrize(("n", "width"), [(36, 5), (9, 20), (64, 7), (256, 0.7)])
def test_the_two_bounds_enclose_dolphs_optimum(n, width):
    details = solved(line(n), "min_sidelobe", half_width_deg=width).details
    assert (
        details["lower_bound_db"] - 1e-6
        <= dolph_level_db(n, width)
        <= details["region_level_db"] + 1e-6
    )
    assert details["region_level_db"] - details["lower_bound_db"] < 0.011


def test_the_narrowest_beam_of_a_line_is_dolphs():
    result = solved(line(36), "min_beamwidth", sll_db=-30)
    assert dolph_level_db(36, result.details["half_width_deg"]) == pytest.approx(-30, abs=0.03)
    assert result.met


@pytest.mark.parametrize(
    ("array", "theta"), [(grid(7), 0), (grid(6, kind="triangular"), 0), (scattered(40), 10)]
)
def test_a_planes_narrowest_beam_is_where_a_fresh_solve_just_reaches_the_level(array, theta):
    narrowest = solved(array, "min_beamwidth", sll_db=-16, theta=theta).details
    fresh = solved(array, "min_sidelobe", half_width_deg=narrowest["half_width_deg"], theta=theta)
    assert fresh.details["lower_bound_db"] == pytest.approx(-16, abs=0.025)
    assert narrowest["lower_bound_db"] <= fresh.details["region_level_db"]


def test_the_regions_level_counts_the_corners_where_the_ellipse_meets_the_horizon():
    array = {"kind": "triangular", "nx": 7, "ny": 3, "dx": 0.58, "dy": 0.5}
    result = solved(array, "min_beamwidth", sll_db=-45, theta=30, phi=45)
    assert result.details["main_lobe"] == "ellipse"
    along, spread = np.sqrt([0.5, 0.5]), result.positions.T @ result.positions
    offset = 0.5 - np.sin(np.radians(30 - result.details["half_width_deg"]))
    angles = np.linspace(0, 2 * np.pi, 100_000)
    horizon = np.column_stack([np.cos(angles), np.sin(angles)])
    away = horizon - 0.5 * along
    beyond = horizon[(away @ spread * away).sum(axis=1) >= offset**2 * (along @ spread @ along)]
    level_db = 20 * np.log10(field(result, *beyond.T).max() / field(result, *0.5 * along))
    assert level_db <= result.details["region_level_db"] + 0.001 < -44.98


def test_a_beam_that_would_fill_the_view_is_refused_with_its_lowest_level():
    sections = {"element": {"kind": "cosine", "exponent": 2}}
    with pytest.raises(DesignError, match="no beam is wide enough"):
        solved(grid(3, 2), "min_beamwidth", sll_db=-45, theta=70, sections=sections)


def test_no_lower_bound_stands_over_the_level_where_a_mask_sets_the_width():
    mask = [{"from_deg": -80, "to_deg": -55, "level_db": -20}]
    array, sections = grid(4) | {"dx": 0.6, "dy": 0.7}, {"element": {"kind": "cosine"}}
    result = solved(array, "min_beamwidth", sll_db=-15, mask=mask, theta=85, sections=sections)
    assert result.details["region_level_db"] < -16
    assert result.details["lower_bound_db"] is None


def test_a_mild_level_does_not_cost_the_narrowest_beam_its_efficiency():
    array, sections = grid(4) | {"dy": 0.7}, {"element": {"kind": "cosine"}}
    result = solved(array, "min_beamwidth", sll_db=-10, theta=10, phi=90, sections=sections)
    assert result.met
    assert result.metrics.taper_efficiency > 0.9


def test_a_stepped_mask_holds_in_each_sector():
    mask = [
        {"from_deg": 6, "to_deg": 20, "level_db": -20},
        {"from_deg": 40, "to_deg": 90, "level_db": -55},
    ]
    result = solved(line(24), "min_sidelobe", half_width_deg=6, mask=mask)
    for step in mask:
        u = np.sin(np.radians(np.linspace(step["from_deg"], step["to_deg"], 4000)))
        assert 20 * np.log10(field(result, u).max() / field(result, 0.0)) == pytest.approx(
            step["level_db"], abs=0.02
        )
    assert result.details["region_level_db"] < dolph_level_db(24, 6)


def eased_by(refusal):
    return float(re.search(r"([\d.]+) dB", refusal.value.problem)[1])


def test_an_unreachable_null_names_the_depth_that_works():
    null = {"theta_deg": 8, "width_deg": 12, "depth_db": -80}
    with pytest.raises(DesignError, match=r"method\.nulls") as refusal:
        solved(line(8), "min_sidelobe", half_width_deg=20, nulls=[null])
    null["depth_db"] += eased_by(refusal)
    assert solved(line(8), "min_sidelobe", half_width_deg=20, nulls=[null]).met


def test_an_unreachable_mask_names_the_level_that_works():
    step = {"from_deg": -90, "to_deg": 90, "level_db": -60}
    with pytest.raises(DesignError, match=r"method\.mask") as refusal:
        solved(line(16), "min_sidelobe", half_width_deg=8, mask=[step])
    assert eased_by(refusal) - 60 == pytest.approx(dolph_level_db(16, 8), abs=0.15)


def test_no_floor_gives_superdirective_weights_with_a_warning():
    keys = {"half_width_deg": 5, "region": "azimuth", "theta": 90, "phi": 60}
    result = solved(grid(6), "min_sidelobe", min_efficiency=0, **keys)
    assert result.details["region_level_db"] == pytest.approx(-8, abs=0.05)  # the paper's figure 3
    assert any("superdirective" in warning for warning in result.warnings)
    assert any("outside the azimuth region" in warning for warning in result.warnings)


def test_nearly_coincident_elements_get_an_answer():
    positions = [[0, 0], [1e-5, 0], [0.5, 0.1], [0.1, 0.6], [0.7, 0.7], [0.7, 0.70001]]
    result = solved(
        {"kind": "custom", "positions": positions},
        "min_sidelobe",
        half_width_deg=50,
        min_efficiency=0,
    )
    assert result.details["region_level_db"] - result.details["lower_bound_db"] < 0.1
    assert "superdirective" in " ".join(result.warnings)


def test_a_solve_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(limits, "LAST_RESORT_SECONDS", 0)
    warnings = " ".join(solved(grid(8), "min_sidelobe", half_width_deg=18).warnings)
    assert "ran out of time" in warnings
    assert "may not be the best" in warnings


@pytest.mark.parametrize("both", [False, True])
def test_the_next_solver_takes_over_where_one_stalls(monkeypatch, both):
    dense = peak_program.solve_cones

    def stalled(program, gap):
        solution = dense(program, gap)
        return solution._replace(x=0 * solution.x, converged=False)

    monkeypatch.setattr(peak_program, "_MOST_STEPS", 1)
    if both:
        monkeypatch.setattr(peak_program, "solve_cones", stalled)
    details = solved(line(12), "min_sidelobe", half_width_deg=14).details
    assert details["region_level_db"] == pytest.approx(dolph_level_db(12, 14), abs=0.011)
    assert details["lower_bound_db"] == pytest.approx(dolph_level_db(12, 14), abs=0.011)


def test_too_many_scattered_elements_are_refused():
    with pytest.raises(DesignError, match="2048 others, not 2100"):
        solved(scattered(2100, 40), "min_sidelobe", half_width_deg=5, theta=20, phi=20)


@pytest.mark.slow
def test_the_solver_for_many_unknowns_comes_near_the_cone_program(monkeypatch):
    request = design(grid(14), "min_sidelobe", half_width_deg=14, theta=25, phi=20)
    exact = solve(request).details
    monkeypatch.setattr(limits, "CONVEX_UNKNOWNS", 10)
    monkeypatch.setattr(search, "MOST_IN_MATRIX", 10)
    rough = solve(request).details
    assert rough["lower_bound_db"] <= exact["region_level_db"]
    assert exact["lower_bound_db"] <= rough["region_level_db"] < exact["region_level_db"] + 0.3


@pytest.mark.slow
def test_a_steered_32_by_32_is_no_worse_than_the_product_of_two_dolph_lines():
    dolph = solved(grid(32), "chebyshev", sll_db=-30, theta=20, phi=20)
    half_width_deg = 0.55 * dolph.metrics.fnbw_deg
    result = solved(grid(32), "min_sidelobe", half_width_deg=half_width_deg, theta=20, phi=20)
    assert result.details["lower_bound_db"] <= result.details["region_level_db"] < -30


def test_over_operating_points_the_level_is_within_a_tenth_of_a_db_of_its_lower_bound():
    antenna = solved(grid(5, 4), sections={"element": {"kind": "wire", "height": 0.25}}).antenna
    others = tuple(OperatingPoint(20, phi).as_set(antenna) for phi in (0, 120, 240))
    convex = LevelProblem(replace(Problem.of(antenna), others=others), "hemisphere")
    found = convex.solve(convex.sidelobe_bounds(35), enough=1e-6)
    assert 0 <= 20 * np.log10(found.level / found.lower) <= 0.1
