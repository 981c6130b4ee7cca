"""Views that are one curve: the cut of a line, and the whole circle of an arc."""

import math

import numpy as np

from synthesis.analysis.peaks import refined, sampled_maxima, vertices
from synthesis.analysis.visible.base import NOISE, AllRound, Lobes, VisibleRegion
from synthesis.arrays.directions import TOWARD_EDGE, on_u_axis
from synthesis.arrays.radiation import Radiation
from synthesis.quantities import TAU, FloatArray, IntArray

SAMPLES_PER_LOBE = 16
FEWEST_SAMPLES = 1024

SCAN_STEPS = 6
"""How many angles the coarse grid of a scan range has on each side of broadside."""


class Curve(VisibleRegion):
    """A parameter ``t`` runs along the curve."""

    dimensions = 1

    def at(self, t: FloatArray) -> FloatArray:
        raise NotImplementedError

    def scanned(
        self, radiation: Radiation, target: FloatArray
    ) -> tuple[FloatArray, FloatArray, IntArray, float]:
        """Rising values of ``t``, the power there, its sampled maxima, and the target's ``t``."""
        raise NotImplementedError

    def lobes(self, radiation: Radiation, target: FloatArray, *, every: bool) -> Lobes:
        t, power, tops, start = self.scanned(radiation, target)
        places, heights = vertices(t, power, tops)
        main = top_over(t, power, tops, start)
        wanted = np.full(len(tops), True)
        if not every:
            floor, heights[main] = NOISE * heights[main] / 2, 0
            wanted = heights > max(0.9 * heights.max(), floor)
        wanted[main] = False
        which = np.concatenate([[main], np.flatnonzero(wanted)])
        found, powers = refined(
            lambda t: radiation.power(self.at(t)), t, power, tops[which], places[which]
        )
        points, real = self.at(found), powers[1:] > NOISE * powers[0] / 2
        return Lobes(points[0], float(powers[0]), points[1:][real], powers[1:][real])

    def highest_off_cut(
        self, radiation: Radiation, target: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        return np.empty((0, len(target))), np.empty(0)

    def scan_grid(self, scan_deg: float) -> list[tuple[float, float]]:
        steps = range(SCAN_STEPS, -SCAN_STEPS - 1, -1)
        return [(scan_deg * k / SCAN_STEPS, self.phi_deg) for k in steps]


def top_over(t: FloatArray, power: FloatArray, tops: IntArray, start: float) -> int:
    """Which of the tops one reaches by walking uphill from ``start``."""
    here = min(max(int(t.searchsorted(start)), 1), len(t) - 1)
    after = int(tops.searchsorted(here))
    rising = power[here] > power[here - 1] or after == 0
    return min(after if rising else after - 1, len(tops) - 1)


class Line(Curve):
    """``t`` is u, from one horizon to the other."""

    beam_is_cone = True

    def at(self, t: FloatArray) -> FloatArray:
        return on_u_axis(t)

    def scanned(
        self, radiation: Radiation, target: FloatArray
    ) -> tuple[FloatArray, FloatArray, IntArray, float]:
        count = max(int(2 * SAMPLES_PER_LOBE * self.layout.extent), FEWEST_SAMPLES)
        u, inside = radiation.along_u(count)
        edge = 1 - (1 - u[-1]) * TOWARD_EDGE
        ends = radiation.power(on_u_axis(np.concatenate([-edge[::-1], edge])))
        power = np.concatenate([ends[: len(edge)], inside, ends[len(edge) :]])
        # Where the horizon is flat to rounding, make it so, lest noise pass for a lobe.
        for near in (power[:8], power[:-9:-1]):
            near[np.abs(near - near[0]) <= 1e-11 * near[0]] = near[0]
        return np.concatenate([-edge[::-1], u, edge]), power, sampled_maxima(power), target[0]

    def outline(self, most: int) -> FloatArray:
        per_lobe = 6 if self.layout.extent < 32 else 3
        return on_u_axis(np.linspace(-1, 1, 2 * int(per_lobe * self.layout.extent) + 1))

    def fine_samples(self) -> FloatArray:
        return on_u_axis(
            np.linspace(-1, 1, 2 * int(np.clip(14 * self.layout.extent, 150, 20_000)) + 1)
        )


class Circle(AllRound, Curve):
    """``t`` is θ, over one turn about the target."""

    def at(self, t: FloatArray) -> FloatArray:
        return self.on_cut(t)

    def _turn(self, per_lobe: float) -> FloatArray:
        count = max(int(TAU * per_lobe * self.layout.extent), 64)
        return np.linspace(-math.pi, math.pi, count, endpoint=False)

    def scanned(
        self, radiation: Radiation, target: FloatArray
    ) -> tuple[FloatArray, FloatArray, IntArray, float]:
        start, turn = self.theta_on_cut(target), self._turn(2 * SAMPLES_PER_LOBE)
        # The circle has no ends, so a sample is repeated past each, and is never a top.
        t = start + np.concatenate([[turn[-1] - TAU], turn, [math.pi]])
        power = radiation.power(self.at(t))
        tops = sampled_maxima(power)
        inner = tops[(tops > 0) & (tops < len(t) - 1)]
        return t, power, inner if len(inner) else tops, start

    def outline(self, most: int) -> FloatArray:
        return self.at(self._turn(3))

    def fine_samples(self) -> FloatArray:
        return self.at(self._turn(14))
