"""Each file holds a field of cos θ over the front, whose directivity is 6."""

import numpy as np
import pytest

from synthesis import DesignError
from synthesis.files.source import Question
from tests.designs import line, solved
from tests.files.reading import read


def amplitude(theta):
    return max(np.cos(np.radians(theta)), 0)


def db(theta):
    return 20 * np.log10(amplitude(theta) + 1e-9)


def ffd(theta, phi, blocks=("",), scale=amplitude):
    head = "".join(f"{a[0]} {a[-1]} {len(a)}\n" for a in (theta, phi))
    rows = "".join(f"{0.6 * scale(t):.8f} 0 0 {0.8 * scale(t):.8f}\n" for t in theta for _ in phi)
    return head + "".join(block + rows for block in blocks)


def cst(unit, size, total):
    head = (
        f"Theta [deg.]  Phi   [deg.]  {total}[{unit}]  Abs(Theta)[{unit}]  "
        f"Phase(Theta)[deg.]  Abs(Phi  )[{unit}]  "
    )
    rows = "".join(
        f"{t} {p} 0 {size(t):.8f} 0 {size(t):.8f} 0 0\n" for p in PHI for t in range(0, 91, 2)
    )
    return head + "Phase(Phi  )[deg.]  Ax.Ratio[dB    ]\n" + "-" * 80 + "\n" + rows


def ffs(frequencies=(3e9,)):
    head = f"// CST Farfield Source File\n3.0\nFarfield\n{len(frequencies)}\n0 0 0\n0 0 1\n1 0 0\n"
    powers = "".join(f"-1\n-1\n0.5 // stimulated\n{hertz}\n" for hertz in frequencies)
    tables = (
        f"// counts\n{len(PHI)} {len(THETA)}\n"
        + "".join(f"{p} {t} 0 {amplitude(t) ** (k + 1):.8e} 0 0\n" for p in PHI for t in THETA)
        for k in range(len(frequencies))
    )
    return head + powers + "".join(tables)


def ffe(requests=("Front",)):
    titles = ["Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)"]
    titles += [f"Directivity({part})" for part in ("Theta", "Phi", "Total")]
    return "##File Type: Far field\n##File Format: 8\n** a remark\n" + "".join(
        f"#Request Name: {name}\n#Frequency: 3.0E+009\n#No. of Theta Samples: {len(THETA)}\n"
        f"#No. of Phi Samples: {len(PHI)}\n#Result Type: Directivity\n#  "
        + "".join(f'"{title}"' for title in titles)
        + "".join(
            f"\n{t} {p} 0 0 {amplitude(t) ** (k + 1):.8E} 0 0 0 0" for p in PHI for t in THETA
        )
        + "\n"
        for k, name in enumerate(requests)
    )


def grasp(cuts=(0, 45, 90), field=lambda t, p: amplitude(t)):
    return "".join(
        f"Field data in cuts\n0.0E+00 2.0E+00 91 {p} 3 1 2\n"
        + "".join(f"{field(t, p):.8E} 0 0 0\n" for t in THETA)
        for p in cuts
    )


def nec():
    rows = "".join(
        f"{t:8.2f}{p:9.2f}{-999.99:8.2f}{-999.99:7.2f}{0:8.2f}{0:9.4f}{0:8.2f}"
        f"{' LINEAR' * (t < 90):7} {amplitude(t):.4E}{-170:7.2f} {0:.4E}{0:7.2f}\n"
        for p in PHI
        for t in THETA
    )
    return (
        "NUMERICAL ELECTROMAGNETICS CODE\n FREQUENCY= 3.0000E+03 MHZ\n ----- RADIATION PATTERNS -----\n\n"
        f" -- ANGLES --\n THETA PHI\n DEGREES DEGREES\n{rows} DATA CARD No: 4 EN 0 0 0 0\n 1.0 2.0\n"
    )


def cuts(titles, *levels, angles=range(-180, 181, 2)):
    rows = (",".join([str(t), *(f"{level(t):.7f}" for level in levels)]) for t in angles)
    return "\n".join([titles, *rows])


def narrow_db(theta):
    return 3 * db(theta)


THETA, PHI, SIGNED = range(0, 181, 2), range(0, 361, 30), range(-180, 181, 2)
FILES = {
    "ffd": ffd(THETA, PHI, ["Frequencies 1\nFrequency 3e9\n"]),
    "ffd with commas": ffd(THETA, PHI).replace(" ", ","),
    "ffd with decimal commas": ffd(THETA, PHI).replace(".", ",").encode("utf-16"),
    "ffd covering the sphere twice": ffd(SIGNED, range(-180, 181, 30)),
    "ffd of one cut": ffd(SIGNED, [0]),
    "cst field": cst("V/m   ", amplitude, "Abs(E   )"),
    "cst linear gain": cst("      ", lambda t: amplitude(t) ** 2, "Abs(Gain)"),
    "cst dBi": cst("dBi   ", db, "Abs(Dir.)"),
    "report, long and linear": '"Freq [GHz]","Phi [deg]","Theta [deg]","GainTotal []"\n'
    + "".join(f"3,{p},{t},{amplitude(t) ** 2:.9f}\n" for p in PHI for t in THETA),
    "report, dB and shuffled": "dB(RealizedGainTotal),Theta[deg],Phi[deg]\n"
    + "".join(f"{db(t):.6f},{t},{p}\n" for t in reversed(THETA) for p in PHI),
    "a plain table in dB": "theta,gain_dBi\n" + "".join(f"{t},{db(t) + 200:.6f}\n" for t in SIGNED),
    "report, wide": '"Theta [deg]",'
    + ",".join(f"\"dB(GainTotal) [] - Freq='3GHz' Phi='{p}deg'\"" for p in (0, 90))
    + "".join(f"\n{t},{db(t):.6f},{db(t):.6f}" for t in SIGNED),
    "ffs": ffs(),
    "ffe": ffe(),
    "grasp": grasp(),
    "grasp with no text": grasp().replace("Field data in cuts", ""),
    "nec": nec(),
    "angle and gain": cuts("Angle (deg),Gain (dBi)", db),
    "no sample at broadside": cuts("Angle,Gain (dB)", db, angles=range(-179, 180, 2)),
    "field strength": cuts("Angle,Level (dBµV/m)", lambda t: 190 + db(t)),
    "one turn in azimuth": cuts("Azimuth,Elevation,Gain (dB)", lambda t: 0, db),
    "a matrix": cuts("Theta\\Phi,0,90,180,270", db, db, db, db, angles=THETA),
    "datasheet cuts": cuts("Angle,Horizontal (dB),Vertical (dB)", db, db, angles=range(-90, 91)),
    "cuts each normalised": cuts("Theta,Gain Phi0 (dB),Gain Phi90 (dB)", db, lambda t: db(t) - 6),
    "no titles": cuts("", db),
    "a whole turn": cuts("Azimuth,Level", db, angles=range(0, 360, 2)),
    "dB20 of a gain": cuts("Theta [deg],dB20(GainTotal) []", lambda t: 2 * db(t)),
    "dB10 of a field": cuts("Theta [deg],dB10normalize(rETotal) []", lambda t: db(t) / 2),
    "dB20 of a field": cuts("Theta [deg],dB20(rETotal) []", db),
    "fields in two units": cuts(
        "Theta [deg],mag(rETotal) [V] - Phi='0deg',mag(rETotal) [mV] - Phi='90deg'",
        amplitude,
        lambda t: 1000 * amplitude(t),
    ),
    "msi": "\r\nname x\r\nFREQUENCY 900 MHz\r\nGAIN 5.63\r\n"
    + "".join(
        f"{cut} 360\r\n" + "".join(f"{a} {-db(a):.4f}\r\n" for a in range(360))
        for cut in ("HORIZONTAL", "VERTICAL")
    ),
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_every_format_gives_the_cosine_elements_metrics(content):
    imported = read("element", content)
    table, exact = (
        solved(line(6), theta=30, sections={"element": e}).metrics
        for e in (imported.section, {"kind": "cosine"})
    )
    assert imported.facts["Directivity"] == "7.78 dBi"
    assert table.directivity == pytest.approx(exact.directivity, rel=2e-3)
    assert table.sll_db == pytest.approx(exact.sll_db, abs=0.02)


def test_an_imported_element_takes_part_in_the_synthesis_and_its_note_in_the_warnings():
    sections = {"element": read("element", FILES["cst field"]).section}
    result = solved(line(16), "max_directivity", sll_db=-30, theta=40, sections=sections)
    assert result.metrics.sll_db == pytest.approx(-30, abs=0.02)
    assert not solved(line(16), "chebyshev", sll_db=-30, theta=40, sections=sections).met
    assert "radiate nothing" in result.warnings[0]


def test_a_quarter_of_the_sphere_radiates_a_quarter_of_the_power():
    imported = read("element", ffd(THETA, range(0, 91, 10)))
    assert imported.facts["Directivity"] == "13.80 dBi"
    assert "part of φ" in imported.section["notes"][0]


def test_the_block_nearest_to_the_designs_frequency_is_taken():
    content = ffd(THETA, PHI, ["frequencies 2\nfrequency 2e9\n", "frequency 4e9\n"])
    assert read("element", content, frequency_hz=3.5e9).frequency_hz == 4e9
    with pytest.raises(DesignError, match="several frequencies"):
        read("element", content)


def test_an_msi_files_down_is_minus_y():
    tilted = "".join(f"{a} {min(abs((a - 10 + 180) % 360 - 180), 30)}\n" for a in range(360))
    flat = "".join(f"{a} {min(a, 360 - a) / 10}\n" for a in range(360))
    assert (
        read("element", f"HORIZONTAL 360\n{flat}VERTICAL 360\n{tilted}").facts["Peak"]
        == "θ = 10°, φ = 270°"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FILES["ffd"][:-200], "announces 91 by 13"),
        (FILES["ffd"].replace("0.60000000", "oops", 1), "row 5.*oops"),
        ("0 180 1e9\n0 360 1e9\n1 0 0 0\n", "announces"),
        (FILES["report, long and linear"].replace("3,30,2,", "3,30,3,"), "not complete"),
        (
            FILES["report, dB and shuffled"].replace("dB(RealizedGainTotal)", "GainTotal []"),
            "does not say dB",
        ),
        ("HORIZONTAL 360\n0 0\n", "announces 360"),
        ("hello\nworld\nagain\n", "no rows of numbers|a column of angles"),
        ("# GHz S MA R 50\n1 0.5 20\n2 0.4 10\n3 0.3 0\n", "Touchstone"),
        ("CM a dipole\nCE\nGW 1 11 0 0 0 0 0 1 0.001\n", "NEC input deck"),
        (FILES["ffs"][:-200], "announces 13 by 91"),
        (FILES["ffe"][:-200].rpartition("\n")[0], "announces 91 by 13"),
        (FILES["ffe"].replace("Directivity", "RCS"), "radar cross-section"),
        (FILES["ffe"].replace("Far field", "Electric near field"), "near field"),
        (FILES["grasp"].replace(" 3 1 2", " 3 1 3"), "near field"),
        (FILES["grasp"].replace(" 3 1 2", " 4 1 2"), "ICOMP 4"),
        (FILES["grasp"][:-200].rpartition("\n")[0], "announces 91"),
        (FILES["nec"].partition("-----")[0], "no radiation pattern"),
        (FILES["report, long and linear"].replace("GHz", "PHz"), "unit of frequency"),
    ],
)
def test_a_bad_pattern_is_refused_with_its_cause(content, message):
    with pytest.raises(DesignError, match=message):
        read("element", content)


def level_at(section, theta, phi):
    row, column = section["theta_deg"].index(theta), section["phi_deg"].index(phi)
    return 10 * np.log10(section["power"][row][column])


@pytest.mark.parametrize(
    "titles",
    [
        "Theta [deg],dB(GainTotal) [] - Phi='0deg',dB(GainTotal)_1 [] - Phi='90deg'",
        "Theta [deg],dB(DirTotal) - Phi='0deg' ScanPhi='5deg',dB(DirTotal) - Phi='90deg' ScanPhi='5deg'",
        "Theta [deg],dB(GainTotal) - Phi='0deg' $Theta='9deg',dB(GainTotal) - Phi='90deg' $Theta='9deg'",
        "Theta,Gain Phi0 (dBi),Gain Phi90 (dBi)",
        "angle,GainPhi0_dB,GainPhi90_dB",
        "θ (°),φ = 0°,φ = 90°",
        "Angle,XZ plane (dB),YZ plane (dB)",
        "Angle,Azimuth,Elevation",
        "Angle,Horizontal (dB),Vertical (dB)",
        "Angle,H-plane (dB),E-plane (dB)",
    ],
)
@pytest.mark.parametrize("angles", [SIGNED, THETA], ids=["signed", "one side"])
def test_each_cut_goes_to_the_plane_that_its_title_names(titles, angles):
    section = read("element", cuts(titles, db, narrow_db, angles=angles), e_plane="yz").section
    found = [level_at(section, 40, phi) for phi in (0, 90, 180, 270)]
    assert found == pytest.approx([db(40), narrow_db(40)] * 2, abs=1e-3)


@pytest.mark.parametrize(("unit", "hertz"), [("kHz", 3e5), ("MHz", 3e8), ("THz", 3e14)])
def test_a_frequency_is_read_in_its_own_unit(unit, hertz):
    contents = [
        cuts(f"Theta [deg],dB(GainTotal) [] - Freq='300{unit}' ScanFreq='1GHz'", db),
        cuts(f"Theta [deg],Freq [{unit}],dB(GainTotal) []", lambda t: 300, db),
        FILES["msi"].replace("900 MHz", f"300 {unit}"),
    ]
    assert [read("element", content).frequency_hz for content in contents] == [hertz] * 3


def test_a_column_that_is_not_used_is_named():
    titles = "Theta [deg],dB(GainTheta) [],dB(GainTotal) [],ang_deg(rETheta) [deg],Direction"
    section = read("element", cuts(titles, narrow_db, db, db, db)).section
    assert level_at(section, 40, 0) == pytest.approx(db(40), abs=1e-3)
    assert "'dB(GainTheta) []', 'ang_deg(rETheta) [deg]', 'Direction'" in section["notes"][-1]


LONG = "Theta [deg],ScanAnglePhi [deg],dB(GainTotal) []" + "".join(
    f"\n{t},{scan},{level(t):.6f}" for scan, level in ((0, db), (30, narrow_db)) for t in SIGNED
)


@pytest.mark.parametrize(
    ("content", "key", "answer", "exponent"),
    [
        (LONG, "variation", "2", 3),
        (
            cuts("Theta,dB(GainTotal) [] - w='1mm',dB(GainTotal) [] - w='2mm'", db, narrow_db),
            "variation",
            "2",
            3,
        ),
        (cuts("Theta,dB(GainTotal) [],dB(GainTotal)_1 []", db, narrow_db), "variation", 2, 3),
        (cuts("Angle,Gain copol (dB),Gain xpol (dB)", db, narrow_db), "quantity", "gain xpol", 3),
        (cuts("Angle,Amplitude", amplitude), "scale", "field", 1),
        (
            cuts("Angle,Gain (dB)", lambda t: db(t - 90), angles=range(0, 361, 2)),
            "broadside_deg",
            90,
            1,
        ),
        (
            "Frequency,Angle,Gain (dB)"
            + "".join(
                f"\n{f},{t},{g(t):.6f}" for f, g in ((2400, db), (5800, narrow_db)) for t in SIGNED
            ),
            "frequency_unit",
            "MHz",
            1,
        ),
        (ffe(("Front", "Other")), "variation", "2", 2),
        (ffs((3e9, 4e9)), "frequency", "4000000000", 2),
        (grasp() + grasp(field=lambda t, p: amplitude(t) ** 2), "variation", "2", 2),
    ],
    ids=range(10),
)
def test_a_file_that_can_be_read_two_ways_gets_a_question(content, key, answer, exponent):
    with pytest.raises(Question) as question:
        read("element", content)
    assert question.value.key == key
    section = read(
        "element", content, **{key: answer}, **{"frequency_hz": 2.4e9} if "unit" in key else {}
    ).section
    assert level_at(section, 40, 0) == pytest.approx(exponent * db(40), abs=1e-3)


def test_the_user_can_say_which_column_of_a_chambers_log_is_which():
    angles = [*np.arange(0, 360, 1.7).round(1).tolist(), 1.7]
    log = "Wert;Einheit;Tisch;Pol;Kanal\n" + "".join(
        f"{max(level(t), -60) - 40:.4f};dBm;{t};{name};7\n"
        for name, level in (("H", narrow_db), ("V", db))
        for t in angles
    )
    answers = {"theta_column": "3", "gain_column": "1", "phi_column": "none", "variation": "2"}
    for count, key in enumerate(answers):
        with pytest.raises(Question, match=key):
            read("element", log, **dict(list(answers.items())[:count]))
    imported = read("element", log, **answers)
    assert imported.facts["Directivity"] == "7.78 dBi"
    assert all(
        words in " ".join(imported.section["notes"]) for words in ("Pol = V", "averaged", "Kanal")
    )


def test_a_grid_of_azimuth_and_elevation_becomes_one_of_theta_and_phi():
    rows = (
        f"{a},{e},{db(a - 20) + db(e):.5f}" for a in range(-180, 180, 2) for e in range(-90, 91, 2)
    )
    imported = read("element", "\n".join(["Azimuth,Elevation,Gain (dBi)", *rows]))
    assert (imported.facts["Peak"], imported.facts["Directivity"]) == (
        "θ = 20°, φ = 0°",
        "7.78 dBi",
    )


def test_a_quadrant_of_grasp_cuts_stands_for_all_four():
    def field(t, p):
        return amplitude(t) ** (1 + p / 90)

    section = read("element", grasp(range(0, 91, 10), field)).section
    assert [level_at(section, 40, phi) for phi in (30, 150, 210, 330)] == pytest.approx(
        [db(40) * 4 / 3] * 4, abs=1e-3
    )


@pytest.mark.parametrize(("hertz", "warned"), [(3.1e9, False), (28e9, True), (2e9, True)])
def test_a_pattern_used_far_from_its_frequency_carries_a_warning(hertz, warned):
    sections = {"element": read("element", FILES["ffd"]).section, "frequency_hz": hertz}
    assert ("is for 3 GHz" in " ".join(solved(line(4), sections=sections).warnings)) == warned


@pytest.mark.parametrize(
    "name", ["ffd", "ffs", "ffe", "grasp", "nec", "msi", "cst dBi", "report, wide"]
)
@pytest.mark.parametrize("section", ["array", "method"])
def test_a_pattern_brought_in_as_something_else_is_told_for_what_it_is(name, section):
    with pytest.raises(DesignError, match="can be imported as an element pattern"):
        read(section, FILES[name])


def test_a_pattern_of_a_sliver_of_the_sphere_is_refused():
    element = {"kind": "file", "theta_deg": [0, 0.01], "phi_deg": [0], "power": [[1], [1]]}
    with pytest.raises(DesignError, match="too few directions"):
        solved(line(3), sections={"element": element})


def test_a_tilted_panels_datasheet_gives_what_its_msi_file_does():
    def across(t):
        return -min(12 * (((t + 180) % 360 - 180) / 65) ** 2, 30)

    def up(t):
        return -min(12 * (((t + 186) % 360 - 180) / 7) ** 2, 30)

    msi = "".join(
        f"{name} 360\n" + "".join(f"{a} {-cut(-a):.7f}\n" for a in range(360))
        for name, cut in (("HORIZONTAL", across), ("VERTICAL", up))
    )
    table = read(
        "element", cuts("Angle,Horizontal (dB),Vertical (dB)", across, up, angles=range(-180, 181))
    )
    assert table.facts["Peak"] == "θ = 6°, φ = 270°"
    assert np.array(table.section["power"]) == pytest.approx(
        np.array(read("element", msi).section["power"]), abs=1e-5
    )
