"""Every part of a file is used, or is named in a note."""

import io
import json
import zipfile

import numpy as np
import pytest

from synthesis import DesignError, load, solve
from synthesis.files.contents import sections_in
from synthesis.files.exports import FORMATS
from synthesis.files.source import Question
from synthesis.files.tables.workbooks import workbook
from tests.designs import design, line, solved
from tests.files import test_patterns
from tests.files.reading import read

MSI = "NAME P1\nTILT 4\nGAIN 2\n" + "".join(
    f"{cut} 360\n" + "".join(f"{angle} 0\n" for angle in range(360))
    for cut in ("HORIZONTAL", "VERTICAL")
)


@pytest.mark.parametrize(
    ("section", "content", "named"),
    [
        ("array", "x (m),y (m),roll\n0,0,5\n1,0,5\n", "the column 'roll'"),
        ("array", '<a><p x="0" y="0" gain="2"/><p x="1" y="0" gain="3"/></a>', "the column 'gain'"),
        ("array", workbook({"A": [["x (m)"], [0], [1]], "B": [["x (m)"], [5]]}), "the sheet 'B'"),
        ("method", "element,amplitude,skew\n1,1,5\n2,1,7\n", "the column 'skew'"),
        ("method", "re,im,delay (ps)\n1,0,5\n0,1,7\n", "the column 'delay (ps)'"),
        ("element", MSI, "the header fields 'NAME', 'TILT'"),
        ("element", test_patterns.ffs(), "the header fields 'Accepted power', 'Stimulated power'"),
        (
            "element",
            test_patterns.ffe(),
            "the columns 'directivity(theta)', 'directivity(phi)', 'directivity(total)'",
        ),
    ],
    ids=range(8),
)
def test_a_part_that_is_not_used_is_named(section, content, named):
    assert read(section, content).section["notes"][-1] == f"Not used from the file: {named}."


def from_files(folder, text, **sections):
    (folder / "own.csv").write_text(text)
    (folder / "d.json").write_text(json.dumps(design(line(4)) | sections))
    return solve(load(folder / "d.json"))


WEIGHTS = {"method": {"kind": "weights", "file": "own.csv"}, "frequency_hz": 1e10}
LAYOUT = {"kind": "custom", "file": "own.csv"}


def test_a_file_of_positions_and_weights_leaves_nothing_over(tmp_path):
    text = FORMATS["csv"].content(solved(line(4), "binomial")).decode()
    assert not from_files(tmp_path, text, array=LAYOUT, **WEIGHTS).design.notes


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("phi (deg)", (0, -90, -180, -270)),
        ("phase lag (deg)", (0, 90, 180, 270)),
        ("phase delay (deg)", (0, 90, 180, 270)),
        ("delay (ps)", (0, 25, 50, 75)),
        ("time delay (ns)", (0, 0.025, 0.05, 0.075)),
        ("phase code", (0, 24, 16, 8)),
        ("phase lag code", (0, 8, 16, 24)),
    ],
)
def test_a_quarter_turn_an_element_points_at_30_degrees_however_it_is_written(
    title, values, tmp_path
):
    text = f"amplitude,{title}\n" + "".join(f"1,{value}\n" for value in values)
    result = from_files(tmp_path, text, hardware={"phase_bits": 5}, **WEIGHTS)
    assert result.details["peak_theta_deg"] == pytest.approx(30)


def test_attenuation_codes_are_in_the_hardwares_steps(tmp_path):
    text = "attenuation code\n12\n0\n0\n24\n"
    result = from_files(tmp_path, text, hardware={"attenuator_step_db": 0.25}, **WEIGHTS)
    assert 20 * np.log10(abs(result.weights)) == pytest.approx([-3, 0, 0, -6])


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("amplitude,phase code\n1,3\n1,9\n", "phase_bits"),
        ("attenuation code\n3\n9\n", "attenuator_step_db"),
        ("amplitude,delay\n1,3\n1,9\n", "delay_unit"),
    ],
)
def test_a_step_or_a_unit_that_nothing_gives_is_a_question(text, key):
    with pytest.raises(Question) as asked:
        read("method", text)
    assert asked.value.key == key


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("amplitude,phase code\n1,3\n1,16\n", "row 3.*no code from 0 to 15"),
        ("gain code\n3\n9\n", "codes, whose scale is not known"),
        ("amplitude,delay (ps)\n1,3\n1,9\n", "frequency_hz: is needed"),
    ],
)
def test_settings_that_cannot_be_read_are_refused_by_their_cause(text, named):
    with pytest.raises(DesignError, match=named):
        read("method", text, phase_bits=4)


@pytest.mark.parametrize("steering", ["phase", "delay"])
@pytest.mark.parametrize("method", ["chebyshev", "bayliss"])
def test_our_own_beam_table_reads_back(method, steering):
    """With true delay, that holds only if the table gives the steering once."""
    hardware = {"phase_bits": 5, "attenuator_step_db": 0.5, "steering": steering}
    sections = {"hardware": hardware, "beams": [{"theta_deg": -7}, {"theta_deg": 20}]}
    result = solved(line(10) | {"failed": [9]}, method, sll_db=-22, sections=sections)
    table = FORMATS["beam-table"].content(result)
    assert sections_in(table) == ("method",)
    section = read("method", table, beam_number=2).section
    weights = section["amplitudes"] * np.exp(1j * np.radians(section["phases_deg"]))
    wanted = result.beams[1].weights
    assert weights * wanted[4] / weights[4] == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("titles", ["nx,ny,nz", "normal x,normal y,normal z", "n_x,n_y,n_z"])
def test_normals_beside_positions_make_the_same_arc(titles, tmp_path):
    cosine, angles = {"kind": "cosine"}, (np.arange(9) - 4) / 6
    table = np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    text = f"x (wl),y (wl),z (wl),{titles}\n"
    text += "".join(",".join(map(str, [*3 * row, *row])) + "\n" for row in table)
    kept = from_files(tmp_path, text, array=LAYOUT | {"heights": "keep"}, element=cosine)
    arc = solved({"kind": "cylinder", "n": 9, "radius": 3}, sections={"element": cosine})
    assert kept.metrics.by_key == pytest.approx(arc.metrics.by_key)
    dropped = from_files(tmp_path, text, array=LAYOUT, element=cosine)
    assert any("To use the normals, keep the heights" in words for words in dropped.warnings)


@pytest.mark.parametrize(("titles", "peak"), [("Elev. Azim.", (30, 0)), ("Alpha Epsi.", (30, 90))])
def test_ludwig_2_angles_are_turned_into_theta_and_phi(titles, peak):
    """A cosine squared of power, 30° along the second angle, has a directivity of 6."""
    first, second = (a.ravel() for a in np.meshgrid(np.arange(-90, 91, 2), np.arange(-180, 181, 2)))
    power = (np.cos(np.radians(first)) * np.cos(np.radians(second - 30))).clip(0) ** 2
    text = "".join(f"{title} [deg.]  " for title in titles.split()) + "Abs(Dir.)[   ]\n"
    text += "".join(f"{a} {b} {p:.8f}\n" for a, b, p in zip(first, second, power, strict=True))
    facts = read("element", text).facts
    assert facts["Peak"] == "θ = {}°, φ = {}°".format(*peak)
    assert float(facts["Directivity"].split()[0]) == pytest.approx(7.78, abs=0.02)


def pafx():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("antenna.paf", "<AntennaModel/>")
    return packed.getvalue()


UNREAD = {
    "NSMA ADF": b"REVNUM:,TIA/EIA-804-B\nANTMAN:,Maker\nPATCUT:,H\n0,0\n1,-1\n",
    "PAFX": pafx(),
    "GRASP grid": b"Field data in grid\n++++\n1\n1 3 2 7\n0 0\n0 0 360 180\n2 2 0\n1 0 0 0\n",
    "NSI2000": b"Far-field amplitude\nNSI2000 V4.9.18, Filename:\nTheta Amp\n0 0\n1 -1\n",
}


@pytest.mark.parametrize("name", UNREAD)
def test_a_format_that_is_not_read_is_refused_by_its_name(name):
    for reading in (sections_in, lambda content: read("element", content)):
        with pytest.raises(DesignError, match=f"{name}.*which is not read"):
            reading(UNREAD[name])
