"""NEC's printed output: a table of the pattern for each frequency, excitation and request."""

import re
from dataclasses import dataclass, field

import numpy as np

from synthesis.files.patterns.sphere import Samples, chosen_variation, nearest_frequency
from synthesis.files.source import Source
from synthesis.quantities import FloatArray

# The Fortran programs write fixed columns that can touch, so rows are not split at spaces.
_NUMBER = re.compile(r"[-+]?\d{0,9}\.\d{1,9}(?:E[-+]\d\d)?")
_FREQUENCY = re.compile(rf"FREQUENCY ?[:=] *({_NUMBER.pattern}) *MHZ")
_COLUMNS = 11


@dataclass
class _Table:
    frequency_hz: float
    excitation: int
    rows: list[list[float]] = field(default_factory=list)

    @property
    def samples(self) -> FloatArray:
        """θ, φ and power. The fields are printed with more digits than the gains."""
        values = np.array(self.rows).T
        return np.array([values[0], values[1], values[-4] ** 2 + values[-2] ** 2])


def read_nec(source: Source) -> Samples:
    if not (tables := _tables(source)):
        raise source.fault(
            "this NEC output has no radiation pattern. Add an RP card, and run it again."
        )
    frequency, notes = nearest_frequency(source, np.array([table.frequency_hz for table in tables]))
    tables = [table for table in tables if table.frequency_hz == frequency]
    parts = [table.samples for table in tables]
    are_cuts = all(np.ptp(phi) == 0 for _, phi, _ in parts)
    if are_cuts and len({table.excitation for table in tables}) == 1:
        parts = [np.hstack(parts)]
    names = [f"table {k + 1}, {part.shape[1]} directions" for k, part in enumerate(parts)]
    chosen, note = chosen_variation(source, names, "radiation patterns")
    theta, phi, power = parts[chosen]
    return Samples(theta, phi, power, frequency or None, notes + note)


def _tables(source: Source) -> list[_Table]:
    tables: list[_Table] = []
    frequency, excitation, reading = 0.0, 0, False
    for number, line in source.lines():
        line = line[:300].upper()
        if reading and _NUMBER.match(line.lstrip()):
            if len(values := _NUMBER.findall(line)) != _COLUMNS:
                raise source.fault(
                    f"row {number} of this NEC output needs {_COLUMNS} numbers, not {len(values)}."
                )
            tables[-1].rows.append([float(value) for value in values])
        elif "RADIATION PATTERNS" in line:
            tables.append(_Table(frequency, excitation))
            reading = True
        else:
            reading = reading and not tables[-1].rows  # the titles come first
            excitation += "ANTENNA INPUT PARAMETERS" in line
            if stated := _FREQUENCY.search(line):
                frequency = float(stated[1]) * 1e6
    return [table for table in tables if table.rows]
