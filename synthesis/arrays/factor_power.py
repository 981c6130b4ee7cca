"""The radiated power of identical elements in a plane: in closed form, or by a rule that needs only
the array factor."""

import numpy as np

from synthesis.arrays.elements import Element
from synthesis.arrays.factor import ArrayFactor, phasors
from synthesis.arrays.layout import Layout
from synthesis.arrays.quadrature import front_rule
from synthesis.arrays.reuse import prepared
from synthesis.arrays.work import BLOCK, PHASOR_WORK, PRODUCT_WORK, blocks
from synthesis.progress import checkpoint, spend
from synthesis.quantities import ComplexArray, FloatArray, WeightArray, squared

_INTERPOLATED_FROM = 30
"""Scattered elements whose phasors cost more than interpolating a grid does."""


def mean_power(factor: ArrayFactor, element: Element) -> float:
    """The closed form where the element has one, and quadrature otherwise.

    Superdirective weights cancel in the closed form until no digits are left. The quadrature
    squares after the cancellation, not before, so it takes over there too.
    """
    power = _closed_form(factor.layout, element, factor.weights)
    if power is not None and power > 1e-7 * squared(factor.weights).sum():
        return power
    layout = factor.layout
    values = int(layout.extent + 10) ** 2 * 200
    uv, shares = prepared(("rule", layout, element), values, lambda: element_rule(layout, element))
    if (
        power is None
        and len(layout) >= _INTERPOLATED_FROM
        and not (layout.lattice or layout.is_line)
    ):
        power = float(shares @ squared(factor.interpolated(uv)))
        if power > 1e-3 * shares.sum() * squared(factor.weights).sum():
            return power
    return float(shares @ squared(factor.at_fixed(uv) if factor.can_keep(uv) else factor.at(uv)))


def coupling_matrix(layout: Layout, element: Element) -> FloatArray | ComplexArray:
    x, y = layout.positions.T
    if layout.is_line and layout.lattice:
        lags = layout.lattice.dx * np.arange(len(layout))
        if (by_lag := element.coupling(lags, 0 * lags)) is not None:
            return by_lag[np.abs(layout.sites[:, None] - layout.sites)]
    elif (matrix := element.coupling(x[:, None] - x, y[:, None] - y)) is not None:
        return matrix
    uv, shares = element_rule(layout, element)
    total = np.zeros((len(layout), len(layout)), complex)
    for part in blocks(len(uv), len(layout), "Integrating the element's pattern"):
        waves = phasors(layout.positions @ uv[part].T)
        spend(PRODUCT_WORK * len(layout) * waves.size)
        total += (waves * shares[part]) @ waves.conj().T
    return total


def element_rule(layout: Layout, element: Element) -> tuple[FloatArray, FloatArray]:
    """Points, and each one's share of the sphere times the element's power there and behind.

    A line's array factor depends on u alone, so its shares are summed over v beforehand.
    """
    uv, shares = front_rule(layout)
    shares = shares * (element.field(uv) ** 2 + element.field_behind(uv) ** 2)
    if layout.is_line:
        return uv[:, 0] * np.array([1.0, 0.0]), shares.sum(axis=1)
    return uv.reshape(-1, 2), shares.ravel()


def _closed_form(layout: Layout, element: Element, weights: WeightArray) -> float | None:
    def couplings(dx: FloatArray, dy: FloatArray) -> FloatArray | None:
        return prepared(
            ("couplings", layout, element),
            np.broadcast(dx, dy).size,
            lambda: element.coupling(dx, dy),
        )

    # A lattice repeats its separations, so the weights' autocorrelation is all that counts.
    if layout.is_line and layout.lattice:
        lags, in_order = layout.lattice.dx * np.arange(len(layout)), weights[layout.sites.argsort()]
        if (coupling := couplings(lags, np.zeros(1))) is None:
            return None
        correlation = np.correlate(in_order, in_order, "full")[len(lags) - 1 :].real
        return float(2 * (coupling @ correlation) - coupling[0] * correlation[0])
    if lattice := layout.lattice:
        stride = 2 if lattice.shift else 1
        row, column = np.divmod(layout.sites, lattice.nx)
        grid = np.zeros((2 * lattice.ny - 1, 2 * stride * lattice.nx), complex)
        grid[row, stride * column + (stride - 1) * (row % 2)] = weights
        lag_y, lag_x = (np.fft.fftfreq(size, 1 / size) for size in grid.shape)
        coupling = couplings(lag_x * (lattice.dx / stride), lag_y[:, None] * lattice.dy)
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
        coupling = (couplings if len(part) == len(x) else element.coupling)(
            x[part, None] - x, y[part, None] - y
        )
        if coupling is None:
            return None
        total += float((weights[part] @ coupling @ weights.conj()).real)
    return total
