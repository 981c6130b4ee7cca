"""HFSS far fields (``.ffd``): complex Eθ and Eφ with no angles, φ running fastest."""

import numpy as np

from synthesis.files.patterns.sphere import Samples, nearest_frequency
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import number_rows


def read_ffd(source: Source) -> Samples:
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
    frequency, notes = nearest_frequency(source, np.array(list(blocks) or [0.0]))
    if len(rows := blocks.get(frequency, [])) != counts.prod():
        raise source.fault(
            f"the header announces {counts[0]:g} by {counts[1]:g} directions, but {len(rows)} rows follow."
        )

    power = (number_rows(source, rows, 4) ** 2).sum(axis=0)
    axes = (
        np.linspace(start, stop, int(count))
        for start, stop, count in zip(starts, stops, counts, strict=True)
    )
    theta, phi = (grid.ravel() for grid in np.meshgrid(*axes, indexing="ij"))
    if len(zenith := power[theta == 0]) and np.ptp(zenith) > 0.05 * power.max():
        raise source.fault(
            "the power at θ = 0 changes with φ, so the rows are not in θ-φ order. Export a Theta-Phi setup."
        )
    return Samples(theta, phi, power, frequency or None, notes)
