"""The user's own weights, for analysis."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Literal

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.difference import Difference, slope_efficiencies
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.pattern import Pattern
from synthesis.arrays.channels import ChannelArray
from synthesis.arrays.layout import Layout
from synthesis.errors import DesignError
from synthesis.keys.controls import Form, Numbers
from synthesis.keys.values import Notes, entries, number
from synthesis.methods.base.line_taper import LineTaper
from synthesis.methods.base.method import Method, Synthesis
from synthesis.quantities import TAU, power_db
from synthesis.solvers.problem import Problem

_PHASES = Numbers("Phases (°)", "Added to the steering. Empty means zeros.")

_NO_NULL_DB = -10.0

Values = Annotated[
    list[Annotated[float, number(-1e100, 1e100)]], entries(1, limits.LATTICE_ELEMENTS)
]


class Weights(Method):
    kind: Literal["weights"]
    title = "Own weights"
    pages = LineTaper.pages
    is_given = True
    amplitudes: Values
    phases_deg: Values | None = None
    beam: Literal["sum", "difference"] | None = None
    notes: Notes = None

    @property
    def import_notes(self) -> list[str]:
        return self.notes or []

    @property
    def formed_beam(self) -> Difference | None:
        return Difference() if self.beam == "difference" else None

    def findings(self, problem: Problem, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        """Say where the weights are not the kind of beam that they were said to be."""
        antenna, level_db = problem.antenna, measured.lobes.level_db
        depth_db = power_db(
            float(measured.pattern.power(antenna.target)) / measured.lobes.peak_power
        )
        note = ""
        if antenna.beam and (depth_db > _NO_NULL_DB or level_db > 1):
            note = (
                "These weights have no difference null in the steering direction, so their metrics "
                "are not those of their beam. Steer to the null, or measure them as a sum beam."
            )
        elif not antenna.beam and depth_db < 2 * _NO_NULL_DB and level_db > -1:
            is_odd = slope_efficiencies(Pattern(antenna, measured.pattern.weights)).max() > 0.3
            note = (
                "These weights look like a difference beam. Set their beam to difference."
                * bool(is_odd)
            )
        return replace(synthesis, notes=(*synthesis.notes, note)) if note else synthesis

    def synthesise(self, problem: Problem) -> Synthesis:
        n = len(problem.antenna.layout)
        each = "a channel" if isinstance(problem.antenna.array, ChannelArray) else "an element"
        for key, values in (("amplitudes", self.amplitudes), ("phases_deg", self.phases_deg)):
            if values is not None and len(values) != n:
                raise DesignError(
                    f"method.{key}", f"needs one entry {each}: {n}, not {len(values)}."
                )
        amplitudes = np.array(self.amplitudes)
        if not np.abs(amplitudes).max() > 1e-100:
            raise DesignError("method.amplitudes", "all are zero, so nothing would radiate.")
        phases, heights = np.radians(self.phases_deg or 0), problem.antenna.layout.heights
        if not (phases.any() and heights.any()):
            return Synthesis(amplitudes * np.exp(1j * phases))
        # Off a plane, even broadside needs a steering phase, which given phases already hold.
        note = "These phases are applied as they are at θ = 0. Any steering adds its change from there."
        return Synthesis(amplitudes * np.exp(1j * (phases + TAU * heights)), notes=(note,))

    @classmethod
    def at_level(cls, sll_db: float, antenna: Antenna) -> None:
        return None

    def carries_over(self, layout: Layout) -> bool:
        return len(self.amplitudes) == len(layout)

    @classmethod
    def controls(cls, form: Form) -> None:
        """The amplitudes start as those of the last result."""
        start = tuple(form.last.channel_amplitudes.round(4).tolist()) if form.last else (1.0,) * 16
        form.show(
            "method.amplitudes", Numbers("Amplitudes", "One for each element, or channel.", start)
        )
        form.show("method.phases_deg", _PHASES)
        beams = {"sum": "Sum", "difference": "Difference"}
        form.mode(
            "Beam",
            form.get("method.beam", "sum"),
            beams,
            partial(form.set, "method.beam"),
            is_key=True,
        )
