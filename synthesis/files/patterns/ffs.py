"""CST far-field sources (``.ffs``). Writers word their labels differently, so order is what counts."""

import numpy as np

from synthesis.files.patterns.sphere import FarField, Samples
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import fields, number_rows
from synthesis.quantities import ComplexArray, FloatArray


def read_ffs(source: Source) -> Samples:
    return ffs_field(source).samples(source)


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
    frequencies, stimulated = np.zeros(len(starts)), None
    if widths[: starts[0]][-4 * len(starts) :] == [1] * (4 * len(starts)):
        _, _, stimulated, frequencies = number_rows(source, listed, 1).reshape(-1, 4).T.clip(0)
    if len(set(frequencies)) < len(starts):
        raise source.fault(f"there are {len(starts)} tables, but not a frequency for each.")
    notes: tuple[str, ...] = ()
    vectors = [line for line, width in zip(lines[: starts[0]], widths, strict=False) if width == 3]
    if len(vectors) == 3 and not np.allclose(
        number_rows(source, vectors[1:], 3).T, np.eye(3)[[2, 0]]
    ):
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

    return FarField(frequencies, read, stimulated, notes)
