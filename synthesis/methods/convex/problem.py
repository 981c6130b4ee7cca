"""The regions, bounds and symmetry that both convex methods share."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import BLIND, Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.dolph import dolph_half_width_deg
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import (
    Bound,
    HorizonArc,
    Region,
    RegionName,
    Sector,
    cut_outside_beam,
    level_db,
    spans_without,
)
from synthesis.arrays.base import Symmetry
from synthesis.errors import DesignError
from synthesis.progress import must_stop
from synthesis.quantities import (
    TAU,
    ComplexArray,
    FloatArray,
    field_db,
    round_down,
    round_up,
    squared,
)
from synthesis.solvers.minimax import Minimax, lowest_level
from synthesis.solvers.problem import Problem
from synthesis.solvers.symmetry import symmetric_basis, symmetries

HELD = 1.001
"""The multiple of its bounds up to which a mask or a null holds: just under 0.01 dB."""


class Optimum(NamedTuple):
    """A taper for a half-width, and the level in dB that no weights can get under there."""

    taper: ComplexArray
    half_width_deg: float
    lower_bound_db: float | None


@dataclass(frozen=True)
class LevelProblem:
    """Everything about a convex synthesis but the half-width and the level.

    ``steps`` are sectors of the cut with their own level; unlike ``nulls``, they end at the main
    lobe's half-width.
    """

    problem: Problem
    region: RegionName
    nulls: tuple[Sector, ...] = ()
    steps: tuple[Sector, ...] = ()
    min_efficiency: float = 0.1

    @property
    def antenna(self) -> Antenna:
        return self.problem.antenna

    @property
    def is_whole(self) -> bool:
        """Whether the region is all that is visible."""
        return self.region == "hemisphere" or (
            self.region == "cut" and self.antenna.visible.dimensions == 1
        )

    @property
    def widest_deg(self) -> float:
        theta = self.antenna.theta_deg
        farthest = max(abs(end - theta) for end in self.antenna.visible.cut_span_deg(theta))
        return 179.0 if self.region == "azimuth" else round(farthest - 0.1, 9)

    def sidelobe_regions(self, half_width_deg: float) -> list[Region]:
        """Where the general level applies. On a cut, the mask's sectors take its place."""
        if self.region == "azimuth":
            half_width = math.radians(half_width_deg)
            return [HorizonArc(self.antenna, half_width, TAU - half_width)]
        stepped = [step[:2] for step in self.steps]
        if self.is_whole:
            return self.problem.outside_beam(half_width_deg, stepped)
        return cut_outside_beam(self.antenna, half_width_deg, stepped)

    def main_lobe_deg(self, half_width_deg: float) -> Span:
        """The span of the cut that is left to the beam."""
        return self.antenna.theta_deg - half_width_deg, self.antenna.theta_deg + half_width_deg

    def flanks(self, half_width_deg: float, level_db: float) -> tuple[Sector, ...]:
        """The main lobe's ends that are in view, as sectors of no width."""
        edges, cut_deg = self.main_lobe_deg(half_width_deg), self.antenna.visible.cut_deg
        return tuple(Sector(e, e, level_db) for e in edges if abs(e) <= 90 or cut_deg > 90)

    def step_bounds(self, half_width_deg: float, *, fixed: bool) -> list[Bound]:
        return [
            Sector(*span, step.level_db).bound(self.antenna, fixed=fixed)
            for step in self.steps
            for span in spans_without([step[:2]], [self.main_lobe_deg(half_width_deg)])
        ]

    def null_bounds(self, *, fixed: bool) -> list[Bound]:
        return [null.bound(self.antenna, fixed=fixed) for null in self.nulls]

    def width_bounds(self, *, fixed: bool) -> list[Bound]:
        """Those that keep the beam narrow, where the half-width alone does not."""
        return []

    @cached_property
    def group(self) -> list[Symmetry]:
        axis = self.antenna.visible.cut_axis
        mirrored = all(
            {(-b, -a, level) for a, b, level in sectors} == set(sectors)
            for sectors in (self.nulls, self.steps)
        )

        def keeps(turn: FloatArray) -> bool:
            if self.region == "hemisphere" and not (self.nulls or self.steps):
                return True
            along = float(axis @ turn[:2, :2] @ axis)
            return along > 1 - 1e-14 or (
                along < 1e-14 - 1 and mirrored and self.region != "azimuth"
            )

        return symmetries(
            list(dict.fromkeys([self.antenna, self.problem.sidelobes.antenna])), keeps
        )

    def solve(
        self,
        bounds: list[Bound],
        enough: float,
        decide: float | None = None,
        near: ComplexArray | None = None,
    ) -> Minimax:
        # With no floor, the weights still stop where double precision could no longer measure
        # them. That comes sooner where the cancellation covers all that is visible.
        efficiency = max(self.min_efficiency, 1e-9 if self.is_whole else 1e-14)
        if self._unknowns == 1:
            taper = self.antenna.layout.live + 0j
            pattern = Pattern(self.antenna, self.antenna.uniform)
            level = max(
                10 ** (level_db(pattern, [b.region]) / 20) / b.ratio for b in bounds if not b.fixed
            )
            return Minimax(taper, level, level)
        efficiency /= self._live_share
        return lowest_level(
            self.antenna,
            self.group,
            bounds,
            efficiency=efficiency,
            enough=enough,
            decide=decide,
            near=near,
        )

    @cached_property
    def _live_share(self) -> float:
        """The highest efficiency there is, since failed elements still count in it."""
        if not self.antenna.layout.failed:
            return 1.0
        share = float(np.mean(squared(self.antenna.response[0]) * self.antenna.layout.live))
        if self.min_efficiency > share + 1e-9:
            raise DesignError(
                "method.min_efficiency",
                f"the failed elements leave an efficiency of {round_down(share, 3):g} at most. "
                "Use that or less.",
            )
        return share

    @cached_property
    def _unknowns(self) -> int:
        antenna = self.antenna
        if antenna.is_blind:
            raise DesignError("steer.theta_deg", BLIND)
        size = symmetric_basis(antenna, self.group).size
        if size > limits.CONVEX_UNKNOWNS:
            raise DesignError(
                antenna.layout.size_fields[0],
                f"these {len(antenna.layout)} elements leave {size} real unknowns after symmetry, and "
                f"convex synthesis takes up to {limits.CONVEX_UNKNOWNS}. That is "
                f"{limits.CONVEX_UNKNOWNS // 2} elements in any layout, or 64 by 64 at broadside.",
            )
        return size


def refuse_unreachable_nulls(convex: LevelProblem) -> None:
    """Name the depth, and if there is one the floor, at which the nulls could be held."""
    if not convex.nulls:
        return

    def shortfall(floor: float) -> float:
        relaxed = replace(convex, min_efficiency=floor)
        return relaxed.solve(relaxed.null_bounds(fixed=False), 0.3, decide=1).level

    if (short := shortfall(convex.min_efficiency)) <= HELD or must_stop():
        return
    floors = (
        round_down(convex.min_efficiency * share, 4)
        for share in (0.9, 0.75, 0.5, 0.25, 0.1, 0.01, 0)
    )
    floor = next((floor for floor in floors if shortfall(floor) < 0.99), None)
    cure = "" if floor is None else f", or lower method.min_efficiency to {floor:g}"
    theta, beam = convex.antenna.theta_deg, dolph_half_width_deg(convex.antenna, -20)
    if any(null.from_deg - beam < theta < null.to_deg + beam for null in convex.nulls):
        cure = f", or move the one that lies in the main lobe at least {beam:.2g}° from the beam"
    raise DesignError(
        "method.nulls",
        f"no weights hold these nulls and the beam at an efficiency of {convex.min_efficiency:g}. "
        f"Make each null {round_up(field_db(short) + 0.02, 1):g} dB shallower{cure}.",
    )
