"""S-parameters in Touchstone 1 and 2. The text is only ever parsed as numbers."""

import math
import re
from typing import NamedTuple

import numpy as np

from synthesis.files.embedded.bundle import fault
from synthesis.files.source import Source
from synthesis.quantities import ComplexArray, FloatArray

_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_PORT_NAME = re.compile(r"!\s*port\[(\d{1,5})\]\s*=\s*(.*)", re.IGNORECASE)


class Network(NamedTuple):
    """``names`` holds the ports' names by their number from 0, where comments give them."""

    frequencies_hz: FloatArray
    matrices: ComplexArray
    names: dict[int, str]


def read_touchstone(name: str, source: Source, ports: int) -> Network:
    """``ports`` is how many the patterns have. A file with another count is refused."""
    options, keywords, rows, names = _sorted_lines(source)
    if parameter := next((word for word in options if word in ("y", "z", "g", "h")), None):
        raise fault(
            f"{name!r} holds {parameter.upper()}-parameters. Export S-parameters.", "touchstone"
        )
    if "mixed-mode order" in keywords:
        raise fault(
            f"{name!r} holds mixed-mode parameters. Export single-ended ones.", "touchstone"
        )
    in_name = re.search(r"\.s(\d{1,5})p$", name.lower())
    stated = keywords.get("number of ports") or (in_name and in_name[1].lstrip("0"))
    shape = keywords.get("matrix format", "full")
    size = 1 + 2 * (ports**2 if shape == "full" else ports * (ports + 1) // 2)
    wrong_size = fault(
        f"{name!r} is not an S matrix of {ports} ports, as the patterns need"
        + f": it has {str(stated)[:9]}" * (stated not in (None, str(ports)))
        + ".",
        "touchstone",
    )
    if "number of ports" in keywords and stated != str(ports):
        raise wrong_size
    table = _table(name, rows, size, has_noise=ports == 2 and "version" not in keywords)
    if table is None:
        raise wrong_size
    first, second = table[:, 1::2], table[:, 2::2]
    if "ri" in options:
        values = first + 1j * second
    else:
        values = (10 ** (first.clip(-1000, 1000) / 20) if "db" in options else first) * np.exp(
            1j * np.radians(second)
        )
    if not np.abs(values).max() < 10:
        raise fault(
            f"{name!r} has an entry of {np.abs(values).max():.3g}, which no antenna has.",
            "touchstone",
        )
    matrices = np.zeros((len(table), ports, ports), complex)
    if shape == "full":
        matrices = values.reshape(matrices.shape)
        by_columns = ports == 2 and keywords.get("two-port data order") != "12_21"
        matrices = matrices.transpose(0, 2, 1) if by_columns else matrices
    else:
        i, j = np.tril_indices(ports) if shape == "lower" else np.triu_indices(ports)
        matrices[:, i, j] = matrices[:, j, i] = values
    hertz = next((_HERTZ[word] for word in options if word in _HERTZ), 1e9)
    return Network(hertz * table[:, 0], matrices, names)


def _sorted_lines(
    source: Source,
) -> tuple[list[str], dict[str, str], list[tuple[int, list[str]]], dict[int, str]]:
    """The words of the option line, version 2's keywords, the rows of data and the ports' names."""
    options: list[str] | None = None
    keywords, rows, names, in_data = {}, [], {}, True
    for number, line in source.lines():
        if named := _PORT_NAME.match(line.strip()):
            names[int(named[1]) - 1] = named[2].strip()
        line = line.partition("!")[0].strip().lower()
        if line.startswith("#"):
            options = line[1:].split() if options is None else options
        elif line.startswith("["):
            keyword, _, value = line[1:].partition("]")
            keywords[keyword], in_data = value.strip(), keyword == "network data"
        elif line and in_data:
            rows.append((number, line.split()))
    return options or [], keywords, rows, names


def _table(
    name: str, rows: list[tuple[int, list[str]]], size: int, *, has_noise: bool
) -> FloatArray | None:
    """A row of ``size`` numbers for each frequency, or None if the file's rows do not fall so."""
    values: list[float] = []
    for number, words in rows:
        try:
            numbers = list(map(float, words))
        except ValueError:
            numbers = [math.nan]
        if not all(abs(value) < 1e16 for value in numbers):
            raise fault(f"row {number} of {name!r} is not all numbers.", "touchstone")
        starts_block = len(values) % size == 0
        if starts_block and values and numbers[0] <= values[-size]:
            if has_noise and len(numbers) == 5:
                break
            return None
        if len(values) % size + len(numbers) > size:
            return None
        values += numbers
    return (
        np.reshape(values, (-1, size))
        if values and len(values) % size == 0 and values[0] >= 0
        else None
    )
