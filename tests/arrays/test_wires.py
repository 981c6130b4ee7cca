"""The method of moments against closed forms, and against NEC-2 on the exported deck."""

import shutil
import subprocess

import numpy as np
import pytest
from scipy.ndimage import maximum_filter

from synthesis import DesignError
from synthesis.arrays.moments import Wire, impedances
from synthesis.files.exports import FORMATS
from tests.designs import grid, line, sampled_sll_db, scattered, solved, waves

needs_nec = pytest.mark.skipif(not shutil.which("nec2c"), reason="These need nec2c on PATH.")


def wired(array, method="uniform", *, wire=None, sections=None, **keys):
    return solved(
        array,
        method,
        sections={"element": {"kind": "wire", **(wire or {})}} | (sections or {}),
        **keys,
    )


def nec(result, tmp_path):
    """θ and the power gain in dBi of each direction, the input impedances, and the power fed to the ports."""
    (tmp_path / "in").write_bytes(FORMATS["nec-deck"].content(result))
    subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=tmp_path, check=True)
    inputs, pattern = (
        (tmp_path / "out")
        .read_text()
        .split("ANTENNA INPUT PARAMETERS")[1]
        .split("RADIATION PATTERNS")
    )
    rows = [
        w
        for w in map(str.split, inputs.split("CURRENTS AND")[0].splitlines())
        if len(w) == 11 and w[0].isdigit()
    ]
    sources = np.array(rows, float)
    gains = np.array(
        [
            w[:5]
            for w in map(str.split, pattern.splitlines()[5:])
            if len(w) in (11, 12) and w[0][-1].isdigit()
        ],
        float,
    )
    return gains[:, 0], gains[:, 4], sources[:, 6] + 1j * sources[:, 7], sources[:, 10].sum()


def test_one_mode_gives_the_induced_emf_impedances_of_half_wave_dipoles():
    """Side by side at half a wave, and end to end with their centres a wave apart (Kraus, Antennas)."""
    found = impedances(np.array([[0, 0], [0.5, 0], [0, 1]]), Wire(0.5, 1e-6, (0, 1), None, 50, 1))[
        0
    ]
    assert found == pytest.approx([73.1 + 42.5j, -12.5 - 29.9j, -4.1 - 0.7j], abs=0.1)


@pytest.mark.parametrize(
    ("wire", "dbi"),
    [
        ({"length": 0.05}, 1.76),
        ({"length": 0.5, "radius": 1e-6}, 2.16),
        ({"length": 0.5, "radius": 1e-6, "height": 0.25}, 7.49),
    ],
)
def test_a_lone_wire_has_the_textbook_directivity(wire, dbi):
    assert wired(line(1), wire=wire).metrics.directivity_dbi == pytest.approx(dbi, abs=0.02)


@pytest.mark.parametrize("height", [None, 0.37])
def test_what_is_not_reflected_is_radiated(height):
    array = wired(scattered(7), wire={"height": height, "z0_ohm": 73, "length": 0.28}).antenna.array
    kept = np.eye(7) - array.scattering.T @ array.scattering.conj()
    assert array.coupling == pytest.approx(kept, abs=1e-9)
    assert array.integrated_coupling() == pytest.approx(kept, abs=1e-7)


@needs_nec
@pytest.mark.parametrize(
    ("array", "wire", "theta"),
    [
        (line(13, 0.45), {"height": 0.2, "z0_ohm": 75}, -35),
        (line(9, 0.62) | {"failed": [2]}, {"axis": "x"}, 20),
        (grid(1, 8, 0.55), {"axis": "x", "length": 0.45, "height": 0.25}, 25),
    ],
)
def test_nec_finds_the_same_level_gain_and_reflection(array, wire, theta, tmp_path):
    sections = {"frequency_hz": 2.4e9}
    result = wired(array, "chebyshev", sll_db=-32, theta=theta, wire=wire, sections=sections)
    _, gains, loaded, fed = nec(result, tmp_path)
    realised = gains.max() + 10 * np.log10(fed / (np.abs(result.weights) ** 2).sum())
    assert result.metrics.sll_db == pytest.approx(
        sampled_sll_db(10 ** (gains[np.diff(gains, prepend=0) != 0] / 20)), abs=0.3
    )
    assert result.metrics.realised_gain_dbi == pytest.approx(realised, abs=0.2)
    assert result.metrics.active_reflection == pytest.approx(
        np.abs(1 - 2 * wire.get("z0_ohm", 50) / loaded).max(), abs=0.05
    )


@needs_nec
@pytest.mark.parametrize(
    ("method", "keys"),
    [("taylor", {"repair": True}), ("max_directivity", {}), ("min_beamwidth", {})],
)
def test_weights_for_the_true_fields_hold_their_level_in_nec(method, keys, tmp_path):
    same = {"sll_db": -38, "theta": 40, "wire": {"height": 0.25}}
    assert not wired(line(14), "taylor", **same).met
    result = wired(line(14), method, **same, **keys)
    gains = nec(result, tmp_path)[1]
    assert result.met
    assert sampled_sll_db(10 ** (gains[np.diff(gains, prepend=0) != 0] / 20)) < -37.3


def test_the_most_directive_weights_beat_a_repaired_taper_which_stays_near_its_own():
    same = {"sll_db": -35, "theta": 30}
    plain, repaired = (
        wired(line(18), "chebyshev", repair=repair, **same) for repair in (False, True)
    )
    assert (
        wired(line(18), "max_directivity", **same).metrics.directivity
        >= repaired.metrics.directivity
    )
    assert abs(np.vdot(plain.weights, repaired.weights)) > 0.998 * np.linalg.norm(
        plain.weights
    ) * np.linalg.norm(repaired.weights)


def test_a_dipoles_cross_polar_level_on_the_diagonal():
    """Ludwig's third definition gives tan²(θ/2) there."""
    result = wired(grid(5, spacing=0.55), theta=30, phi=45, sections={"polarisation": "y"})
    x, y, z = result.measured.beam_peak.direction
    assert result.metrics.cross_pol_db == pytest.approx(20 * np.log10(x * y / (1 + z - y * y)))
    assert result.metrics.cross_pol_db == pytest.approx(
        40 * np.log10(np.tan(np.arccos(z) / 2)), abs=0.5
    )
    assert result.metrics.axial_ratio_db == 120


def test_the_wires_follow_the_band_and_the_new_limits_hold_over_it():
    require = {"active_reflection": 0.5, "realised_gain_dbi": 5, "scan_deg": 40, "bandwidth": 0.1}
    result = wired(
        line(6),
        wire={"height": 0.25},
        sections={"require": require, "hardware": {"steering": "delay"}},
    )
    for check in result.checks:
        k = check.point.frequency
        there = wired(
            line(6, 0.5 * k),
            theta=check.point.theta_deg,
            wire={"height": 0.25 * k, "length": 0.47 * k, "radius": 0.001 * k},
        )
        assert k != 1
        assert check.value == pytest.approx(
            getattr(there.metrics, check.field.removeprefix("require.")), abs=1e-6
        )


@pytest.mark.parametrize(
    ("array", "keys", "named"),
    [
        (grid(3, spacing=0.45), {}, "element.length: wires 1 and 4"),
        (line(4), {"wire": {"radius": 0.02}}, "element.radius"),
        (line(401), {}, "array.n"),
        (line(4), {"wire": {"height": 0.5}}, "steer.theta_deg: the element radiates nothing"),
        ({"kind": "cylinder", "n": 4, "radius": 2}, {}, "element.kind"),
        (line(4), {"method": "uniform", "repair": True}, "method.repair"),
        (
            line(4),
            {"sections": {"element": {}, "require": {"cross_pol_db": -20}}},
            "require.cross_pol_db",
        ),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(array, keys, named):
    with pytest.raises(DesignError, match=named):
        wired(array, **keys)


def test_free_phases_do_not_carry_the_most_directive_beam_off_its_target():
    same = {"sll_db": -30, "theta": 30, "wire": {"height": 0.25}}
    best, taper = wired(grid(6), "max_directivity", **same), wired(grid(6), "chebyshev", **same)
    assert best.met
    assert best.pointing_error_deg < taper.pointing_error_deg + 2


@pytest.mark.parametrize(
    ("method", "keys"), [("max_directivity", {}), ("chebyshev", {"repair": True})]
)
def test_at_a_wide_steering_the_target_stays_in_the_beam(method, keys):
    result = wired(line(12), method, sll_db=-25, theta=58, **keys)
    assert result.measured.pattern.on_target >= 0.49 * result.measured.lobes.peak_power
    with pytest.raises(DesignError, match=r"method\.sll_db"):
        wired(line(6), method, sll_db=-30, theta=80, **keys)


def test_a_deck_fits_the_cards_of_fortran_nec_and_says_what_it_cannot_take():
    array = {"kind": "random", "n": 40, "width": 90, "height": 90}
    result = wired(array, wire={"radius": 0.00012345678}, sections={"frequency_hz": 7.7e10})
    cards = FORMATS["nec-deck"].content(result).decode().splitlines()
    assert max(map(len, cards)) <= 80
    ends = np.array([card.split()[3:9] for card in cards if card.startswith("GW")], float)
    assert (ends[:, :2] + ends[:, 3:5]) / 2 == pytest.approx(result.positions, abs=1e-4)
    assert "takes 30 sources, and this deck has 40" in " ".join(card[3:] for card in cards[:5])


def test_a_coupled_plane_holds_its_level_over_a_scan_range_by_plain_summation():
    sections = {
        "element": {"kind": "wire", "height": 0.25},
        "require": {"sll_db": -21, "scan_deg": 20},
    }
    result = solved(grid(6, 5), "max_directivity", sll_db=-21, sections=sections)
    axis = np.linspace(-1, 1, 201)
    uv = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    ports = result.antenna.array.port_fields(uv)[:, 0] * (np.hypot(*uv.T) < 1)[:, None]
    levels = []
    for phi in np.radians(np.arange(0, 360, 15)):
        u, v = np.sin(np.radians(20)) * np.array([np.cos(phi), np.sin(phi)])
        size = np.abs(ports @ (result.weights * waves(result.positions, -u, -v))).reshape(201, 201)
        tops = np.sort(size[size == maximum_filter(size, 9)])
        levels.append(20 * np.log10(tops[-2] / tops[-1]))
    assert result.met
    assert -21.6 < max(levels) <= -20.98
