"""The three kinds of file that can be brought into a design."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.design.schema import parse
from synthesis.files.imported import Imported
from synthesis.files.patterns import read_pattern
from synthesis.files.positions import read_positions
from synthesis.files.text import Source
from synthesis.files.weights import read_weights
from synthesis.quantities import Json


class Import(NamedTuple):
    """A section's kind when it comes from a file, its reader, and the keys that answer questions."""

    kind: str
    read: Callable[[Source], Imported]
    keys: tuple[str, ...]


IMPORTS = {
    "array": Import(
        "custom", read_positions, ("unit", "columns", "elements_in", "decimal", "coincident")
    ),
    "element": Import("file", read_pattern, ("frequency", "quantity", "decimal")),
    "method": Import(
        "weights", read_weights, ("unit", "columns", "phase_unit", "decimal", "steering_included")
    ),
}


def merged(design: Json, name: str, imported: Imported, answers: Mapping[str, object]) -> Json:
    """The design with the imported section, and with the file's frequency if it had none."""
    design = design | {name: imported.section}
    lowest, highest = limits.FREQUENCY_HZ
    if lowest <= (imported.frequency_hz or 0) <= highest and design.get("frequency_hz") is None:
        design["frequency_hz"] = imported.frequency_hz
    if answers.get("steering_included") is True:
        steering = np.degrees(parse(design).antenna().steering_phase)
        if len(steering) == len(phases := imported.section["phases_deg"]):
            design[name] = imported.section | {
                "phases_deg": ((phases - steering + 180) % 360 - 180).tolist()
            }
    return design
