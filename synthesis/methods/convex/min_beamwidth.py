"""The narrowest beam for a sidelobe level."""

from dataclasses import replace
from typing import Literal

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.dolph import dolph_half_width_deg
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.regions import Bound, measured_level_db
from synthesis.errors import DesignError
from synthesis.methods.base.method import AtLevel, DesignLevel, Synthesis
from synthesis.methods.base.sectors import level_limit
from synthesis.methods.convex.problem import LevelProblem, Optimum, refuse_unreachable_nulls
from synthesis.methods.convex.shared_keys import Convex
from synthesis.progress import checkpoint, must_stop
from synthesis.quantities import SLACK_DB, field_db, field_ratio, round_up
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import Limit
from synthesis.spec.measurands import SidelobesAlong

_MOST_WIDTHS = 30

_OVER_DB = 0.008
"""A level this far over the one asked still holds, with room left for the exchange's own gap."""

_SAME_WIDTH = 2e-4
"""The level can jump as a lobe enters the beam. The search then ends on widths this close."""

_NEAR_DB = 4.0
"""Weights that came this near to the level are a good start at the next width."""

_MOST_WIDENING = 1.4
"""Rounding may lift a flank's foot, which then takes this much longer to fall to the level."""

_MOST_GROWTH = 2.5
"""Where the level hardly falls, the secant would leap to a width that is useless to solve."""


def min_beamwidth(convex: LevelProblem, sll_db: float) -> Optimum:
    """The weights with the smallest half-width outside which the level holds.

    The best level falls steadily, and nearly in a straight line, as the half-width grows. A
    guarded secant search therefore needs only a few solves.
    """
    refuse_unreachable_nulls(convex)
    ratio = field_ratio(sll_db)
    narrow, wide = (0.0, abs(sll_db)), None
    last, best, found, excess = narrow, None, None, 0.0
    width = min(dolph_half_width_deg(convex.antenna, sll_db), convex.widest_deg)
    for _ in range(_MOST_WIDTHS):
        checkpoint(f"Trying a half-width of {width:.3g}°")
        bounds = [Bound(region, ratio) for region in convex.sidelobe_regions(width)]
        bounds += convex.step_bounds(width, fixed=False) + convex.null_bounds(fixed=True)
        found = convex.solve(
            bounds, 0.1, decide=1, near=found.taper if found and abs(excess) < _NEAR_DB else None
        )
        excess = field_db(found.level)
        if excess <= _OVER_DB:
            wide, best = (width, excess), (found, width)
        else:
            narrow = (width, excess)
        on_level = -SLACK_DB < excess <= _OVER_DB
        pinned = wide and wide[0] - narrow[0] < _SAME_WIDTH * wide[0]
        if on_level or pinned or must_stop():
            break
        if not wide and width == convex.widest_deg:
            excess = field_db(convex.solve(bounds, 0.1, near=found.taper).level)
            raise DesignError(
                "method.sll_db",
                f"no beam is wide enough for {-abs(sll_db):g} dB with this array and floor. "
                f"The lowest level is {round_up(excess - abs(sll_db) + 0.02, 1):g} dB.",
            )
        slope = (excess - last[1]) / (width - last[0])
        last, guess = (width, excess), width - (excess + _OVER_DB / 2) / min(slope, -1e-9)
        if wide:
            width = guess if narrow[0] < guess < wide[0] else (narrow[0] + wide[0]) / 2
        else:
            width = min(guess, _MOST_GROWTH * width, convex.widest_deg)
    assert found
    found, width = best or (found, last[0])
    return Optimum(found.taper, width, field_db(found.lower * ratio) if found.lower > 0 else None)


def _level_outside(convex: LevelProblem, measured: Measurement, width: float) -> float:
    return measured_level_db(measured.pattern, measured.lobes, convex.sidelobe_regions(width))


def _widest(convex: LevelProblem, synthesis: Synthesis) -> float:
    return min(_MOST_WIDENING * synthesis.details["half_width_deg"], convex.widest_deg)


class MinBeamwidth(Convex, AtLevel):
    kind: Literal["min_beamwidth"]
    title = "Narrowest beam"
    sll_db: DesignLevel

    def optimum(self, convex: LevelProblem) -> Optimum:
        return min_beamwidth(convex, self.sll_db)

    def synthesise(self, problem: Problem) -> Synthesis:
        """Quantisation could lower the sidelobe level by letting the beam swallow a sidelobe, so the
        flanks are guarded where they must have fallen to the level."""
        synthesis, convex = super().synthesise(problem), self.level_problem(problem)
        if not problem.has_one_steering:
            return synthesis
        flanks = convex.flanks(_widest(convex, synthesis), self.sll_db)
        return replace(synthesis, guarded=flanks)

    def _floor_db(self, convex: LevelProblem, synthesis: Synthesis, measured: Measurement) -> float:
        """The level that a wider beam leaves. It may not hide a sidelobe."""
        floor = _level_outside(convex, measured, _widest(convex, synthesis))
        is_whole = convex.is_whole and not self.mask
        return max(floor, measured.level_against_target_db) if is_whole else floor

    def findings(self, problem: Problem, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        """Rounding moves the flanks, so the half-width is measured again where it has. Where the
        sidelobes miss the level, it is the one at which the flanks have fallen to them."""
        convex, limit = self.level_problem(problem), self.sll_db + SLACK_DB
        narrow, wide = synthesis.details["half_width_deg"], _widest(convex, synthesis)
        if (own := _level_outside(convex, measured, narrow)) > limit:
            floor = self._floor_db(convex, synthesis, measured)
            limit = limit if floor <= limit else floor + 1e-3
        if own > limit:
            for _ in range(10):
                middle = (narrow + wide) / 2
                holds = _level_outside(convex, measured, middle) <= limit
                narrow, wide = (narrow, middle) if holds else (middle, wide)
            details = {"half_width_deg": wide, "lower_bound_db": None}
            synthesis = replace(
                synthesis, details=details, main_lobe_deg=convex.main_lobe_deg(wide)
            )
        return super().findings(problem, measured, synthesis)

    def limits(self, antenna: Antenna, main_lobe_deg: Span | None = None) -> list[Limit]:
        level = level_limit(self.sll_db, self.mask, antenna, main_lobe_deg)
        convex = self.level_problem(Problem.of(antenna))
        if not convex.is_whole:
            level = replace(level, measurand=SidelobesAlong(convex.region))
        return [level, *super().limits(antenna, main_lobe_deg)]
