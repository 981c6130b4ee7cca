"""No optimiser loses, on its own objective, to a closed-form taper that meets the same limits."""

import numpy as np
import pytest

from tests.designs import grid, line, solved

COSINE = {"element": {"kind": "cosine"}}
WIRES = {"element": {"kind": "wire", "height": 0.25}}


def drawn(seed):
    """A steered line or plane of patches, and the level of a closed-form taper on it."""
    draw = np.random.default_rng(seed)
    is_plane, spacing = seed % 2, float(draw.uniform(0.45, 0.52))
    sides = draw.integers(6, 15, 2).tolist()
    array = grid(*sides, spacing) if is_plane else line(int(draw.integers(10, 40)), spacing)
    element = {"kind": "cosine", "exponent": float(draw.choice([0.5, 1, 1.5]))}
    keys = {
        "theta": float(draw.uniform(10, 40)),
        "phi": float(draw.choice([0, 30, 90])) * is_plane,
        "sections": {"element": element},
    }
    return array, keys, float(draw.uniform(-35, -20))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("rival", ["chebyshev", "taylor"])
@pytest.mark.slow
def test_an_optimiser_is_as_good_as_a_taper_at_that_tapers_own_level(rival, seed):
    array, keys, level_db = drawn(seed)
    taper = solved(array, rival, sll_db=level_db, **keys).metrics
    for kind, objective in (
        ("max_directivity", "directivity"),
        ("max_efficiency", "aperture_efficiency"),
    ):
        best = solved(array, kind, sll_db=taper.sll_db, **keys)
        assert best.met, kind
        assert best.metrics.by_key[objective] >= taper.by_key[objective] * (1 - 2e-3), kind


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_the_steepest_slope_is_as_steep_as_bayliss_at_his_own_level(seed):
    array, keys, level_db = drawn(seed)
    taper = solved(array, "bayliss", sll_db=level_db, **keys).metrics
    best = solved(array, "max_slope", sll_db=taper.sll_db, **keys)
    assert best.met
    assert best.metrics.slope_efficiency >= taper.slope_efficiency * (1 - 2e-3)


@pytest.mark.parametrize("seed", range(0, 12, 2))
@pytest.mark.slow
def test_the_convex_methods_are_as_good_as_dolph_at_his_own_width_and_level(seed):
    array, keys, level_db = drawn(seed)
    taper = solved(array, "chebyshev", sll_db=level_db, **keys).metrics
    lowest = solved(array, "min_sidelobe", hpbw_deg=taper.hpbw_deg, **keys)
    narrowest = solved(array, "min_beamwidth", sll_db=taper.sll_db, **keys)
    assert lowest.met
    assert narrowest.met
    assert lowest.metrics.sll_db <= taper.sll_db + 0.03
    assert narrowest.metrics.hpbw_deg <= taper.hpbw_deg * 1.005


@pytest.mark.parametrize("kind", ["max_directivity", "max_slope"])
def test_a_large_steered_panel_of_patches_holds_its_level(kind):
    result = solved(grid(20), kind, sll_db=-26, theta=42, sections=COSINE)
    assert result.metrics.sll_db <= -25.98


def test_a_flat_optimum_is_not_paid_for_in_efficiency():
    free, floored = (
        solved(grid(14), "min_sidelobe", half_width_deg=11.5, sections=COSINE, **floor)
        for floor in ({}, {"min_efficiency": 0.6})
    )
    assert floored.metrics.sll_db <= free.metrics.sll_db + 0.02
    assert free.metrics.taper_efficiency >= 0.6


@pytest.mark.slow
def test_coupled_wires_are_optimised_over_the_whole_scan_range():
    sections = WIRES | {"require": {"scan_deg": 35}}
    taper = solved(line(16), "chebyshev", sll_db=-32, sections=sections)
    best = solved(line(16), "max_directivity", sll_db=taper.checks[0].value, sections=sections)
    assert best.met
    assert best.metrics.directivity >= taper.metrics.directivity


@pytest.mark.slow
def test_an_arc_is_optimised_over_the_whole_scan_range():
    arc = {"kind": "cylinder", "n": 16, "radius": 8}
    sections = COSINE | {"require": {"scan_deg": 25, "sll_db": -24}}
    alone = solved(arc, "min_beamwidth", sll_db=-24, sections=COSINE)
    steered = solved(arc, "weights", amplitudes=np.abs(alone.weights), sections=sections)
    assert not steered.compliant
    assert solved(arc, "min_beamwidth", sll_db=-24, sections=sections).compliant


@pytest.mark.parametrize("seed", range(8))
def test_optimised_rounding_is_never_worse_over_a_scan_range_than_the_nearest_steps(seed):
    draw = np.random.default_rng(seed)
    steps = {"attenuator_step_db": float(draw.choice([0.5, 1, 2])), "phase_bits": 4 + seed % 3}
    array, require = line(int(draw.integers(8, 24))), {"sll_db": -28, "scan_deg": 35}
    nearest, searched = (
        solved(
            array,
            "taylor",
            sll_db=-30,
            sections=COSINE | {"hardware": steps | {"rounding": rounding}, "require": require},
        ).margins["sll_db"]
        for rounding in ("nearest", "optimised")
    )
    assert searched >= min(nearest, 0) - 1e-6


def test_clusters_that_cannot_hold_a_level_over_a_scan_range_keep_the_beam():
    keys = {"size": [2, 2], "sll_db": -25}
    alone = solved(grid(8, spacing=0.6), "clustered", **keys)
    scanned = solved(
        grid(8, spacing=0.6), "clustered", sections={"require": {"scan_deg": 35}}, **keys
    )
    assert not scanned.met
    assert scanned.metrics.directivity_dbi >= alone.metrics.directivity_dbi - 1


def test_an_optimiser_says_when_a_port_reflects_more_than_it_is_fed():
    result = solved(line(8, 0.25), "max_directivity", sll_db=-20, theta=60, sections=WIRES)
    waves_out = result.antenna.array.scattering @ result.weights
    assert np.abs(waves_out / result.weights).max() > 1
    assert any("more than they are fed" in warning for warning in result.warnings)
