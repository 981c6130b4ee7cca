"""An S file beside its patterns: its sweep, its reference impedance and its ports."""

import numpy as np
import pytest

from synthesis import DesignError, solve
from synthesis.files.embedded.scattering import renormalised
from synthesis.files.embedded.touchstone import read_touchstone
from synthesis.files.exports import FORMATS
from synthesis.files.source import Source
from tests.files.dipole_exports import HERTZ, ffs, loaded
from tests.files.exports_of_solvers import rows

PLACES = [[0, 0], [0.5, 0]]
IMPEDANCES = np.array([[95 + 30j, 12 - 20j], [12 - 20j, 95 + 30j]])


def s_of(impedances, ohm):
    root = np.sqrt(np.broadcast_to(ohm, len(impedances)))
    z, unit = impedances / np.outer(root, root), np.eye(len(impedances))
    return (z - unit) @ np.linalg.inv(z + unit)


def touchstone(matrices, hertz=(HERTZ,), ohm=50):
    """Every matrix here is symmetric or is meant by columns, as a two-port's is."""
    table = [
        [f, *np.ascontiguousarray(s.T).view(float).ravel()]
        for f, s in zip(hertz, matrices, strict=True)
    ]
    return f"# Hz S RI R {ohm}\n" + rows(table)


def pair(folder, network, *, stated=-1, share=0.5, name="s.s2p", ports=(1, 2), **sections):
    """Two ports that each radiate a share of 1 W, and are ``stated`` to accept another."""
    files = {
        f"p[{port}].ffs": ffs([0, 1, 0], place=[x, 0, 0], powers=(-1, stated, 1), scale=share**0.5)
        for port, (x, _) in zip(ports, PLACES, strict=True)
    }
    return solve(loaded(folder, files | {name: network}, PLACES, **sections))


def test_renormalising_agrees_with_the_impedance_matrix():
    old = np.array([75.0, 20.0])
    assert renormalised(s_of(IMPEDANCES, old), old, 50) == pytest.approx(s_of(IMPEDANCES, 50))


@pytest.mark.parametrize("ohm", [50, 75])
@pytest.mark.parametrize("told_by", ["accepted power", "z0_ohm"])
def test_s_for_75_ohms_is_brought_to_the_patterns_generators(ohm, told_by, tmp_path):
    true = s_of(IMPEDANCES, ohm)
    keys = {"element": {"z0_ohm": ohm}}
    if told_by == "accepted power":
        keys = {"stated": 1 - (abs(true[0]) ** 2).sum()}
    result = pair(tmp_path, touchstone([s_of(IMPEDANCES, 75)], ohm=75), **keys)
    assert result.metrics.active_reflection == pytest.approx(abs(true[0].sum()), abs=1e-5)
    assert any("renormalised from 75 Ω" in words for words in result.warnings) == (ohm == 50)


ONE_PATH = s_of(IMPEDANCES, 50) * [1, 0]


@pytest.mark.parametrize(
    ("network", "keys", "why"),
    [
        (touchstone([s_of(IMPEDANCES, 75)], ohm=75), {}, "refers to 75 Ω"),
        (touchstone([ONE_PATH]), {}, "one-path"),
        (touchstone([0.8 * np.eye(2) + 0j]), {"share": 0.95}, "accepts 36.0% .* radiates 95.0%"),
        (touchstone([0.1 * np.eye(2) + 0j]), {"stated": 0.6}, "accepts 99.0% .* export 60.0%"),
    ],
    ids=["another reference", "one path", "not passive", "another array"],
)
def test_an_s_that_would_mislead_gives_no_figure_and_no_pass(network, keys, why, tmp_path):
    assert pair(tmp_path, network, **keys).metrics.active_reflection is None
    with pytest.raises(DesignError, match=f"require.active_reflection: .*{why}"):
        pair(tmp_path, network, require={"active_reflection": 0.9}, **keys)


def test_a_narrow_resonance_is_found_at_its_worst_steering(tmp_path):
    """With S12 = 0.1j and a phase ψ between the ports, a port reflects |S11 + 0.1j exp(±jψ)|."""
    hertz = HERTZ * np.linspace(0.8, 1.2, 2001)
    matrices = np.tile(0.02 * np.eye(2) + 0j, (2001, 1, 1))
    matrices[1013] = [[0.2, 0.1j], [0.1j, 0.2]]
    require = {"bandwidth": 0.02, "scan_deg": 45, "active_reflection": 0.25}
    (check,) = pair(tmp_path, touchstone(matrices, hertz), require=require).checks
    assert (check.value, check.passed) == (pytest.approx(0.3, abs=1e-4), False)
    assert abs(check.point.theta_deg) == pytest.approx(30, abs=0.5)


def test_some_of_an_s_files_ports_are_found_by_their_numbers(tmp_path):
    matrix = np.array([[0.1, 0.3, 0.05], [0.3, 0.4, 0.2], [0.05, 0.2, 0.25]]) + 0j
    result = pair(tmp_path, touchstone([matrix]), name="s.s3p", ports=(1, 3))
    assert result.metrics.active_reflection == pytest.approx(0.3)
    assert "terminated: port 2." in FORMATS["hfss-modal"].remark(result)


def network(text, ports=1):
    return read_touchstone("x", Source("element", text.encode()), ports)


def test_frequencies_are_sorted_and_those_that_repeat_are_averaged():
    read = network("# Hz S RI\n3 .3 0\n1 .1 0\n2 .2 0\n2 .4 0\n")
    assert read.frequencies_hz.tolist() == [1, 2, 3]
    assert read.matrices.ravel() == pytest.approx([0.1, 0.3, 0.3])


def test_a_reference_may_run_over_several_rows():
    text = "[Version] 2.0\n# Hz S RI R 1\n[Number of Ports] 2\n[Reference]\n50 ! a\n75\n[Network Data]\n"
    assert network(f"{text}1 0 0 0 0 0 0 0 0\n", 2).references_ohm.tolist() == [50, 75]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("!Measurements: <Sdd11,Sdc11>\n# Hz S RI\n1 .1 0 0 0 0 0 .1 0\n", "mixed-mode"),
        ("# Hz S RI\n1 .1 0\n2 .1 0\n3 .1 0\n", "not an S matrix of 2 ports"),
        ("# Hz S RI R -50\n1 .1 0 0 0 0 0 .1 0\n", "positive reference"),
    ],
)
def test_a_file_that_is_no_single_ended_two_port_is_refused_by_its_cause(text, named):
    with pytest.raises(DesignError, match=named):
        network(text, 2)
