"""HFSS far fields (``.ffd``): complex Eθ and Eφ with no angles, φ running fastest."""

import numpy as np

from synthesis.files.patterns.sphere import FarField, Samples
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import number_rows
from synthesis.quantities import ComplexArray, FloatArray, squared


def read_ffd(source: Source) -> Samples:
    return ffd_field(source).samples(source)


def ffd_field(source: Source) -> FarField:
    lines = [
        (number, line.strip())
        for number, line in source.lines()
        if not line.lstrip().startswith(("#", "!"))
    ]
    starts, stops, counts = number_rows(source, lines[:2], 3)
    if (counts % 1).any() or counts.min() < 1:
        raise source.fault("the first two rows must each be a start, a stop and a count of angles.")

    blocks: dict[float, list[tuple[int, str]]] = {}
    frequency = 0.0
    for number, line in lines[2:]:
        if line[:9].lower() == "frequency":
            frequency = float(number_rows(source, [(number, line[9:])], 1)[0, 0])
        elif line[:11].lower() != "frequencies":
            blocks.setdefault(frequency, []).append((number, line))

    def read(hertz: float) -> tuple[FloatArray, FloatArray, ComplexArray]:
        if len(rows := blocks.get(hertz, [])) != counts.prod():
            raise source.fault(
                f"the header announces {counts[0]:g} by {counts[1]:g} directions, but "
                f"{len(rows)} rows follow."
            )
        fields = np.ascontiguousarray(number_rows(source, rows, 4).T).view(complex)
        axes = map(np.linspace, starts, stops, counts.astype(int))
        theta, phi = (grid.ravel() for grid in np.meshgrid(*axes, indexing="ij"))
        power = squared(fields).sum(axis=1)
        if len(zenith := power[theta == 0]) and np.ptp(zenith) > 0.05 * power.max():
            raise source.fault(
                "the power at θ = 0 changes with φ, so the rows are not in θ-φ order. "
                "Export a Theta-Phi setup."
            )
        return theta, phi, fields

    return FarField(np.array(list(blocks) or [0.0]), read)
