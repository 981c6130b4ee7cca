"""The keys, checks and findings that both convex methods share."""

import math
from dataclasses import replace
from typing import Annotated

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.regions import RegionName, level_db, measured_level_db
from synthesis.arrays.layout import Layout
from synthesis.keys.controls import Choice, Form, Slider
from synthesis.keys.values import Fraction
from synthesis.methods.base.method import Method, Synthesis
from synthesis.methods.base.sectors import (
    MASK_ROWS,
    NULL_ROWS,
    Mask,
    Nulls,
    mask_limits,
    null_limits,
    refuse_nulls_on_beam,
)
from synthesis.methods.convex.problem import LevelProblem, Optimum
from synthesis.quantities import NOISE_FLOOR_DB, SLACK_DB
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import HeldOver, Limit
from synthesis.spec.measurands import Metric

_FOLD = "Region and efficiency floor"
_REGION = Choice(
    "Region",
    "The directions in which sidelobes are minimised.",
    options={
        "hemisphere": "Whole hemisphere",
        "cut": "The cut only",
        "azimuth": "The array's plane (θ = 90°)",
    },
    fold=_FOLD,
    shown_if=lambda form: (
        form.get("array.kind") != "linear" or form.get("method.region") is not None
    ),
)
_FLOOR = Slider(
    "Efficiency floor",
    "The lowest taper efficiency allowed. 0 allows superdirective weights.",
    0,
    1,
    0.01,
    0.1,
    fold=_FOLD,
)

_QUICK_ELEMENTS = 128


class Convex(Method):
    pages = ("convex", "coupling")
    optimises = sees_true_array = True
    most_elements = limits.SCATTERED_ELEMENTS
    region: Annotated[RegionName | None, _REGION] = None
    min_efficiency: Annotated[Fraction, _FLOOR] = 0.1
    nulls: Annotated[Nulls, replace(NULL_ROWS, fold=MASK_ROWS.fold)] = []  # noqa: RUF012
    mask: Annotated[Mask, MASK_ROWS] = []  # noqa: RUF012

    def optimum(self, convex: LevelProblem) -> Optimum:
        raise NotImplementedError

    @property
    def width_key(self) -> str:
        """The key of ``details`` that says where the main lobe was taken to end."""
        return "half_width_deg"

    def level_problem(self, problem: Problem) -> LevelProblem:
        region = self.region or ("cut" if problem.antenna.visible.dimensions == 1 else "hemisphere")
        return LevelProblem(problem, region, self.min_efficiency)

    @property
    def shapes_the_horizon(self) -> bool:
        return self.region == "azimuth"

    @property
    def has_no_floor(self) -> bool:
        return self.min_efficiency < _FLOOR.default

    def carries_over(self, layout: Layout) -> bool:
        widest = limits.OPTIMISED_APERTURE[len(layout.spanned_axes[:2])]
        return len(layout) <= _QUICK_ELEMENTS and layout.span.max() <= widest

    @classmethod
    def folded_controls(cls, form: Form) -> None:
        if form.get("array.kind") == "linear" and form.get("method.region") == "hemisphere":
            form.set("method.region", None)  # on a line that is the cut, which needs no choice
        super().folded_controls(form)

    def may_search_steps(self, antenna: Antenna) -> bool:
        return self.level_problem(Problem.of(antenna)).is_whole and not self.mask

    def synthesise(self, problem: Problem) -> Synthesis:
        self.refuse_size(problem.antenna)
        refuse_nulls_on_beam(self.nulls, problem.antenna)
        return self.solved(self.level_problem(problem))

    def solved(self, convex: LevelProblem) -> Synthesis:
        optimum, problem = self.optimum(convex), convex.problem
        taper, reached_db = optimum.taper, NOISE_FLOOR_DB
        if optimum.more_efficient and convex.is_whole:
            reached_db = problem.sidelobes.lobes(taper).level_db
        is_missed = self.level_db and reached_db > self.level_db + SLACK_DB and not self.mask
        other = optimum.more_efficient() if optimum.more_efficient and not is_missed else None
        if other is not None and convex.is_narrow_enough(other):
            # The main lobe's zone is free, so the other taper could have a lobe in it.
            allowed_db = max(reached_db, optimum.lower_bound_db or reached_db)
            if not self.mask:
                allowed_db = self.level_db or min(allowed_db, 0)
            other_db = problem.sidelobes.lobes(other).level_db if convex.is_whole else -math.inf
            if other_db <= allowed_db + SLACK_DB:
                taper = other
        details = {
            self.width_key: optimum.half_width_deg,
            "lower_bound_db": None if problem.is_approximate else optimum.lower_bound_db,
        }
        return Synthesis(taper, details, main_lobe_deg=convex.main_lobe_deg(optimum.half_width_deg))

    def solved_problem(self, problem: Problem, synthesis: Synthesis) -> LevelProblem:
        """The problem with the main lobe that a synthesis was made for."""
        return self.level_problem(problem)

    def findings(self, problem: Problem, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        convex = self.solved_problem(problem, synthesis)
        if not (regions := convex.sidelobe_regions(synthesis.details[self.width_key])):
            return replace(synthesis, details={**synthesis.details, "region_level_db": None})
        own = [region for region in regions if region.antenna is convex.antenna]
        own_db = measured_level_db(measured.pattern, measured.lobes, own)
        elsewhere = [region for region in regions if region.antenna is not convex.antenna]
        level = max(own_db, level_db(measured.pattern, elsewhere))
        bound = synthesis.details["lower_bound_db"]
        notes = list(synthesis.notes)
        relaxed = max((step.level_db for step in self.mask), default=-math.inf)
        if too_narrow := self.narrowness_text(convex, measured, level):
            notes.append(too_narrow)
        elif (
            measured.lobes.level_db > max(level, relaxed, NOISE_FLOOR_DB) + 0.1
            and not (convex.is_whole and convex.width_bounds(fixed=True))  # which chose its own end
        ):
            where = (
                "within the half-width"
                if convex.is_whole
                else f"outside the {convex.region} region"
            )
            notes.append(
                f"The level is {level:z.2f} dB where it was constrained, against the steering "
                f"direction. But a lobe {where} reaches {measured.lobes.level_db:z.2f} dB against the "
                "main lobe's peak, and that is the sidelobe level."
            )
        as_solved = np.allclose(measured.pattern.weights, synthesis.weights(convex.antenna))
        if not as_solved and (widened := self.widening_text(measured, own_db)):
            notes.append(widened)
        is_provable = as_solved and not (problem.is_approximate or synthesis.notes)
        if (
            is_provable
            and level > NOISE_FLOOR_DB
            and (bound is None or convex.is_far_over(level, bound))
        ):
            proof = (
                "no lower bound was proven"
                if bound is None
                else f"the lower bound is {bound:.2f} dB"
            )
            notes.append(f"These weights give {level:.2f} dB and may not be the best: {proof}.")
        details = {**synthesis.details, "region_level_db": level}
        return replace(synthesis, details=details, notes=tuple(notes))

    def narrowness_text(self, convex: LevelProblem, measured: Measurement, level_db: float) -> str:
        """A sentence, if a half-width that was given has made the weights worse than equal ones."""
        return ""

    def widening_text(self, measured: Measurement, outside_db: float) -> str:
        """A sentence, if rounding has taken the beam beyond a half-width that was given.
        ``outside_db`` is the level beyond it, at the design's own steering."""
        return ""

    def limits(self, antenna: Antenna, main_lobe_deg: Span | None = None) -> list[Limit]:
        own = null_limits(self.nulls) + mask_limits(self.mask, main_lobe_deg)
        if self.min_efficiency:
            floor = Metric("taper_efficiency"), self.min_efficiency
            own.append(Limit("method.min_efficiency", *floor, HeldOver.DESIGN_POINT))
        return own
