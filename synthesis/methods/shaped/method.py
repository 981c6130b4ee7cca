"""The keys of a shaped beam, its refusals and its checks."""

import math
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.beams.shape import Shape
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.regions import Sector, cut_arc, level_db
from synthesis.analysis.spans import spans_without
from synthesis.arrays.layout import Layout
from synthesis.errors import DesignError
from synthesis.keys.controls import Choice, Form, Slider, Switch
from synthesis.keys.values import Angle, Fraction, Level, number
from synthesis.methods.base.method import Method, Synthesis
from synthesis.methods.base.sectors import (
    MASK_ROWS,
    NULL_ROWS,
    Mask,
    Nulls,
    mask_limits,
    null_limits,
)
from synthesis.methods.shaped.autocorrelation import DEEPEST_DB
from synthesis.methods.shaped.columns import columns_of
from synthesis.methods.shaped.reach import MOST_RIPPLE_DB, Asked, out_of_reach
from synthesis.methods.shaped.search import Search
from synthesis.methods.shaped.spectral_factor import most_even
from synthesis.notices import HEURISTIC, Heuristic, SpacingAdvice
from synthesis.quantities import Json, field_db, round_down
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import HeldOver, Limit
from synthesis.spec.measurands import LevelAcross, Metric, SectorLevel

_SHAPE = Choice("Shape", options={"flat": "Flat top", "cosecant": "Cosecant squared"})
_FROM = Slider("Sector from (°)", "Where the shaped sector starts, on the cut.", -90, 90, 0.5, -15)
_TO = Slider("Sector to (°)", "Where the shaped sector ends.", -90, 90, 0.5, 15)
_TRANSITION = Slider("Transition (°)", "A wider transition gives lower sidelobes.", 1, 30, 0.25, 8)
_RIPPLE = Slider("Ripple (dB)", "The error allowed in the sector, peak to trough.", 0.1, 6, 0.05, 1)
_PHASE_ONLY = Switch("By phase alone", "Equal amplitudes, for amplifiers in saturation.")
_ACROSS = Slider(
    "SLL across (dB)",
    "The other axis gets a Taylor taper at this level.",
    -60,
    -15,
    0.5,
    -25,
    switch="Taper the other axis",
    shown_if=lambda form: form.get("array.kind") != "linear",
)
_FLOOR = Slider(
    "Efficiency floor",
    "The lowest gain allowed in the sector, as a share of an ideal sector beam's.",
    0,
    1,
    0.01,
    0.1,
    fold="Efficiency floor",
)

_LEAST_EFFICIENCY = 1e-4
"""With no floor, the weights still stop where rounding would swamp a deep level."""
_HARDLY_SHAPED_DB = -6.0


class Shaped(Method):
    kind: Literal["shaped"]
    title = "Shaped beam"
    pages = ("shaped",)
    sees_true_array = True
    is_rival = False
    shape: Annotated[Literal["flat", "cosecant"], _SHAPE] = "flat"
    from_deg: Annotated[Angle, _FROM]
    to_deg: Annotated[Angle, _TO]
    transition_deg: Annotated[float, number(0.01, 180, "°"), _TRANSITION]
    ripple_db: Annotated[float, number(0.01, MOST_RIPPLE_DB, " dB"), _RIPPLE]
    phase_only: Annotated[bool, _PHASE_ONLY] = False
    cross_sll_db: Annotated[Level | None, _ACROSS] = None
    nulls: Annotated[Nulls, replace(NULL_ROWS, fold=MASK_ROWS.fold)] = []  # noqa: RUF012
    mask: Annotated[Mask, MASK_ROWS] = []  # noqa: RUF012
    min_efficiency: Annotated[Fraction, _FLOOR] = 0.1

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.to_deg <= self.from_deg:
            raise DesignError("to_deg", f"the sector must end after its start, {self.from_deg:g}°.")
        if self.shape == "cosecant" and self.from_deg < 0.1 and self.to_deg > -0.1:
            raise DesignError(
                "from_deg" if -self.from_deg < self.to_deg else "to_deg",
                "a cosecant is infinite at 0°, so its sector must lie on one side, 0.1° or more away.",
            )
        if not self.formed_beam.beyond:
            widest = round_down(max(self.from_deg + 90, 90 - self.to_deg) - 0.1, 1)
            cure = f"Use {widest:g}° or less" if widest > 0 else "Use a narrower sector"
            raise DesignError(
                "transition_deg", f"with the sector, this leaves no direction to hold down. {cure}."
            )
        for index, null in enumerate(self.null_sectors):
            if null.from_deg <= self.to_deg and null.to_deg >= self.from_deg:
                raise DesignError(
                    f"nulls[{index}]",
                    f"this null lies in the beam, which runs from {self.from_deg:g}° to {self.to_deg:g}°.",
                )
        for index, step in enumerate(self.mask_sectors):
            if not spans_without([step[:2]], [self.formed_beam.whole_deg]):
                raise DesignError(
                    f"mask[{index}]",
                    "lies within the beam and its transitions, where the mask ends. Move it out.",
                )
        if self.phase_only and self.cross_sll_db:
            raise DesignError(
                "cross_sll_db", "needs unequal amplitudes, and this beam is by phase alone."
            )
        return self

    @property
    def formed_beam(self) -> Shape:
        return Shape(self.from_deg, self.to_deg, self.transition_deg, self.shape == "cosecant")

    @property
    def null_sectors(self) -> tuple[Sector, ...]:
        return tuple(null.sector for null in self.nulls)

    @property
    def mask_sectors(self) -> tuple[Sector, ...]:
        return tuple(step.sector for step in self.mask)

    @property
    def has_no_floor(self) -> bool:
        return self.min_efficiency < _FLOOR.default

    def synthesise(self, problem: Problem) -> Synthesis:
        if not self.fits(problem.antenna.layout):
            raise DesignError(
                "method.kind",
                "`shaped` needs a line of two elements or more, or a rectangular array.",
            )
        shape, columns = (
            self.formed_beam,
            columns_of(problem.antenna, self.cross_sll_db, self.phase_only),
        )
        columns.refuse_blind(shape)
        most_power = columns.least_power(shape) / max(self.min_efficiency, _LEAST_EFFICIENCY)
        search = Search(columns, most_power, self.phase_only)
        asked = Asked(shape, self.ripple_db, problem.sectors("null"), problem.sectors("mask"))
        found = search.holding(template := asked.template(columns))
        if not template.holds(found.verdict):
            raise out_of_reach(asked, search, found.verdict)
        weights, is_exhaustive = found.weights, False
        why = "by phase alone" if self.phase_only else "off an ideal, even line"
        doubt = f"{HEURISTIC}: {why}, nothing is proven, and a lower level may exist."
        if search.is_proven:
            weights, is_exhaustive = most_even(weights)
            doubt = f"{HEURISTIC} in its amplitudes only: more even ones may give this pattern too."
        bound = field_db(found.lower) if found.lower and not template.is_all_mask else None
        details = {
            "lower_bound_db": bound,
            "search": "exhaustive" if is_exhaustive else "heuristic",
        }
        return Synthesis(
            columns.element_weights(weights), details, () if is_exhaustive else (Heuristic(doubt),)
        )

    def findings(self, problem: Problem, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        antenna, notes = problem.antenna, list(synthesis.notes)
        general = spans_without(self.formed_beam.beyond, [step[:2] for step in self.mask_sectors])
        level = (
            level_db(measured.pattern, [cut_arc(antenna, *span) for span in general])
            if general
            else None
        )
        bound = synthesis.details["lower_bound_db"]
        if grating := self._grating_text(antenna):
            notes.append(SpacingAdvice(grating))
        elif level is not None and level > _HARDLY_SHAPED_DB:
            notes.append(
                f"The level beyond the transitions is only {level:z.2f} dB. "
                "More ripple, a wider transition or "
                "more elements would lower it."
            )
        elif level is not None and level < DEEPEST_DB + 1:
            notes.append(
                f"Levels under {DEEPEST_DB:g} dB are not pursued. A narrower "
                "transition or less ripple costs nothing here."
            )
        elif (
            bound
            and level
            and level > bound + 0.1
            and np.allclose(measured.pattern.weights, synthesis.weights(antenna))
        ):
            notes.append(
                f"These weights give {level:.2f} dB and may not be the best: "
                f"the lower bound is {bound:.2f} dB. "
                "That bound is loose where the beam needs less ripple than it may have."
            )
        return replace(
            synthesis, details={"region_level_db": level, **synthesis.details}, notes=tuple(notes)
        )

    def _grating_text(self, antenna: Antenna) -> str:
        """The array factor repeats, so the sector's image is in view at too wide a spacing."""
        if not (grid := antenna.layout.grid):
            return ""
        spacing = grid.dy if antenna.phi_deg % 180 and antenna.visible.dimensions == 2 else grid.dx
        sector, whole = (
            1 + max(abs(math.sin(math.radians(angle))) for angle in span)
            for span in ((self.from_deg, self.to_deg), self.formed_beam.whole_deg)
        )
        cure = f"A spacing of {round_down(1 / whole, 3):g} wavelengths or less removes all of it."
        is_in_view = spacing * sector > 1
        return f"A grating lobe is in view, as an image of the sector. {cure}" if is_in_view else ""

    def limits(self, antenna: Antenna, main_lobe_deg: Span | None = None) -> list[Limit]:
        shape = self.formed_beam
        transitions = SectorLevel(
            "transition", "The level in the transitions", tuple(shape.transitions)
        )
        own = [
            Limit("method.ripple_db", Metric("ripple_db"), self.ripple_db),
            Limit("method.transition_deg", transitions, 0.0, HeldOver.BAND),
            *mask_limits(self.mask, shape.whole_deg),
        ]
        if self.cross_sll_db:
            own.append(
                Limit("method.cross_sll_db", LevelAcross(shape), self.cross_sll_db, HeldOver.BAND)
            )
        return own + null_limits(self.nulls)

    def variations(self, antenna: Antenna) -> dict[str, Json]:
        name = "With free amplitudes" if self.phase_only else "By phase alone"
        return {name: {"phase_only": not self.phase_only, "cross_sll_db": None}}

    @classmethod
    def fits(cls, layout: Layout) -> bool:
        return len(layout) > 1 and (layout.spanned_axes == "x" or layout.grid is not None)

    def carries_over(self, layout: Layout) -> bool:
        return self.fits(layout)

    @classmethod
    def controls(cls, form: Form) -> None:
        if form.get("array.kind") == "linear":
            form.set("method.cross_sll_db", None)
            form.set(
                "steer.phi_deg",
                form.get("steer.phi_deg") if abs(form.get("steer.phi_deg", 0)) == 180 else None,
            )
        super().controls(form)
        if form.get("array.kind") != "linear":
            along = "90" if form.get("steer.phi_deg", 0) % 180 else "0"
            axes = {"0": "x", "90": "y"}
            form.mode(
                "Shaped along",
                along,
                axes,
                lambda phi: form.set("steer.phi_deg", int(phi)),
                is_key=True,
            )
