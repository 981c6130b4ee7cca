import json
import pickle

import numpy as np
import pytest

from synthesis import DesignError, limits, load, solve
from synthesis.files.embedded.touchstone import read_touchstone
from synthesis.files.exports import FORMATS
from synthesis.files.source import Source
from tests.designs import design, grid, line, sampled_sll_db
from tests.files.exports_of_solvers import (
    HERTZ,
    PLACES,
    SCATTERING,
    eep,
    ffd_files,
    ffs_files,
    hfss_export,
    metadata,
    touchstone,
    volts,
    zipped,
)


@pytest.fixture
def loaded(tmp_path):
    def opened(files, element, array=None, method="chebyshev", **keys):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        sections = {"element": {"kind": "embedded", **element}, "frequency_hz": HERTZ} | keys.pop(
            "sections", {}
        )
        array = array or {"kind": "custom", "file": element["file"]}
        (tmp_path / "design").write_text(
            json.dumps(design(array, method, sll_db=-25, theta=20, sections=sections, **keys))
        )
        return load(tmp_path / "design")

    return opened


def true_gain(result):
    theta = np.radians(np.linspace(-90, 90, 9001))
    field = np.tensordot(result.weights, volts(theta, 0 * theta)[0], 1)
    return (np.abs(field) ** 2).sum(axis=1) / (59.9585 * (np.abs(result.weights) ** 2).sum())


S_FILE = {"array.s6p": touchstone()}
WAYS = {
    "JSON": (hfss_export(), {"file": "index.json"}, None),
    "XML": (ffd_files(watts=2) | S_FILE | {"i.xml": metadata(2, "xml")}, {"file": "i.xml"}, None),
    "zip": ({"all.zip": zipped(hfss_export())}, {"file": "all.zip"}, None),
    "list, twice covered": (
        ffd_files(theta=(-180, 180, 61), phi=(0, 360, 37)) | S_FILE | {"eep.txt": eep()},
        {"file": "eep.txt", "touchstone": "array.s6p"},
        None,
    ),
    "one origin, half turn": (
        ffd_files(own_origin=False, theta=(-180, 180, 61), phi=(0, 174, 30)) | S_FILE,
        {"files": list(ffd_files()), "touchstone": "array.s6p"},
        line(6),
    ),
    "CST": ({"all.zip": zipped(ffs_files() | S_FILE)}, {"file": "all.zip"}, line(6)),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_form_of_an_export_gives_the_closed_form(way, loaded):
    result = solve(loaded(*WAYS[way]))
    gain, weights = true_gain(result), result.weights
    assert result.metrics.sll_db == pytest.approx(sampled_sll_db(gain**0.5), abs=0.03)
    assert result.metrics.realised_gain_dbi == pytest.approx(10 * np.log10(gain.max()), abs=0.01)
    assert result.metrics.active_reflection == pytest.approx(
        np.abs(SCATTERING @ weights / weights).max(), abs=1e-5
    )
    height = result.measured.beam_peak.direction[2]
    assert result.metrics.axial_ratio_db == pytest.approx(-20 * np.log10(height), abs=0.01)


@pytest.mark.parametrize(("hand", "sign"), [("rhcp", 1), ("lhcp", -1), (None, 1)])
def test_the_cross_polar_level_is_against_the_wanted_hand(hand, sign, loaded):
    result = solve(loaded(*WAYS["JSON"], sections={"polarisation": hand}))
    height = result.measured.beam_peak.direction[2]
    assert sign * result.metrics.cross_pol_db == pytest.approx(
        20 * np.log10((1 - height) / (1 + height)), abs=0.05
    )


@pytest.mark.parametrize(
    ("method", "keys"),
    [("chebyshev", {"repair": True}), ("max_directivity", {}), ("min_beamwidth", {})],
)
def test_optimised_weights_hold_on_the_true_fields_and_the_saved_design_needs_no_file(
    method, keys, loaded
):
    assert not solve(loaded(*WAYS["zip"])).met
    result = solve(loaded(*WAYS["zip"], method=method, **keys))
    assert sampled_sll_db(true_gain(result) ** 0.5) < -24.95
    assert solve(json.loads(FORMATS["design"].content(result))).metrics == result.metrics


def test_ports_in_one_place_are_a_question(loaded):
    files = ffd_files() | {"eep.txt": eep(np.repeat(PLACES[:3], 2, axis=0))}
    with pytest.raises(DesignError, match=r"element\.driven"):
        loaded(files, {"file": "eep.txt"})
    assert loaded(files, {"file": "eep.txt", "driven": 2})["element"]["ports"] == [
        "P1:1",
        "P3:1",
        "P5:1",
    ]


def test_a_port_that_radiates_more_than_it_is_fed_is_named(loaded):
    files = hfss_export() | {"port_9.ffd": ffd_files(watts=0.03)["port_9.ffd"]}
    assert any(
        "Port 'P2:1' radiates" in words
        for words in solve(loaded(files, {"file": "index.json"})).warnings
    )


@pytest.mark.parametrize(
    ("changed", "named"),
    [
        ({"index.json": metadata().replace("port_9", "gone")}, "'gone.ffd' is not among"),
        (
            {"index.json": metadata().replace("port_9", "../port_9")},
            "only files that lie beside it",
        ),
        ({"port_9.ffd": ffd_files(theta=(0, 180, 19))["port_9.ffd"]}, "'port_9.ffd' differ"),
        ({"port_9.ffd": ffd_files(phi=(0, 90, 10))["port_9.ffd"]}, "'port_9.ffd': .* all round"),
        ({"array.s6p": touchstone(range(4))}, "touchstone: .* not an S matrix of 6 ports"),
        ({"array.s6p": pickle.dumps(SCATTERING, 0)}, "touchstone: row 1"),
    ],
)
def test_a_faulty_export_is_refused_by_name(changed, named, loaded):
    with pytest.raises(DesignError, match=named):
        loaded(hfss_export() | changed, {"file": "index.json"})


def test_a_zip_that_unpacks_past_the_limit_is_refused(loaded, monkeypatch):
    monkeypatch.setattr(limits, "EXPORT_BYTES", 300_000)
    with pytest.raises(DesignError, match="unpacks past the limit"):
        loaded(*WAYS["zip"])


def test_the_patterns_hold_for_their_own_layout_alone(loaded):
    own = loaded(*WAYS["JSON"])
    with pytest.raises(DesignError, match="array: the embedded patterns were solved for 6 ports"):
        solve(own | {"array": line(6, 0.55)})
    with pytest.raises(DesignError, match=r"element\.fields"):
        solve(own | {"element": own["element"] | {"fields": own["element"]["fields"][4:]}})


@pytest.mark.parametrize(
    "text",
    [
        "# MHz S RI\n5 .1 0 0 .3 -.2 0 .4 0\n6 0 0 0 0 0 0 0 0\n1 2 .5 30 .4\n",
        "! short\n#\n.005 .1 0 .3 90 .2 180 .4 0 ! 11 21 12 22\n",
        "[Version] 2.0\n# kHz S DB\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Reference] 50\n75\n"
        "[Network Data]\n5000 -20 0 -13.9794 180\n-10.45757 90 -7.9588 0\n[End]\n",
    ],
)
def test_a_two_port_is_read_in_its_own_order(text):
    network = read_touchstone("x", Source("element", text.encode()), 2)
    assert network.frequencies_hz[0] == pytest.approx(5e6)
    assert network.matrices[0] == pytest.approx(np.array([[0.1, -0.2], [0.3j, 0.4]]), abs=1e-5)


def test_a_triangle_is_mirrored():
    text = (
        "[Version] 2.0\n# Hz S RI\n[Number of Ports] 2\n[Matrix Format] Lower\n[Network "
        "Data]\n1 .1 0\n.2 0 .3 0\n"
    )
    assert read_touchstone("x", Source("element", text.encode()), 2).matrices[0].tolist() == [
        [0.1, 0.2],
        [0.2, 0.3],
    ]


def test_ports_that_were_declared_along_the_wrong_axis_are_a_question_and_then_a_warning(loaded):
    files, column = ffd_files(own_origin=False), grid(1, 6)
    with pytest.raises(DesignError, match=r"element\.phase_origin"):
        loaded(files, {"files": list(files)}, column)
    notes = loaded(files, {"files": list(files), "phase_origin": "array"}, column)["element"][
        "notes"
    ]
    assert any("do not lie at the ports' places" in note for note in notes)


def test_sources_are_written_under_the_exports_own_names(loaded):
    rows = FORMATS["hfss-modal"].content(solve(loaded(*WAYS["JSON"]))).decode().splitlines()
    assert [row.split(",")[0] for row in rows[1:]] == [f"P{k}:1" for k in range(6)]
