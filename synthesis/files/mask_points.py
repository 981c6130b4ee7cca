"""A mask's points from a table of angle and level."""

import math
from dataclasses import replace

import numpy as np

from synthesis import limits
from synthesis.files.parts import Parts
from synthesis.files.source import Source
from synthesis.files.tables.table import read_table
from synthesis.files.tables.titles import Title

_ROLES = {
    "angle": {"angle", "angles", "theta", "θ", "offset", "off", "deg", "degrees"},
    "level": {"level", "limit", "mask", "gain", "eirp", "db", "dbi", "dbm", "dbw"},
}
_DEGREES = {"": 1.0, "deg": 1.0, "rad": 180 / math.pi}


def read_mask_points(source: Source) -> tuple[list[list[float]], str | None, list[str]]:
    """The points, the unit of the levels if the title names one, and notes on the reading."""
    source = replace(source, parts=Parts())

    def is_header(titles: list[Title]) -> bool:
        return len(titles) > 1 and any(_ROLES["angle"] & set(title.words) for title in titles)

    table = read_table(source, is_header, any_titles=True).accounted()
    found, notes = table.find(_ROLES), []
    columns = [found.get("angle"), found.get("level")]
    if None in columns or columns[0] == columns[1]:
        if table.width != 2:
            raise source.fault(
                "a mask needs a column titled angle and one titled level, or just two columns."
            )
        columns = [0, 1]
        notes.append("The first column was read as the angle, and the second as the level.")
    angle, level = (column or 0 for column in columns)
    if not 2 <= len(table.rows) <= limits.MASK_POINTS:
        raise source.fault(
            f"a mask needs from 2 to {limits.MASK_POINTS} points, not {len(table.rows)}."
        )
    (angles, levels), (angle_units, level_units) = table.numbers([angle, level])
    angles = table.scaled(angle, angles, angle_units, _DEGREES)
    levels = table.scaled(level, levels, level_units, {"": 1.0, "db": 1.0})
    written = f"{table.name(level)} {table.cells(level)[0]}".lower()
    unit = next((unit for unit in ("dBi", "dBm", "dBW") if unit.lower() in written), None)
    return np.column_stack([angles, levels]).tolist(), unit, notes + source.parts.notes()
