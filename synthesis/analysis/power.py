"""Radiated power: the mean of a pattern over the sphere, which directivity divides by."""

import math

import numpy as np
from numpy.polynomial.legendre import leggauss

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.factor import BLOCK, PHASOR_WORK, PRODUCT_WORK, phasors
from synthesis.analysis.pattern import Pattern
from synthesis.progress import checkpoint, spend
from synthesis.quantities import ComplexArray, FloatArray, squared

_NODES, _SPANS = leggauss(24)


def mean_power(pattern: Pattern) -> float:
    """The closed form where the element has one, and quadrature otherwise.

    Superdirective weights cancel in the closed form until no digits are left. The quadrature
    squares after the cancellation, not before, so it takes over there too.
    """
    power = _closed_form(pattern)
    if power is not None and power > 1e-7 * squared(pattern.weights).sum():
        return power
    uv, shares = sphere_rule(pattern.antenna)
    return float(shares @ squared(pattern.factor.at(uv)))


def coupling_matrix(antenna: Antenna) -> FloatArray | ComplexArray:
    """The matrix ``C`` for which the mean power is ``w @ C @ w.conj()``."""
    layout, element = antenna.layout, antenna.element
    x, y = layout.positions.T
    if layout.is_line and layout.lattice:
        lags = layout.lattice.dx * np.arange(len(layout))
        if (by_lag := element.coupling(lags, 0 * lags)) is not None:
            return by_lag[np.abs(layout.sites[:, None] - layout.sites)]
    elif (matrix := element.coupling(x[:, None] - x, y[:, None] - y)) is not None:
        return matrix
    uv, shares = sphere_rule(antenna)
    total = np.zeros((len(layout), len(layout)), complex)
    for part in np.array_split(np.arange(len(uv)), 1 + len(uv) * len(layout) // BLOCK):
        checkpoint("Integrating the element's pattern")
        spend(PRODUCT_WORK * len(part) * total.size)
        waves = phasors(layout.positions @ uv[part].T)
        total += (waves * shares[part]) @ waves.conj().T
    return total


def sphere_rule(antenna: Antenna) -> tuple[FloatArray, FloatArray]:
    """Directions, and each one's share of the sphere times the element's power there.

    With ``u = sin a`` and ``v = cos a sin b``, a solid angle is ``cos a da db``. A line's array
    factor does not depend on ``b``, so its shares are summed over that beforehand.
    """
    layout, element = antenna.layout, antenna.element
    a, a_spans = _panels(layout.extent)
    b, b_spans = _panels(float(layout.span[1]))
    u = np.broadcast_to(np.sin(a)[:, None], (len(a), len(b)))
    uv = np.stack([u, np.outer(np.cos(a), np.sin(b))], axis=-1)
    power = element.field(uv) ** 2 + element.field_behind(uv) ** 2
    shares = power * np.outer(np.cos(a) * a_spans, b_spans) / (4 * np.pi)
    if layout.is_line:
        return uv[:, 0] * np.array([1.0, 0.0]), shares.sum(axis=1)
    return uv.reshape(-1, 2), shares.ravel()


def _panels(aperture: float) -> tuple[FloatArray, FloatArray]:
    """Gauss panels over ±90°, enough for the ripple of an aperture of that size."""
    count = math.ceil(0.45 * aperture) + 4
    width = np.pi / count
    starts = width * np.arange(count) - np.pi / 2
    return (starts[:, None] + width * (_NODES + 1) / 2).ravel(), np.tile(_SPANS * width / 2, count)


def _closed_form(pattern: Pattern) -> float | None:
    layout, element, weights = pattern.layout, pattern.antenna.element, pattern.weights
    # A lattice repeats its separations, so the weights' autocorrelation is all that counts.
    if layout.is_line and layout.lattice:
        lags, in_order = layout.lattice.dx * np.arange(len(layout)), weights[layout.sites.argsort()]
        if (coupling := element.coupling(lags, 0 * lags)) is None:
            return None
        correlation = np.correlate(in_order, in_order, "full")[len(lags) - 1 :].real
        return float(2 * (coupling @ correlation) - coupling[0] * correlation[0])
    if lattice := layout.lattice:
        stride = 2 if lattice.shift else 1
        row, column = np.divmod(layout.sites, lattice.nx)
        grid = np.zeros((2 * lattice.ny - 1, 2 * stride * lattice.nx), complex)
        grid[row, stride * column + (stride - 1) * (row % 2)] = weights
        lag_y, lag_x = (np.fft.fftfreq(size, 1 / size) for size in grid.shape)
        coupling = element.coupling(lag_x * (lattice.dx / stride), lag_y[:, None] * lattice.dy)
        if coupling is None:
            return None
        correlation = np.fft.ifft2(squared(np.fft.fft2(grid)))
        return float((coupling * correlation.real).sum())
    if not element.is_flat and len(layout) > 10 * layout.extent**2:
        return None  # so many pairs cost more than the quadrature
    x, y = layout.positions.T
    total = 0.0
    for part in np.array_split(np.arange(len(x)), 1 + len(x) ** 2 // BLOCK):
        checkpoint("Measuring the directivity")
        spend(PHASOR_WORK * len(part) * len(x))
        coupling = element.coupling(x[part, None] - x, y[part, None] - y)
        if coupling is None:
            return None
        total += float((weights[part] @ coupling @ weights.conj()).real)
    return total
