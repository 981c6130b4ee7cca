"""The narrowest beam for a sidelobe level."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.dolph import dolph_half_width_deg, dolph_radius
from synthesis.analysis.metrics import Measurement, efficiencies
from synthesis.analysis.pattern import steered
from synthesis.analysis.regions import OutsideCone, Sector, level_db, measured_level_db
from synthesis.analysis.spans import offset_of, spans_without
from synthesis.errors import DesignError
from synthesis.methods.base.method import AtLevel, DesignLevel, Synthesis
from synthesis.methods.base.sectors import level_limit
from synthesis.methods.base.taper import failure_notes
from synthesis.methods.convex.problem import (
    LevelProblem,
    Optimum,
    ProportionedProblem,
    is_oblong,
    refuse_unreachable_nulls,
)
from synthesis.methods.convex.shared_keys import Convex
from synthesis.progress import checkpoint, must_stop
from synthesis.quantities import SLACK_DB, field_db, field_ratio, round_up
from synthesis.solvers.bisection import bisected
from synthesis.solvers.free_weights import best_free_weights
from synthesis.solvers.minimax import NEARLY_OPTIMAL, Minimax
from synthesis.solvers.objectives import MostDirective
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

_SPARSE = 2.5
"""A plane whose zone is so many times as wide as Dolph's beam is too sparse to fill with one lobe."""

_MOST_GROWTH = 2.5
"""Where the level hardly falls, the secant would leap to a width that is useless to solve."""


def min_beamwidth(convex: LevelProblem, sll_db: float) -> Optimum:
    """The weights with the smallest half-width outside which the level holds.

    The best level falls steadily, and nearly in a straight line, as the half-width grows. A
    guarded secant search therefore needs only a few solves.
    """
    refuse_unreachable_nulls(convex)
    ratio, under_db = field_ratio(sll_db), (convex.level_tolerance_db - SLACK_DB + _OVER_DB) / 2
    narrow, wide = (0.0, abs(sll_db)), None
    last, best, excess = narrow, None, 0.0
    found: Minimax | None = None
    width = min(dolph_half_width_deg(convex.antenna, sll_db, _length(convex)), convex.widest_deg)
    for _ in range(_MOST_WIDTHS):
        checkpoint(f"Trying a half-width of {width:.3g}°")
        bounds = convex.sidelobe_bounds(width, ratio)
        bounds += convex.step_bounds(width, fixed=False) + convex.null_bounds(fixed=True)
        near = found.as_start if found and abs(excess) < _NEAR_DB else None
        found = convex.solve(bounds, 0.1, decide=1, near=near)
        excess = field_db(found.level)
        if excess <= _OVER_DB:
            wide, best = (width, excess), (found, width)
        else:
            narrow = (width, excess)
        on_level = -convex.level_tolerance_db < excess <= _OVER_DB
        pinned = wide and wide[0] - narrow[0] < _SAME_WIDTH * wide[0]
        if on_level or pinned or must_stop():
            break
        if not wide and width == convex.widest_deg:
            if not convex.problem.is_trial:
                excess = field_db(convex.solve(bounds, 0.1, near=found.as_start).level)
            raise DesignError(
                "method.sll_db",
                f"no beam is wide enough for {-abs(sll_db):g} dB with this array and floor. "
                f"The lowest level is {round_up(excess - abs(sll_db) + 0.02, 1):g} dB.",
            )
        # A width that missed leads to a wider one, however far under it its lower bound lies.
        likely = max(field_db(found.likely or found.level), -math.inf if wide else 0.0)
        slope = (likely - last[1]) / (width - last[0])
        last, guess = (width, likely), width - (likely + under_db) / min(slope, -1e-9)
        if wide:
            width = guess if narrow[0] < guess < wide[0] else (narrow[0] + wide[0]) / 2
        else:
            width = min(guess, _MOST_GROWTH * width, convex.widest_deg)
    assert found
    found, width = best or (found, last[0])
    lower_bound_db = field_db(found.lower * ratio) if found.lower > 0 else None
    return Optimum(
        found.taper, width, lower_bound_db, partial(found.most_efficient, NEARLY_OPTIMAL)
    )


def _length(convex: LevelProblem) -> float | None:
    """The aperture along the cut, where the main lobe's zone has the beam's proportions."""
    if not isinstance(convex, ProportionedProblem):
        return None
    return float(convex.antenna.layout.beam_radius(convex.antenna.visible.cut_axis))


def _proportioned(convex: LevelProblem) -> ProportionedProblem:
    return ProportionedProblem(convex.problem, convex.region, convex.min_efficiency)


def _is_round_at_broadside(antenna: Antenna) -> bool:
    """Whether an ellipse of the beam's proportions is the cone itself."""
    return not (antenna.theta_deg or is_oblong(antenna, math.sqrt(1 + 1e-6)))


def _inner_radius(antenna: Antenna, synthesis: Synthesis) -> float:
    """The least beam radius on the edge of a synthesis's cone."""
    sizes = np.linalg.eigvalsh(antenna.layout.spread)
    offset = offset_of(antenna, synthesis.details["half_width_deg"])
    return offset * math.sqrt(max(sizes[-antenna.visible.dimensions], 0))


def _narrowest_radius(convex: LevelProblem, synthesis: Synthesis) -> float:
    """A beam radius that lies within a plane's narrowest main lobe all round, or 0 if none is known."""
    antenna = convex.antenna
    if antenna.visible.dimensions == 1:
        return 0.0
    if isinstance(convex, ProportionedProblem):
        return convex.radius(synthesis.details["half_width_deg"])
    return 0.0 if antenna.theta_deg else _inner_radius(antenna, synthesis)


def _level_outside(convex: LevelProblem, measured: Measurement, width: float) -> float:
    return measured_level_db(measured.pattern, measured.lobes, convex.sidelobe_regions(width))


def _level_on_edge(convex: LevelProblem, measured: Measurement, width: float) -> float:
    """The level outside a half-width, but on a surface only along the main lobe's edge."""
    regions = convex.sidelobe_regions(width)
    return level_db(
        measured.pattern, [r.edge if isinstance(r, OutsideCone) else r for r in regions]
    )


def _width_at_level(
    convex: LevelProblem, measured: Measurement, limit_db: float, narrow: float, wide: float
) -> float:
    """The half-width, between two, outside which a level holds. The flanks nearly always decide
    it, and they are the quickest to measure."""
    within = (wide - narrow) / 1000

    def holds_on_edge(width: float) -> bool:
        return _level_on_edge(convex, measured, width) <= limit_db

    def holds(width: float) -> bool:
        return _level_outside(convex, measured, width) <= limit_db

    width = bisected(holds_on_edge, narrow, wide, within, may_stop=False)
    return width if holds(width) else bisected(holds, width, wide, within, may_stop=False)


def _widest(convex: LevelProblem, synthesis: Synthesis) -> float:
    return min(_MOST_WIDENING * synthesis.details["half_width_deg"], convex.widest_deg)


class MinBeamwidth(Convex, AtLevel):
    kind: Literal["min_beamwidth"]
    title = "Narrowest beam"
    sll_db: DesignLevel

    def optimum(self, convex: LevelProblem) -> Optimum:
        return min_beamwidth(convex, self.sll_db)

    def solved_problem(self, problem: Problem, synthesis: Synthesis) -> LevelProblem:
        convex = self.level_problem(problem)
        return _proportioned(convex) if synthesis.details.get("main_lobe") == "ellipse" else convex

    def solved(self, convex: LevelProblem) -> Synthesis:
        """Quantisation could lower the sidelobe level by letting the beam swallow a sidelobe, so the
        cut is guarded from where it must have fallen to the level."""
        synthesis = self._without_hidden_lobe(convex)
        if not convex.problem.has_one_steering:
            return synthesis
        convex, antenna = self.solved_problem(convex.problem, synthesis), convex.antenna
        cut, widest = antenna.visible.cut_span_deg(antenna.theta_deg), _widest(convex, synthesis)
        spans = spans_without([cut], [convex.main_lobe_deg(widest)])
        return replace(synthesis, guarded=tuple(Sector(*span, self.sll_db) for span in spans))

    def _without_hidden_lobe(self, convex: LevelProblem) -> Synthesis:
        """No lobe inside the half-width may stand over the level. A cone can hide one on a plane,
        where an ellipse of the beam's proportions then takes its place. Where a gap in the aperture
        leaves a lobe even inside that, every sidelobe is constrained wherever it lies."""
        antenna, problem = convex.antenna, convex.problem

        def holds(synthesis: Synthesis) -> bool:
            level_db = problem.sidelobes.lobes(synthesis.taper).level_db
            return level_db <= self.sll_db + SLACK_DB or must_stop()

        if not convex.is_whole or problem.milder_spans_deg or antenna.visible.cut_deg > 90:
            return super().solved(convex)
        is_plane = antenna.visible.dimensions == 2
        wants_ellipse = is_oblong(antenna)
        if not wants_ellipse:
            synthesis = super().solved(convex)
            if holds(synthesis):
                return synthesis
            inner, hidden = (
                _inner_radius(antenna, synthesis),
                problem.sidelobes.lobes(synthesis.taper),
            )
            if is_plane and inner > _SPARSE * dolph_radius(self.sll_db):
                return synthesis
            away = antenna.layout.beam_radius(hidden.highest - hidden.peak)
            may_help = float(away) > 0.8 * inner or not problem.has_one_steering
            wants_ellipse = is_plane and may_help and not _is_round_at_broadside(antenna)
        if wants_ellipse:
            synthesis = super().solved(_proportioned(convex))
            synthesis = replace(synthesis, details={**synthesis.details, "main_lobe": "ellipse"})
            if holds(synthesis):
                return synthesis
        return self._with_every_sidelobe_held(problem, synthesis) or synthesis

    def _with_every_sidelobe_held(self, problem: Problem, missed: Synthesis) -> Synthesis | None:
        convex, antenna = self.solved_problem(problem, missed), problem.antenna
        try:
            taper = best_free_weights(
                replace(problem, is_trial=True),
                self.sll_db,
                partial(MostDirective, ridge=1e-3),
                pinned=True,
                narrowest=_narrowest_radius(convex, missed),
            )
        except DesignError:
            return None
        pattern = steered(antenna, taper)

        def holds(width: float) -> bool:
            return level_db(pattern, convex.sidelobe_regions(width)) <= self.sll_db + SLACK_DB

        if efficiencies(pattern)[0] < self.min_efficiency or not holds(convex.widest_deg):
            return None
        width = bisected(holds, 0.0, convex.widest_deg, 1e-3, may_stop=False)
        note = (
            "The narrowest beam would leave a lobe inside its half-width over the level. These are "
            "the most directive weights that hold every sidelobe, and a narrower beam may exist."
        )
        details = {**missed.details, "half_width_deg": width, "lower_bound_db": None}
        notes = (
            (note, *failure_notes(taper, antenna)) if antenna.visible.dimensions == 1 else (note,)
        )
        return Synthesis(taper, details, notes, main_lobe_deg=convex.main_lobe_deg(width))

    def _floor_db(self, convex: LevelProblem, synthesis: Synthesis, measured: Measurement) -> float:
        """The level that a wider beam leaves. It may not hide a sidelobe."""
        floor = _level_outside(convex, measured, _widest(convex, synthesis))
        is_whole = convex.is_whole and not self.mask
        return max(floor, measured.level_against_target_db) if is_whole else floor

    def findings(self, problem: Problem, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        """Rounding moves the flanks, so the half-width is measured again where it has. Where the
        sidelobes miss the level, it is the one at which the flanks have fallen to them."""
        convex, limit = self.solved_problem(problem, synthesis), self.sll_db + SLACK_DB
        narrow, wide = synthesis.details["half_width_deg"], _widest(convex, synthesis)
        if (own := _level_outside(convex, measured, narrow)) > limit:
            floor = self._floor_db(convex, synthesis, measured)
            limit = limit if floor <= limit else floor + 1e-3
        if own > limit:
            wide = _width_at_level(convex, measured, limit, narrow, wide)
            details = {**synthesis.details, "half_width_deg": wide, "lower_bound_db": None}
            synthesis = replace(
                synthesis, details=details, main_lobe_deg=convex.main_lobe_deg(wide)
            )
        found = super().findings(problem, measured, synthesis)
        reached_db, bound_db = (found.details[key] for key in ("region_level_db", "lower_bound_db"))
        if self.mask and None not in (reached_db, bound_db) and reached_db < bound_db - SLACK_DB:
            # The mask alone has set the width, so the bound is the mask's and not the level's.
            return replace(found, details={**found.details, "lower_bound_db": None})
        return found

    def limits(self, antenna: Antenna, main_lobe_deg: Span | None = None) -> list[Limit]:
        level = level_limit(self.sll_db, self.mask, antenna, main_lobe_deg)
        convex = self.level_problem(Problem.of(antenna))
        if not convex.is_whole:
            level = replace(level, measurand=SidelobesAlong(convex.region))
        return [level, *super().limits(antenna, main_lobe_deg)]
