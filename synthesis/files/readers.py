"""The three kinds of file that can be brought into a design."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.design.schema import parse
from synthesis.files.hfss_ports import ranks_in_rows
from synthesis.files.imported import Imported
from synthesis.files.patterns import read_pattern
from synthesis.files.positions import read_positions
from synthesis.files.source import Source
from synthesis.files.weights import read_weights
from synthesis.files.wrong_kind import refuse_another_kind
from synthesis.quantities import Json


class Import(NamedTuple):
    """A section's kind when it comes from a file, its reader, and the keys that answer questions."""

    kind: str
    reader: Callable[[Source], Imported]
    keys: tuple[str, ...]

    def read(self, source: Source) -> Imported:
        refuse_another_kind(source)
        return self.reader(source)


IMPORTS = {
    "array": Import(
        "custom", read_positions, ("unit", "columns", "elements_in", "decimal", "coincident")
    ),
    "element": Import(
        "file",
        read_pattern,
        ("frequency", "quantity", "variation", "scale", "broadside_deg", "e_plane", "decimal"),
    ),
    "method": Import(
        "weights",
        read_weights,
        ("unit", "columns", "phase_unit", "index_along_x", "decimal", "steering_included"),
    ),
}


def merged(design: Json, name: str, imported: Imported, answers: Mapping[str, object]) -> Json:
    """The design with the imported section, and with the file's frequency if it had none."""
    design = design | {name: imported.section}
    lowest, highest = limits.FREQUENCY_HZ
    if lowest <= (imported.frequency_hz or 0) <= highest and design.get("frequency_hz") is None:
        design["frequency_hz"] = imported.frequency_hz
    if imported.lattice_rows:
        ranks = ranks_in_rows(parse(design).antenna().layout, imported.lattice_rows)
        listed = ("amplitudes", "phases_deg")
        design[name] = design[name] | {
            key: np.take(design[name][key], ranks).tolist() for key in listed
        }
    if answers.get("steering_included") is True:
        steering = np.degrees(parse(design).antenna().steering_phase)
        if len(steering) == len(phases := design[name]["phases_deg"]):
            design[name] = design[name] | {
                "phases_deg": ((phases - steering + 180) % 360 - 180).tolist()
            }
    return design
