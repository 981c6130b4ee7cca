"""The lowest sidelobes for a half-power width, or outside a half-width."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.dolph import dolph_half_width_deg, dolph_hpbw_deg
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.metrics import Measurement, measure
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import ROUGH
from synthesis.analysis.regions import level_db as region_level_db
from synthesis.errors import DesignError
from synthesis.keys.controls import Form, Slider
from synthesis.keys.values import number
from synthesis.methods.base.method import Synthesis
from synthesis.methods.convex.half_power import HalfPowerProblem, lowest_for_width
from synthesis.methods.convex.problem import (
    HELD,
    LevelProblem,
    Optimum,
    is_oblong,
    refuse_unreachable_nulls,
)
from synthesis.methods.convex.shared_keys import Convex
from synthesis.progress import must_stop
from synthesis.quantities import Json, field_db, field_ratio, round_down, round_up
from synthesis.solvers.bisection import bisected
from synthesis.solvers.minimax import NEARLY_OPTIMAL
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import HeldOver, Limit
from synthesis.spec.measurands import Metric

_WIDTHS = {
    "hpbw_deg": Slider(
        "Half-power width, HPBW (°)", "A wider beam has lower sidelobes.", 1, 40, 0.05, 10
    ),
    "half_width_deg": Slider(
        "Half-width, Ω (°)", "Sidelobes count from this far off the beam.", 1, 60, 0.1, 10
    ),
}

_FLANK_OVER_DB = 1.0
"""A flank this far over the sidelobes, at the half-width, is worth a warning."""

_UNIFORM_AT_BEST_DB = -30.0
"""Equal weights seldom have a lower level, so a result under it need not be compared with them."""
DEEP_ENOUGH = field_ratio(-130)
"""A level past the noise floor is not pursued, which keeps the weights of a wide beam sane."""


def min_sidelobe(convex: LevelProblem, half_width_deg: float, *, is_final: bool = False) -> Optimum:
    """The weights with the lowest level at ``half_width_deg`` or more from the target. Unless that
    half-width ``is_final``, more efficient ones are left until they are asked for."""
    if half_width_deg > convex.widest_deg:
        raise DesignError(
            "method.half_width_deg",
            f"this leaves no direction to hold down. Use {convex.widest_deg:g}° or less.",
        )
    refuse_unreachable_nulls(convex)
    nulls = convex.null_bounds(fixed=True) + convex.width_bounds(fixed=True)
    free = convex.sidelobe_bounds(half_width_deg)
    if steps := convex.step_bounds(half_width_deg, fixed=False):
        margin = convex.solve(steps + nulls, 1e-4, decide=1 if free else None)
        if margin.level > HELD and not must_stop():
            if free and not convex.problem.is_trial:
                margin = convex.solve(steps + nulls, 1e-4, near=margin.as_start)
            raise DesignError(
                "method.mask",
                f"no weights hold this mask at a half-width of {half_width_deg:g}°. Raise each of its "
                f"levels by {round_up(field_db(margin.level) + 0.02, 1):g} dB, or widen the beam.",
            )
        if not free:
            return Optimum(margin.taper, half_width_deg, None)
    bounds = free + nulls + convex.step_bounds(half_width_deg, fixed=True)
    best = convex.solve(bounds, DEEP_ENOUGH, efficient=is_final)
    if is_final or not best.lower > 0:
        return Optimum(best.taper, half_width_deg, field_db(best.lower) if best.lower > 0 else None)
    more_efficient = partial(best.most_efficient, NEARLY_OPTIMAL * best.lower)
    return Optimum(best.taper, half_width_deg, field_db(best.lower), more_efficient)


class MinSidelobe(Convex):
    kind: Literal["min_sidelobe"]
    title = "Lowest sidelobes"
    scales_with_array = True
    half_width_deg: Annotated[float, number(0.001, 179, "°")] | None = None
    hpbw_deg: Annotated[float, number(0.001, 179, "°")] | None = None

    @model_validator(mode="after")
    def _one_width(self) -> Self:
        if self.half_width_deg is None and self.hpbw_deg is None:
            raise DesignError(
                "half_width_deg", "is missing. Give it, or hpbw_deg for a half-power width."
            )
        if self.half_width_deg and self.hpbw_deg:
            raise DesignError(
                "hpbw_deg", "takes the place of half_width_deg. Give only one of them."
            )
        if self.hpbw_deg and self.region == "azimuth":
            raise DesignError(
                "hpbw_deg", "is a width on the cut. In the array's own plane, give a half-width."
            )
        return self

    @property
    def width_key(self) -> str:
        return "main_lobe_deg" if self.hpbw_deg else super().width_key

    def level_problem(self, problem: Problem) -> LevelProblem:
        plain = super().level_problem(problem)
        return (
            HalfPowerProblem(problem, plain.region, plain.min_efficiency, self.hpbw_deg)
            if self.hpbw_deg
            else plain
        )

    def optimum(self, convex: LevelProblem) -> Optimum:
        if isinstance(convex, HalfPowerProblem):
            return lowest_for_width(convex, min_sidelobe)
        return min_sidelobe(convex, self.half_width_deg or 0, is_final=True)

    def synthesise(self, problem: Problem) -> Synthesis:
        return replace(super().synthesise(problem), lowest_beyond_deg=self.half_width_deg)

    def limits(self, antenna: Antenna, main_lobe_deg: Span | None = None) -> list[Limit]:
        own = super().limits(antenna, main_lobe_deg)
        if self.hpbw_deg:
            own.insert(
                0,
                Limit("method.hpbw_deg", Metric("hpbw_deg"), self.hpbw_deg, HeldOver.DESIGN_POINT),
            )
        return own

    @classmethod
    def controls(cls, form: Form) -> None:
        def changed(key: str) -> None:
            for other in _WIDTHS:
                form.set(f"method.{other}", None)
            form.recall(f"method.{key}", _WIDTHS[key])

        key = "half_width_deg" if form.get("method.half_width_deg") is not None else "hpbw_deg"
        form.mode(
            "Beam given by",
            key,
            {"hpbw_deg": "Half power", "half_width_deg": "Half-width, Ω"},
            changed,
        )
        form.show(f"method.{key}", _WIDTHS[key])

    @classmethod
    def labels(cls) -> dict[str, str]:
        return super().labels() | {f"method.{key}": slider.label for key, slider in _WIDTHS.items()}

    def widening_text(self, measured: Measurement, outside_db: float) -> str:
        if not (self.half_width_deg and len(measured.lobes.powers)):
            return ""
        if outside_db < measured.level_against_target_db + _FLANK_OVER_DB:
            return ""
        return (
            f"On the hardware's steps, the beam reaches past the half-width of {self.half_width_deg:g}°. "
            f"Its flank stands at {outside_db:z.1f} dB there, which is over the sidelobes."
        )

    def narrowness_text(self, convex: LevelProblem, measured: Measurement, level_db: float) -> str:
        is_plain = convex.is_whole and not (self.mask or self.nulls or convex.antenna.polarisation)
        if not is_plain or level_db < _UNIFORM_AT_BEST_DB:
            return ""
        uniform, reached = (
            Pattern(convex.antenna, convex.antenna.uniform),
            max(level_db, measured.lobes.level_db),
        )
        if reached < highest_lobes(uniform).level_db + 0.1:
            return ""
        if (even := measure(uniform)).metrics.sll_db is None:
            return ""
        if not self.half_width_deg:
            return (
                "This beam is narrower than the uniform array's, so its sidelobes are higher than that "
                f"one's {even.metrics.sll_db:z.2f} dB. Use "
                f"{round_up(even.metrics.hpbw_deg or 0, 2):g}° or more."
                if (self.hpbw_deg or 0) < (even.metrics.hpbw_deg or 0)
                else ""
            )
        # Beyond this width, equal weights are a candidate that holds their own sidelobe level.
        level = even.metrics.sll_db + 0.05

        def holds(width: float) -> bool:
            return region_level_db(even.pattern, convex.sidelobe_regions(width), ROUGH) <= level

        narrow = wide = self.half_width_deg
        while wide < convex.widest_deg and not holds(wide):
            narrow, wide = wide, min(1.4 * wide, convex.widest_deg)
        if wide == self.half_width_deg:
            return ""
        wide = bisected(holds, narrow, wide, min(0.1, narrow / 50), may_stop=False)
        return (
            f"The half-width is too narrow for this aperture, so these weights are worse than the "
            f"uniform array, whose sidelobe level is {even.metrics.sll_db:z.2f} dB. Use "
            f"{round_up(wide, 1):g}° or more."
        )

    @classmethod
    def at_level(cls, sll_db: float, antenna: Antenna) -> Json:
        """A half-width a little over the least at which the level can be reached. A plane's beam
        is widest across its shorter side. A cone that wide would hide an oblong panel's first
        sidelobes, so there the half-power width is given instead."""
        is_flat = antenna.array.in_view == "hemisphere"
        if is_flat and is_oblong(antenna) and (hpbw_deg := dolph_hpbw_deg(antenna, sll_db)):
            return {"hpbw_deg": round_down(1.025 * hpbw_deg, 4)}
        shorter = (
            float(np.sort(antenna.layout.span)[-2]) if antenna.visible.dimensions == 2 else None
        )
        return {
            "half_width_deg": round_down(
                min(1.01 * dolph_half_width_deg(antenna, sll_db, shorter), 89), 4
            )
        }
