"""CST far-field ASCII exports."""

import math
import re
from typing import NamedTuple

import numpy as np

from synthesis.arrays.moments import FREE_SPACE_OHM
from synthesis.files.patterns.azimuth_elevation import from_azimuth_and_elevation
from synthesis.files.patterns.sphere import FarField, Samples
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import from_db, number_rows
from synthesis.quantities import ComplexArray, FloatArray, squared

_ANGLES = (("theta", "phi"), ("elev", "azim"), ("alpha", "epsi"))
"""How the titles of the two angles begin: spherical, and Ludwig's second definition both ways round."""

_USUAL_WATTS = 0.5


class _Export(NamedTuple):
    """``titles`` are in lower case and without spaces. ``sizes`` are the columns of the total and
    of each component, and ``angles`` those of the two angles that ``system`` names."""

    source: Source
    written: list[str]
    titles: list[str]
    values: FloatArray
    system: tuple[str, str]
    angles: list[int]
    sizes: list[int]

    def columns(self, columns: list[int]) -> FloatArray:
        self.source.parts.use("columns", (self.written[i] for i in columns))
        return self.values[columns]

    @property
    def is_field(self) -> bool:
        total = self.titles[self.sizes[0]]
        return bool(re.match(r"abs\([ehv]\)", total)) or "v/m" in total

    def powers(self) -> FloatArray:
        """Of each component. The total is only their sum, and its column can be all zero."""
        self.columns(self.sizes[:1])
        parts = self.columns(self.sizes[1:3] if len(self.sizes) > 2 else self.sizes[:1])
        if "[db" in self.titles[self.sizes[0]]:
            return from_db(parts)
        return parts**2 if self.is_field else parts


def _export(source: Source) -> _Export:
    lines = source.lines()
    at = next((i for i, (_, line) in enumerate(lines) if "abs(" in line.lower()), 0)
    # Titles contain spaces, so it is the closing brackets that part them.
    written = [re.sub(r'[\s,;"]', "", title) for title in lines[at][1].split("]")[:-1]]
    titles = [title.lower() for title in written]
    system = next((s for s in _ANGLES if any(t.startswith(s[0]) for t in titles)), _ANGLES[0])
    angles = [i for name in system for i, title in enumerate(titles) if title.startswith(name)]
    sizes = [i for i, title in enumerate(titles) if title.startswith("abs(")]
    if len(angles) != 2 or not sizes:
        raise source.fault(f"row {lines[at][0]} must title Theta, Phi and Abs columns.")
    body = [
        (number, line)
        for number, line in lines[at + 1 :]
        if line.strip(" \t-,;") and line.lstrip()[0] != "#"
    ]
    written = [title.partition("[")[0] for title in written]
    source.parts.find("columns", written)
    return _Export(
        source, written, titles, number_rows(source, body, len(titles)), system, angles, sizes
    )


def read_cst(source: Source) -> Samples:
    export = _export(source)
    (first, second), power = export.columns(export.angles), export.powers().sum(axis=0)
    if export.system[0] == "theta":
        return Samples(first, second, power)
    # Elevation rises toward +y, and azimuth turns toward +x. Alpha and epsilon trade those axes.
    theta, phi, power = from_azimuth_and_elevation(source, first, second, power)
    note = "The file's angles are Ludwig 2 ones. The pattern was sampled again on θ and φ."
    return Samples(theta, phi if export.system[0] == "elev" else 90 - phi, power, None, (note,))


def cst_field(source: Source) -> FarField:
    """A port's embedded pattern. An E-field is taken at CST's reference distance of 1 m."""
    export = _export(source)
    total, parts = export.titles[export.sizes[0]], export.sizes[1:3]
    if export.system[0] != "theta":
        raise source.fault("its angles are Ludwig 2 ones. Export each port on θ and φ.")
    if not (total.startswith(("abs(v)", "abs(e)", "abs(grlz"))):
        raise source.fault(
            f"it holds {export.written[export.sizes[0]][:20]}, which loses the ports' levels against "
            "each other. Export the E-pattern or the realised gain."
        )
    if len(parts) < 2 or not all(
        "".join(export.titles[i + 1 : i + 2]).startswith("phase(") for i in parts
    ):
        raise source.fault("an embedded pattern needs the magnitude and phase of both components.")
    theta, phi = export.columns(export.angles)
    if (powers := export.powers()).min() < 0:
        raise source.fault("a gain is negative, but its title does not say dB.")
    values = np.sqrt(powers) * np.exp(1j * np.radians(export.columns([i + 1 for i in parts])))
    fields = _on_theta_and_phi(export, values, theta, phi)
    if export.is_field:
        return FarField(
            np.zeros(1),
            lambda _: (theta, phi, fields),
            usual_watts=_USUAL_WATTS,
            origin_m=(0, 0, 0),
        )
    volts = fields * math.sqrt(FREE_SPACE_OHM / (2 * math.pi))  # a realised gain, as rE for 1 W
    return FarField(
        np.zeros(1), lambda _: (theta, phi, volts), np.ones(1), origin_m=(0, 0, 0), is_gain=True
    )


def _on_theta_and_phi(
    export: _Export, values: ComplexArray, theta: FloatArray, phi: FloatArray
) -> ComplexArray:
    """Rows of Eθ and Eφ. Circular components may refer to those axes or to Ludwig's third, and the
    right reading is the one that gives a single field at θ = 0."""
    named = {export.titles[i][4:7]: own for i, own in zip(export.sizes[1:3], values, strict=True)}
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))

    def from_ludwig(x: ComplexArray, y: ComplexArray) -> ComplexArray:
        return np.column_stack([x * cos + y * sin, y * cos - x * sin])

    def scatter_at_pole(fields: ComplexArray) -> float:
        x = (fields[:, 0] * cos - fields[:, 1] * sin)[theta == 0]
        y = (fields[:, 0] * sin + fields[:, 1] * cos)[theta == 0]
        return float(squared(x - x[:1]).sum() + squared(y - y[:1]).sum())

    if named.keys() == {"the", "phi"}:
        return np.column_stack([named["the"], named["phi"]])
    if named.keys() == {"hor", "ver"}:
        return from_ludwig(named["hor"], named["ver"])
    if named.keys() == {"lef", "rig"}:
        left, right = named["lef"] * math.sqrt(0.5), named["rig"] * math.sqrt(0.5)
        first, second = left + right, 1j * (left - right)
        return min(
            [np.column_stack([first, second]), from_ludwig(first, second)], key=scatter_at_pole
        )
    names = " and ".join(export.written[i][:20] for i in export.sizes[1:3])
    raise export.source.fault(
        f"the axes of its components, {names}, are not in the file. Export Theta and Phi components."
    )
