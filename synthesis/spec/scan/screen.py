"""Estimates of one metric for thousands of weights at once.

A screen only ranks. Whatever it picks is then measured exactly, and only that is reported.
"""

from functools import cached_property
from typing import ClassVar

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.factor import phasors
from synthesis.arrays.samplers import Precision, Sampler
from synthesis.arrays.work import BLOCK, CALL_WORK, PHASOR_WORK, PRODUCT_WORK
from synthesis.progress import checkpoint, spend
from synthesis.quantities import ComplexArray, FloatArray, WeightArray, powers_db, squared
from synthesis.spec.operating_range import OperatingPoint

MOST_WAVES = 1 << 24
"""Phasors that a screen may keep. An array that needs more has no screen."""

_MOST_COUPLED = 1024
"""Elements whose matrix of couplings is cheap enough to form for a directivity."""


class Screen:
    """For weights like ``taper``, steered at the band's centre, at ``frequency`` times that.

    An estimate is higher where the metric is worse. ``fineness`` multiplies the samples a lobe.
    """

    metrics: ClassVar[tuple[str, ...]]
    batch_values: ClassVar[int] = BLOCK
    """More at once would fall out of the processor's cache, and fewer would cost more calls."""

    def __init__(
        self, antenna: Antenna, taper: WeightArray, frequency: float, metric: str, fineness: int = 1
    ) -> None:
        self.fineness = fineness
        self.antenna = OperatingPoint(0, 0, frequency).seen(antenna)
        self.array, self.layout = self.antenna.array, self.antenna.layout
        self.taper, self.frequency, self.metric = taper, frequency, metric
        # Single precision is twice as fast, unless the currents cancel and take its digits.
        cancels = abs(taper.sum()) < 0.01 * np.abs(taper).sum() and not antenna.own_beam
        self.complex: Precision = np.complex128 if cancels else np.complex64

    @property
    def samplers(self) -> list[Sampler]:
        """Those that the metric needs."""
        raise NotImplementedError

    @property
    def usable(self) -> bool:
        too_large = self.metric == "directivity_dbi" and len(self.layout) > _MOST_COUPLED
        if self.metric not in self.metrics or too_large:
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
        """What one estimate costs, with the making of its weights."""
        count = len(self.layout)
        products = sum(self.looked_at(sampler) * sampler.products for sampler in self.samplers)
        products += count**2 * (self.metric == "directivity_dbi")
        return PHASOR_WORK * (count + self.samples / 2) + PRODUCT_WORK * products / 2

    @property
    def batch(self) -> int:
        """How many weights to pass at once."""
        return int(np.clip(self.batch_values // (4 * self.samples + len(self.layout)), 1, 1024))

    def __call__(
        self, weights: ComplexArray, targets: FloatArray, floor: float = -np.inf
    ) -> FloatArray:
        """An estimate for each row of ``weights``, which was steered to that row of ``targets``.
        One that is under ``floor`` may come out lower still."""
        weights, targets = self._taken_in(weights, targets)
        return self._estimate(weights.astype(self.complex), targets, floor)

    def measured(self, weights: ComplexArray, targets: FloatArray) -> FloatArray:
        """The true values, where they are quick to find for many rows at once. The rest are NaN."""
        return np.full(len(weights), np.nan)

    def _taken_in(
        self, weights: ComplexArray, targets: FloatArray
    ) -> tuple[ComplexArray, FloatArray]:
        checkpoint("Checking the scan range and band")
        spend(10 * CALL_WORK + len(weights) * self.work)
        if self.antenna.true_delay and self.frequency != 1:
            # Delays are phases that were set for a beam so far out that it squints onto the target.
            weights = weights * phasors(
                (1 / self.frequency - 1) * targets @ self.layout.positions.T
            )
            targets = targets if self.metric == "taper_efficiency" else self.frequency * targets
        return weights, targets

    def _estimate(self, weights: ComplexArray, targets: FloatArray, floor: float) -> FloatArray:
        raise NotImplementedError

    def _toward(self, weights: ComplexArray, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each row's gain toward its own point, and the power of one port there."""
        rows, strengths = self.array.response(points)
        return squared(np.einsum("ij,ij->i", weights, rows)), strengths**2

    def _inefficiency_db(self, weights: ComplexArray, points: FloatArray) -> FloatArray:
        return -_db(self._toward(weights, points)[0] / squared(weights).sum(axis=1))

    def _indirectness_db(self, weights: ComplexArray, peak_power: FloatArray) -> FloatArray:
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
