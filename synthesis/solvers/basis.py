"""Weights as a linear function of few real unknowns."""

from functools import cached_property

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.factor import BLOCK, CALL_WORK, PHASOR_WORK
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.power import coupling_matrix
from synthesis.progress import spend
from synthesis.quantities import TAU, ComplexArray, FloatArray, IntArray, WeightArray


class Basis:
    """A list of terms, each of which adds ``x[unknown] * exp(j phase)`` to an element's weight.

    With ``real``, opposite elements have conjugate weights. The field is then real, and half of
    the terms give it.
    """

    def __init__(
        self, antenna: Antenna, element: IntArray, unknown: IntArray, phase: FloatArray, real: bool
    ) -> None:
        order = unknown.argsort(kind="stable")
        self.antenna, self.real = antenna, real
        self._element, self._unknown, phase = element[order], unknown[order], phase[order]
        self._phasor = np.exp(1j * phase)
        self.counts = np.bincount(unknown)
        self.size = len(self.counts)

        opposite = antenna.layout.opposite if real else None
        times = np.ones(len(element))
        if opposite is not None:
            times += np.sign(opposite[self._element] - self._element)
        used = times > 0
        self._places = TAU * antenna.layout.positions[self._element[used]].T
        self._phase, self._times = phase[used], times[used]
        self._starts = self._unknown[used].searchsorted(np.arange(self.size))

    def weights(self, x: FloatArray) -> ComplexArray:
        weights = np.zeros(len(self.antenna.layout), complex)
        np.add.at(weights, self._element, x[self._unknown] * self._phasor)
        return weights

    def pattern(self, x: FloatArray) -> Pattern:
        return Pattern(self.antenna, self.weights(x))

    def rows(self, uv: FloatArray) -> WeightArray:
        """The matrix that gives the field in the directions ``uv`` from the unknowns."""
        if (parts := len(uv) * len(self._phase) // (4 * BLOCK)) > 1:
            return np.vstack([self.rows(part) for part in np.array_split(uv, parts)])
        angles = uv @ self._places + self._phase
        spend(CALL_WORK + PHASOR_WORK * angles.size)
        rows: WeightArray = np.cos(angles) * self._times if self.real else np.exp(1j * angles)
        if rows.shape[1] > self.size:
            rows = np.add.reduceat(rows, self._starts, axis=1)
        element = self.antenna.element
        return rows if element.is_flat else rows * element.field(uv)[:, None]

    @cached_property
    def on_real_antenna(self) -> "Basis":
        """The same unknowns on the antenna that this one stands for."""
        if not (served := self.antenna.serves):
            return self
        phase = np.angle(self._phasor) + served.steering_phase[self._element]
        return Basis(served, self._element, self._unknown, phase, self.real)

    @cached_property
    def power_form(self) -> FloatArray:
        """The matrix ``B`` for which the mean radiated power is ``x @ B @ x``."""
        if self.antenna.serves:
            return self.on_real_antenna.power_form
        terms = coupling_matrix(self.antenna).take(self._element, 0).take(self._element, 1)
        if self._phasor.imag.any():
            terms = terms * self._phasor[:, None] * self._phasor.conj()
        starts = self.counts.cumsum() - self.counts
        return np.add.reduceat(np.add.reduceat(terms.real, starts, axis=0), starts, axis=1)


def grouped(antenna: Antenna, groups: IntArray) -> Basis:
    """One amplitude for each group of elements, behind the steering phase."""
    opposite = antenna.layout.opposite
    real = opposite is not None and bool((groups[opposite] == groups).all())
    return Basis(antenna, np.arange(len(groups)), groups, antenna.steering_phase, real)


def mirrored_pairs(sites: IntArray) -> IntArray:
    """Groups that make the taper of an evenly spaced line symmetric."""
    return np.minimum(sites, len(sites) - 1 - sites)
