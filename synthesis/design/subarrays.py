"""The ``subarrays`` section: its keys, and the partition that they make."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from synthesis import limits
from synthesis.arrays.layout import Layout
from synthesis.arrays.subarrays import Subarrays, block_channels
from synthesis.errors import DesignError
from synthesis.keys.section import Section
from synthesis.keys.values import BlockSize, Notes, Seed, count, entries, number
from synthesis.notation import listed
from synthesis.quantities import IntArray

Channels = Annotated[
    list[Annotated[int, count(0, limits.LATTICE_ELEMENTS - 1)]], entries(1, limits.LATTICE_ELEMENTS)
]


class SubarrayKeys(Section):
    size: BlockSize | None = None
    channels: Channels | None = None
    tiles: Literal["domino"] | None = None
    seed: Seed | None = None
    phase_at: Literal["subarray", "element"] = "subarray"
    tilt_deg: Annotated[float, number(-90, 90, "°")] = 0.0
    notes: Notes = None

    @model_validator(mode="after")
    def _one_partition(self) -> Self:
        given = [key for key in ("size", "channels", "tiles") if vars(self)[key] is not None]
        if len(given) != 1:
            raise DesignError(
                (given or ["size"])[-1], "give exactly one of size, channels and tiles."
            )
        if self.seed is not None and not self.tiles:
            raise DesignError("seed", "belongs to the search for tiles. Remove it.")
        if self.tilt_deg and self.phase_at == "element":
            raise DesignError(
                "tilt_deg",
                "is a fixed tilt, but with a phase shifter at each element the subarray follows the beam.",
            )
        return self

    def network(self, channels: IntArray, counts: tuple[int, int] | None = None) -> Subarrays:
        return Subarrays(channels, self.phase_at == "element", self.tilt_deg, counts)

    def on(self, layout: Layout) -> Subarrays:
        """The given partition. Tiles have none until they are laid."""
        if self.tilt_deg and layout.spanned_axes == "x" and layout.axes is None:
            raise DesignError(
                "subarrays.tilt_deg", "tilts toward −y, so it does nothing to a line along x."
            )
        if self.channels is not None:
            return self.network(_checked(np.array(self.channels), len(layout)))
        return self._blocks(layout)

    def _blocks(self, layout: Layout) -> Subarrays:
        if not (grid := layout.grid):
            raise DesignError(
                "subarrays.size",
                "needs an evenly spaced line or a rectangular array. On this layout give channels.",
            )
        assert self.size
        first, *others = [self.size] if isinstance(self.size, int) else self.size
        size = (first, others[0] if others else first if grid.ny > 1 else 1)
        if grid.ny == 1 and layout.axes is not None and first == 1:  # a column, which was laid on x
            size = (size[1], 1)
        for axis, side, part in zip("xy", grid[:2], size, strict=True):
            if side % part:
                raise DesignError(
                    "subarrays.size",
                    f"blocks of {part} do not fill the {side} elements along {axis}. "
                    f"Use {listed(divisors(int(side)))}.",
                )
        counts = (grid.nx // size[0], grid.ny // size[1])
        return self.network(block_channels(layout.sites, grid.nx, size), counts)

    def as_laid(self, channels: IntArray) -> Self:
        """With a searched tiling written out, so that no other design searches for its own."""
        laid = {"tiles": None, "seed": None, "channels": channels.tolist()}
        return self.model_copy(update=laid) if self.tiles else self


def divisors(number: int) -> list[int]:
    return [part for part in range(1, number + 1) if number % part == 0]


def _checked(channels: IntArray, elements: int) -> IntArray:
    if len(channels) != elements:
        raise DesignError(
            "subarrays.channels", f"needs one entry an element: {elements}, not {len(channels)}."
        )
    if len(empty := np.flatnonzero(np.bincount(channels) == 0)):
        raise DesignError(
            "subarrays.channels",
            f"no element is on channel {listed(empty.tolist(), 6)}. Number them from 0, with no gaps.",
        )
    return channels
