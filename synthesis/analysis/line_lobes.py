"""The lobes of a line of elements, found along u."""

import numpy as np

from synthesis.analysis.pattern import Pattern
from synthesis.analysis.peaks import refined, sampled_maxima, vertices
from synthesis.quantities import FloatArray, IntArray, squared

SAMPLES_PER_LOBE = 16
FEWEST_SAMPLES = 1024

# Ever closer samples toward the horizon catch a lobe that the edge cuts to a sliver.
TOWARD_EDGE = np.array([1 / 2, 1 / 4, 1 / 16, 1 / 256, 0])


def on_u_axis(u: FloatArray) -> FloatArray:
    return u[..., None] * np.array([1.0, 0.0])


class LineScan:
    """A line's power sampled over ``-1 <= u <= 1``, with its sampled maxima.

    ``places`` and ``heights`` estimate each top from the samples alone.
    """

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        count = max(int(2 * SAMPLES_PER_LOBE * pattern.layout.extent), FEWEST_SAMPLES)
        u, factor = pattern.factor.along_u(count)
        edge = 1 - (1 - u[-1]) * TOWARD_EDGE
        ends = pattern.factor.at(on_u_axis(np.concatenate([-edge[::-1], edge])))
        self.u = np.concatenate([-edge[::-1], u, edge])
        self.power = squared(np.concatenate([ends[: len(edge)], factor, ends[len(edge) :]]))
        if not pattern.antenna.element.is_flat:
            self.power *= pattern.antenna.element.field(on_u_axis(self.u)) ** 2
        self._level_the_edges()
        self.tops = sampled_maxima(self.power)
        self.places, self.heights = vertices(self.u, self.power, self.tops)
        self.main = self._top_over(pattern.antenna.target[0])

    def _level_the_edges(self) -> None:
        """Where the horizon is flat to rounding, make it so, lest noise pass for a lobe."""
        for edge in (self.power[:8], self.power[:-9:-1]):
            edge[np.abs(edge - edge[0]) <= 1e-11 * edge[0]] = edge[0]

    def _top_over(self, u: float) -> int:
        """Which of the tops one reaches by walking uphill from ``u``."""
        here = min(max(int(self.u.searchsorted(u)), 1), len(self.u) - 1)
        after = int(self.tops.searchsorted(here))
        rising = self.power[here] > self.power[here - 1] or after == 0
        return min(after if rising else after - 1, len(self.tops) - 1)

    def exact(self, which: IntArray) -> tuple[FloatArray, FloatArray]:
        """The u and power of some tops, refined on the pattern itself."""

        def power(u: FloatArray) -> FloatArray:
            return self.pattern.power(on_u_axis(u))

        return refined(power, self.u, self.power, self.tops[which], self.places[which])
