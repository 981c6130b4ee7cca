"""Rows of bare numbers, as the solvers' pattern files hold them."""

import re
from contextlib import suppress

import numpy as np

from synthesis.files.source import Source
from synthesis.files.tables.delimiters import Row
from synthesis.files.tables.table import Table
from synthesis.quantities import FloatArray


def fields(line: str) -> list[str]:
    """Split at spaces, semicolons or commas. A comma among digits is a decimal one if the line
    has other separators and no decimal point."""
    line = line.replace('"', "").strip(" \t;,")
    decimal_commas = "." not in line and re.search(r"\d,\d", line) and re.search(r"[\s;]", line)
    return re.split(r"[\s;]+" if decimal_commas else r"[\s;,]+", line)


def number_rows(source: Source, lines: list[tuple[int, str]], width: int) -> FloatArray:
    """The lines as an array with a row for each of their columns."""
    if not any(line.strip() for _, line in lines):
        raise source.fault("no rows of numbers were found.")
    with suppress(ValueError):  # plain rows, as solvers write them, are read at once
        plain = np.loadtxt([line for _, line in lines], comments=None, ndmin=2).T
        if plain.shape == (width, len(lines)) and np.abs(plain).max() < 1e100:
            return plain
    rows = [Row(number, fields(line)) for number, line in lines]
    for row in rows:
        if len(row.cells) != width:
            raise source.fault(
                f"row {row.number} needs {width} numbers, but is {' '.join(row.cells)[:80]!r}."
            )
    try:
        values = np.array([row.cells for row in rows], dtype=float).T
        if np.abs(values).max() < 1e100:
            return values
    except ValueError:
        pass
    table = Table(
        source, [], rows, "", ";"
    )  # slower, but it reads decimal commas and names a bad cell
    values, units = table.numbers(list(range(width)))
    return np.array([table.scaled(i, values[i], units[i], {"": 1.0}) for i in range(width)])


def from_db(levels: FloatArray) -> FloatArray:
    return 10 ** (levels.clip(-1000, 1000) / 10)
