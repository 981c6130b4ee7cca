import json

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

from synthesis import DesignError, load, solve
from synthesis.files.source import Question
from synthesis.files.tables.workbooks import workbook
from tests.files.reading import read

POINTS = np.array([[-12.5, 0.25], [37.5, -20.125], [12, 44.75], [1250.75, 3.5]])
CLEAN = "x (mm),y (mm)\n-12.5,0.25\n37.5,-20.125\n12,44.75\n1250.75,3.5\n"
BARE = CLEAN.split("\n", 1)[1]
ROWS = POINTS.tolist()


def each(row):
    return "".join(row.format(x=x, y=y, i=i + 1) for i, (x, y) in enumerate(ROWS))


SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows code page": f"Größe – Feld\r\n{CLEAN.replace('-', '–')}".encode("cp1252"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": "x_mm,y_mm\n"
    + each('"{x}";"{y}"\n').replace(".", ",").replace(";", ","),
    "spaces and decimal commas": CLEAN.replace(",", "  ").replace(".", ","),
    "grouped thousands": CLEAN.replace(",", ";").replace("1250.75", "1,250.75"),
    "titles and empty rows": "Array 7, rev 2\n\nby the lab\n" + CLEAN.replace("\n", "\n,\n"),
    "case and order": "Y [MM],Name,POS_X [MM]\n" + each("{y},E{i},{x}\n"),
    "typographic minus": CLEAN.replace("-", "−"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "a row of units": "x,y\nmm,mm\n" + BARE,
    "a unit in a comment": "# units: millimetres\n" + BARE.replace(",", " "),
    "labels and no header": "% unit: mm\n" + each("E{i}\t{x}\t{y}\n"),
    "MATLAB": "% in mm\n-12.5,37.5,12,1250.75\n0.25,-20.125,44.75,3.5\n0,0,0,0\n",
    "xlsx": workbook(
        {
            "Cover": [["Layout"]],
            "Data": [["Panel"], [], [None, "x (mm)", "y (mm)"], *([None, *r] for r in ROWS)],
        }
    ),
    "XML": '<MicArray unit="mm">'
    + each('<pos Name="P{i}" x="\t{x}" y="{y}" z="0"/>')
    + "</MicArray>",
    "HFSS array": "! panel\n4\n\n" + each("{x}mm {y}MM 0cm 1 0\n"),
    "a cell of two lines": 'Name,"x\n(mm)",y (mm)\n' + each('"left,\n\n""spare""",{x},{y}\n'),
    "inch marks in names": "Name,x (mm),y (mm)\n" + each('horn {i}",{x},{y}\n'),
    "HFSS's list of elements": "Source Name   File Name    X   Y   Z\n"
    + each("A[1,{i}]my patch:1 element_{i} {x}e-3 {y}e-3 0.0e+00  \n"),
    "CST array": "# unit: mm\n# Element\tX\tY\tZ\tMagnitude\tPhase\tPhi\tTheta\tGamma\n"
    + each("1,{i}\t{x}\t{y}\t0\t1\t0\t0\t0\t0\n"),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_a_file_as_people_save_it_gives_the_same_positions(content):
    section = read("array", content).section
    assert section["unit"] == "m"
    assert np.array(section["positions"]) == pytest.approx((POINTS - POINTS.mean(axis=0)) / 1000)


@pytest.mark.parametrize(
    ("content", "key"),
    [
        (BARE, "unit"),
        ("# m\n0 1 2\n0.5 0 1\n0 0 3\n", "elements_in"),
        (each("{i} {x} {y}\n"), "columns"),
        ("x (m)\ty (m)\n1,250\t3\n2,500\t4\n", "decimal"),
        ("x (m)\n0,5\n1,5\n", "decimal"),
        ("x old (m),x new (m),y (m)\n0,1,2\n1,2,0\n", "x_column"),
        ("name,x (m),y (m)\nA,0,0\nB,1,0\nC,0,0\n", "coincident"),
    ],
)
def test_an_ambiguous_file_gets_a_question_and_each_answer_is_taken(content, key):
    with pytest.raises(Question) as question:
        read("array", content)
    assert question.value.field == f"array.{key}"
    assert read("array", content, **{"unit": "m", key: next(iter(question.value.choices))}).section[
        "positions"
    ]


def test_coincident_rows_are_named_and_can_be_dropped():
    content = "name,x (m),y (m)\nA,0,0\nB,1,0\nC,0,0\nD,2,1\n"
    with pytest.raises(Question, match=r"2 \(A\), 4 \(C\)"):
        read("array", content)
    assert [
        len(read("array", content, coincident=c).section["positions"]) for c in ("drop", "keep_one")
    ] == [2, 3]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (b"\x00\x01\x02\x89PNG" * 50, "not a text file|no rows"),
        (b"PK\x03\x04 and no more", "xlsx"),
        (CLEAN.replace("44.75", "n/a"), r"row 4, column 2 \(y \(mm\)\): 'n/a'"),
        (CLEAN.replace("44.75", "1e999"), "row 4.*finite"),
        (BARE.replace("-12.5", "-l2.5"), "row 1.*'-l2.5'"),
        (CLEAN + "1,2,3\n", "row 6 has 3 cells"),
        (CLEAN.replace("mm", "cubits"), "cubits"),
        ("lat,lon\n" + BARE, "titles in row 1"),
        ("x;y\n0.5;1,5\n2;3\n", "decimal mark"),
        ("name,x (m)\nA,1\nB,2\nTotal,3\n", "row 4"),
        ("3\n0 0 0 1 0\n1 0 0 1 0\n", "announces 3"),
        ('<!DOCTYPE a [<!ENTITY b "1">]><a><p x="&b;" y="0"/></a>', "XML"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(content, message):
    with pytest.raises(DesignError, match=message):
        read("array", content)


def test_a_tilted_layout_in_absolute_coordinates_is_laid_flat_with_notes():
    heights = np.array([1, -1, -1, 1]) * 0.01
    corners = np.column_stack([[0, 4, 0, 4], [0, 0, 3, 3], heights])
    surveyed = Rotation.from_euler("xz", [40, 25], degrees=True).apply(corners) + 4e6
    section = read(
        "array", "x,y,z\n" + "\n".join(",".join(map(repr, p)) for p in surveyed.tolist()), unit="m"
    ).section
    assert pdist(section["positions"]) == pytest.approx([4, 3, 5, 5, 3, 4])
    assert all(
        words in " ".join(section["notes"]) for words in ("origin", "tilted by 40°", "0.01 m rms")
    )


def test_matlabs_yz_plane_becomes_xy():
    section = read("array", "0 0 0 0\n-1 -1 1 1\n.5 -.5 .5 -.5\n", unit="m").section
    assert np.array(section["positions"]) == pytest.approx(
        np.array([[-1, 0.5], [-1, -0.5], [1, 0.5], [1, -0.5]])
    )


def test_load_puts_a_files_content_in_its_place_in_wavelengths(tmp_path):
    (tmp_path / "p.csv").write_text(BARE)
    design = {
        "format": 1,
        "array": {"kind": "custom", "file": "p.csv", "unit": "mm"},
        "method": {"kind": "uniform"},
    }
    (tmp_path / "d.json").write_text(json.dumps(design))
    with pytest.raises(DesignError, match="frequency_hz"):
        load(tmp_path / "d.json")
    (tmp_path / "d.json").write_text(json.dumps(design | {"frequency_hz": 2.99792458e9}), "utf-16")
    assert solve(load(tmp_path / "d.json")).positions == pytest.approx(
        (POINTS - POINTS.mean(axis=0)) / 100
    )


PANEL = np.array([[x, y, 0] for y in (0, 1) for x in (0, 1, 3)], float)


def imported(points):
    return read(
        "array",
        "x,y,z\n" + "\n".join(",".join(map(repr, p)) for p in points.tolist()),
        unit="wavelengths",
    ).section


@pytest.mark.parametrize("tilt", [-79, -40, -11, 3, 11, 45, 79])
@pytest.mark.parametrize("hinge", [0, 30, 90, 135])
def test_a_tilt_is_undone_without_spinning_the_layout(tilt, hinge):
    axis = np.array([np.cos(np.radians(hinge)), np.sin(np.radians(hinge)), 0])
    section = imported(Rotation.from_rotvec(tilt * axis, degrees=True).apply(PANEL))
    assert np.array(section["positions"]) == pytest.approx((PANEL - PANEL.mean(axis=0))[:, :2])
    assert "The file's +x is now" in section["notes"][-1]


@pytest.mark.parametrize("tilt", [82, 90, 97])
@pytest.mark.parametrize("heading", [0, 25, 90])
def test_an_upright_plane_keeps_x_level_and_y_up_whichever_way_it_leans(tilt, heading):
    section = imported(Rotation.from_euler("xz", [tilt, heading], degrees=True).apply(PANEL))
    assert np.array(section["positions"]) == pytest.approx((PANEL - PANEL.mean(axis=0))[:, :2])


@pytest.mark.parametrize("stagger", [(0.01, 0), (0, 0.01), (0.01, 0.004)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_staggered_mast_is_cut_along_its_length(stagger, order):
    k = np.arange(16)
    points = np.column_stack([stagger[0] * (k % 2), stagger[1] * (k % 3), 0.5 * k])[::order]
    array = imported(points)
    result = solve({"format": 1, "array": array, "method": {"kind": "uniform"}})
    assert result.metrics.hpbw_deg == pytest.approx(6.359, abs=0.005)
    assert result.positions[:, 0] == pytest.approx(points[:, 2] - 3.75, abs=1e-3)
