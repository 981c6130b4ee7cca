"""Each file holds a field of cos θ over the front, whose directivity is 6."""

import numpy as np
import pytest

from synthesis import DesignError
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
        ("hello\nworld\nagain\n", "not an HFSS"),
    ],
)
def test_a_bad_pattern_is_refused_with_its_cause(content, message):
    with pytest.raises(DesignError, match=message):
        read("element", content)
