"""The power at fixed points for thousands of weights at once, by the cheapest product that the
array allows. Nothing is allocated until a sampler is first called."""

import math
from collections.abc import Callable

import numpy as np

from synthesis.arrays.directions import TOWARD_EDGE, line_samples, on_u_axis, uv_grid
from synthesis.arrays.elements import Element
from synthesis.arrays.factor import phasors, rough_phasors
from synthesis.arrays.layout import Layout
from synthesis.arrays.reuse import prepared
from synthesis.memo import cached_property
from synthesis.quantities import ComplexArray, FloatArray, IntArray, WeightArray, squared

Precision = type[np.complex64] | type[np.complex128]

_ALL = slice(None)


def _in_parts(waves: ComplexArray) -> FloatArray:
    """The real matrix that takes a row's real and imaginary parts to its product's real part."""
    return np.stack([waves.real, -waves.imag], axis=1).reshape(2 * len(waves), -1)


def _product_power(rows: ComplexArray, parts: WeightArray, *, is_real: bool) -> FloatArray:
    """The squared size of a product, which real arithmetic gives sooner than complex."""
    rows = np.ascontiguousarray(rows, np.result_type(parts, np.complex64))
    turned = rows if is_real else np.vstack([rows, 1j * rows])
    power = (turned.view(parts.dtype) @ parts).real
    power *= power
    return power if is_real else power[: len(rows)] + power[len(rows) :]


class Sampler:
    """``products`` is the multiply-adds that a sample costs, and ``held`` the phasors kept."""

    products: int
    held: int

    def __init__(self, layout: Layout, points: FloatArray, dtype: Precision) -> None:
        self.layout, self.points, self.dtype = layout, points, dtype

    def __call__(self, weights: ComplexArray, window: slice = _ALL) -> FloatArray:
        """A row of powers for each row of weights, at the points in ``window``."""
        raise NotImplementedError


class PortSampler(Sampler):
    """For any array."""

    def __init__(
        self,
        layout: Layout,
        points: FloatArray,
        dtype: Precision,
        port_fields: Callable[[FloatArray], ComplexArray],
    ) -> None:
        super().__init__(layout, points, dtype)
        self._port_fields = port_fields
        self.products = 2 * len(layout)
        self.held = self.products * len(points)

    @cached_property
    def _components(self) -> list[FloatArray]:
        def computed() -> list[FloatArray]:
            fields = self._port_fields(self.points).astype(self.dtype).transpose(1, 2, 0)
            return [_in_parts(component) for component in fields]

        key = (self._port_fields, np.dtype(self.dtype).name, self.points.tobytes())
        return prepared(key, self.held * np.dtype(self.dtype).itemsize // 32, computed)

    def __call__(self, weights: ComplexArray, window: slice = _ALL) -> FloatArray:
        first, *others = (
            _product_power(weights, parts[:, window], is_real=False) for parts in self._components
        )
        return sum(others, first)


class FactorSampler(Sampler):
    """For identical elements. Those of any lattice share a few values of x and of y, and a sum
    along the rows then leaves a short one across them."""

    _shares_from = 160
    """With fewer elements, one plain product is the quicker."""

    def __init__(
        self, layout: Layout, points: FloatArray, dtype: Precision, element: Element
    ) -> None:
        super().__init__(layout, points, dtype)
        self._element = element
        (x, self._column), (y, self._row) = (
            np.unique(axis.round(7), return_inverse=True) for axis in layout.positions.T
        )
        self._shares = (
            len(y) > 1 and self._shares_from <= len(layout) and len(x) * len(y) <= 3 * len(layout)
        )
        self._places = (x, y) if self._shares else tuple(layout.positions.T)
        self.products = len(x) * len(y) if self._shares else len(layout)
        self.held = len(points) * (len(x) + len(y) if self._shares else len(layout))

    def __call__(self, weights: ComplexArray, window: slice = _ALL) -> FloatArray:
        power = self._factor_power(weights, window)
        if not self._element.is_flat:
            power *= self._element_power[window]
        return power

    @cached_property
    def _element_power(self) -> FloatArray:
        return (self._element.field(self.points) ** 2).astype(np.float32)

    def _phasors(self, cycles: FloatArray) -> ComplexArray:
        return rough_phasors(cycles) if self.dtype is np.complex64 else phasors(cycles)

    @cached_property
    def _waves(self) -> list[WeightArray]:
        if not self._shares:
            key = (FactorSampler, self.layout, np.dtype(self.dtype).name, self.points.tobytes())
            return [prepared(key, self.held, self._of_each_element)]
        return [
            self._phasors(np.outer(*pair)) for pair in zip(self._places, self.points.T, strict=True)
        ]

    def _of_each_element(self) -> FloatArray:
        return _in_parts(self._phasors(self.layout.positions @ self.points.T))

    def _factor_is_real(self, weights: ComplexArray) -> bool:
        """The array factor is real where opposite elements have conjugate weights, as those of a
        steered even taper do."""
        if (opposite := self.layout.opposite) is None:
            return False
        slack = np.finfo(self.dtype).eps * np.abs(weights[0]).max()
        return all(  # the first row settles most that are not
            np.abs((rows.take(opposite, 1) - rows.conj()).view(rows.real.dtype)).max() <= slack
            for rows in (weights[:1], weights)
        )

    @cached_property
    def _halved(self) -> tuple[IntArray, FloatArray]:
        """One element of each opposite pair, and its part of the product for a real factor."""
        order, opposite = np.arange(len(self.layout)), self.layout.opposite
        assert opposite is not None
        half = np.flatnonzero(order <= opposite)
        parts = self._waves[0].real.reshape(len(order), 2, -1)[half]
        parts[(order < opposite)[half]] *= 2
        return half, parts.reshape(2 * len(half), -1)

    def _row_sums(self, weights: ComplexArray, along_x: WeightArray) -> ComplexArray:
        """Shape ``(weights, rows, samples)``."""
        matrix = np.zeros((len(weights), *map(len, self._places[::-1])), self.dtype)
        matrix[:, self._row, self._column] = weights
        return (matrix.reshape(-1, len(along_x)) @ along_x).reshape(*matrix.shape[:2], -1)

    def _factor_power(self, weights: ComplexArray, window: slice) -> FloatArray:
        waves = [part[:, window] for part in self._waves]
        if not self._shares and self._factor_is_real(weights):
            half, parts = self._halved
            return _product_power(weights[:, half], parts[:, window], is_real=True)
        if not self._shares:
            return _product_power(weights, waves[0], is_real=False)
        return squared((self._row_sums(weights, waves[0]) * waves[1]).sum(axis=1))


class GridSampler(FactorSampler):
    """A grid is one product along u and another along v."""

    _shares_from = 0

    def __init__(
        self, layout: Layout, u: FloatArray, v: FloatArray, dtype: Precision, element: Element
    ) -> None:
        super().__init__(layout, uv_grid(u, v).reshape(-1, 2), dtype, element)
        self._axes, self.products = (u, v), len(self._places[1])
        self.held = len(self._places[0]) * len(u) + self.products * len(v)

    @cached_property
    def _waves(self) -> list[WeightArray]:
        (x, y), (u, v) = self._places, self._axes
        along_u = np.outer(x, u) if self._shares else np.outer(u, x)
        return [self._phasors(along_u), _in_parts(self._phasors(np.outer(y, v)))]

    def _factor_power(self, weights: ComplexArray, window: slice) -> FloatArray:
        along_u, along_v = self._waves
        if self._shares:
            partial = self._row_sums(weights, along_u).transpose(0, 2, 1)
        else:
            partial = weights[:, None, :] * along_u
        partial = partial.reshape(-1, partial.shape[-1])
        power = _product_power(partial, along_v, is_real=self._factor_is_real(weights))
        return power.reshape(len(weights), -1)[:, window]


class FftSampler(FactorSampler):
    """An evenly spaced line is a transform, and a product for the few samples at each horizon."""

    def __init__(self, layout: Layout, step: float, dtype: Precision, element: Element) -> None:
        from scipy.fft import next_fast_len

        assert layout.lattice
        self._size = next_fast_len(max(math.ceil(1 / (step * layout.lattice.dx)), len(layout)))
        u = line_samples(1 / (self._size * layout.lattice.dx))
        super().__init__(layout, on_u_axis(u), dtype, element)
        self.products, self.held = 4 * self._size.bit_length(), 2 * len(TOWARD_EDGE) * len(layout)

    @cached_property
    def _waves(self) -> list[WeightArray]:
        ends = (self.points[: len(TOWARD_EDGE)], self.points[-len(TOWARD_EDGE) :])
        return [self._phasors(self.layout.positions @ points.T) for points in ends]

    def _factor_power(self, weights: ComplexArray, window: slice) -> FloatArray:
        from scipy.fft import ifft

        period = squared(ifft(weights[:, self.layout.sites.argsort()], self._size, norm="forward"))
        last = len(self.points) // 2 - len(TOWARD_EDGE)
        before, after = (squared(weights @ waves) for waves in self._waves)
        inside = period.take(np.arange(-last, last + 1), 1, mode="wrap")
        return np.hstack([before, inside, after])[:, window]
