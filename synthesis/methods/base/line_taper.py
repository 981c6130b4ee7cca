"""A taper for an evenly spaced line, which ``planar`` carries over to a rectangular array."""

from dataclasses import replace
from functools import partial
from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.layout import Lattice, Layout
from synthesis.errors import DesignError
from synthesis.keys.controls import Choice, Switch, array_is
from synthesis.methods.base.line_to_plane import ring_taper, separable_taper
from synthesis.methods.base.method import Method, Synthesis
from synthesis.quantities import SLACK_DB, FloatArray, WeightArray
from synthesis.solvers.brief import Brief
from synthesis.solvers.free_weights import best_free_weights
from synthesis.solvers.objectives import Nearest

_PLANAR = Choice(
    "From line to plane",
    options={"separable": "Separable (product of two lines)", "ring": "Ring sidelobes"},
    shown_if=array_is("rectangular"),
)


_REPAIR = Switch(
    "Repair the level",
    "The nearest weights that hold the level with the failures, the element and the coupling.",
    shown_if=lambda form: bool(
        form.get("method.repair")
        or (
            form.get("method.sll_db")
            and (form.get("array.failed") or form.get("element.kind", "isotropic") != "isotropic")
        )
    ),
)


class LineTaper(Method):
    pages: ClassVar[tuple[str, ...]] = ("start", "efficiency", "coupling")
    takes_any_layout: ClassVar[bool] = False
    planar: Annotated[Literal["separable", "ring"], _PLANAR] = "separable"

    repair: Annotated[bool | None, _REPAIR] = None

    @model_validator(mode="after")
    def _repair_needs_a_level(self) -> Self:
        if self.repair and self.level_db is None:
            raise DesignError(
                "repair", "brings a taper back to its sidelobe level, and this one is given none."
            )
        return self

    @property
    def adapts(self) -> bool:
        return self.optimises or bool(self.repair)

    def repaired(self, synthesis: Synthesis, brief: Brief) -> Synthesis:
        level_db, live = self.level_db, brief.antenna.layout.live
        if (
            not (self.repair and level_db)
            or brief.sidelobes.lobes(synthesis.taper * live).level_db <= level_db + SLACK_DB / 2
        ):
            return synthesis
        self.refuse_size(brief.antenna)
        taper = best_free_weights(brief, level_db, partial(Nearest, taper=synthesis.taper))
        notes = _failure_notes(taper, brief.antenna) if brief.antenna.view.dimensions == 1 else ()
        return replace(synthesis, taper=taper, notes=notes)

    def currents(self, line: Brief) -> FloatArray:
        """The taper of an evenly spaced line, from one end to the other."""
        raise NotImplementedError

    def free_weights(self, brief: Brief) -> WeightArray:
        """For a method that sees the true array, the taper of the whole array."""
        raise NotImplementedError

    def synthesise(self, brief: Brief) -> Synthesis:
        if self.sees_true_array and brief.antenna.array.ideal is not brief.antenna.array:
            self.refuse_size(brief.antenna)
            taper = self.free_weights(brief)
            return Synthesis(taper, notes=_failure_notes(taper, brief.antenna))
        grid = self.grid_of(brief.antenna)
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


def _failure_notes(taper: WeightArray, antenna: Antenna) -> tuple[str, ...]:
    if not antenna.layout.failed:
        return ()
    if antenna.view.dimensions == 2:
        return ("To design around the failed elements, the whole plane was optimised at once.",)
    off = int((antenna.layout.live & (taper == 0)).sum())
    return (f"To hold the level past the failed elements, {off} live ones are off too.",) * bool(
        off
    )


def count_of(line: Brief) -> int:
    return len(line.antenna.layout)
