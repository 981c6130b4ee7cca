"""The lowest sidelobes outside a half-width."""

from typing import Annotated, Literal

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.dolph import dolph_half_width_deg
from synthesis.analysis.metrics import Measurement, measure
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import Bound, Sector
from synthesis.analysis.regions import level_db as region_level_db
from synthesis.errors import DesignError
from synthesis.keys.controls import Slider
from synthesis.keys.values import number
from synthesis.methods.convex.problem import HELD, Optimum, Problem, refuse_unreachable_nulls
from synthesis.methods.convex.shared_keys import Convex
from synthesis.progress import must_stop
from synthesis.quantities import NOISE_FLOOR_DB, Json, field_db, field_ratio, round_down, round_up

_HALF_WIDTH = Slider("Half-width, Ω (°)", "The level is held outside it.", 1, 60, 0.1, 10)

_UNIFORM_AT_BEST_DB = -30.0
"""Equal weights seldom have a lower level, so a result under it need not be compared with them."""
DEEP_ENOUGH = field_ratio(-130)
"""A level past the noise floor is not pursued, which keeps the weights of a wide beam sane."""


def min_sidelobe(problem: Problem, half_width_deg: float) -> Optimum:
    """The weights with the lowest level at ``half_width_deg`` or more from the target."""
    if half_width_deg > problem.widest_deg:
        raise DesignError(
            "method.half_width_deg",
            f"this leaves no direction to hold down. Use {problem.widest_deg:g}° or less.",
        )
    refuse_unreachable_nulls(problem)
    nulls = problem.null_bounds(fixed=True)
    free = [Bound(region) for region in problem.sidelobe_regions(half_width_deg)]
    if steps := problem.step_bounds(half_width_deg, fixed=False):
        margin = problem.solve(steps + nulls, 1e-4, decide=1 if free else None)
        if margin.level > HELD and not must_stop():
            raise DesignError(
                "method.mask",
                f"no weights hold this mask at a half-width of {half_width_deg:g}°. Raise each of its "
                f"levels by {round_up(field_db(margin.level) + 0.02, 1):g} dB, or widen the beam.",
            )
        if not free:
            return Optimum(margin.taper, half_width_deg, None)
    best = problem.solve(
        free + nulls + problem.step_bounds(half_width_deg, fixed=True), DEEP_ENOUGH
    )
    return Optimum(best.taper, half_width_deg, field_db(best.lower) if best.lower > 0 else None)


class MinSidelobe(Convex):
    kind: Literal["min_sidelobe"]
    title = "Lowest sidelobes"
    half_width_deg: Annotated[float, number(0.001, 179, "°"), _HALF_WIDTH]

    def optimum(self, problem: Problem) -> Optimum:
        return min_sidelobe(problem, self.half_width_deg)

    def narrowness_text(self, problem: Problem, measured: Measurement, level_db: float) -> str:
        is_plain = problem.is_whole and not (
            self.mask or self.nulls or problem.antenna.polarisation
        )
        if not is_plain or level_db < _UNIFORM_AT_BEST_DB:
            return ""
        even = measure(Pattern(problem.antenna, problem.antenna.uniform))
        if (
            even.metrics.sll_db is None
            or max(level_db, measured.lobes.level_db) < even.metrics.sll_db + 0.1
        ):
            return ""
        # Beyond this width, equal weights are a candidate that holds their own sidelobe level.
        narrow, wide = self.half_width_deg, problem.widest_deg
        for _ in range(12):
            middle = (narrow + wide) / 2
            held = region_level_db(even.pattern, problem.sidelobe_regions(middle))
            narrow, wide = (
                (narrow, middle) if held <= even.metrics.sll_db + 0.05 else (middle, wide)
            )
        if narrow == self.half_width_deg:
            return ""
        return (
            f"The half-width is too narrow for this aperture, so these weights are worse than the "
            f"uniform array, whose sidelobe level is {even.metrics.sll_db:z.2f} dB. Use "
            f"{round_up(wide, 1):g}° or more."
        )

    def guarded_sectors(self, antenna: Antenna) -> tuple[Sector, ...]:
        """The flanks at the half-width too, since they count toward the level."""
        edges = (antenna.theta_deg + side * self.half_width_deg for side in (-1, 1))
        flanks = (Sector(edge, edge, NOISE_FLOOR_DB) for edge in edges if abs(edge) <= 90)
        return (*super().guarded_sectors(antenna), *flanks)

    @classmethod
    def at_level(cls, sll_db: float, antenna: Antenna) -> Json:
        """A half-width a little over the least at which the level can be reached. A plane's beam
        is widest across its shorter side."""
        shorter = float(np.sort(antenna.layout.span)[-2]) if antenna.view.dimensions == 2 else None
        return {
            "half_width_deg": round_down(
                min(1.01 * dolph_half_width_deg(antenna, sll_db, shorter), 89), 4
            )
        }
