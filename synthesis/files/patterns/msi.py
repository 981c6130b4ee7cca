"""MSI (Planet) files: a horizontal and a vertical cut, as losses in dB under the peak."""

import re

import numpy as np

from synthesis.arrays.tabulated import Tabulated
from synthesis.files.patterns.azimuth_elevation import product_of_cuts
from synthesis.files.patterns.sphere import Samples
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import fields, number_rows
from synthesis.files.tables.numbers import hertz_per
from synthesis.quantities import FloatArray, power_db

DIPOLE_DBI = 2.15

_USED = ("gain", "frequency", "horizontal", "vertical")


def read_msi(source: Source) -> Samples:
    """The sphere is estimated by adding the horizontal cut and the front vertical one, in dB.

    The antenna's boresight becomes +z and its up direction +y.
    """
    lines = source.lines()
    # Its angles run clockwise and downward, which is toward -x and -y.
    cuts = (_cut(source, lines, name) for name in ("horizontal", "vertical"))
    theta, phi, power = product_of_cuts(*((-angles, loss) for angles, loss in cuts))

    header = "\n".join(line[:200].lower() for _, line in lines[:60]).replace(",", ".")
    number = r"[\s;]+([+-]?\d{1,9}(?:\.\d{0,9})?)\s*"
    keywords = [line.split()[0].rstrip(":;,") for _, line in lines if line.lstrip()[0].isalpha()]
    source.parts.find("header fields", [k for k in keywords if not k.lower().startswith(_USED)])
    notes = ["An MSI file holds two cuts, so the pattern between them is an estimate."]
    if gain := re.search(rf"^\s*gain{number}(dbi)?", header, re.MULTILINE):
        stated = float(gain[1]) + (0 if gain[2] else DIPOLE_DBI)
        found = power_db(
            Tabulated(np.unique(theta), np.unique(phi), power.reshape(181, -1)).peak_directivity()
        )
        if abs(stated - found) > 1:
            notes.append(
                f"The header's gain is {stated:.2f} dBi, but the cuts give about {found:.1f} dBi. "
                f"The cuts are used."
            )
    stated_at = re.search(rf"^\s*frequency{number}([a-z]?hz)?", header, re.MULTILINE)
    frequency_hz = stated_at and float(stated_at[1]) * hertz_per(source, stated_at[2] or "MHz")
    return Samples(theta, phi, power, frequency_hz, tuple(notes))


def _cut(source: Source, lines: list[tuple[int, str]], name: str) -> tuple[FloatArray, FloatArray]:
    for at, (number, line) in enumerate(lines):
        words = fields(line.lower())
        if words[0] == name and len(words) == 2 and re.fullmatch(r"[0-9]{1,5}", words[1]):
            rows = lines[at + 1 : at + 1 + int(words[1])]
            if len(rows) < int(words[1]):
                raise source.fault(
                    f"row {number} announces {words[1]} angles, but {len(rows)} follow."
                )
            angles, loss = number_rows(source, rows, 2)
            if loss.min() < -1:
                raise source.fault(
                    f"the {name} cut holds {loss.min():g}, but MSI values are positive losses."
                )
            return angles, loss
    raise source.fault(f"there is no {name.upper()} cut.")
