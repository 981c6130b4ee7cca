"""The sidelobe level of arrays built with random errors, each at its worst over the scan and band."""

from collections.abc import Sequence

import numpy as np

from synthesis.analysis.lobes import highest_lobes
from synthesis.progress import checkpoint
from synthesis.quantities import BoolArray, ComplexArray, FloatArray
from synthesis.review.hot_spots import MOST_VALUES, HotSpots
from synthesis.spec.measurands import SIDELOBE_LEVEL
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.scan.sweep import screens_for
from synthesis.spec.worst_case import WorstCase

_TRIAL_WORK = 2e-3
"""What one trial may cost on settings of stepped phase shifters, beyond the coarse grid."""

_DOUBT_DB = 0.25
"""An estimate this near to a limit does not say on which side of it the level lies."""

_BETWEEN_SPOTS_DB = 1.0
_SHORTLIST = 10
"""A lobe may stand this far over its hot spots. So many operating points that near the worst are screened."""


def _is_seen_alike(beam: WorstCase, own: WorstCase) -> bool:
    """Whether a stored beam has the design's own axes and visible region, and can share its screens."""
    first, second = beam.antenna.array, own.antenna.array
    return first.in_view == second.in_view and np.array_equal(first.frame, second.frame)


class TrialLevels:
    """A trial keeps its errors at every steering, stored beam and frequency, so it passes only if all do."""

    def __init__(self, worst_case: WorstCase, beams: Sequence[WorstCase] = ()) -> None:
        self.worst_case = worst_case
        antenna, operating_range = worst_case.antenna, worst_case.operating_range
        self._apart = [TrialLevels(beam) for beam in beams if not _is_seen_alike(beam, worst_case)]
        beams = [beam for beam in beams if _is_seen_alike(beam, worst_case)]
        self._screens = screens_for(antenna, worst_case.beamformer, operating_range, "sll_db")
        self.points = self._operating_points()
        targets = np.array([c.steered(antenna).target for c in self.points])
        self._weights = worst_case.beamformer.weights(targets)
        if stored := [
            (c, beam.weights(c))
            for beam in beams
            for c in beam.operating_range.points(beam.antenna)
        ]:
            self.points += [point for point, _ in stored]
            self._weights = np.vstack([self._weights, *(weights for _, weights in stored)])
        self._targets = np.array([c.steered(antenna).target for c in self.points])
        self._frequencies = np.array([c.frequency for c in self.points])
        self._spots: dict[float | None, HotSpots | None] = {}

    def _operating_points(self) -> list[OperatingPoint]:
        """The worst for the array without errors, and the grid. Errors break any symmetry, and can
        make another setting of stepped phase shifters the worst, so as many of those as is cheap."""
        worst_case = self.worst_case
        found = worst_case.operating_range.points(worst_case.antenna)
        if not worst_case.operating_range.scan_deg:
            return found
        swept, count = worst_case.sweep(SIDELOBE_LEVEL), 2
        if worst_case.beamformer.phase_bits:
            count = max(int(_TRIAL_WORK / self._screens[0].work) // 2, 8) if self._screens else 8
        worst = [
            worst_case.point(side * swept.targets[i], swept.frequencies[i])
            for i in np.sort(np.unique(-swept.estimates.round(5), return_index=True)[1])[:count]
            for side in ((1,) if worst_case.operating_range.volume else (1, -1))
        ]
        return list(dict.fromkeys(worst + found))

    def levels(self, factors: ComplexArray, limit_db: float | None = None) -> FloatArray:
        """Each row of errors, measured at its worst operating point. With a limit, a level is only sure
        to lie on the right side of it, which is far quicker."""
        return np.max(
            [each._own_levels(factors, limit_db) for each in (self, *self._apart)], axis=0
        )

    def _own_levels(self, factors: ComplexArray, limit_db: float | None) -> FloatArray:
        if not self._screens or (len(self.points) == 1 and limit_db is None):
            every = range(len(self.points))
            return np.array([max(self._level(row, i) for i in every) for row in factors])
        if limit_db not in self._spots:
            self._spots[limit_db] = self._hot_spots(factors, limit_db)
        estimates = self._estimates(factors, self._spots[limit_db], limit_db)
        levels = estimates.max(axis=1)
        worst = estimates.argmax(axis=1)
        exact = (
            np.flatnonzero(np.abs(levels - limit_db) <= _DOUBT_DB)
            if limit_db is not None
            else np.arange(len(levels))
        )
        levels[exact] = np.nan
        for screen in self._screens:
            own = exact[self._frequencies[worst[exact]] == screen.frequency]
            for start in range(0, len(own), screen.batch):
                i = own[start : start + screen.batch]
                levels[i] = screen.measured(
                    factors[i] * self._weights[worst[i]], self._targets[worst[i]]
                )
        for trial in np.flatnonzero(np.isnan(levels)).tolist():
            levels[trial] = self._level(factors[trial], worst[trial])
        return levels

    def _hot_spots(self, factors: ComplexArray, limit_db: float | None) -> HotSpots | None:
        """The directions in which such errors can raise a sidelobe over the limit, if watching them
        is cheaper than screening every operating point and they agree with the screen."""
        antenna, count = self.worst_case.antenna, len(self.points)
        size = len(antenna.visible.fine_samples()) * max(count, 3 * len(antenna.layout))
        if count < 2 * _SHORTLIST or size > MOST_VALUES:
            return None
        spots = HotSpots(antenna, self.points, self._weights)
        nominal = self._screened(np.ones_like(factors[:1]), np.full((1, count), True))[0]
        if np.abs(spots.nominal_db - nominal).max() > 2 * _BETWEEN_SPOTS_DB:
            return None
        lowest = nominal.max() if limit_db is None else limit_db - _DOUBT_DB
        if limit_db is None and spots.watch(factors, lowest + 3):
            lowest = max(lowest, spots.levels_db(factors).max(axis=1).min())
        return spots if spots.watch(factors, lowest) else None

    def _estimates(
        self, factors: ComplexArray, spots: HotSpots | None, limit_db: float | None
    ) -> FloatArray:
        """A column for each operating point. A trial that has clearly passed or failed goes no further."""
        failed_db = np.inf if limit_db is None else limit_db + _DOUBT_DB
        if spots:
            rough = spots.levels_db(factors)
            worst = rough.max(axis=1, keepdims=True)
            is_open = limit_db is None or (worst > limit_db - _BETWEEN_SPOTS_DB) & (
                worst < failed_db + _DOUBT_DB
            )
            least = np.maximum(np.sort(rough)[:, [-_SHORTLIST]], worst - _BETWEEN_SPOTS_DB)
            floor = float(worst.min()) - _BETWEEN_SPOTS_DB
            screened = self._screened(factors, is_open & (rough >= least), floor)
            return np.where(is_open, screened, rough)
        estimates = np.full((len(factors), len(self.points)), -np.inf)
        for start in range(0, len(self.points), 32):
            wanted = np.full(estimates.shape, False)
            wanted[estimates.max(axis=1) <= failed_db, start : start + 32] = True
            estimates = np.maximum(estimates, self._screened(factors, wanted))
        return estimates

    def _screened(
        self, factors: ComplexArray, wanted: BoolArray, floor: float = -np.inf
    ) -> FloatArray:
        estimates = np.full(wanted.shape, -np.inf)
        for screen in self._screens:
            trials, at = np.nonzero(wanted & (self._frequencies == screen.frequency))
            for start in range(0, len(trials), screen.batch):
                i, j = trials[start : start + screen.batch], at[start : start + screen.batch]
                estimates[i, j] = screen(factors[i] * self._weights[j], self._targets[j], floor)
        return estimates

    def _level(self, factors: ComplexArray, index: int) -> float:
        checkpoint("Running the trials")
        if not (weights := factors * self._weights[index]).any():
            return 0.0
        return highest_lobes(self.points[index].pattern(self.worst_case.antenna, weights)).level_db
