"""The strongest beam for a requirement, against CVXPY on a fine grid and against plain sums."""

import cvxpy as cp
import numpy as np
import pytest

from synthesis import DesignError, solve
from synthesis.files.exports import FORMATS
from synthesis.solvers.gain import search, strongest
from tests.designs import design, field, grid, line, scattered, solved, waves

COSINE = {"element": {"kind": "cosine"}}
WIRES = {"element": {"kind": "wire", "height": 0.25}}


def off_axis(*points, **keys):
    return {"over": "off_axis", "points": [list(point) for point in points], **keys}


def stepped(start):
    return off_axis((start, -25), (30, -25), (30, -35), (180, -35))


def strongest_for(array, *masks, limit="total", theta=0, phi=0, sections=None, **require):
    require |= {"masks": list(masks)} if masks else {}
    sections = {"require": require} | (sections or {})
    return solved(array, "max_gain", limit=limit, theta=theta, phi=phi, sections=sections)


def by_cvxpy(rows, levels_db, limit):
    """The best efficiency of a taper whose field is 1 in the beam, and under each level at its row."""
    taper = cp.Variable(rows.shape[1], complex=True)
    held = [cp.sum(taper) == 1, cp.abs(rows @ taper) <= 10 ** (levels_db / 20)]
    size = (
        cp.norm(taper) * rows.shape[1] ** 0.5
        if limit == "total"
        else cp.norm_inf(taper) * rows.shape[1]
    )
    return cp.Problem(cp.Minimize(size), held).solve(cp.CLARABEL) ** -2


def efficiency(result, limit):
    return (
        result.metrics.taper_efficiency if limit == "total" else result.metrics.aperture_efficiency
    )


def stepped_rows(positions, theta_deg, start, frequency=1.0):
    """The rows and levels of the stepped mask on a line, for phases that were set at the centre."""
    off = np.union1d(np.linspace(start, 150, 500), [30])
    theta, off = theta_deg + np.r_[-off, off], np.r_[off, off]
    seen = np.abs(theta) <= 90
    u = frequency * np.sin(np.radians(theta[seen])) - np.sin(np.radians(theta_deg))
    return waves(positions, u), np.where(off[seen] < 30, -25.0, -35.0)


@pytest.mark.parametrize("limit", ["total", "channel"])
@pytest.mark.parametrize(("n", "spacing", "theta"), [(24, 0.5, 0), (25, 0.45, 25), (20, 0.6, -12)])
def test_a_line_under_a_stepped_mask_is_as_strong_as_cvxpys(n, spacing, theta, limit):
    result = strongest_for(line(n, spacing), stepped(9), limit=limit, theta=theta)
    best = by_cvxpy(*stepped_rows(result.positions, theta, 9), limit)
    assert result.compliant
    assert result.margins["masks"][0] >= 0
    assert efficiency(result, limit) == pytest.approx(best, rel=3e-3)
    bound = result.details[
        "taper_efficiency_bound" if limit == "total" else "aperture_efficiency_bound"
    ]
    assert efficiency(result, limit) <= bound == pytest.approx(best, rel=3e-3)


@pytest.mark.parametrize("theta", [0, 20])
def test_the_fast_path_and_the_general_search_agree(monkeypatch, theta):
    quick = strongest_for(line(40), stepped(6), theta=theta)
    monkeypatch.setattr(strongest, "strongest_even_line", lambda *_: None)
    general = strongest_for(line(40), stepped(6), theta=theta)
    assert not np.array_equal(quick.weights, general.weights)
    assert quick.weights == pytest.approx(general.weights, abs=0.01)


@pytest.mark.parametrize("by_operator", [False, True])
@pytest.mark.parametrize("limit", ["total", "channel"])
@pytest.mark.parametrize("array", [grid(6, kind="triangular"), scattered(30, 2.6)])
def test_a_steered_plane_is_as_strong_as_cvxpys(monkeypatch, array, limit, by_operator):
    if by_operator:
        monkeypatch.setattr(search, "MOST_IN_MATRIX", 0)
    result = strongest_for(array, off_axis((30, -16), (180, -16)), limit=limit, theta=15, phi=40)
    beam = np.r_[
        np.sin(np.radians(15)) * np.array([np.cos(np.radians(40)), np.sin(np.radians(40))]),
        np.cos(np.radians(15)),
    ]
    across = np.linalg.svd(beam[None])[2][1:]
    off, turn = (a.ravel()[:, None] for a in np.radians(np.mgrid[30:106:3, 0:360:6]))
    toward = np.cos(off) * beam + np.sin(off) * (
        np.cos(turn) * across[0] + np.sin(turn) * across[1]
    )
    rim = np.radians(np.arange(0, 360, 3))
    uv = np.vstack([toward[toward[:, 2] >= 0, :2], np.column_stack([np.cos(rim), np.sin(rim)])])
    best = by_cvxpy(waves(result.positions, *(uv - beam[:2]).T), np.full(len(uv), -16.0), limit)
    assert result.compliant
    assert (
        0.97 * best < efficiency(result, limit) <= best
    )  # which lets lobes through between its samples


@pytest.mark.parametrize("sll_db", [-20, -35, -70])
def test_at_a_flat_level_it_gives_the_two_papers_tapers(sll_db):
    for limit, kind in (("total", "max_directivity"), ("channel", "max_efficiency")):
        ours, theirs = (
            strongest_for(line(21), limit=limit, sll_db=sll_db),
            solved(line(21), kind, sll_db=sll_db),
        )
        assert ours.metrics.sll_db <= sll_db
        assert efficiency(ours, limit) == pytest.approx(efficiency(theirs, limit), rel=5e-3)


def test_with_no_limit_the_weights_are_equal():
    assert strongest_for(grid(4), theta=20).taper == pytest.approx(np.ones(16))


def test_close_elements_are_not_made_superdirective():
    assert strongest_for(line(24, 0.2), sll_db=-20).metrics.taper_efficiency > 0.9


def test_one_taper_holds_a_mask_over_the_scan_range_and_band():
    result = strongest_for(line(24), stepped(16), scan_deg=30, bandwidth=0.06)
    rows, levels = zip(
        *(
            stepped_rows(result.positions, theta, 16, k)
            for theta in np.linspace(-30, 30, 31)
            for k in (0.97, 0.99, 1.03)
        ),
        strict=True,
    )
    reached = 20 * np.log10(np.abs(np.vstack(rows) @ result.taper / result.taper.sum()))
    assert result.compliant
    assert -0.1 < (reached - np.concatenate(levels)).max() < 0.02


def test_a_null_is_held_at_every_frequency_of_the_band():
    null = {"over": "cut", "points": [[39, -60], [41, -60]]}
    result = strongest_for(line(24), null, bandwidth=0.1)
    u = np.outer(np.linspace(0.95, 1.05, 101), np.sin(np.radians(np.linspace(39, 41, 21))))
    assert 20 * np.log10(field(result, u.ravel()).max() / field(result, np.zeros(1))[0]) < -59.98


def test_a_mask_in_dbi_is_held_against_the_weights_own_directivity():
    result = strongest_for(line(32), off_axis((8, -12), (180, -12), unit="dBi"))
    sidelobes = field(result, np.sin(np.radians(np.linspace(8, 90, 4000)))) ** 2
    # At a half wave, a line's radiated power is the sum of its elements'.
    assert 10 * np.log10(sidelobes.max() / np.sum(np.abs(result.weights) ** 2)) == pytest.approx(
        -12, abs=0.04
    )


def under_eirp_mask(limit, **more):
    power = {"power": {"channel_dbm": 30, "loss_db": 1}} | more
    return strongest_for(
        line(32), off_axis((8, 20), (180, 20), unit="dBm"), limit=limit, sections=power
    )


@pytest.mark.parametrize("limit", ["total", "channel"])
def test_the_back_off_brings_the_eirp_down_to_its_mask(limit):
    result = under_eirp_mask(limit)
    fed_dbm = 29 - result.details["backoff_db"]
    sidelobes = field(result, np.sin(np.radians(np.linspace(8, 90, 4000))))
    assert result.compliant
    assert fed_dbm + 20 * np.log10(sidelobes.max()) == pytest.approx(20, abs=0.01)
    assert result.metrics.eirp_dbm == pytest.approx(
        fed_dbm + 20 * np.log10(abs(result.weights.sum()))
    )


def test_a_transmitter_gets_the_most_eirp_that_its_mask_allows():
    shaped, uniform = under_eirp_mask("channel"), under_eirp_mask("total")
    taper, rows = (
        cp.Variable(32),
        waves(shaped.positions, np.sin(np.radians(np.linspace(8, 90, 600)))),
    )
    held = [cp.abs(taper) <= 1, cp.abs(rows @ taper) <= 10 ** (-9 / 20)]
    best_dbm = 29 + 20 * np.log10(cp.Problem(cp.Maximize(cp.sum(taper)), held).solve(cp.CLARABEL))
    assert shaped.metrics.eirp_dbm == pytest.approx(best_dbm, abs=0.05)
    assert uniform.metrics.eirp_dbm < best_dbm - 10
    assert "backed off by" in uniform.warnings[0]


def test_each_stored_beam_has_its_own_taper_and_back_off_in_the_beam_table():
    result = under_eirp_mask("total", beams=[{"theta_deg": 0}, {"theta_deg": 50}])
    titles, *rows = (row.split(",") for row in FORMATS["beam-table"].write(result).splitlines())
    backoffs = [beam.details["backoff_db"] for beam in result.beams]
    assert result.compliant
    assert backoffs[1] > backoffs[0] + 1
    assert titles[-1] == "back-off (dB)"
    assert [float(rows[i][-1]) for i in (0, 32)] == pytest.approx(backoffs, abs=1e-4)


def test_a_width_is_held_together_with_the_level():
    free = strongest_for(line(32), sll_db=-25)
    dolph = solved(line(32), "chebyshev", sll_db=-25)
    width = (free.metrics.hpbw_deg + dolph.metrics.hpbw_deg) / 2
    result = strongest_for(line(32), sll_db=-25, hpbw_deg=width)
    assert result.compliant
    assert (
        dolph.metrics.taper_efficiency
        < result.metrics.taper_efficiency
        < free.metrics.taper_efficiency
    )


def test_the_widths_of_a_plane_are_held_in_azimuth_and_elevation():
    steer = {"steer": {"az_deg": 20, "el_deg": -5}} | COSINE
    even = solved(grid(8, 10), sections=steer).metrics
    widths = {"hpbw_az_deg": 0.95 * even.hpbw_az_deg, "hpbw_el_deg": 0.97 * even.hpbw_el_deg}
    result = strongest_for(grid(8, 10), sections=steer, **widths)
    assert result.compliant
    assert [result.metrics.by_key[key] for key in widths] == pytest.approx(
        list(widths.values()), rel=5e-3
    )


def test_limits_in_conflict_give_the_nearest_miss_which_is_dolphs():
    width = solved(line(32), "chebyshev", sll_db=-22).metrics.hpbw_deg
    result = strongest_for(line(32), sll_db=-30, hpbw_deg=width)
    assert not result.compliant
    assert result.margins["hpbw_deg"] >= 0
    assert result.metrics.sll_db == pytest.approx(-22, abs=0.25)
    (conflict,) = (words for words in result.warnings if words.startswith("No weights"))
    assert "the sidelobe level of -30.00 dB and the half-power width" in conflict
    assert f"{-result.margins['sll_db']:.0f}." in conflict
    assert result.details["taper_efficiency_bound"] is None


def test_a_mask_that_cuts_the_main_lobe_misses_by_what_dolph_does():
    dolph_db = -20 * np.log10(
        np.cosh(31 * np.arccosh(1 / np.cos(np.pi / 2 * np.sin(np.radians(3)))))
    )
    result = strongest_for(line(32), off_axis((3, -30), (180, -30), name="the contract"))
    assert result.margins["masks"][0] == pytest.approx(-30 - dolph_db - 0.1, abs=0.06)
    assert any("hold the contract" in words for words in result.warnings)


def test_a_width_out_of_reach_is_let_go_and_the_level_is_held():
    result = strongest_for(line(16), sll_db=-25, hpbw_deg=1)
    assert result.margins["sll_db"] >= 0 > result.margins["hpbw_deg"]
    assert any("the aperture is too small" in words for words in result.warnings)


def test_a_required_efficiency_is_kept_when_the_level_must_give():
    result = strongest_for(line(32), sll_db=-40, taper_efficiency=0.85)
    at_that_level = solved(line(32), "max_directivity", sll_db=result.metrics.sll_db - 0.3)
    assert result.metrics.taper_efficiency >= 0.85 > at_that_level.metrics.taper_efficiency


def test_failed_elements_stay_off_and_a_gap_is_designed_around():
    result = strongest_for(line(32) | {"failed": [4, 20]}, sll_db=-25)
    assert result.compliant
    assert not result.weights[[3, 19]].any()


def test_room_is_left_for_the_hardwares_steps():
    steps = {"hardware": {"phase_bits": 6, "attenuator_step_db": 0.5}}
    mask = off_axis((7, -25), (180, -25))
    result = strongest_for(line(32), mask, theta=21, sections=steps)
    ideal = strongest_for(line(32), mask, theta=21).weights
    own = {"amplitudes": np.abs(ideal).tolist(), "phases_deg": np.angle(ideal, deg=True).tolist()}
    assert result.compliant
    assert result.details["rounding_allowance_db"] > 0
    assert np.abs(result.weights) == pytest.approx(
        10 ** (np.round(40 * np.log10(np.abs(result.weights))) / 40)
    )
    assert (
        solved(line(32), "weights", **own, sections=steps | {"require": {"sll_db": -25}}).margins[
            "sll_db"
        ]
        < 0
    )


@pytest.mark.parametrize(
    ("array", "sections", "level_db"),
    [
        (line(12), WIRES, -32),
        ({"kind": "cylinder", "n": 20, "radius": 5}, COSINE, -32),
        pytest.param(grid(5), WIRES, -22, marks=pytest.mark.slow),
        pytest.param(
            {"kind": "cylinder", "n": 6, "rows": 6, "radius": 3},
            COSINE,
            -22,
            marks=pytest.mark.slow,
        ),
    ],
)
def test_on_coupled_and_curved_arrays_the_same_weights_pass_as_the_users_own(
    array, sections, level_db
):
    mask = off_axis((35, level_db), (180, level_db))
    result = strongest_for(array, mask, sections=sections)
    own = {
        "amplitudes": np.abs(result.weights).tolist(),
        "phases_deg": np.angle(result.weights, deg=True).tolist(),
    }
    given = solved(array, "weights", **own, sections=sections | {"require": {"masks": [mask]}})
    assert 0 <= result.margins["masks"][0] < 0.1
    assert given.margins["masks"][0] == pytest.approx(result.margins["masks"][0], abs=0.15)


@pytest.mark.slow
def test_a_thousand_steered_elements_hold_an_envelope_in_dbi():
    disc = {"kind": "triangular", "nx": 34, "ny": 38, "dx": 0.6, "dy": 0.52, "outline": "ellipse"}
    mask = off_axis((5.5, 13.5), (48, -10), (180, -10), unit="dBi", scale="log")
    result = strongest_for(disc, mask, theta=40, phi=20, sections=COSINE)
    even = solved(disc, theta=40, phi=20, sections=COSINE | {"require": {"masks": [mask]}})
    assert result.compliant
    assert not even.compliant
    assert result.metrics.directivity_dbi > even.metrics.directivity_dbi - 0.4


def test_the_count_can_be_left_to_the_mask():
    result = strongest_for(line("auto"), off_axis((6, -25), (180, -25)))
    n = result.details["n"]
    dolph = np.cosh(
        np.array([n - 2, n - 1]) * np.arccosh(1 / np.cos(np.pi / 2 * np.sin(np.radians(6))))
    )
    assert dolph[0] < 10 ** (25 / 20) <= dolph[1]


def test_an_array_past_the_limit_is_refused_by_field():
    with pytest.raises(DesignError, match="8192") as refusal:
        solve(design(grid(92), "max_gain"))
    assert refusal.value.field == "array"
