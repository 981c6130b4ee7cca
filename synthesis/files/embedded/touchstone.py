"""S-parameters in Touchstone 1 and 2. The text is only ever parsed as numbers."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.files.embedded.bundle import fault
from synthesis.files.source import Source
from synthesis.quantities import ComplexArray, FloatArray

_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_PORT_NAME = re.compile(r"\s*port\[(\d{1,5})\]\s*=\s*(.*)", re.IGNORECASE)
_MIXED_MODE = re.compile(r"\bs(dd|dc|cd|cc)\d\d\b|balanced topology")
_USED_KEYWORDS = (
    *("version", "number of ports", "number of frequencies", "two-port data order"),
    *("matrix format", "reference", "network data", "end"),
)


class Network(NamedTuple):
    """Matrices at rising frequencies. ``names`` holds the ports' names by their number from 0, where
    comments give them. ``references_ohm`` is None where S refers to each port's own modal impedance,
    as HFSS writes it without renormalising."""

    frequencies_hz: FloatArray
    matrices: ComplexArray
    names: dict[int, str]
    references_ohm: FloatArray | None
    notes: list[str]


@dataclass
class _Lines:
    """The words of the option line, version 2's keywords, the rows of data, and what comments say."""

    options: list[str] = field(default_factory=list)
    keywords: dict[str, str] = field(default_factory=dict)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    names: dict[int, str] = field(default_factory=dict)
    is_mixed_mode: bool = False
    is_modal: bool = False


def read_touchstone(name: str, source: Source, ports: int) -> Network:
    """``ports`` is how many the patterns have. The file may have more, if it says how many."""
    lines = _sorted_lines(source)
    options, keywords = lines.options, lines.keywords
    if parameter := next((word for word in options if word in ("y", "z", "g", "h")), None):
        raise fault(
            f"{name!r} holds {parameter.upper()}-parameters. Export S-parameters.", "touchstone"
        )
    if lines.is_mixed_mode or "mixed-mode order" in keywords:
        raise fault(
            f"{name!r} holds mixed-mode parameters. Export single-ended ones.", "touchstone"
        )
    ports, table = _sized_table(name, source, lines, ports)
    source.parts.find("header fields", (f"[{k}]" for k in keywords if k not in _USED_KEYWORDS))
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
    if (shape := keywords.get("matrix format", "full")) == "full":
        matrices = values.reshape(matrices.shape)
        by_columns = ports == 2 and keywords.get("two-port data order") != "12_21"
        matrices = matrices.transpose(0, 2, 1) if by_columns else matrices
    else:
        i, j = np.tril_indices(ports) if shape == "lower" else np.triu_indices(ports)
        matrices[:, i, j] = matrices[:, j, i] = values
    hertz, notes = next((_HERTZ[word] for word in options if word in _HERTZ), 1e9), []
    frequencies, which, counts = np.unique(table[:, 0], return_inverse=True, return_counts=True)
    if not np.array_equal(frequencies, table[:, 0]):
        sums = np.zeros((len(frequencies), ports, ports), complex)
        np.add.at(sums, which, matrices)
        matrices = sums / counts[:, None, None]
        notes.append("The S file's frequencies were sorted, and any that repeat were averaged.")
    return Network(
        hertz * frequencies, matrices, lines.names, _references_ohm(name, lines, ports), notes
    )


def _sized_table(name: str, source: Source, lines: _Lines, fewest: int) -> tuple[int, FloatArray]:
    """The count of ports, and a row of numbers for each frequency. A file of version 1 gives the
    count only by its name, which may have been changed."""
    in_name = re.search(r"\.s(\d{1,5})p$", name.lower())
    inside = lines.keywords.get("number of ports")
    written = inside or (in_name[1] if in_name else "")
    stated = int(written) if re.fullmatch(r"[0-9]{1,5}", written) else None
    is_full = lines.keywords.get("matrix format", "full") == "full"
    for ports in dict.fromkeys([stated] if inside else [stated, fewest]):
        if ports and fewest <= ports <= 4 * limits.PORTS:
            size = 1 + 2 * (ports**2 if is_full else ports * (ports + 1) // 2)
            has_noise = ports == 2 and "version" not in lines.keywords
            if (table := _table(name, source, lines.rows, size, has_noise=has_noise)) is not None:
                return ports, table
    has = f": it has {stated}" if stated not in (None, fewest) else ""
    raise fault(
        f"{name!r} is not an S matrix of {fewest} ports, as the patterns need{has}.", "touchstone"
    )


def _references_ohm(name: str, lines: _Lines, ports: int) -> FloatArray | None:
    after_r = lines.options[lines.options.index("r") + 1 :] if "r" in lines.options else []
    words = lines.keywords.get("reference", "").split() or [
        w for w in after_r if w[0] in "0123456789.+-"
    ]
    if not words:
        return None if lines.is_modal else np.full(ports, 50.0)
    try:
        ohms = np.broadcast_to(np.array(words, float), ports)
    except ValueError:
        ohms = np.zeros(1)
    if not ((ohms > 1e-6) & (ohms < 1e9)).all():
        raise fault(
            f"{name!r} needs a positive reference impedance, one for all ports or one for each.",
            "touchstone",
        )
    return ohms


def _sorted_lines(source: Source) -> _Lines:
    lines, keyword = _Lines(), "network data"
    for number, text in source.lines():
        line, _, comment = text.partition("!")
        line, remark = line.strip().lower(), comment[:300].lower()
        if not line and (named := _PORT_NAME.match(comment)):
            lines.names[int(named[1]) - 1] = named[2].strip()
        elif remark:
            lines.is_mixed_mode |= bool(_MIXED_MODE.search(remark))
            lines.is_modal |= remark.lstrip().startswith(("port impedance", "data is not renorm"))
        if line.startswith("#"):
            lines.options = lines.options or line[1:].split()
        elif line.startswith("["):
            keyword, _, value = line[1:].partition("]")
            lines.keywords[keyword] = value.strip()
        elif line and keyword == "network data":
            lines.rows.append((number, line.split()))
        elif line and keyword == "reference" and len(lines.keywords[keyword]) < 100_000:
            lines.keywords[keyword] += f" {line}"
    return lines


def _table(
    name: str, source: Source, rows: list[tuple[int, list[str]]], size: int, *, has_noise: bool
) -> FloatArray | None:
    """A row of ``size`` numbers for each frequency, or None if the file's rows do not fall so. A
    matrix starts on a new row with its frequency, and so with an odd count of numbers."""
    values: list[float] = []
    for number, words in rows:
        try:
            numbers = list(map(float, words))
        except ValueError:
            numbers = [math.nan]
        if not all(abs(value) < 1e16 for value in numbers):
            raise fault(f"row {number} of {name!r} is not all numbers.", "touchstone")
        starts_block = len(values) % size == 0
        if (
            starts_block
            and values
            and has_noise
            and len(numbers) == 5
            and numbers[0] <= values[-size]
        ):
            source.parts.find("sections", ["noise parameters"])
            break
        if len(values) % size + len(numbers) > size or starts_block != bool(len(numbers) % 2):
            return None
        values += numbers
    if not values or len(values) % size or min(values[::size]) < 0:
        return None
    return np.reshape(values, (-1, size))
