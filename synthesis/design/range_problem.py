"""A brief whose regions hold all that a scan range and band bring into view."""

import math

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.regions import AllSidelobes, Region, Spans, outside_beam
from synthesis.solvers.problem import Problem
from synthesis.spec.operating_range import OperatingRange
from synthesis.spec.scan.envelope import scan_envelope


class RangeProblem(Problem):
    has_one_steering = False

    def outside_beam(self, half_width_deg: float, skipped: Spans = ()) -> list[Region]:
        """Also all beyond the offset in u-v that the half-width has at the design's own steering.
        The beam itself widens as it scans."""
        own, seen = super().outside_beam(half_width_deg, skipped), self.sidelobes.antenna
        if len(seen.layout) == 1:
            return own
        theta, half_width = math.radians(abs(self.antenna.theta_deg)), math.radians(half_width_deg)
        offset = math.sin(theta) - math.sin(max(theta - half_width, -math.pi / 2))
        if seen.visible.dimensions == 2:  # across the cut, steering does not widen the beam
            offset = max(offset, math.sin(min(half_width, math.pi / 2)))
        edge = math.asin(min(offset * self.antenna.layout.span[0] / seen.layout.span[0], 1))
        # On the horizon itself, a cut still has its two ends to hold.
        return own + outside_beam(seen, min(math.degrees(edge), 90 - 1e-9))


def problem_for(antenna: Antenna, operating_range: OperatingRange) -> Problem:
    """One that covers the scan range and band, where there is one and the array allows it."""
    seen = scan_envelope(antenna, operating_range) if operating_range else None
    return RangeProblem(antenna, AllSidelobes(seen)) if seen else Problem.of(antenna)
