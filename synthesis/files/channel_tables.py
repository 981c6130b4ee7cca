"""Tables about the channels: each element's channel, and each channel's measured error."""

import math
from dataclasses import replace

import numpy as np

from synthesis import limits
from synthesis.arrays.layout import Layout
from synthesis.files.imported import with_notes
from synthesis.files.parts import Parts
from synthesis.files.source import Source
from synthesis.files.tables.table import Table, read_table
from synthesis.files.tables.titles import Title
from synthesis.files.weight_places import rows_by_place
from synthesis.quantities import IntArray, Json

_CHANNEL = {"channel", "channels", "subarray", "tile", "chain"}
_ERRORS = {"gain": {"gain", "amplitude", "magnitude", "mag", "amp"}, "phase": {"phase"}}
_DEGREES = {"": 1.0, "deg": 1.0, "rad": 180 / math.pi}


def _columns(table: Table, names: set[str]) -> list[int]:
    return [i for i, title in enumerate(table.titles) if names & set(title.words)]


def _table(source: Source, names: set[str]) -> Table:
    def is_header(titles: list[Title]) -> bool:
        return any(names & set(title.words) for title in titles)

    table = read_table(source, is_header, any_titles=True).accounted()
    if len(table.rows) > limits.LATTICE_ELEMENTS:
        raise source.fault(
            f"{len(table.rows)} rows are past the limit of {limits.LATTICE_ELEMENTS}."
        )
    return table


def _whole_numbers(table: Table, column: int) -> IntArray:
    (values,), _ = table.numbers([column])
    if len(odd := np.flatnonzero((values != np.rint(values)) | (np.abs(values) > 1e9))):
        raise table.bad_cell(table.rows[odd[0]], column, "is not a whole number")
    return values.astype(int)


def channel_column(table: Table, notes: list[str]) -> IntArray | None:
    """Each row's channel from 0, where one column is titled so. Other numbers keep their order."""
    allowed = _CHANNEL | {"no", "number", "id", "index"}
    found = [i for i in _columns(table, _CHANNEL) if set(table.titles[i].words) <= allowed]
    if len(found) != 1:
        return None
    given = _whole_numbers(table, found[0])
    numbers, channels = np.unique(given, return_inverse=True)
    if (channels != given).any():
        notes.append(
            f"The file's channels, {numbers[0]} to {numbers[-1]}, are numbered 0 to {len(numbers) - 1} here."
        )
    return channels


def read_partition(source: Source, layout: Layout | None) -> Json:
    """The keys of ``subarrays``. Rows with coordinates go to the elements of ``layout`` that have them."""
    source, notes = replace(source, parts=Parts()), list[str]()
    table = _table(source, _CHANNEL)
    if not table.titles and table.width == 1:
        table = replace(table, titles=[Title.of("channel")])
    if (channels := channel_column(table, notes)) is None:
        raise source.fault(
            "a partition needs one column titled channel or subarray, with a row for each element."
        )
    places = list(table.find({axis: {axis} for axis in "xyz"}).values())
    if places and layout and 1 < len(layout) == len(channels):
        order = rows_by_place(table.numbers(places)[0].T, layout, may_be_turned=False)
        if order is None:
            notes.append(
                "The file's coordinates are not the array's, so its channels keep the order of the rows."
            )
        else:
            channels = channels[order]
    return with_notes({"channels": channels.tolist()}, notes + source.parts.notes())


def read_calibration(source: Source) -> Json:
    """The keys of ``hardware.calibration``, in the order of any column of channels or elements."""
    source, notes = replace(source, parts=Parts()), list[str]()
    table = _table(source, _ERRORS["gain"] | _ERRORS["phase"])
    found = {role: _columns(table, names) for role, names in _ERRORS.items()}
    if not any(found.values()) or max(map(len, found.values())) > 1:
        raise source.fault(
            "a calibration needs one column titled gain (dB), one titled phase (deg), or both."
        )
    section: Json = {}
    for column in found["gain"]:
        (values,), (units,) = table.numbers([column])
        choices = {"db": "in dB", "linear": "as a ratio of voltages"}
        if (
            not any(units)
            and source.ask("scale", "The gain's column names no unit.", choices) == "linear"
        ):
            if not values.min() > 0:
                raise table.bad_cell(table.rows[values.argmin()], column, "is no ratio over 0")
            values = 20 * np.log10(values)
        section["gain_db"] = table.scaled(column, values, units, {"": 1.0, "db": 1.0})
    for column in found["phase"]:
        (values,), (units,) = table.numbers([column])
        notes += [] if any(units) else ["The phases name no unit, so they were read as degrees."]
        section["phase_deg"] = (table.scaled(column, values, units, _DEGREES) + 180) % 360 - 180
    order = _in_order(table, {column for columns in found.values() for column in columns}, notes)
    return with_notes(
        {key: values[order].tolist() for key, values in section.items()},
        notes + source.parts.notes(),
    )


def _in_order(table: Table, taken: set[int], notes: list[str]) -> IntArray:
    numbering = [
        i
        for i in _columns(table, _CHANNEL) or _columns(table, {"element", "port"})
        if i not in taken
    ]
    if not numbering:
        return np.arange(len(table.rows))
    numbers = _whole_numbers(table, numbering[0])
    if (np.diff(np.sort(numbers)) != 1).any():
        raise table.source.fault(
            f"the numbers under {table.name(numbering[0])} must run on, with each once."
        )
    if (np.diff(numbers) < 0).any():
        notes.append(f"The rows were put in the order of {table.name(numbering[0])}.")
    return numbers.argsort()
