"""Estimates of one metric for thousands of weights at once.

A screen only ranks. Whatever it picks is then measured exactly, and only that is reported.
"""

from functools import cached_property
from typing import ClassVar

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.coverage import Condition
from synthesis.analysis.factor import BLOCK, CALL_WORK, PHASOR_WORK, PRODUCT_WORK
from synthesis.analysis.power import coupling_matrix
from synthesis.progress import checkpoint, spend
from synthesis.quantities import TAU, ComplexArray, FloatArray, WeightArray, powers_db, squared

MOST_WAVES = 1 << 24
"""Phasors that a screen may keep. An array that needs more has no screen."""

_MOST_COUPLED = 1024
"""Elements whose matrix of couplings is cheap enough to form for a directivity."""


class Screen:
    """For weights like ``taper``, steered at the band's centre, at ``frequency`` times that.

    An estimate is higher where the metric is worse. ``fineness`` multiplies the samples a lobe.
    """

    metrics: ClassVar[tuple[str, ...]]

    def __init__(
        self, antenna: Antenna, taper: WeightArray, frequency: float, metric: str, fineness: int = 1
    ) -> None:
        self.fineness = fineness
        self.antenna = Condition(0, 0, frequency).seen(antenna)
        self.layout, self.element = self.antenna.layout, antenna.element
        self.taper, self.frequency, self.metric = taper, frequency, metric
        # Single precision is twice as fast, unless the currents cancel and take its digits.
        cancels = abs(taper.sum()) < 0.01 * np.abs(taper).sum() and not antenna.own_beam
        self.complex = np.complex128 if cancels else np.complex64

    @property
    def usable(self) -> bool:
        too_large = self.metric == "directivity_dbi" and len(self.layout) > _MOST_COUPLED
        return self.metric in self.metrics and not too_large

    @property
    def samples(self) -> int:
        """How many directions of each pattern are looked at."""
        raise NotImplementedError

    @property
    def products(self) -> int:
        """How many multiply-adds give each of them."""
        raise NotImplementedError

    @cached_property
    def work(self) -> float:
        """What one estimate costs, with the making of its weights."""
        count = len(self.layout)
        products = self.samples * self.products + count**2 * (self.metric == "directivity_dbi")
        return PHASOR_WORK * (count + self.samples / 2) + PRODUCT_WORK * products / 2

    @property
    def batch(self) -> int:
        """How many weights to pass at once. More would fall out of the processor's cache."""
        return int(np.clip(BLOCK // (4 * self.samples + len(self.layout)), 1, 1024))

    def __call__(self, weights: ComplexArray, targets: FloatArray) -> FloatArray:
        """An estimate for each row of ``weights``, which was steered to that row of ``targets``."""
        checkpoint("Checking the scan range and band")
        spend(10 * CALL_WORK + len(weights) * self.work)
        return self._estimate(weights.astype(self.complex), targets)

    def _estimate(self, weights: ComplexArray, targets: FloatArray) -> FloatArray:
        raise NotImplementedError

    def _waves(self, cycles: FloatArray) -> ComplexArray:
        angles = (TAU * (cycles - np.rint(cycles))).astype(np.finfo(self.complex).dtype)
        waves = np.empty(angles.shape, self.complex)
        waves.real, waves.imag = np.cos(angles), np.sin(angles)
        return waves

    def _gain(self, weights: ComplexArray, uv: FloatArray) -> FloatArray:
        """The squared array factor of each row toward its own direction."""
        return squared((weights * self._waves(uv @ self.layout.positions.T)).sum(axis=1))

    def _inefficiency_db(self, weights: ComplexArray, uv: FloatArray) -> FloatArray:
        return -_db(self._gain(weights, uv) / squared(weights).sum(axis=1))

    def _indirectness_db(self, weights: ComplexArray, peak_power: FloatArray) -> FloatArray:
        mean = ((weights @ self._coupling) * weights.conj()).real.sum(axis=1)
        return _db(mean) - _db(peak_power)

    @cached_property
    def _coupling(self) -> ComplexArray:
        return coupling_matrix(self.antenna).astype(self.complex)


def level_db(sidelobe: FloatArray, peak: FloatArray) -> FloatArray:
    """Sidelobes against their peaks. Weights with no beam at all count as 0 dB."""
    return np.where(peak > 0, _db(sidelobe) - _db(peak), 0)


def _db(powers: FloatArray) -> FloatArray:
    return powers_db(powers.astype(float))
