"""How far arrays built with random errors stand over the masks, each at its worst."""

import numpy as np

from synthesis.arrays.directions import direction_of
from synthesis.arrays.work import PRODUCT_WORK
from synthesis.design.result import Result
from synthesis.errors import DesignError
from synthesis.progress import checkpoint, spend
from synthesis.quantities import ComplexArray, FloatArray, field_db, squared
from synthesis.solvers.basis import magnitudes
from synthesis.spec.masks import MaskedPattern, MaskExcess
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.operating_state import OperatingState
from synthesis.spec.worst_case import WorstCase

_MEASURED = 2
"""A trial is measured exactly for so many of the masks and operating points that look worst for it."""

_MOST_VALUES = 1 << 23
_MOST_SPOTS = 400


class _Watched:
    """One mask at one operating point."""

    def __init__(self, worst_case: WorstCase, mask: MaskExcess, point: OperatingPoint) -> None:
        self.antenna, self.mask, self.point = worst_case.antenna, mask, point
        self.weights = worst_case.weights(point)

    def _masked(self, weights: ComplexArray) -> MaskedPattern:
        pattern = self.point.pattern(self.antenna, weights)
        return MaskedPattern(self.mask, OperatingState(self.antenna, self.point, pattern))

    def excess_db(self, factors: ComplexArray) -> float:
        """An amplifier that is too strong raises the EIRP, and no other channel is turned down for it."""
        if not (weights := factors * self.weights).any():
            return self.mask.without_a_beam
        try:
            worst = self._masked(weights).worst
        except DesignError:
            return self.mask.without_a_beam
        stronger_db = field_db(np.abs(weights).max() / np.abs(self.weights).max())
        return worst.db + stronger_db * self.mask.is_of_power if worst else -np.inf

    def spots(self, rms: float, most: int) -> ComplexArray:
        """Each element's field over the mask, in the directions that errors of this rms bring nearest
        to it. The shape is ``(directions, components, elements)``."""
        masked = self._masked(self.weights)
        pattern, visible = masked.state.pattern, self.antenna.visible
        directions = masked.peaks(0)[0]
        if masked.is_area or visible.dimensions == 1:
            directions = np.vstack([directions, direction_of(visible.outline(4000))])
        allowed = 10 ** ((masked.limits(directions) - masked.offset_db) / 20)
        points, allowed = visible.points(directions[allowed < np.inf]), allowed[allowed < np.inf]
        noise = rms * np.linalg.norm(pattern.weights) * pattern.antenna.array.lone_power**0.5
        hottest = np.argsort(-(np.sqrt(pattern.power(points)) + 3 * noise) / allowed)[:most]
        rows = pattern.antenna.array.rough_fields(points[hottest]) * pattern.weights
        return np.asarray(rows / allowed[hottest, None, None], np.complex64)


class TrialMasks:
    """A trial keeps its errors at every steering, stored beam and frequency. Those tried are the
    coarse grid of the range, and the worst for the array without errors."""

    def __init__(self, result: Result) -> None:
        self._watched = [
            _Watched(each.worst_case, mask, point)
            for each in (result, *result.beams)
            for limit in each.spec.limits
            if (mask := limit.mask)
            for point in _points(
                each.worst_case, each.worst_case.worst(limit, each.spec.range_of(limit)).point
            )
        ]
        self._spots: list[ComplexArray] = []

    def excess_db(self, factors: ComplexArray) -> FloatArray:
        """For each row of errors, the most that its pattern stands over any mask."""
        order = np.tile(np.arange(len(self._watched)), (len(factors), 1))
        if len(self._watched) > _MEASURED:
            order = np.argsort(-self._estimates(factors))[:, :_MEASURED]
        found = []
        for errors, worst in zip(factors, order.tolist(), strict=True):
            checkpoint("Running the trials")
            found.append(max(self._watched[index].excess_db(errors) for index in worst))
        return np.array(found)

    def _estimates(self, factors: ComplexArray) -> FloatArray:
        if not self._spots:
            rms = float(np.sqrt(squared(factors - 1).mean()))
            most = int(
                np.clip(_MOST_VALUES // (len(self._watched) * factors.shape[1]), 4, _MOST_SPOTS)
            )
            self._spots = [watched.spots(rms, most) for watched in self._watched]
        spend(PRODUCT_WORK * len(factors) * sum(spots.size for spots in self._spots))
        errors = factors.T.astype(np.complex64)
        return np.column_stack(
            [magnitudes(np.abs(s @ errors)).max(axis=0, initial=0) for s in self._spots]
        )


def _points(worst_case: WorstCase, worst: OperatingPoint) -> list[OperatingPoint]:
    antenna, over = worst_case.antenna, worst_case.operating_range
    across = [worst._replace(frequency=k) for k in over.across_band(9)]
    points = dict.fromkeys([worst, *across, *over.points(antenna)])
    return [point for point in points if point == worst or not point.seen(antenna).is_blind]
