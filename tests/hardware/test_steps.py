import numpy as np
import pytest

from tests.designs import field, grid, line, sampled_sll_db, solved


def built(array, level, theta=0, **hardware):
    return solved(array, "chebyshev", sll_db=level, theta=theta, sections={"hardware": hardware})


def on_steps(array, kind, rounding, step_db, bits, element="isotropic", **keys):
    hardware = {"attenuator_step_db": step_db, "phase_bits": bits, "rounding": rounding}
    element = {"kind": element} if isinstance(element, str) else element
    return solved(array, kind, **keys, sections={"hardware": hardware, "element": element})


def attenuation(result):
    return -20 * np.log10(np.abs(result.weights))


def test_nearest_rounds_each_attenuation_and_phase():
    hardware = {
        "attenuator_step_db": 2,
        "attenuator_range_db": 11,
        "phase_bits": 2,
        "rounding": "nearest",
    }
    keys = {"amplitudes": [1, 0.75, 0.5, 0.01], "phases_deg": [40, 50, -100, 170]}
    result = solved(line(4), "weights", **keys, sections={"hardware": hardware})
    assert attenuation(result) == pytest.approx([0, 2, 6, 10])
    assert np.sign(result.weights[:3]) == pytest.approx([1, 1j, -1j])
    assert (
        result.details["rounding_moved_db"],
        result.details["rounding_moved_deg"],
    ) == pytest.approx((30, 40), abs=0.001)
    assert "raised by up to 30.0 dB" in " ".join(result.warnings)


def test_own_weights_are_only_ever_rounded():
    own = np.array([0.3, 0.55, 0, 1, 1, 0.85, 0.55, 0.3])
    sections = {
        "hardware": {"attenuator_step_db": 0.5, "attenuator_range_db": 31.5},
        "require": {"sll_db": -30},
    }
    result = solved(line(8), "weights", amplitudes=own.tolist(), sections=sections)
    assert result.weights == pytest.approx(
        (own > 0) * 10 ** (-np.array([10.5, 5, 0, 0, 0, 1.5, 5, 10.5]) / 20)
    )


@pytest.mark.parametrize("rounding", ["nearest", "optimised"])
@pytest.mark.parametrize("require", [{}, {"scan_deg": 20, "sll_db": -40}])
@pytest.mark.slow
def test_a_weight_of_zero_stays_off(rounding, require):
    hardware = {
        "attenuator_step_db": 1,
        "attenuator_range_db": 20,
        "phase_bits": 5,
        "rounding": rounding,
    }
    result = solved(
        line(12),
        "window",
        name="blackman",
        theta=10,
        sections={"hardware": hardware, "require": require},
    )
    assert np.flatnonzero(result.weights == 0).tolist() == [0, 11]


def test_a_search_says_how_far_it_moved_the_weights():
    ideal, searched = built(line(32), -35), built(line(32), -35, attenuator_step_db=1)
    moved = np.abs(attenuation(searched) - attenuation(ideal)).max()
    assert searched.details["rounding_moved_db"] == pytest.approx(moved)
    assert moved > 0.5


@pytest.mark.parametrize(
    ("array", "level", "theta", "hardware"),
    [
        (line(32), -35, 0, {"attenuator_step_db": 1}),
        (line(16), -30, 0, {"attenuator_step_db": 2, "attenuator_range_db": 10}),
        (line(16), -30, 20, {"attenuator_step_db": 1, "phase_bits": 4}),
        (grid(10), -35, 0, {"attenuator_step_db": 2}),
    ],
)
@pytest.mark.slow
def test_the_search_stays_on_the_steps_beats_rounding_and_keeps_the_beam(
    array, level, theta, hardware
):
    ideal, searched = built(array, level, theta), built(array, level, theta, **hardware)
    steps = attenuation(searched) / hardware["attenuator_step_db"]
    assert steps == pytest.approx(steps.round(), abs=1e-6)
    assert attenuation(searched).max() <= hardware.get("attenuator_range_db", 120) + 1e-6
    assert np.sign(searched.weights) ** 16 == pytest.approx(1)
    assert (
        searched.metrics.sll_db
        < built(array, level, theta, rounding="nearest", **hardware).metrics.sll_db - 0.5
    )
    assert searched.metrics.hpbw_deg <= 1.05 * ideal.metrics.hpbw_deg


def test_the_search_finds_the_best_of_all_settings_of_a_small_array():
    ideal, u = built(line(8), -30), np.linspace(-1, 1, 2001)
    allowed = np.sin(np.radians(1.05 * ideal.metrics.hpbw_deg / 2))
    depths = np.stack(np.meshgrid(*[np.arange(0, 18, 2)] * 3, [0]), axis=-1).reshape(-1, 4)
    tapers, x = 10 ** (-depths / 20), ideal.positions[:4, 0]
    narrow = tapers @ np.cos(2 * np.pi * allowed * x) <= tapers.sum(axis=1) / 2**0.5
    best = min(
        sampled_sll_db(np.abs(np.cos(2 * np.pi * np.outer(u, x)) @ taper))
        for taper in tapers[narrow]
    )
    assert built(line(8), -30, attenuator_step_db=2).metrics.sll_db == pytest.approx(best, abs=0.01)


def test_an_array_too_large_to_keep_its_samples_is_searched_as_well(monkeypatch):
    hardware = {"attenuator_step_db": 1, "phase_bits": 5}
    kept = built(line(24), -35, 20, **hardware).metrics.sll_db
    monkeypatch.setattr("synthesis.hardware.step_samples._MOST_HELD", 3000)
    assert built(line(24), -35, 20, **hardware).metrics.sll_db == pytest.approx(kept, abs=0.5)
    assert kept < built(line(24), -35, 20, rounding="nearest", **hardware).metrics.sll_db - 3


def test_the_search_does_not_start_where_rounding_already_meets_the_level():
    sections = [
        {"require": {"sll_db": -30}, "hardware": {"attenuator_step_db": 0.5, "rounding": r}}
        for r in ("nearest", "optimised")
    ]
    nearest, searched = (solved(line(24), "window", name="hamming", sections=s) for s in sections)
    assert searched.weights == pytest.approx(nearest.weights)


@pytest.mark.slow
def test_the_search_respects_a_required_beamwidth():
    limit = 1.01 * built(line(32), -35).metrics.hpbw_deg
    sections = {"hardware": {"attenuator_step_db": 1}, "require": {"hpbw_deg": limit}}
    assert solved(line(32), "chebyshev", sll_db=-35, sections=sections).metrics.hpbw_deg <= limit


@pytest.mark.parametrize("key", ["hpbw_cross_deg", "hpbw_el_deg"])
def test_the_search_respects_a_required_width_off_the_cut(key):
    hardware = {"attenuator_step_db": 2}
    nearest, free = (
        built(grid(6, 7), -30, rounding=r, **hardware) for r in ("nearest", "optimised")
    )
    limit = 1.02 * nearest.metrics.by_key[key]
    sections = {"hardware": hardware, "require": {key: limit}}
    held = solved(grid(6, 7), "chebyshev", sll_db=-30, sections=sections)
    assert held.metrics.by_key[key] <= limit < free.metrics.by_key[key]


def test_clusters_keep_one_amplitude_on_the_steps():
    result = solved(line(20), "clustered", size=2, sections={"hardware": {"attenuator_step_db": 1}})
    assert result.weights[::2] == pytest.approx(result.weights[1::2])


def test_a_rounded_convex_design_is_measured_at_the_width_that_it_then_has():
    hardware = {"hardware": {"attenuator_step_db": 1}}
    result = solved(line(32), "min_beamwidth", sll_db=-35, sections=hardware)
    edge = field(result, np.sin(np.radians(result.details["half_width_deg"]))) / field(result, 0.0)
    assert result.met
    assert 20 * np.log10(edge) == pytest.approx(-35, abs=0.1)


@pytest.mark.parametrize(("step_db", "bits"), [(1, 5), (2, 4)])
@pytest.mark.parametrize(
    "array",
    [grid(8, 6), {"kind": "rings", "counts": [1, 6, 12, 18], "radii": [0, 0.5, 1, 1.5]}],
    ids=["panel", "rings"],
)
def test_the_search_lowers_the_level_beyond_a_half_width_all_round_the_beam(array, step_db, bits):
    sine, phi = np.meshgrid(
        np.linspace(np.sin(np.radians(23)), 1, 150), np.radians(np.arange(0, 360, 1.0))
    )

    def beyond_db(rounding):
        result = on_steps(array, "min_sidelobe", rounding, step_db, bits, half_width_deg=23)
        highest = field(result, sine * np.cos(phi), sine * np.sin(phi)).max()
        return 20 * np.log10(highest / field(result, 0.0))

    assert beyond_db("optimised") < beyond_db("nearest")


def test_over_a_scan_range_the_lowest_sidelobes_keep_one_searched_taper():
    def worst_db(rounding):
        sections = {
            "hardware": {"attenuator_step_db": 2, "rounding": rounding},
            "require": {"sll_db": -35, "scan_deg": 30},
        }
        result = solved(line(24, 0.55), "min_sidelobe", half_width_deg=7, sections=sections)
        return result.deciding_checks[0].value

    assert worst_db("optimised") < worst_db("nearest") - 1


@pytest.mark.parametrize(
    ("kind", "keys"), [("min_sidelobe", {"half_width_deg": 6.2}), ("chebyshev", {"sll_db": -35})]
)
def test_over_a_band_alone_a_steered_beams_phases_are_searched_too(kind, keys):
    def worst_db(rounding):
        sections = {
            "hardware": {"attenuator_step_db": 1, "phase_bits": 5, "rounding": rounding},
            "require": {"sll_db": -31, "bandwidth": 0.04},
        }
        result = solved(line(32), kind, **keys, theta=15, sections=sections)
        u = np.linspace(-1, 1, 20_001)
        summed = max(sampled_sll_db(field(result, k * u)) for k in (0.98, 1, 1.02))
        assert result.margins["sll_db"] == pytest.approx(-31 - summed, abs=0.01)
        return summed

    assert worst_db("optimised") < -31 < worst_db("nearest")


def test_a_required_level_comes_before_the_flanks_and_a_warning_says_so():
    def rounded(require):
        sections = {"hardware": {"attenuator_step_db": 1, "phase_bits": 6}, "require": require}
        return solved(line(32), "min_sidelobe", half_width_deg=6.2, theta=30, sections=sections)

    free, required = rounded({}), rounded({"sll_db": -32})
    assert free.metrics.sll_db > -32 > required.metrics.sll_db
    assert not free.warnings
    flanks = field(required, np.sin(np.radians([23.8, 36.2]))) / field(required, 0.5)
    (warning,) = required.warnings
    assert f"flank stands at {20 * np.log10(flanks.max()):.1f} dB" in warning.replace("−", "-")


def test_a_grating_lobe_in_the_scan_range_does_not_make_the_search_spoil_the_taper():
    sections = {"hardware": {"attenuator_step_db": 0.5}, "require": {"sll_db": -27, "scan_deg": 45}}
    result = solved(grid(4), "chebyshev", sll_db=-32, sections=sections)
    assert result.metrics.sll_db < -31
    assert "finer" not in result.warnings[-1]


@pytest.mark.parametrize("rounding", ["nearest", "optimised"])
def test_the_narrowest_beam_on_coarse_steps_misses_by_its_sidelobes_and_not_by_its_flank(rounding):
    result = on_steps(line(42, 0.61), "min_beamwidth", rounding, 1, 4, sll_db=-34, theta=-30)
    assert not result.met
    sidelobes = sampled_sll_db(field(result, np.linspace(-1, 1, 20_001)))
    assert result.details["region_level_db"] == pytest.approx(sidelobes, abs=0.05)


def test_the_narrowest_beam_is_rounded_to_its_level_against_the_steering_direction():
    rings = {"kind": "rings", "counts": [1, 6, 12, 18], "radii": [0, 0.5, 1, 1.5]}
    assert on_steps(
        rings, "min_beamwidth", "optimised", 1, 5, "hemisphere", sll_db=-25, theta=18
    ).met


def test_the_search_does_not_widen_a_beam_whose_grating_lobe_the_scan_brings_near():
    def worst(rounding):
        sections = {
            "hardware": {"attenuator_step_db": 1, "phase_bits": 4, "rounding": rounding},
            "require": {"sll_db": -18, "scan_deg": 30},
        }
        array = grid(7, 7) | {"dx": 0.56, "dy": 0.52}
        return solved(array, "chebyshev", sll_db=-24, sections=sections).deciding_checks[0].value

    assert worst("optimised") <= worst("nearest") + 0.02


@pytest.mark.parametrize("array", [line(7), line(12, 0.6), line(20)])
def test_the_search_does_not_let_the_narrowest_beam_swallow_its_sidelobes(array):
    searched, nearest = (
        on_steps(array, "min_beamwidth", rounding, 2, 5, "dipole", sll_db=-24)
        for rounding in ("optimised", "nearest")
    )
    assert searched.metrics.sll_db <= nearest.metrics.sll_db + 0.02
    assert (
        searched.details["region_level_db"] <= max(nearest.details["region_level_db"], -24) + 0.02
    )


@pytest.mark.parametrize(
    ("array", "kind", "steps", "keys"),
    [
        (line(30, 0.67), "min_sidelobe", (1, 4, "dipole"), {"hpbw_deg": 27.23, "theta": 22}),
        (
            grid(11, 7, spacing=0.48),
            "shaped",
            (2, 6, {"kind": "cosine", "exponent": 0.9}),
            {
                "from_deg": -9,
                "to_deg": 2,
                "transition_deg": 25,
                "ripple_db": 2.85,
                "cross_sll_db": -15,
            },
        ),
    ],
    ids=["efficiency floor", "level across"],
)
def test_the_search_keeps_a_limit_that_the_nearest_steps_hold(array, kind, steps, keys):
    searched, nearest = (
        on_steps(array, kind, rounding, *steps, **keys) for rounding in ("optimised", "nearest")
    )
    assert (searched.met, nearest.met) == (True, True)


def test_the_search_lowers_a_lobe_that_the_narrowest_beam_of_an_arc_leaves_inside_its_half_width():
    arc = {"kind": "cylinder", "n": 7, "radius": 1.8}
    searched, nearest = (
        on_steps(arc, "min_beamwidth", rounding, 2, 5, "dipole", sll_db=-18)
        for rounding in ("optimised", "nearest")
    )
    assert searched.metrics.sll_db <= nearest.metrics.sll_db + 0.02
    assert not (searched.met or nearest.met)
