"""Estimates of one metric for thousands of weights at once.

A screen only ranks. Whatever it picks is then measured exactly, and only that is reported.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.directions import direction_of
from synthesis.arrays.factor import phasors
from synthesis.arrays.samplers import Precision, Sampler
from synthesis.arrays.work import BLOCK, CALL_WORK, PHASOR_WORK, PRODUCT_WORK
from synthesis.memo import cached_property
from synthesis.progress import budget, checkpoint, spend
from synthesis.quantities import (
    NOISE_FLOOR_DB,
    ComplexArray,
    FloatArray,
    WeightArray,
    field_ratio,
    powers_db,
    squared,
)
from synthesis.spec.measurands import Measurand
from synthesis.spec.operating_range import OperatingPoint

MOST_WAVES = 1 << 24
"""Phasors that a screen may keep. An array that needs more has no screen."""

_MOST_COUPLED = 1024
"""Elements whose matrix of couplings is cheap enough to form for a directivity."""


_EXACT_WORK = 1e-3
"""What a measurement costs beyond the work that it reports."""

OF_THE_PEAK = ("directivity_dbi", "realised_gain_dbi")
OF_THE_WEIGHTS = ("taper_efficiency", "active_reflection")
"""Metrics that need only the beam's peak, and those that need no samples of the pattern at all."""


class Estimator:
    """Ranks steerings at one frequency. An estimate is higher where the metric is worse."""

    metric: str
    frequency: float
    is_symmetric = True
    """Whether what is estimated has the array's symmetries. A mask or a site's axes need not."""

    @cached_property
    def work(self) -> float:
        """What one estimate costs, with the making of its weights."""
        raise NotImplementedError

    @property
    def batch(self) -> int:
        """How many weights to pass at once."""
        return 1

    def __call__(
        self, weights: ComplexArray, targets: FloatArray, floor: float = -np.inf
    ) -> FloatArray:
        """An estimate for each row of ``weights``, which was steered to that row of ``targets``.
        One that is under ``floor`` may come out lower still."""
        raise NotImplementedError

    def finer(self, times: int) -> "Estimator | None":
        """This estimator with so many times the samples, where that is possible and would help."""
        return None


class ExactEstimator(Estimator):
    """For a measurand, beam and array that have no screen: ``badness`` measures each steering. Its
    cost is found at ``probe``, a steering of the range at which nothing has been measured yet."""

    def __init__(
        self,
        measurand: Measurand,
        frequency: float,
        badness: Callable[[FloatArray], float],
        probe: FloatArray,
    ) -> None:
        self._probe = probe
        self.metric, self.frequency, self._badness = measurand.ranked_by, frequency, badness
        self.is_symmetric = measurand.turns_with_array

    @cached_property
    def work(self) -> float:
        with budget() as used:
            self._badness(self._probe)
        return used.spent + _EXACT_WORK

    def __call__(
        self, weights: ComplexArray, targets: FloatArray, floor: float = -np.inf
    ) -> FloatArray:
        return np.array([self._badness(target[:2]) for target in targets])


class Screen(Estimator):
    """Quick estimates for weights like ``taper``, steered at the band's centre and radiating at
    ``frequency`` times that. ``fineness`` multiplies the samples a lobe."""

    metrics: ClassVar[tuple[str, ...]]
    batch_values: ClassVar[int] = BLOCK
    """More at once would fall out of the processor's cache, and fewer would cost more calls."""

    def __init__(
        self, antenna: Antenna, taper: WeightArray, frequency: float, metric: str, fineness: int = 1
    ) -> None:
        self.fineness = fineness
        self.design = antenna
        self.antenna = OperatingPoint(0, 0, frequency).seen(replace(antenna, beam_offset=None))
        self.array, self.layout = self.antenna.array, self.antenna.layout
        self.taper, self.frequency, self.metric = taper, frequency, metric
        # Single precision is twice as fast, unless the currents cancel and take its digits.
        is_pencil = not (antenna.own_beam or antenna.beam)
        cancels = is_pencil and abs(taper.sum()) < 0.01 * np.abs(taper).sum()
        self.complex: Precision = np.complex128 if cancels else np.complex64

    @property
    def samplers(self) -> list[Sampler]:
        """The samplers that the metric's estimate needs."""
        raise NotImplementedError

    @property
    def usable(self) -> bool:
        return self._is_possible

    @property
    def _is_possible(self) -> bool:
        too_large = self.metric == "directivity_dbi" and len(self.layout) > _MOST_COUPLED
        if self.metric not in (*self.metrics, *OF_THE_WEIGHTS) or too_large:
            return False
        return sum(sampler.held for sampler in self.samplers) <= MOST_WAVES

    def looked_at(self, sampler: Sampler) -> int:
        """How many of a sampler's points each estimate takes."""
        return len(sampler.points)

    @cached_property
    def samples(self) -> int:
        return sum(map(self.looked_at, self.samplers)) or 2 * len(self.layout)

    @cached_property
    def work(self) -> float:
        count = len(self.layout)
        products = sum(self.looked_at(sampler) * sampler.products for sampler in self.samplers)
        if self.metric in ("directivity_dbi", "active_reflection"):
            products += count**2
        return PHASOR_WORK * (count + self.samples / 2) + PRODUCT_WORK * products / 2

    @property
    def batch(self) -> int:
        return min(max(self.batch_values // (4 * self.samples + len(self.layout)), 1), 1024)

    def __call__(
        self, weights: ComplexArray, targets: FloatArray, floor: float = -np.inf
    ) -> FloatArray:
        weights, beams = self._taken_in(weights, targets)
        if self.metric == "active_reflection":
            return self._reflections(weights)
        if self.metric == "taper_efficiency":
            return self._inefficiency_db(weights, self._beams(targets, 1.0))
        return self._estimate(weights.astype(self.complex), beams, floor)

    def finer(self, times: int) -> "Screen | None":
        finer = type(self)(self.design, self.taper, self.frequency, self.metric, times)
        return finer if finer.usable and finer.samplers else None

    def measured(self, weights: ComplexArray, targets: FloatArray) -> FloatArray:
        """The true values, where they are quick to find for many rows at once. The rest are NaN."""
        return np.full(len(weights), np.nan)

    def _taken_in(
        self, weights: ComplexArray, targets: FloatArray
    ) -> tuple[ComplexArray, FloatArray]:
        """The weights as they are at this frequency, and the points at which their beams lie."""
        checkpoint("Checking the scan range and band")
        spend(10 * CALL_WORK + len(weights) * self.work)
        if self.antenna.true_delay and self.frequency != 1:
            weights = weights * phasors(
                (1 / self.frequency - 1) * targets @ self.antenna.phase_centres.T
            )
        return weights, self._beams(targets, self.frequency)

    def _beams(self, targets: FloatArray, frequency: float) -> FloatArray:
        """Where :meth:`OperatingPoint.seen` puts the beams of many steerings."""
        offset = 0 if self.design.beam_offset is None else self.design.beam_offset
        if self.antenna.true_delay:
            return np.asarray(targets + offset / frequency)
        beams = targets + offset
        if beams.shape[1] == 2:
            return np.asarray(beams / frequency)
        beams = direction_of(beams)
        return direction_of(beams[:, :2] / frequency) * np.where(beams[:, 2:] < 0, [1, 1, -1], 1)

    def _estimate(self, weights: ComplexArray, beams: FloatArray, floor: float) -> FloatArray:
        raise NotImplementedError

    def _toward(self, weights: ComplexArray, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each row's gain toward its own point, and the power of one port there."""
        rows, strengths = self.array.response(points)
        return squared(np.einsum("ij,ij->i", weights, rows)), strengths**2

    def _inefficiency_db(self, weights: ComplexArray, points: FloatArray) -> FloatArray:
        return -_db(self._toward(weights, points)[0] / squared(weights).sum(axis=1))

    def _reflections(self, weights: ComplexArray) -> FloatArray:
        assert self.array.scattering is not None
        driven = np.abs(self.taper) > field_ratio(NOISE_FLOOR_DB)
        return np.asarray(
            np.abs(weights @ self.array.scattering[driven].T / weights[:, driven]).max(axis=1)
        )

    def _gain_lost_db(self, weights: ComplexArray, peak_power: FloatArray) -> FloatArray:
        """The directivity or the realised gain, negated."""
        if self.metric == "realised_gain_dbi":
            return _db(squared(weights).sum(axis=1)) - _db(peak_power)
        mean = ((weights @ self._coupling) * weights.conj()).real.sum(axis=1)
        return _db(mean) - _db(peak_power)

    @cached_property
    def _coupling(self) -> ComplexArray:
        return self.array.coupling.astype(self.complex)


def levels_db(sidelobe: FloatArray, peak: FloatArray) -> FloatArray:
    """Sidelobes against their peaks. Weights with no beam at all count as 0 dB."""
    return np.where(peak > 0, _db(sidelobe) - _db(peak), 0)


def _db(powers: FloatArray) -> FloatArray:
    return powers_db(powers.astype(float))
