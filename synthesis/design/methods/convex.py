"""Schema entries for convex synthesis."""

import math
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.regions import RegionName, Sector, level_db
from synthesis.design.checks import Check, Quantity, check, metric_check
from synthesis.design.fields import Fraction, Level, number
from synthesis.design.methods.base import Method, Synthesis
from synthesis.design.methods.sectors import Mask, Nulls, clear_of_beam, null_checks
from synthesis.methods import convex
from synthesis.quantities import NOISE_FLOOR_DB, SLACK_DB, Json, round_down


class Convex(Method):
    optimises = True
    most_elements = limits.SCATTERED_ELEMENTS
    region: RegionName | None = None
    nulls: Nulls = []  # noqa: RUF012
    mask: Mask = []  # noqa: RUF012
    min_efficiency: Fraction = 0.1

    def optimum(self, problem: convex.Problem) -> convex.Optimum:
        raise NotImplementedError

    def problem(self, antenna: Antenna) -> convex.Problem:
        region = self.region or ("cut" if antenna.layout.is_line else "hemisphere")
        steps = tuple(step.sector for step in self.mask)
        nulls, wide = clear_of_beam(self.nulls, antenna.real), antenna if antenna.serves else None
        return convex.Problem(antenna.real, region, nulls, steps, self.min_efficiency, wide)

    def shapes_all_in_view(self, antenna: Antenna) -> bool:
        return self.problem(antenna).is_whole and not self.mask

    def synthesise(self, antenna: Antenna) -> Synthesis:
        self.refuse_size(antenna)
        taper, half_width_deg, lower_bound_db = self.optimum(self.problem(antenna))
        return Synthesis(
            taper, {"half_width_deg": half_width_deg, "lower_bound_db": lower_bound_db}
        )

    def findings(self, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        problem = self.problem(synthesis.wide or measured.pattern.antenna)
        if not (regions := problem.sidelobe_regions(synthesis.details["half_width_deg"])):
            return replace(synthesis, details={**synthesis.details, "region_level_db": None})
        level, bound = level_db(measured.pattern, regions), synthesis.details["lower_bound_db"]
        notes = list(synthesis.notes)
        relaxed = max((step.level_db for step in self.mask), default=-math.inf)
        if measured.lobes.level_db > max(level, relaxed, NOISE_FLOOR_DB) + 0.1:
            where = (
                "within the half-width"
                if problem.is_whole
                else f"outside the {problem.region} region"
            )
            notes.append(
                f"The level is {level:.2f} dB where it was constrained, but a lobe {where} "
                f"reaches {measured.lobes.level_db:.2f} dB."
            )
        as_solved = np.allclose(measured.pattern.weights, synthesis.weights(problem.antenna))
        if as_solved and level > NOISE_FLOOR_DB and (bound is None or level > bound + 0.1):
            proof = (
                "no lower bound was proven"
                if bound is None
                else f"the lower bound is {bound:.2f} dB"
            )
            notes.append(f"These weights give {level:.2f} dB and may not be the best: {proof}.")
        details = {**synthesis.details, "region_level_db": level}
        return replace(synthesis, details=details, notes=tuple(notes))

    def checks(self, measured: Measurement, synthesis: Synthesis) -> list[Check]:
        problem = self.problem(measured.pattern.antenna)
        checks = null_checks(self.nulls, measured)
        for index, step in enumerate(problem.steps):
            if regions := problem.step_regions(step, synthesis.details["half_width_deg"]):
                quantity = Quantity(f"The level from {step.from_deg:g}° to {step.to_deg:g}°", "dB")
                level = level_db(measured.pattern, regions)
                checks.append(
                    check(f"method.mask[{index}]", quantity, step.level_db, level, measured)
                )
        if self.min_efficiency:
            checks.append(
                metric_check(
                    "method.min_efficiency", "taper_efficiency", self.min_efficiency, measured
                )
            )
        return checks


class MinSidelobe(Convex):
    kind: Literal["min_sidelobe"]
    title = "Lowest sidelobes"
    half_width_deg: Annotated[float, number(0.001, 179, "°")]

    def optimum(self, problem: convex.Problem) -> convex.Optimum:
        return convex.min_sidelobe(problem, self.half_width_deg)

    def guarded_sectors(self, antenna: Antenna) -> tuple[Sector, ...]:
        """The flanks at the half-width too, since they count toward the level."""
        edges = (antenna.theta_deg + side * self.half_width_deg for side in (-1, 1))
        flanks = (Sector(edge, edge, NOISE_FLOOR_DB) for edge in edges if abs(edge) <= 90)
        return (*super().guarded_sectors(antenna), *flanks)

    @classmethod
    def at_level(cls, sll_db: float, antenna: Antenna) -> Json:
        """A half-width a little over the least at which the level can be reached."""
        return {
            "half_width_deg": round_down(
                min(1.01 * convex.dolph_half_width_deg(antenna, sll_db), 89), 4
            )
        }


class MinBeamwidth(Convex):
    kind: Literal["min_beamwidth"]
    title = "Narrowest beam"
    sll_db: Level

    def optimum(self, problem: convex.Problem) -> convex.Optimum:
        return convex.min_beamwidth(problem, self.sll_db)

    def findings(self, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        """Rounding moves the flanks, so the half-width is measured again where it has."""
        problem = self.problem(synthesis.wide or measured.pattern.antenna)

        def holds(width: float) -> bool:
            return (
                level_db(measured.pattern, problem.sidelobe_regions(width))
                <= self.sll_db + SLACK_DB
            )

        narrow = synthesis.details["half_width_deg"]
        wide = min(1.15 * narrow, problem.widest_deg)
        if not holds(narrow) and holds(wide):
            for _ in range(9):
                middle = (narrow + wide) / 2
                narrow, wide = (narrow, middle) if holds(middle) else (middle, wide)
            synthesis = replace(synthesis, details={"half_width_deg": wide, "lower_bound_db": None})
        return super().findings(measured, synthesis)

    def checks(self, measured: Measurement, synthesis: Synthesis) -> list[Check]:
        quantity = Quantity("The level outside the beam", "dB")
        level = check(
            "method.sll_db", quantity, self.sll_db, synthesis.details["region_level_db"], measured
        )
        return [level, *super().checks(measured, synthesis)]
