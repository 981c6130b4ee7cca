"""Embedded patterns from each solver, and the account of what an export holds."""

import json

import numpy as np
import pytest

from synthesis import DesignError, load, solve
from tests.designs import design
from tests.files import exports_of_solvers as hfss
from tests.files.dipole_exports import cst_text, ffe, ffs, loaded

PLACES = [[0.5 * k, 0, 0] for k in range(4)]
RIGHT_HAND = np.array([1, -1j, 0])
STEER = {"theta_deg": 20}

FORMS = {
    "ffs": lambda place: ffs(RIGHT_HAND, place=place),
    "ffs, each about its own place": lambda place: ffs(RIGHT_HAND, place=place, origin=place),
    "ffs, with efficiencies": lambda place: ffs(
        RIGHT_HAND, place=place, powers=(1, -1, -1), scale=1 + 7 * place[0]
    ),
    "CST, spherical": lambda place: cst_text(RIGHT_HAND, place=place),
    "CST, circular": lambda place: cst_text(RIGHT_HAND, ("Left", "Right"), place=place),
    "CST, Ludwig 3": lambda place: cst_text(RIGHT_HAND, ("Horiz", "Verti"), place=place),
    "CST, realised gain": lambda place: cst_text(RIGHT_HAND, total="Grlz)[dB", place=place),
    "FEKO": lambda place: ffe(RIGHT_HAND, place=place),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_a_port_gives_the_closed_form(form, tmp_path):
    """Four ports in phase have four times one's realised gain, which is 0.75 (1 + cos² θ)."""
    files = {f"port{k}.txt": FORMS[form](place) for k, place in enumerate(PLACES)}
    result = solve(loaded(tmp_path, files, [p[:2] for p in PLACES], steer=STEER))
    cosine = np.cos(np.radians(20))
    assert result.measured.pattern.power(result.antenna.target) / 4 == pytest.approx(
        4 * 0.75 * (1 + cosine**2), rel=2e-3
    )
    assert result.details["polarisation"] == "rhcp"
    height = result.measured.beam_peak.direction[2]
    assert result.metrics.axial_ratio_db == pytest.approx(-20 * np.log10(height), abs=0.01)


def test_a_total_efficiency_in_place_of_a_power_sets_the_realised_gain(tmp_path):
    files = {"one.ffs": ffs([0, 1, 0], powers=(1, -0.8, -0.5), scale=30)}
    metrics = solve(loaded(tmp_path, files, [[0, 0]])).metrics
    assert metrics.realised_gain_dbi == pytest.approx(10 * np.log10(1.5 * 0.5), abs=0.01)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (cst_text([0, 1, 0], total="Dir.)[dBi"), "loses the ports' levels"),
        (cst_text([0, 1, 0], ("Copol", "Cross")), r"Abs\(Copol\) and Abs\(Cross\)"),
        (
            cst_text([0, 1, 0]).replace("Theta [", "Elev. [").replace("Phi   [", "Azim. ["),
            "Ludwig 2",
        ),
        (ffs([0, 1, 0]).replace("0 0 1\n1 0 0", "0 0 1\n0 1 0"), "axes of 'b.txt' are turned"),
    ],
    ids=["directivity", "copolar", "Ludwig 2", "turned"],
)
def test_a_port_that_cannot_be_placed_is_refused_by_its_cause(text, named, tmp_path):
    first = ffs([0, 1, 0]) if "Farfield" in text else cst_text([0, 1, 0])
    with pytest.raises(DesignError, match=named):
        loaded(tmp_path, {"a.txt": first, "b.txt": text}, [[0, 0], [0.5, 0]])


TREE = {
    "Design.xml": hfss.metadata(0.01, "xml"),
    "Design.metadata/array.s6p": hfss.touchstone(),
    **{f"Design.metadata/element_pattern/{n}": t for n, t in hfss.ffd_files(watts=0.01).items()},
    "Design.metadata/element_pattern/spare.ffd": "never read",
}


@pytest.mark.parametrize("name", ["Design.xml", "all.zip"])
def test_hfss_own_tree_is_read_whole_and_what_is_left_is_named(name, tmp_path):
    for path, text in TREE.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text)
    (tmp_path / "all.zip").write_bytes(hfss.zipped(TREE))
    request = design({"kind": "custom", "file": name}) | {
        "element": {"kind": "embedded", "file": name}
    }
    (tmp_path / "d.json").write_text(json.dumps(request))
    result = solve(load(tmp_path / "d.json"))
    gain = abs(hfss.MIXING.sum()) ** 2 / 6 * 1.5
    assert result.metrics.realised_gain_dbi == pytest.approx(10 * np.log10(gain), abs=0.01)
    assert result.metrics.active_reflection == pytest.approx(
        np.abs(hfss.SCATTERING.sum(axis=1)).max()
    )
    assert "Not used from the export: the file 'spare.ffd'." in result.warnings
