import numpy as np
import pytest
from scipy.ndimage import maximum_filter
from scipy.spatial.distance import pdist

from synthesis import DesignError
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.arrays.factor_power import element_rule
from tests.designs import field, grid, line, scattered, solved


def brute_force_sll_db(result):
    u, v = np.mgrid[-1:1:601j, -1:1:601j]
    values = field(result, u, v) * (np.hypot(u, v) <= 1)
    tops = np.sort(values[values == maximum_filter(values, 7)])
    return 20 * np.log10(tops[-2] / tops[-1])


LAYOUTS = [
    grid(6, 5, 0.6),
    grid(6, 6, 0.62, "triangular"),
    {"kind": "rings", "counts": [1, 6, 12], "radii": [0, 0.5, 1]},
    scattered(25),
]


@pytest.mark.parametrize("array", LAYOUTS)
def test_level_and_directivity_match_brute_force(array):
    result = solved(array, theta=25, phi=40)
    assert result.metrics.sll_db == pytest.approx(brute_force_sll_db(result), abs=0.03)
    theta, phi = np.meshgrid((np.arange(200) + 0.5) * np.pi / 400, np.arange(200) * np.pi / 100)
    power = field(result, np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)) ** 2
    mean = np.average(power, weights=np.sin(theta))
    assert result.metrics.directivity == pytest.approx(len(result.weights) ** 2 / mean, rel=1e-4)


def test_a_separable_plane_has_its_lines_level_and_width():
    plane, row = (
        solved(array, "chebyshev", sll_db=-35).metrics for array in (grid(128), line(128))
    )
    assert plane.sll_db == pytest.approx(-35, abs=1e-3)
    assert plane.hpbw_deg == pytest.approx(row.hpbw_deg)


def test_a_lobe_on_the_horizon_is_found():
    # Two by two at 0.7: the highest other lobe is the grating lobe's flank, at u = 1.
    assert solved(grid(2, 2, 0.7)).metrics.sll_db == pytest.approx(
        20 * np.log10(-np.cos(0.7 * np.pi))
    )


def test_the_flank_of_an_endfire_beam_along_the_horizon_is_no_sidelobe():
    thin = {"kind": "random", "n": 30, "width": 4, "height": 0.3, "min_spacing": 0.01, "seed": 71}
    result = solved(thin, theta=90)
    assert np.hypot(*(result.measured.lobes.highest - [1, 0])) > 0.5
    assert result.metrics.sll_db < -8


@pytest.mark.parametrize(
    "element", [{"kind": "cosine", "exponent": 1.5}, {"kind": "dipole", "axis": "x"}]
)
def test_an_elements_closed_form_agrees_with_the_quadrature(element):
    result = solved(scattered(20), theta=30, sections={"element": element})
    uv, shares = element_rule(result.antenna.layout, result.antenna.array.element)
    assert result.measured.pattern.radiation.mean_power() == pytest.approx(
        shares @ field(result, *uv.T) ** 2, rel=1e-7
    )


def test_a_triangular_lattice_shifts_every_second_row():
    positions = solved(grid(2, 3, 1.0, "triangular")).positions
    assert positions - positions[0] == pytest.approx(
        np.array([[0, 0], [1, 0], [0.5, 1], [1.5, 1], [0, 2], [1, 2]])
    )


def test_a_seed_is_pythons_own_stream_and_the_spacing_holds():
    positions = solved(scattered(30, side=4, seed=0)).positions
    # random.Random(0) begins 0.84442, 0.75795, 0.42057, 0.25892 in every Python.
    assert positions[0] - positions[1] == pytest.approx([4 * 0.42385, 4 * 0.49904], abs=1e-4)
    assert pdist(positions).min() >= 0.3


def test_a_crowded_random_layout_names_a_spacing_that_fits():
    crowded = scattered(400, side=2)
    with pytest.raises(DesignError, match=r"array\.min_spacing") as refusal:
        solved(crowded)
    spacing = float(str(refusal.value).split("spacing of ")[1].split()[0])
    assert len(solved(crowded | {"min_spacing": spacing}).positions) == 400


def test_collinear_elements_are_a_line_whatever_their_kind():
    diagonal = solved(
        {"kind": "custom", "positions": [[0.3 * k, 0.4 * k] for k in range(9)]},
        "chebyshev",
        sll_db=25,
    )
    assert diagonal.metrics.directivity == pytest.approx(
        solved(line(9), "chebyshev", sll_db=25).metrics.directivity
    )
    assert "collinear" in diagonal.warnings[0]
    with pytest.raises(DesignError, match=r"steer\.phi_deg"):
        solved(grid(1, 9), phi=45)


def test_a_lattice_given_as_positions_in_any_order_takes_a_line_taper():
    plain = solved(grid(5, 4), "chebyshev", sll_db=25)
    order = np.random.default_rng(0).permutation(20)
    mixed = solved({"kind": "custom", "positions": plain.positions[order]}, "chebyshev", sll_db=25)
    assert mixed.weights == pytest.approx(plain.weights[order])


def test_the_ring_transform_is_the_papers_double_integral():
    taper, index = solved(line(7), "omla", alpha=1.3).weights.real, np.arange(7) - 3
    psi = (np.arange(400) + 0.5) * np.pi / 400
    spun = np.cos(np.multiply.outer(np.hypot(psi, psi[:, None]), index)) @ taper
    currents = np.cos(np.outer(index, psi)) @ spun @ np.cos(np.outer(psi, index))
    ring = solved(grid(7), "omla", alpha=1.3, planar="ring").weights.real
    assert ring == pytest.approx(currents.ravel() / currents.max(), abs=1e-4)


@pytest.mark.parametrize(
    ("array", "kind", "field_name"),
    [
        (grid(200), "uniform", "array.nx"),
        (grid(16, spacing=1e4), "uniform", "array.dx"),
        ({"kind": "rings", "counts": [2], "radii": [0]}, "uniform", "array.radii"),
        ({"kind": "rings", "counts": [1, 6], "radii": [0]}, "uniform", "array.radii"),
        ({"kind": "custom", "positions": [[0, 0], [1, 1], [0, 0]]}, "uniform", "array.positions"),
        ({"kind": "custom", "positions": [[0, 0], [1e9, 1], [0, 5]]}, "uniform", "array.positions"),
        (scattered(9), "binomial", "method.kind"),
    ],
)
def test_a_bad_plane_is_refused_by_its_field(array, kind, field_name):
    with pytest.raises(DesignError) as refusal:
        solved(array, kind)
    assert refusal.value.field == field_name


@pytest.mark.parametrize("offset", [0.34, 0.345, 0.35, 0.355])
def test_a_shoulder_is_a_sidelobe_from_the_moment_that_it_has_a_top(offset):
    """A second, weaker beam along u grows out of the main lobe's flank."""
    antenna, u = solved(grid(12, 6)).antenna, np.linspace(0.1, 0.4, 6001)
    x, y = antenna.layout.positions.T

    def weights(share):
        return (
            np.cos(np.pi * x / 6) ** 2
            * np.cos(np.pi * y / 3) ** 2
            * (1 + share * np.exp(-2j * np.pi * offset * x))
        )

    def tops(share):
        cut = np.abs(np.exp(2j * np.pi * np.outer(u, x)) @ weights(share))
        return cut[1:-1][(cut[1:-1] > cut[:-2]) & (cut[1:-1] > cut[2:])]

    low, high = 0.05, 0.95
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (low, middle) if len(tops(middle)) else (middle, high)
    without, found = (
        highest_lobes(Pattern(antenna, weights(share))) for share in (0.998 * low, 1.002 * high)
    )
    assert without.sll_db < found.sll_db - 5
    assert found.powers.max() == pytest.approx(tops(1.002 * high)[0] ** 2, rel=1e-3)


@pytest.mark.parametrize(("n", "half_width_deg"), [(14, 11), (16, 10), (20, 8)])
def test_a_top_on_a_nearly_level_ring_of_sidelobes_is_found(n, half_width_deg):
    """An optimiser's rings are level to hundredths of a dB, which is less than a grid's samples vary."""
    result = solved(grid(n), "min_sidelobe", half_width_deg=half_width_deg)
    u = np.linspace(0, 1, 1201)
    columns = np.exp(2j * np.pi * np.outer(u, result.positions[:n, 0]))
    field = np.abs(columns @ result.weights.reshape(n, n) @ columns.T)
    radii = np.hypot(u[:, None], u)
    highest = field[(radii > 1.2 * np.sin(np.radians(half_width_deg))) & (radii <= 1)].max()
    assert result.metrics.sll_db >= 20 * np.log10(highest / field[0, 0]) - 0.003
