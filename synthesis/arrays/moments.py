"""The method of moments for thin, parallel, centre-fed dipoles. Lengths are in wavelengths.

Each wire's current is a sum of overlapping sinusoidal modes, which also test the field (Galerkin's
method). The impedance between two such modes has a closed form in the sine and cosine integrals
(Richmond, "Radiation and scattering by thin-wire structures in a homogeneous conducting medium").
A perfect ground is each wire's image, with the opposite current.
"""

import math
from typing import NamedTuple

import numpy as np

from synthesis.memo import Memo
from synthesis.quantities import TAU, ComplexArray, FloatArray

FREE_SPACE_OHM = 376.730313
_FEWEST_MODES = 5
_LONGEST_SEGMENT = 0.125
_ON_AXIS = 1e-12
"""The distance at which a field is taken on a wire's own axis, where it is finite but its terms are not."""


class Wire(NamedTuple):
    """``axis`` is a unit vector in xy, and a ``height`` of None is free space."""

    length: float
    radius: float
    axis: tuple[float, float]
    height: float | None
    z0_ohm: float
    modes: int

    @staticmethod
    def modes_for(length: float) -> int:
        """An odd count, so that one peaks at the feed."""
        return max(_FEWEST_MODES, math.ceil(length / _LONGEST_SEGMENT - 1) | 1)

    @property
    def segment(self) -> float:
        return self.length / (self.modes + 1)

    def scaled(self, ratio: float) -> "Wire":
        height = self.height and ratio * self.height
        return self._replace(length=ratio * self.length, radius=ratio * self.radius, height=height)


class Solution(NamedTuple):
    """For a wave of 1 W into each port in turn, along the last axis: the peak current of each wire's
    modes, and the reflected waves. ``w @ power @ w.conj()`` is the radiated power."""

    currents: ComplexArray
    scattering: ComplexArray
    power: ComplexArray


_solutions: Memo[Solution] = Memo(100_000_000)


def solution(positions: FloatArray, wire: Wire) -> Solution:
    return _solutions.get(
        (np.asarray(positions, float).tobytes(), wire), lambda: _solution(positions, wire)
    )


def _solution(positions: FloatArray, wire: Wire) -> Solution:
    count, matrix = len(positions), impedances(positions, wire)
    feeds = wire.modes * np.arange(count) + wire.modes // 2
    resistances = matrix.real.copy()
    matrix[feeds, feeds] += wire.z0_ohm
    volts = np.zeros((len(matrix), count))
    volts[feeds, np.arange(count)] = 2 * math.sqrt(2 * wire.z0_ohm)
    currents = np.asarray(np.linalg.solve(matrix, volts), complex)
    scattering = np.eye(count, dtype=complex) - math.sqrt(wire.z0_ohm / 2) * currents[feeds]
    power = currents.T @ (resistances @ currents.real - 1j * (resistances @ currents.imag)) / 2
    return Solution(
        currents.reshape(count, wire.modes, count), scattering, np.asarray(power, complex)
    )


def impedances(positions: FloatArray, wire: Wire) -> ComplexArray:
    """Between all modes, wire by wire. On a lattice few pairs of wires differ, and each is found once."""
    x, y = wire.axis
    along, across = (np.subtract.outer(v, v) for v in (positions @ np.array([[x, -y], [y, x]])).T)
    pairs, which = np.unique((along + 1j * np.abs(across)).round(10), return_inverse=True)
    found = _between_modes(pairs.real, np.maximum(pairs.imag, _ON_AXIS), wire)
    # A wire's own reactance is that on its surface. Its resistance stays that on the axis, which is
    # what the far field radiates, so that power balances however the currents cancel.
    found.imag[pairs == 0] = _between_modes(np.zeros(1), np.full(1, wire.radius), wire).imag
    if wire.height:
        found -= _between_modes(pairs.real, np.hypot(pairs.imag, 2 * wire.height), wire)
    mode = np.arange(wire.modes)
    apart = wire.modes - 1 + np.subtract.outer(mode, mode)
    matrix = found[which.reshape(along.shape)[:, None, :, None], apart[:, None, :]]
    return np.asarray(matrix.reshape(2 * [len(positions) * wire.modes]))


def _between_modes(along: FloatArray, across: FloatArray, wire: Wire) -> ComplexArray:
    """For each offset between two wires' centres, the impedance for each difference of mode numbers."""
    reach, turn = wire.modes + 1, TAU * wire.segment
    s = np.abs(along[:, None] + wire.segment * np.arange(-reach, reach + 1))
    far = np.hypot(s, across[:, None]) + s
    wave = np.exp(1j * TAU * s)
    terms = wave * _exponential_integral(TAU * far)
    terms += wave.conj() * _exponential_integral(TAU * across[:, None] ** 2 / far)
    for _ in range(
        2
    ):  # a mode's field comes from its two ends and its peak, and so does the testing
        terms = terms[:, :-2] - 2 * math.cos(turn) * terms[:, 1:-1] + terms[:, 2:]
    return np.asarray(-FREE_SPACE_OHM / (8 * math.pi * math.sin(turn) ** 2) * terms)


def _exponential_integral(x: FloatArray) -> ComplexArray:
    """E₁(jx)."""
    from scipy.special import sici

    sine, cosine = sici(x)
    return np.asarray(1j * (sine - math.pi / 2) - cosine)
