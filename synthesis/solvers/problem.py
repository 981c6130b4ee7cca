"""What a method is asked to work on: an antenna, and the regions in which its level must hold."""

from dataclasses import dataclass, replace
from typing import Self

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Beam
from synthesis.analysis.regions import AllSidelobes, Region, Spans, outside_beam


@dataclass(frozen=True, eq=False)
class Problem:
    """Power, efficiency and nulls are those of ``antenna``. A region is measured on its own."""

    antenna: Antenna
    sidelobes: AllSidelobes

    @classmethod
    def of(cls, antenna: Antenna) -> Self:
        """For all that the antenna has in view."""
        return cls(antenna, AllSidelobes(antenna))

    @property
    def has_one_steering(self) -> bool:
        """Whether the weights serve only this steering, so that each phase can be tuned for it."""
        return True

    @property
    def reach(self) -> float:
        """For an evenly spaced line, the largest offset in u from the beam at which sidelobes count."""
        own, seen = self.antenna.layout.lattice, self.sidelobes.antenna.layout.lattice
        assert own and seen
        return float((1 + abs(self.sidelobes.antenna.target[0])) * seen.dx / own.dx)

    def outside_beam(self, half_width_deg: float, skipped: Spans = ()) -> list[Region]:
        """The sidelobes' region for a main lobe of a given half-width."""
        return outside_beam(self.antenna, half_width_deg, skipped)

    def forming(self, beam: Beam | None) -> Self:
        """The same for another kind of beam."""
        own = replace(self.antenna, beam=beam)
        seen = (
            own
            if self.sidelobes.antenna is self.antenna
            else replace(self.sidelobes.antenna, beam=beam)
        )
        return replace(self, antenna=own, sidelobes=AllSidelobes(seen))

    def side(self, axis: int) -> Self:
        """The same for a row or a column of a lattice."""
        line = self.antenna.side(axis)
        seen = line if self.sidelobes.antenna is self.antenna else self.sidelobes.antenna.side(axis)
        return replace(self, antenna=line, sidelobes=AllSidelobes(seen))
