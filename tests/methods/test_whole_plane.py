import cvxpy as cp
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import j0

from synthesis import DesignError, circular_taylor_taper, max_directivity_weights
from synthesis.methods.taylor_circular import circular_taper
from synthesis.review.alternatives import alternatives
from tests.designs import grid, solved

RINGS = {"kind": "rings", "counts": [1, 6, 12, 18], "radii": [0, 0.6, 1.2, 1.8]}


@pytest.mark.parametrize("array", [grid(6, spacing=0.6), RINGS])
def test_the_most_directive_weights_are_those_of_a_plain_program(array):
    result = solved(array, "max_directivity", sll_db=-22, planar="full")
    places = result.positions
    radii, turns = np.meshgrid(
        np.linspace(np.sin(np.radians(result.metrics.fnbw_deg / 2)) * 1.1, 1, 60),
        np.linspace(0, np.pi / 2, 70),
    )
    uv = np.column_stack([(radii * np.cos(turns)).ravel(), (radii * np.sin(turns)).ravel()])
    w = cp.Variable(len(places))
    mirrored = [w == w[cdist(places * flip, places).argmin(axis=1)] for flip in ([1, -1], [-1, 1])]
    held = cp.abs(np.cos(2 * np.pi * uv @ places.T) @ w) <= 10 ** (-22 / 20)
    power = cp.quad_form(w, cp.psd_wrap(np.sinc(2 * cdist(places, places))))
    least = cp.Problem(cp.Minimize(power), [cp.sum(w) == 1, held, *mirrored]).solve(
        solver=cp.CLARABEL
    )
    assert result.metrics.directivity == pytest.approx(1 / least, rel=2e-3)
    assert result.metrics.sll_db < -21.98


@pytest.mark.parametrize("array", [RINGS, grid(7, kind="triangular", spacing=0.55)])
def test_without_rows_and_columns_the_whole_plane_is_the_default(array):
    best, taylor = (solved(array, kind, sll_db=-22) for kind in ("max_directivity", "taylor"))
    assert (best.details["planar"], taylor.details["planar"]) == ("full", "circular")
    assert max_directivity_weights(best.positions, sll_db=-22) == pytest.approx(
        best.weights, abs=1e-3
    )
    assert circular_taylor_taper(best.positions, sll_db=-22) == pytest.approx(taylor.weights.real)
    assert (
        solved(array, "max_directivity", sll_db=taylor.metrics.sll_db).metrics.directivity
        > taylor.metrics.directivity
    )
    with pytest.raises(DesignError, match=r"method\.planar"):
        solved(array, "taylor", sll_db=-22, planar="ring")


def test_no_row_of_a_panels_alternatives_is_more_directive_at_its_level():
    table = list(alternatives(solved(grid(8), "max_directivity", sll_db=-25)))[-1]
    level, gain = table.columns.index("SLL (dB)"), table.columns.index("D (dBi)")
    held = [
        row for row in table.rows if row[level].startswith("−") and float(row[level][1:]) >= 24.98
    ]
    assert max(held, key=lambda row: float(row[gain]))[0] == "Maximum directivity, over all weights"


def test_taylors_circular_aperture_has_his_zeros_and_his_level():
    """For -30 dB and an n̄ of 4, his table has A² = 1.74229 and σ = 1.13378."""
    radii = (np.arange(4000) + 0.5) / 4000
    aperture = circular_taper(radii, sll_db=-30, nbar=4) * radii

    def pattern(u):
        return j0(np.pi * np.outer(u, radii)) @ aperture / aperture.sum()

    zeros = 1.13378 * np.sqrt(1.74229 + (np.arange(1, 4) - 0.5) ** 2)
    assert np.abs(pattern(zeros)).max() < 2e-5
    assert -31 < 20 * np.log10(np.abs(pattern(np.linspace(zeros[0], 8, 500))).max()) < -30
