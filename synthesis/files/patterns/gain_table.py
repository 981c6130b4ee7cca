"""Patterns as tables: HFSS reports, plain lists of angle and gain, and a chamber's own logs.

A table has a row for each direction, or a column for each cut. Where its titles do not say which
column is which, the user does.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.files.patterns.azimuth_elevation import (
    from_azimuth_and_elevation,
    from_datasheet_cuts,
    turntable_cut,
)
from synthesis.files.patterns.gain_columns import Columns, pattern_columns
from synthesis.files.patterns.gain_titles import Trace, frequency_unit, split_setting
from synthesis.files.patterns.sphere import Samples, chosen_variation, nearest_frequency
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import from_db
from synthesis.files.tables.numbers import hertz_per, split_number
from synthesis.files.tables.table import Table
from synthesis.quantities import FloatArray, IntArray

_DEGREES = {"": 1.0, "deg": 1.0, "°": 1.0, "rad": 180 / math.pi}
_VOLTS = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "kv": 1e3}

_MOST_VARIATIONS = 50
"""A column with more different values than this holds readings, and is not a variable."""


class _Readings(NamedTuple):
    """Every cell of the traces, with the column and the row that it came from."""

    theta: FloatArray
    phi: FloatArray
    frequency: FloatArray
    power: FloatArray
    column: IntArray
    row: IntArray

    def only(self, kept: np.ndarray) -> "_Readings":
        return _Readings(*(values[kept] for values in self))

    def count_distinct(self, *labels: np.ndarray) -> int:
        """How many differ in their direction, or in any of the labels."""
        return len(np.unique(np.column_stack([self.theta, self.phi, *labels]), axis=0))


def read_pattern_table(source: Source) -> Samples:
    notes: list[str] = []
    found = pattern_columns(source, notes)
    table = found.table
    common = {role: _swept_values(found, role) for role in found.swept}
    parts = [_readings(found, column, common, notes) for column in found.traces]
    readings = _Readings(*map(np.concatenate, zip(*parts, strict=True)))
    frequency, remark = nearest_frequency(source, readings.frequency)
    notes += remark
    readings, variables = _one_variation(
        found, readings.only(readings.frequency == frequency), notes
    )

    used = {*found.swept.values(), *variables, *found.units.values(), *readings.column.tolist()}
    other_frequencies = {int(part.column[0]) for part in parts if frequency not in part.frequency}
    table.accounted().use(used | other_frequencies)
    if (
        len(set(readings.column.tolist())) > 1
        and "normalize" in found.name(readings.column[0]).lower()
    ):
        notes.append(
            "If each trace was normalised by itself, their levels against each other are lost."
        )
    theta, phi, power = readings.theta, readings.phi, readings.power
    planes = {found.traces[column].settings.get("phi") for column in set(readings.column.tolist())}
    if found.on_azimuth_and_elevation and not np.ptp(theta) * np.ptp(phi):
        theta, phi = turntable_cut(source, theta, phi, notes)
        theta = theta - _broadside_deg(source, theta, power, notes)
    elif found.on_azimuth_and_elevation:
        notes.append("Azimuth was taken from broadside toward +x, and elevation toward +y.")
        theta, phi, power = from_azimuth_and_elevation(source, theta, phi, power)
    elif found.has_own_zero:
        theta = theta - _broadside_deg(source, theta, power, notes)
    if planes == {"horizontal", "vertical"}:
        notes.append("The pattern between the two cuts is an estimate: their product.")
        theta, phi, power = from_datasheet_cuts(theta, phi, power)
    return Samples(theta, phi, power, frequency or None, tuple(dict.fromkeys(notes)))


def _swept_values(found: Columns, role: str) -> FloatArray:
    table, column = found.table, found.swept[role]
    (values,), (units,) = table.numbers([column])
    if role != "freq":
        return table.scaled(column, values, units, _DEGREES)
    titled = frequency_unit(found.name(column))
    if column in found.units:
        units = [row.cells[found.units[column]] for row in table.rows]
    if "" in units and not titled:
        titled = _frequency_unit(table.source, float(values.min()))
    factors = {unit: hertz_per(table.source, unit or titled) for unit in set(units)}
    return values * np.array([factors[unit] for unit in units])


def _frequency_unit(source: Source, value: float) -> str:
    """For a frequency with none. Only one that is large enough to be in hertz is beyond doubt."""
    if value >= limits.FREQUENCY_HZ[0] or value == 0:
        return "Hz"
    choices = {unit: unit for unit in ("GHz", "MHz", "kHz", "THz")}
    return source.ask("frequency_unit", f"The frequency {value:g} has no unit.", choices)


def _readings(
    found: Columns, column: int, common: dict[str, FloatArray], notes: list[str]
) -> _Readings:
    table, trace = found.table, found.traces[column]
    power = _power(found, column, notes)
    fixed = {
        role: _setting(table.source, role, trace.settings[role], notes)
        for role in ("theta", "phi", "freq")
        if role in trace.settings
    }
    values = {
        role: np.full(len(power), value) for role, value in ({"phi": 0, "freq": 0} | fixed).items()
    }
    values |= common
    if "theta" not in values:
        raise table.source.fault(
            f"the column {found.name(column)!r} does not say at which θ it lies."
        )
    rows = np.arange(len(power))
    return _Readings(values["theta"], values["phi"], values["freq"], power, 0 * rows + column, rows)


def _setting(source: Source, role: str, text: str, notes: list[str]) -> float:
    if role == "phi" and text in ("e", "h"):
        choices = {"xz": "in xz, along a line of elements", "yz": "in yz, across it"}
        plane = source.ask("e_plane", "The file does not say where its E-plane lies.", choices)
        notes.append(f"The E-plane was taken as {plane}.")
        return 90.0 * ((plane == "xz") != (text == "e"))
    if role == "phi" and text in ("horizontal", "vertical"):
        notes.append(
            "A horizontal or azimuth column was taken as the cut in xz, and a vertical one in yz."
        )
        return 90.0 * (text == "vertical")
    value, unit = split_setting(text) or (0.0, "?")
    if role == "freq" and unit != "?":
        return value * hertz_per(source, unit or _frequency_unit(source, value))
    if unit not in _DEGREES:
        raise source.fault(
            f"a title sets {role} to {text!r}, which is not a number in a known unit."
        )
    return value * _DEGREES[unit]


def _power(found: Columns, column: int, notes: list[str]) -> FloatArray:
    table, trace = found.table, found.traces[column]
    (values,), (units,) = table.numbers([column])
    unit = table.rows[0].cells[found.units[column]].lower() if column in found.units else units[0]
    scale: str | None = trace.scale or ("dB" if unit.startswith("db") else None)
    if not scale:
        scale = _unstated_scale(table, trace, bool(values.min() < 0), notes)
    if scale == "dB":
        return from_db(values * 10 / trace.decade)
    if values.min() < 0:
        problem = "is negative, but its title does not say dB"
        raise table.bad_cell(table.rows[int(values.argmin())], column, problem)
    volts = re.search(r"\[([kmu]?v)\]", found.name(column).lower())
    return (values * _VOLTS[volts[1] if volts else "v"]) ** 2 if scale == "field" else values


def _unstated_scale(table: Table, trace: Trace, negative: bool, notes: list[str]) -> str:
    choices = {"dB": "decibels", "power": "ratios of power", "field": "ratios of field or voltage"}
    is_power = re.search("gain|directivity", trace.quantity)
    if "scale" in table.source.answers or not (negative or is_power):
        return table.source.ask(
            "scale", "The file does not say on what scale its levels are.", choices
        )
    scale, reason = ("dB", "some are") if negative else ("power", "none is")
    notes.append(
        f"The levels have no unit. Since {reason} negative, they were read as {choices[scale]}."
    )
    return scale


def _one_variation(
    found: Columns, readings: _Readings, notes: list[str]
) -> tuple[_Readings, list[int]]:
    """The readings of one design, polarisation or trace, and the columns that told those apart."""
    table = found.table
    variables: list[int] = []
    names = {column: _settings_text(found, column) for column in found.traces}
    if readings.count_distinct(readings.column) > readings.count_distinct(
        _codes([names[c] for c in readings.column.tolist()])
    ):
        names = {column: found.name(column) for column in found.traces}  # two traces of one cut
    labels = [names[column] for column in readings.column.tolist()]
    for column in found.others:
        if (distinct := readings.count_distinct(_codes(labels))) == len(labels):
            break
        cells = [
            "".join(table.rows[row].cells[column : column + 1]) for row in readings.row.tolist()
        ]
        is_reading = all(map(split_number, set(cells))) and len(set(cells)) > _MOST_VARIATIONS
        if not is_reading and readings.count_distinct(_codes(labels), _codes(cells)) > distinct:
            name, variables = found.name(column), [*variables, column]
            labels = [
                f"{own}, {name} = {cell}".strip(", ")
                for own, cell in zip(labels, cells, strict=True)
            ]
    kinds = list(dict.fromkeys(labels))
    chosen, note = chosen_variation(table.source, kinds, "patterns")
    readings = readings.only(np.array([label == kinds[chosen] for label in labels]))
    notes += note
    if repeats := len(readings.power) - readings.count_distinct():
        if found.traces[int(readings.column[0])].is_report:
            raise table.source.fault(
                "a direction occurs twice. Export one variation of the design."
            )
        notes.append(
            f"{repeats} readings repeat a direction, and were averaged with the others there."
        )
    return readings, variables


def _settings_text(found: Columns, column: int) -> str:
    """The variables that a trace's title fixes, other than its place, where the traces differ in them."""
    own = found.traces[column].settings
    return ", ".join(
        f"{name} = {value}"
        for name, value in own.items()
        if name not in ("theta", "phi", "freq")
        and any(other.settings.get(name, value) != value for other in found.traces.values())
    )


def _codes(labels: list[str]) -> IntArray:
    numbers = {label: k for k, label in enumerate(dict.fromkeys(labels))}
    return np.array([numbers[label] for label in labels])


def _broadside_deg(source: Source, angle: FloatArray, power: FloatArray, notes: list[str]) -> float:
    """A turntable's angle may start anywhere. One at which the pattern peaks near 0 is beyond doubt."""
    peak = float(angle[power.argmax()])
    if abs((peak + 180) % 360 - 180) <= 30 and "broadside_deg" not in source.answers:
        return 0.0
    choices = {
        f"{a:g}": f"{a:g}°" for a in (0, 90, 180, 270 if angle.max() > 180 else -90, round(peak, 1))
    }
    doubt = f"The pattern peaks at an angle of {peak:g}°. Which of the file's angles is broadside?"
    answer = source.ask("broadside_deg", doubt, choices)
    notes.append(f"The file's angle of {answer}° was taken as broadside.")
    return float(answer)
