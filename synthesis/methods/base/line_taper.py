"""A taper for an evenly spaced line, which ``planar`` carries over to a rectangular array."""

from typing import Annotated, ClassVar, Literal

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.layout import Lattice, Layout
from synthesis.errors import DesignError
from synthesis.keys.controls import Choice, array_is
from synthesis.methods.base.line_to_plane import ring_taper, separable_taper
from synthesis.methods.base.method import Method, Synthesis
from synthesis.quantities import FloatArray
from synthesis.solvers.brief import Brief

_PLANAR = Choice(
    "From line to plane",
    options={"separable": "Separable (product of two lines)", "ring": "Ring sidelobes"},
    shown_if=array_is("rectangular"),
)


class LineTaper(Method):
    pages: ClassVar[tuple[str, ...]] = ("start", "efficiency")
    takes_any_layout: ClassVar[bool] = False
    planar: Annotated[Literal["separable", "ring"], _PLANAR] = "separable"

    def currents(self, line: Brief) -> FloatArray:
        """The taper of an evenly spaced line, from one end to the other."""
        raise NotImplementedError

    def around_failures(self, brief: Brief) -> FloatArray:
        """For a method that avoids failures, the taper of the whole array."""
        raise NotImplementedError

    def synthesise(self, brief: Brief) -> Synthesis:
        grid = self.grid_of(brief.antenna)
        if self.avoids_failures and brief.antenna.layout.failed:
            self.refuse_size(brief.antenna)
            taper = self.around_failures(brief)
            return Synthesis(taper, notes=_failure_notes(taper, brief.antenna))
        if grid.ny == 1:
            taper = self.currents(brief.side(0))
        elif self.planar == "ring":
            longer = brief.side(int(grid.ny > grid.nx))
            taper = ring_taper(self.currents(longer), nx=grid.nx, ny=grid.ny)
        else:
            taper = separable_taper(self.currents(brief.side(0)), self.currents(brief.side(1)))
        return Synthesis(taper.ravel()[brief.antenna.layout.sites])

    @classmethod
    def fits(cls, layout: Layout) -> bool:
        return cls.takes_any_layout or layout.grid is not None

    def grid_of(self, antenna: Antenna) -> Lattice:
        if not (grid := antenna.layout.grid):
            raise DesignError(
                "method.kind",
                f"{self.kind} needs an evenly spaced line or a rectangular array. On this layout "
                "use min_sidelobe, min_beamwidth, uniform or weights.",
            )
        return grid

    def makes_rings(self, antenna: Antenna) -> bool:
        return self.planar == "ring" and antenna.view.dimensions == 2

    def why_missed(self, antenna: Antenna) -> str:
        if self.makes_rings(antenna):
            return "The ring transform only approximates the line's pattern; separable holds it."
        return "" if "sll_db" in type(self).model_fields else "This taper cannot be set to a level."


def _failure_notes(taper: FloatArray, antenna: Antenna) -> tuple[str, ...]:
    if antenna.view.dimensions == 2:
        return ("To design around the failed elements, the whole plane was optimised at once.",)
    off = int((antenna.layout.live & (taper == 0)).sum())
    return (f"To hold the level past the failed elements, {off} live ones are off too.",) * bool(
        off
    )


def count_of(line: Brief) -> int:
    return len(line.antenna.layout)
