"""The regions, bounds and symmetry that both convex methods share."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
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
    OutsideEllipse,
    Region,
    RegionName,
    Sector,
    cut_arc,
    cut_outside_beam,
    level_db,
    outside_beam,
)
from synthesis.analysis.spans import offset_of, span_within, spans_without
from synthesis.analysis.visible.surfaces import Disc
from synthesis.arrays.base import Symmetry
from synthesis.errors import DesignError
from synthesis.memo import cached_property
from synthesis.progress import must_stop
from synthesis.quantities import (
    SLACK_DB,
    TAU,
    ComplexArray,
    FloatArray,
    field_db,
    round_down,
    round_up,
    squared,
)
from synthesis.solvers.gain.large_minimax import lowest_level_of_many
from synthesis.solvers.gain.operator_cuts import refuse_too_many
from synthesis.solvers.minimax import GAP, Minimax, Start, lowest_level
from synthesis.solvers.problem import Problem
from synthesis.solvers.symmetry import symmetric_basis, symmetries

HELD = 1.001
"""The multiple of its bounds up to which a mask or a null holds: just under 0.01 dB."""

_ROUGH_DB = 0.25

_GAP_OVER_POINTS = 1e-2
"""Some operating points only stand in for a whole range, whose worst case is sought to 0.1 dB at
best. So on them the level need come no closer than that to its lower bound."""

_MOST_COVERED = 0.99
"""The main lobe's ellipse may reach this share of the way to the farthest direction in view."""

_OBLONG = 1.5
"""Where one side of an aperture is this many times the other, a cone that holds the beam's wider
section holds the first sidelobes of its narrower one too."""


class Optimum(NamedTuple):
    """A taper for a half-width, and the level in dB that no weights can get under there.
    ``more_efficient`` gives a clearly more efficient taper within 0.02 dB of it, if there is one."""

    taper: ComplexArray
    half_width_deg: float
    lower_bound_db: float | None
    more_efficient: Callable[[], ComplexArray | None] | None = None


@dataclass(frozen=True)
class LevelProblem:
    """Everything about a convex synthesis but the half-width and the level.

    Here the main lobe is a cone about the steering direction. The mask's sectors end at it, and
    the nulls do not.
    """

    problem: Problem
    region: RegionName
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
        if not self.is_whole:
            return cut_outside_beam(self.antenna, half_width_deg, self.masked_spans_deg)
        regions = outside_beam(self.antenna, half_width_deg, self.masked_spans_deg)
        seen = self.problem.sidelobes.antenna
        return regions if seen is self.antenna else regions + self.regions_on(seen, half_width_deg)

    def regions_on(self, seen: Antenna, half_width_deg: float) -> list[Region]:
        """The sidelobe regions outside a half-width, on the scan envelope or at another operating point."""
        return self.problem.outside_beam_on(seen, half_width_deg)

    def sidelobe_bounds(self, half_width_deg: float, ratio: float = 1.0) -> list[Bound]:
        regions = self.sidelobe_regions(half_width_deg)
        if self._envelope_holds_own_region:
            regions = [
                region for region in regions if region.antenna is not self.antenna
            ] or regions
        bounds = [Bound(region, ratio) for region in regions]
        relieved = ratio * 10 ** (self.problem.relief_db / 20)
        for seen in self.problem.others if self.is_whole else ():
            bounds += [Bound(region, relieved) for region in self.regions_on(seen, half_width_deg)]
        return bounds

    @property
    def _envelope_holds_own_region(self) -> bool:
        """At broadside a plane leaves the same zone to its beam as its scan envelope does, and has
        sidelobes that are nowhere higher. Bounding both would only double the work."""
        over, own = self.problem.spec.operating_range, self.antenna
        is_centred = bool(over.scan_deg) and not (over.volume or own.theta_deg)
        return is_centred and own.visible.dimensions == 2

    @property
    def masked_spans_deg(self) -> list[Span]:
        return [sector[:2] for sector in self.problem.spec.sectors("mask")]

    @cached_property
    def nulls(self) -> tuple[Sector, ...]:
        return self.problem.sectors("null")

    def main_lobe_deg(self, half_width_deg: float) -> Span:
        """The span of the cut that is left to the beam."""
        return self.antenna.theta_deg - half_width_deg, self.antenna.theta_deg + half_width_deg

    def step_bounds(self, half_width_deg: float, *, fixed: bool) -> list[Bound]:
        return self.problem.sector_bounds("mask", self.main_lobe_deg(half_width_deg), fixed=fixed)

    def null_bounds(self, *, fixed: bool) -> list[Bound]:
        return self.problem.sector_bounds("null", fixed=fixed)

    def width_bounds(self, *, fixed: bool) -> list[Bound]:
        """The bounds that keep the beam narrow, where the half-width alone does not."""
        return []

    def is_narrow_enough(self, taper: ComplexArray) -> bool:
        """Whether a taper holds :meth:`width_bounds` with no tolerance at all."""
        return True

    @cached_property
    def group(self) -> list[Symmetry]:
        axis = self.antenna.visible.cut_axis
        mirrored = all(
            {(-b, -a, level) for a, b, level in sectors} == set(sectors)
            for sectors in (self.nulls, self.problem.sectors("mask"))
        )

        def keeps(turn: FloatArray) -> bool:
            if self.region == "hemisphere" and not self.problem.has_sectors:
                return True
            along = float(axis @ turn[:2, :2] @ axis)
            return along > 1 - 1e-14 or (
                along < 1e-14 - 1 and mirrored and self.region != "azimuth"
            )

        antennas = [self.antenna, self.problem.sidelobes.antenna, *self.problem.others]
        return symmetries(list(dict.fromkeys(antennas)), keeps)

    def solve(
        self,
        bounds: list[Bound],
        enough: float,
        decide: float | None = None,
        near: Start | None = None,
        *,
        efficient: bool = False,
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
        if self._unknowns > limits.CONVEX_UNKNOWNS:
            return lowest_level_of_many(
                self.antenna, bounds, efficiency=efficiency, enough=enough, decide=decide, near=near
            )
        if near is None and self.problem.others and self.problem.last is not None:
            near = Start(self.problem.last / np.abs(self.problem.last).max() + 0j)
        return lowest_level(
            self.antenna,
            self.group,
            bounds,
            efficiency=efficiency,
            enough=enough,
            gap=_GAP_OVER_POINTS if self.problem.others and not decide else GAP,
            decide=decide,
            near=near,
            efficient=efficient,
            last=self.problem.last,
        )

    @property
    def level_tolerance_db(self) -> float:
        """How near to its lowest a level is found."""
        return _ROUGH_DB if self._unknowns > limits.CONVEX_UNKNOWNS else SLACK_DB

    def is_far_over(self, level_db: float, bound_db: float) -> bool:
        """Whether a level is further over its lower bound than a finished search would leave it."""
        excess_db = (level_db - bound_db) / 5
        return excess_db > SLACK_DB and excess_db > self.level_tolerance_db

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
        if (size := symmetric_basis(antenna, self.group).size) > limits.CONVEX_UNKNOWNS:
            refuse_too_many(antenna, "convex synthesis")
        return size


@dataclass(frozen=True)
class ProportionedProblem(LevelProblem):
    """Here a half-width is taken toward broadside, and the main lobe reaches as far in u on the other
    side. On a plane it is an ellipse with the proportions of the aperture's own beam."""

    def radius(self, half_width_deg: float) -> float:
        """The main lobe's beam radius."""
        own = self.antenna
        return float(offset_of(own, half_width_deg) * own.layout.beam_radius(own.visible.cut_axis))

    @cached_property
    def widest_deg(self) -> float:
        """A wider ellipse could cover all that is in view, and leave no direction to hold down."""
        own, widest = self.antenna, super().widest_deg
        if not isinstance(own.visible, Disc):
            return widest
        farthest = own.layout.beam_radius(own.visible.headings(360) - own.target).max()
        offset = _MOST_COVERED * farthest / (own.layout.beam_radius(own.visible.cut_axis) + 1e-12)
        theta_deg = abs(own.theta_deg)
        far_side = max(math.sin(math.radians(theta_deg)) - offset, -1)
        return min(widest, theta_deg - math.degrees(math.asin(far_side)))

    def _span_deg(self, seen: Antenna, half_width_deg: float) -> Span:
        scale = float(seen.layout.beam_radius(seen.visible.cut_axis) + 1e-12)
        return span_within(seen, self.radius(half_width_deg) / scale)

    def main_lobe_deg(self, half_width_deg: float) -> Span:
        if self.antenna.visible.cut_deg > 90:
            return super().main_lobe_deg(half_width_deg)
        return self._span_deg(self.antenna, half_width_deg)

    def sidelobe_regions(self, half_width_deg: float) -> list[Region]:
        if self.antenna.visible.cut_deg > 90:
            return super().sidelobe_regions(half_width_deg)
        antennas = (
            [self.antenna, self.problem.sidelobes.antenna] if self.is_whole else [self.antenna]
        )
        return [
            r for seen in dict.fromkeys(antennas) for r in self.regions_on(seen, half_width_deg)
        ]

    def regions_on(self, seen: Antenna, half_width_deg: float) -> list[Region]:
        if self.antenna.visible.cut_deg > 90:
            return super().regions_on(seen, half_width_deg)
        if self.is_whole and isinstance(seen.visible, Disc):
            return [OutsideEllipse(seen, seen.visible, self.radius(half_width_deg))]
        masked = self.masked_spans_deg if seen is self.antenna else []
        left = spans_without([(-90, 90)], [*masked, self._span_deg(seen, half_width_deg)])
        return [cut_arc(seen, *span) for span in left]


def refuse_unreachable_nulls(convex: LevelProblem) -> None:
    """Name the depth, and if there is one the floor, at which the nulls could be held."""
    if not convex.nulls:
        return

    def shortfall(floor: float) -> float:
        relaxed = replace(convex, min_efficiency=floor)
        return relaxed.solve(relaxed.null_bounds(fixed=False), 0.3, decide=1).level

    if (short := shortfall(convex.min_efficiency)) <= HELD or must_stop():
        return
    if not convex.problem.is_trial:
        short = min(short, convex.solve(convex.null_bounds(fixed=False), 0.3).level)
    floors = (
        round_down(convex.min_efficiency * share, 4)
        for share in (0.9, 0.75, 0.5, 0.25, 0.1, 0.01, 0)
    )
    floor = next((f for f in floors if not convex.problem.is_trial and shortfall(f) < 0.99), None)
    cure = "" if floor is None else f", or lower method.min_efficiency to {floor:g}"
    theta, beam = convex.antenna.theta_deg, dolph_half_width_deg(convex.antenna, -20)
    if any(null.from_deg - beam < theta < null.to_deg + beam for null in convex.nulls):
        cure = f", or move the one that lies in the main lobe at least {beam:.2g}° from the beam"
    raise DesignError(
        "method.nulls",
        f"no weights hold these nulls and the beam at an efficiency of {convex.min_efficiency:g}. "
        f"Make each null {round_up(field_db(short) + 0.02, 1):g} dB shallower{cure}.",
    )


def is_oblong(antenna: Antenna, aspect_ratio: float = _OBLONG) -> bool:
    """Whether a beam that is seen over a surface is further from round than ``aspect_ratio``. By
    default, that is too far for a cone to fit it."""
    if antenna.visible.dimensions == 1:
        return False
    shortest, longest = np.linalg.eigvalsh(antenna.layout.spread)[-2:]
    return bool(longest > aspect_ratio**2 * shortest)
