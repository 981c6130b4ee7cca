"""The few directions, at each operating point, in which random errors could raise the highest sidelobe.

A trial's field in all of them is one matrix product. That shows which operating points are worth a
closer look, and which trials need none.
"""

import math
from collections.abc import Sequence

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.main_lobe import is_on_sampled_lobe
from synthesis.arrays.work import CALL_WORK, PRODUCT_WORK, SAMPLE_WORK
from synthesis.hardware.step_samples import sizes
from synthesis.progress import spend
from synthesis.quantities import ComplexArray, FloatArray, field_ratio, powers_db, squared
from synthesis.spec.operating_range import OperatingPoint

MOST_VALUES = 1 << 22

_DEVIATIONS = 2.6
"""Errors pass so many times their rms in one direction of one trial in a thousand."""


class HotSpots:
    """For ``weights`` with a row for each operating point, at the samples of the visible region."""

    def __init__(
        self, antenna: Antenna, operating_points: Sequence[OperatingPoint], weights: ComplexArray
    ) -> None:
        points = antenna.visible.fine_samples()
        seen = [
            point.pattern(antenna, row)
            for point, row in zip(operating_points, weights, strict=True)
        ]
        self._weights = np.array([pattern.weights for pattern in seen], np.complex64)
        _, first, self._which = np.unique([c.frequency for c in operating_points], True, True)
        self._ports = np.array([seen[i].antenna.array.rough_fields(points) for i in first])
        spend(
            len(operating_points)
            * len(points)
            * (20 * SAMPLE_WORK + PRODUCT_WORK * weights.shape[1])
        )

        fields, self._spreads = np.empty((2, len(operating_points), len(points)), np.float32)
        for k, ports in enumerate(self._ports):
            own = self._weights[self._which == k]
            fields[self._which == k] = sizes(np.tensordot(own, ports.T, 1))
            self._spreads[self._which == k] = np.sqrt(squared(own) @ squared(ports).sum(axis=1).T)
        in_beam = is_on_sampled_lobe(
            points, fields, np.array([pattern.antenna.target for pattern in seen])
        )
        self._beams = (fields * in_beam).argmax(axis=1)
        peaks = np.take_along_axis(fields, self._beams[:, None], 1) + 1e-30
        self._levels, self._spreads = fields * ~in_beam / peaks, self._spreads * ~in_beam / peaks
        self.nominal_db = powers_db(self._levels.max(axis=1) ** 2)

    def watch(self, factors: ComplexArray, level_db: float) -> bool:
        """Choose the directions that such errors could raise to a level, if they are few enough."""
        powers = squared(self._weights[0])
        rms = math.sqrt(np.percentile(squared(factors - 1) @ powers, 90) / powers.sum())
        hot = self._levels + _DEVIATIONS * rms * self._spreads >= field_ratio(min(level_db, 0))
        hot[np.arange(len(hot)), self._levels.argmax(axis=1)] = True
        if hot.sum() * self._ports[0, 0].size > MOST_VALUES:
            return False
        point, spot = np.nonzero(hot)
        self._starts = point.searchsorted(np.arange(len(hot)))
        point, spot = np.append(point, np.arange(len(hot))), np.append(spot, self._beams)
        rows = self._ports[self._which[point], spot] * self._weights[point, None]
        self._rows = np.ascontiguousarray(rows.T)
        return True

    def levels_db(self, factors: ComplexArray) -> FloatArray:
        """A row for each trial and a column for each operating point, a little under the true level."""
        spend(CALL_WORK + len(factors) * PRODUCT_WORK * self._rows.size / 2)
        fields = sizes(np.tensordot(factors.astype(np.complex64), self._rows, 1))
        spots, beams = np.split(fields, [-len(self._starts)], axis=1)
        highest = np.maximum.reduceat(spots, self._starts, axis=1).astype(float)
        return powers_db(((highest + 1e-15) / (beams + 1e-15)) ** 2)  # 0 dB for a dead array
