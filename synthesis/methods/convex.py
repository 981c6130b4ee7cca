"""Convex synthesis: the lowest sidelobes for a beamwidth, and the narrowest beam for a level.

R. R. Shaker and J. R. Mohammed, "Obtaining feasible minimum side lobe level for narrow beam
width using convex optimization in linear, planar, and random antenna arrays".
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import (
    CutArc,
    Hemisphere,
    HorizonArc,
    Region,
    RegionName,
    Sector,
    cut_arc,
    level_db,
    spans_without,
)
from synthesis.errors import DesignError
from synthesis.progress import checkpoint, must_stop
from synthesis.quantities import (
    TAU,
    ComplexArray,
    FloatArray,
    field_db,
    field_ratio,
    round_down,
    round_up,
)
from synthesis.solvers.minimax import Bound, Minimax, lowest_level
from synthesis.solvers.symmetry import Symmetry, symmetric_basis, symmetries

DEEP_ENOUGH = field_ratio(-130)
"""A level past the noise floor is not pursued, which keeps the weights of a wide beam sane."""


class Optimum(NamedTuple):
    """A taper for a half-width, and the level in dB that no weights can get under there."""

    taper: ComplexArray
    half_width_deg: float
    lower_bound_db: float | None


@dataclass(frozen=True)
class Problem:
    """Everything about a convex synthesis but the half-width and the level.

    ``steps`` are sectors of the cut with their own level; unlike ``nulls``, they end at the main
    lobe's half-width. ``wide`` stands for a scan range and band, over which the level holds too.
    """

    antenna: Antenna
    region: RegionName
    nulls: tuple[Sector, ...] = ()
    steps: tuple[Sector, ...] = ()
    min_efficiency: float = 0.1
    wide: Antenna | None = None

    @property
    def is_whole(self) -> bool:
        """Whether the region is all that is visible."""
        return self.region == "hemisphere" or (self.region == "cut" and self.antenna.layout.is_line)

    @property
    def widest_deg(self) -> float:
        return 179.0 if self.region == "azimuth" else 89.9 + abs(self.antenna.theta_deg)

    def _outside_beam(
        self, spans: list[tuple[float, float]], half_width_deg: float
    ) -> list[Region]:
        theta = self.antenna.theta_deg
        left = spans_without(spans, [(theta - half_width_deg, theta + half_width_deg)])
        return [cut_arc(self.antenna, *span) for span in left]

    def sidelobe_regions(self, half_width_deg: float) -> list[Region]:
        """Where the general level applies. On a cut, the mask's sectors take its place."""
        half_width = math.radians(half_width_deg)
        if self.region == "azimuth":
            return [HorizonArc(self.antenna, half_width, TAU - half_width)]
        if self.region == "hemisphere" and not self.antenna.layout.is_line:
            return [Hemisphere(self.antenna, half_width), *self._scanned_regions(half_width)]
        free = spans_without([(-90, 90)], [step[:2] for step in self.steps])
        return self._outside_beam(free, half_width_deg) + self._scanned_regions(half_width)

    def _scanned_regions(self, half_width: float) -> list[Region]:
        """All that scanning brings into view, beyond the offset in u-v that the half-width has at
        the design's own steering. The beam itself widens as it scans."""
        if not (self.wide and self.is_whole and len(self.wide.layout) > 1):
            return []
        theta = math.radians(abs(self.antenna.theta_deg))
        offset = math.sin(theta) - math.sin(max(theta - half_width, -math.pi / 2))
        if not self.antenna.layout.is_line:
            offset = max(offset, math.sin(min(half_width, math.pi / 2)))
        edge = math.asin(min(offset * self.antenna.layout.span[0] / self.wide.layout.span[0], 1))
        if self.antenna.layout.is_line:
            return [CutArc(self.wide, -math.pi / 2, -edge), CutArc(self.wide, edge, math.pi / 2)]
        return [Hemisphere(self.wide, edge)]

    def step_regions(self, step: Sector, half_width_deg: float) -> list[Region]:
        return self._outside_beam([step[:2]], half_width_deg)

    def step_bounds(self, half_width_deg: float, *, fixed: bool) -> list[Bound]:
        return [
            Bound(region, field_ratio(step.level_db), fixed)
            for step in self.steps
            for region in self.step_regions(step, half_width_deg)
        ]

    def null_bounds(self, *, fixed: bool) -> list[Bound]:
        return [
            Bound(null.arc(self.antenna), field_ratio(null.level_db), fixed) for null in self.nulls
        ]

    @cached_property
    def group(self) -> list[Symmetry]:
        axis = self.antenna.cut_axis
        mirrored = all(
            {(-b, -a, level) for a, b, level in sectors} == set(sectors)
            for sectors in (self.nulls, self.steps)
        )

        def keeps(turn: FloatArray) -> bool:
            if self.region == "hemisphere" and not (self.nulls or self.steps):
                return True
            along = float(axis @ turn @ axis)
            return along > 1 - 1e-14 or (
                along < 1e-14 - 1 and mirrored and self.region != "azimuth"
            )

        return symmetries([self.antenna, *filter(None, [self.wide])], keeps)

    def solve(self, bounds: list[Bound], enough: float, decide: float | None = None) -> Minimax:
        # With no floor, the weights still stop where double precision could no longer measure
        # them. That comes sooner where the cancellation covers all that is visible.
        efficiency = max(self.min_efficiency, 1e-9 if self.is_whole else 1e-14)
        if self._unknowns == 1:
            taper = np.ones(len(self.antenna.layout), complex)
            pattern = Pattern(self.antenna, self.antenna.steering)
            level = max(
                10 ** (level_db(pattern, [b.region]) / 20) / b.ratio for b in bounds if not b.fixed
            )
            return Minimax(taper, level, level)
        return lowest_level(
            self.antenna, self.group, bounds, efficiency=efficiency, enough=enough, decide=decide
        )

    @cached_property
    def _unknowns(self) -> int:
        antenna = self.antenna
        if not antenna.element.field(antenna.target) > 1e-6:
            raise DesignError(
                "steer.theta_deg", "the element radiates nothing this way. Steer less far."
            )
        size = symmetric_basis(antenna, self.group).size
        if size > limits.CONVEX_UNKNOWNS:
            raise DesignError(
                "array.n" if antenna.layout.is_line else "array",
                f"these {len(antenna.layout)} elements leave {size} real unknowns after symmetry, and "
                f"convex synthesis takes up to {limits.CONVEX_UNKNOWNS}. That is "
                f"{limits.CONVEX_UNKNOWNS // 2} elements in any layout, or 64 by 64 at broadside.",
            )
        return size


def min_sidelobe(problem: Problem, half_width_deg: float) -> Optimum:
    """The weights with the lowest level at ``half_width_deg`` or more from the target."""
    if half_width_deg > problem.widest_deg:
        raise DesignError(
            "method.half_width_deg",
            f"this leaves no direction to hold down. Use {problem.widest_deg:g}° or less.",
        )
    _refuse_unreachable_nulls(problem)
    nulls = problem.null_bounds(fixed=True)
    free = [Bound(region) for region in problem.sidelobe_regions(half_width_deg)]
    if steps := problem.step_bounds(half_width_deg, fixed=False):
        margin = problem.solve(steps + nulls, 1e-4, decide=1 if free else None)
        if margin.level > 1.001 and not must_stop():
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


def min_beamwidth(problem: Problem, sll_db: float) -> Optimum:
    """The weights with the smallest half-width outside which the level holds.

    The best level falls steadily, and nearly in a straight line, as the half-width grows. A
    guarded secant search therefore needs only a few solves.
    """
    _refuse_unreachable_nulls(problem)
    ratio = field_ratio(sll_db)
    narrow, wide = (0.0, abs(sll_db)), None
    last, best = narrow, None
    width = min(dolph_half_width_deg(problem.antenna, sll_db), problem.widest_deg)
    for _ in range(30):
        checkpoint(f"Trying a half-width of {width:.3g}°")
        bounds = [Bound(region, ratio) for region in problem.sidelobe_regions(width)]
        bounds += problem.step_bounds(width, fixed=False) + problem.null_bounds(fixed=True)
        found = problem.solve(bounds, 0.1, decide=1)
        excess = field_db(found.level)
        if excess <= 0.008:
            wide, best = (width, excess), (found, width)
        else:
            narrow = (width, excess)
        if (
            -0.02 < excess <= 0.008
            or must_stop()
            or (wide and wide[0] - narrow[0] < 2e-4 * wide[0])
        ):
            break
        if not wide and width == problem.widest_deg:
            raise DesignError(
                "method.sll_db",
                f"no beam is wide enough for {-abs(sll_db):g} dB with this array and floor. "
                f"The lowest level is {round_up(excess - abs(sll_db) + 0.02, 1):g} dB.",
            )
        slope = (excess - last[1]) / (width - last[0])
        last, guess = (width, excess), width - (excess + 0.004) / min(slope, -1e-9)
        if wide:
            width = guess if narrow[0] < guess < wide[0] else (narrow[0] + wide[0]) / 2
        else:
            width = min(guess, 2.5 * width, problem.widest_deg)
    found, width = best or (found, last[0])
    return Optimum(found.taper, width, field_db(found.lower * ratio) if found.lower > 0 else None)


def dolph_half_width_deg(antenna: Antenna, sll_db: float) -> float:
    """About the least half-width at a level, for a line as long as the array."""
    offset = math.acosh(1 / field_ratio(sll_db)) / (
        math.pi * max(float(antenna.layout.span.max()), 0.5)
    )
    sine = abs(math.sin(math.radians(antenna.theta_deg)))
    return math.degrees(math.asin(sine) - math.asin(max(sine - offset, -1)))


def _refuse_unreachable_nulls(problem: Problem) -> None:
    """Name the depth, and if there is one the floor, at which the nulls could be held."""
    if not problem.nulls:
        return

    def shortfall(floor: float) -> float:
        relaxed = replace(problem, min_efficiency=floor)
        return relaxed.solve(relaxed.null_bounds(fixed=False), 0.3, decide=1).level

    if (short := shortfall(problem.min_efficiency)) <= 1.001 or must_stop():
        return
    floors = (
        round_down(problem.min_efficiency * share, 4)
        for share in (0.9, 0.75, 0.5, 0.25, 0.1, 0.01, 0)
    )
    floor = next((floor for floor in floors if shortfall(floor) < 0.99), None)
    cure = "" if floor is None else f", or lower method.min_efficiency to {floor:g}"
    theta, beam = problem.antenna.theta_deg, dolph_half_width_deg(problem.antenna, -20)
    if any(null.from_deg - beam < theta < null.to_deg + beam for null in problem.nulls):
        cure = f", or move the one that lies in the main lobe at least {beam:.2g}° from the beam"
    raise DesignError(
        "method.nulls",
        f"no weights hold these nulls and the beam at an efficiency of {problem.min_efficiency:g}. "
        f"Make each null {round_up(field_db(short) + 0.02, 1):g} dB shallower{cure}.",
    )
