"""What a reader hands back."""

from typing import NamedTuple

from synthesis.quantities import FloatArray, Json


class Imported(NamedTuple):
    """A section of the design, what was understood on the way, and any frequency in the file.

    ``lattice_rows`` is set for weights that were named by their places, and is the length of each
    row along x in which they are now listed. ``places`` holds the coordinates that came with weights.
    ``ignores_heights`` says that positions stood off the plane on which they were laid.
    ``channels`` is each element's, where the positions came with a column of subarrays.
    """

    section: Json
    facts: dict[str, str]
    frequency_hz: float | None = None
    lattice_rows: list[int] | None = None
    places: FloatArray | None = None
    ignores_heights: bool = False
    channels: list[int] | None = None


def with_notes(section: Json, notes: list[str]) -> Json:
    return section | ({"notes": [note[:1000] for note in notes]} if notes else {})
