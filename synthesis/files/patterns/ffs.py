"""CST far-field sources (``.ffs``). Writers word their labels differently, so order is what counts."""

import numpy as np

from synthesis.files.patterns.sphere import FarField, Samples
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import fields, number_rows
from synthesis.quantities import ComplexArray, FloatArray

_UNMOVED = np.array([[0.0, 0, 0], [0, 0, 1], [1, 0, 0]])
"""The position, z axis and x axis of a source in the model's own frame."""


def read_ffs(source: Source) -> Samples:
    far = ffs_field(source)
    source.parts.find("header fields", ["Position"] if any(far.origin_m or ()) else [])
    if far.incident_watts is not None and far.incident_watts.max() > 0:
        source.parts.find("header fields", ["Accepted power", "Stimulated power"])
    return far.samples(source)


def ffs_field(source: Source) -> FarField:
    stripped = ((number, line.partition("//")[0].strip()) for number, line in source.lines())
    lines = [(number, line) for number, line in stripped if line]
    widths = [len(fields(line)) for _, line in lines]
    # Each frequency's table starts with its two counts, φ first.
    starts = [at for at, width in enumerate(widths[:-1]) if width == 2 and widths[at + 1] > 2]
    if not starts:
        raise source.fault(
            "this CST far-field source has no row of counts with a table beneath it."
        )
    # Before the tables stand three powers and a frequency for each.
    listed = lines[max(starts[0] - 4 * len(starts), 0) : starts[0]]
    frequencies: FloatArray = np.zeros(len(starts))
    accepted = stimulated = None
    if widths[: starts[0]][-4 * len(starts) :] == [1] * (4 * len(starts)):
        radiated, accepted, stimulated, frequencies = (
            number_rows(source, listed, 1).reshape(-1, 4).T
        )
        frequencies = frequencies.clip(0)
        source.parts.find("header fields", ["Radiated power"] if radiated.max() > 0 else [])
    if len(set(frequencies)) < len(starts):
        raise source.fault(f"there are {len(starts)} tables, but not a frequency for each.")
    notes: tuple[str, ...] = ()
    vectors = [line for line, width in zip(lines[: starts[0]], widths, strict=False) if width == 3]
    origin, *axes = number_rows(source, vectors, 3).T if len(vectors) == 3 else _UNMOVED
    if not np.allclose(axes, _UNMOVED[1:]):
        notes = (
            "The source's own axes are turned from the model's. Its z was taken as broadside.",
        )

    def read(hertz: float) -> tuple[FloatArray, FloatArray, ComplexArray]:
        block = int(np.flatnonzero(frequencies == hertz)[0])
        counts = number_rows(source, [lines[starts[block]]], 2)[:, 0]
        rows = lines[starts[block] + 1 : [*starts, len(lines)][block + 1]]
        if len(rows) != counts.prod():
            raise source.fault(
                f"row {lines[starts[block]][0]} announces {counts[0]:g} by {counts[1]:g} directions, "
                f"but {len(rows)} rows follow."
            )
        values = number_rows(source, rows, 6)
        return values[1], values[0], np.ascontiguousarray(values[2:].T).view(complex)

    turn = tuple(np.ravel(axes).round(4).tolist())
    return FarField(
        frequencies, read, stimulated, accepted, None, tuple(origin.tolist()), turn, notes
    )
