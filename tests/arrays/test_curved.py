import json

import numpy as np
import pytest
from scipy.special import j0

from synthesis import DesignError, load, solve
from synthesis.files.exports import FORMATS
from tests.designs import design, grid, line, sampled_sll_db, solved

COSINE = {"element": {"kind": "cosine"}}


def arc(n, radius, **keys):
    return {"kind": "cylinder", "n": n, "radius": radius, **keys}


def test_a_dense_ring_has_the_first_sidelobe_of_j0():
    result = solved(arc(80, 80 * 0.2 / (2 * np.pi), spacing=0.2), theta=-130)
    assert result.metrics.sll_db == pytest.approx(20 * np.log10(-j0(3.8317)), abs=1e-3)


def test_an_arc_of_a_huge_radius_is_a_flat_panel():
    flat = solved(grid(7, 4), theta=20, phi=50, sections=COSINE).metrics
    curved = solved(arc(7, 1e6, rows=4), theta=20, phi=50, sections=COSINE).metrics
    assert (curved.sll_db, curved.directivity_dbi) == pytest.approx(
        (flat.sll_db, flat.directivity_dbi), abs=0.01
    )


@pytest.mark.parametrize("normal", [[1, 0, 0], [0, 0, -2], [0.6, 0, -0.8]])
@pytest.mark.parametrize(
    ("element", "dbi"), [({"kind": "hemisphere"}, 3.0103), ({"kind": "dipole"}, 2.1509)]
)
def test_an_element_faces_its_normal(normal, element, dbi):
    array = {"kind": "custom", "positions": [[0, 0, 0]], "normals": [normal]}
    result = solved(
        array, theta=np.degrees(np.arctan2(normal[0], normal[2])), sections={"element": element}
    )
    assert result.metrics.directivity_dbi == pytest.approx(dbi, abs=0.03)


def test_an_optimised_arc_holds_its_level_all_round():
    result = solved(arc(22, 2.5), "min_beamwidth", sll_db=-24, theta=35, sections=COSINE)
    theta, facing = np.linspace(-np.pi, np.pi, 20_001), (np.arange(22) - 10.5) * 0.5 / 2.5
    lead = np.cos(theta[:, None] - facing)
    assert (
        sampled_sll_db(np.abs(lead.clip(0) * np.exp(5j * np.pi * lead) @ result.weights)) < -23.97
    )


def test_heights_are_kept_when_asked_and_exported(tmp_path):
    written = solved(arc(6, 1.5, rows=2), sections={"frequency_hz": 1e9})
    for kind in ("csv", "cst", "hfss-array"):
        (tmp_path / "out").write_bytes(FORMATS[kind].content(written))
        array = {"kind": "custom", "file": "out", "heights": "keep"}
        (tmp_path / "d.json").write_text(json.dumps(design(array, sections={"frequency_hz": 1e9})))
        assert solve(load(tmp_path / "d.json")).positions == pytest.approx(
            written.positions, abs=1e-9
        )


@pytest.mark.parametrize("bits", [None, 5])
def test_with_delays_the_worst_case_is_that_of_a_sweep_and_the_beam_does_not_squint(bits):
    require = {"sll_db": -20, "taper_efficiency": 0.5, "scan_deg": 50, "bandwidth": 0.3}
    hardware = {"steering": "delay", "phase_bits": bits, "rounding": "nearest"}
    result = solved(
        line(20, 0.4), "chebyshev", sll_db=-30, sections={"require": require, "hardware": hardware}
    )
    level, efficiency = result.checks[-2:]
    x, u, worst = result.positions[:, 0], np.linspace(-1, 1, 3001), -np.inf
    for sine in np.sin(np.radians(np.linspace(0, 50, 401))):
        phase = -2 * np.pi * x * sine
        set_at = 2 * np.pi / 2**bits * np.rint(phase * 2**bits / (2 * np.pi)) if bits else phase
        weights = np.abs(result.weights) * np.exp(1j * (set_at + 0.15 * phase))
        worst = max(worst, sampled_sll_db(np.abs(np.exp(2.3j * np.pi * np.outer(u, x)) @ weights)))
    assert worst - 0.01 <= level.value <= worst + 0.5
    assert efficiency.value == pytest.approx(result.metrics.taper_efficiency, abs=0.01)


@pytest.mark.parametrize(
    ("array", "method", "named"),
    [
        (arc(40, 1), {}, "array.radius: the arc would lap"),
        (arc(8, 2), {"kind": "taylor", "sll_db": -20}, "method.kind: .* min_sidelobe"),
        (
            arc(8, 2, failed=[2]),
            {"kind": "max_directivity", "sll_db": -20},
            "method.kind: .* min_sidelobe",
        ),
        (line(8), {"theta": 120}, "steer.theta_deg"),
        ({"kind": "custom", "positions": [[0, 0], [1, 0, 0]]}, {}, "array.positions"),
        ({"kind": "custom", "positions": [[0, 0, 0]], "normals": [[0, 0, 0]]}, {}, "array.normals"),
    ],
)
def test_what_cannot_apply_is_refused_by_name(array, method, named):
    with pytest.raises(DesignError, match=named):
        solved(array, **method)


@pytest.mark.parametrize("keys", [{}, {"steering_included": True, "theta": 25}])
def test_an_arcs_exported_weights_read_back_as_they_were(keys, tmp_path):
    written = solved(arc(14, 3), theta=25, sections=COSINE)
    (tmp_path / "out").write_bytes(FORMATS["csv"].content(written))
    (tmp_path / "d").write_text(
        json.dumps(design(arc(14, 3), "weights", file="out", sections=COSINE, **keys))
    )
    assert solve(load(tmp_path / "d")).weights == pytest.approx(written.weights)
