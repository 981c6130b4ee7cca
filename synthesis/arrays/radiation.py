"""An array with weights: its power in any direction."""

from collections.abc import Callable, Hashable
from functools import reduce
from typing import Protocol

import numpy as np

from synthesis.arrays.directions import direction_of, on_cone, on_u_axis, uv_grid
from synthesis.arrays.layout import Layout
from synthesis.arrays.quadrature import whole_sphere
from synthesis.arrays.reuse import can_keep, prepared
from synthesis.arrays.work import CALL_WORK, PHASOR_WORK, PRODUCT_WORK, blocks
from synthesis.progress import spend
from synthesis.quantities import BoolArray, ComplexArray, FloatArray, WeightArray, squared

_ROLLS = np.radians(sorted(range(-178, 181, 2), key=abs))
"""Around a cone about the x axis, nearest to the cut first."""

_MOST_BY_COUPLING = 128
"""Up to this many ports, the coupling matrix costs little more than integrating one pattern, and it
then serves every other."""

_ROUGH_FLOOR = 1e-7
"""Single precision's noise lies 70 dB under this share of the highest possible power."""


def strongest_on_cones(
    power_toward: Callable[[FloatArray], FloatArray], u: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The highest power on each cone about the x axis, and its roll from +z. Of equal directions,
    the nearest to the cut is taken."""
    power = power_toward(on_cone(u[:, None], _ROLLS))
    highest = power.max(axis=1)
    return highest, _ROLLS[(power >= (1 - 1e-9) * highest[:, None]).argmax(axis=1)]


class Ports(Hashable, Protocol):
    """What a radiation needs of its array."""

    @property
    def layout(self) -> Layout: ...

    def fields(self, directions: FloatArray) -> ComplexArray: ...

    def rough_fields(self, points: FloatArray) -> ComplexArray: ...

    def radiated_power(self, weights: WeightArray) -> float: ...


class Radiation:
    """``Σ w E``, by plain evaluation. A kind of array overrides what it has a faster way for."""

    _ports: Ports | None = None

    def __init__(self, ports: Ports, weights: WeightArray) -> None:
        self.layout, self.weights, self._ports = ports.layout, weights, ports

    def field(self, points: FloatArray) -> ComplexArray:
        """The field at a list of points, with a column for each component."""
        assert self._ports
        directions, count = direction_of(points), len(self.weights)
        spend(CALL_WORK + 2 * PHASOR_WORK * len(points) * count)
        parts = blocks(len(points), 2 * count, "Measuring the pattern")
        return np.concatenate(
            [self._ports.fields(directions[part]) @ self.weights for part in parts]
        )

    def toward(self, directions: FloatArray) -> FloatArray:
        """The power for unit vectors along the last axis, anywhere on the sphere."""
        power = squared(self.field(directions.reshape(-1, 3))).sum(axis=1)
        return power.reshape(directions.shape[:-1])

    def power(self, points: FloatArray) -> FloatArray:
        """The power for points along the last axis."""
        return self.toward(direction_of(points))

    def roughly(self, points: FloatArray) -> FloatArray:
        """The power at points, for a search, where errors 60 dB under the highest of the powers do no
        harm."""
        return self.power(points)

    def around(
        self, offsets: FloatArray, *, rough: bool = False
    ) -> Callable[[FloatArray], FloatArray]:
        """A function for the power at every point plus every offset, with shape
        ``(points, offsets)``. It may be ``rough`` by the same error for all of a point's offsets."""
        return lambda points: self.power(points[:, None] + offsets)

    def at_fixed(self, points: FloatArray) -> FloatArray:
        """The power at a list of points where that of other weights will be asked for too."""
        return self.at_named(points.tobytes(), points)

    def at_named(self, name: Hashable, points: FloatArray) -> FloatArray:
        """The power at fixed points that are known by a name, which is quicker to look up than they are."""
        values = len(points) * len(self.weights)  # up to two components, in single precision
        if not ((ports := self._ports) and can_keep(values)):
            return self.power(points)
        lit, fields = prepared((ports, name), values, lambda: _lit(ports.rough_fields(points)))
        spend(CALL_WORK + PRODUCT_WORK * fields.size)
        sums = fields.reshape(-1, len(self.weights)) @ self.weights.astype(np.complex64)
        power = np.zeros(len(points))
        if not fields.size:
            return power
        power[lit] = reduce(np.add, squared(sums).reshape(fields.shape[:2]).T)
        return self._unless_noise(power, points)

    def _unless_noise(self, power: FloatArray, points: FloatArray) -> FloatArray:
        """Powers that were found in single precision, or the exact ones where those are all too low."""
        is_noise = power.max(initial=0) < _ROUGH_FLOOR * np.abs(self.weights).sum() ** 2
        return self.power(points) if is_noise else power

    def along_u(self, at_least: int) -> tuple[FloatArray, FloatArray]:
        """Even samples strictly inside ``-1 < u < 1``, and the power there."""
        u = np.linspace(-1, 1, at_least + 2)[1:-1]
        return u, self.power(on_u_axis(u))

    def on_grid(self, u: FloatArray, v: FloatArray) -> FloatArray:
        """The power in front, on evenly spaced axes, with shape ``(len(u), len(v))``."""
        return self.at_fixed(uv_grid(u, v).reshape(-1, 2)).reshape(len(u), len(v))

    def ridge(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        """About the highest power on each cone about the x axis, and its roll from +z."""
        return strongest_on_cones(self.toward, u)

    def mean_power(self) -> float:
        """The mean over the sphere, which directivity divides by."""
        if self._ports and len(self.weights) <= _MOST_BY_COUPLING:
            return self._ports.radiated_power(self.weights)
        directions, shares = whole_sphere(self.layout)
        return float(shares @ self.toward(directions))


def _lit(fields: ComplexArray) -> tuple[BoolArray, ComplexArray]:
    """Marks the points at which any port radiates, and gives the fields there. Behind a shallow arc,
    half of the sphere is dark."""
    is_lit = np.asarray(fields.any(axis=(1, 2)))
    return is_lit, fields if is_lit.all() else fields[is_lit]


class Rotated(Radiation):
    """Another radiation seen from new axes, given as rows."""

    def __init__(self, radiation: Radiation, axes: FloatArray) -> None:
        self.layout, self.weights = radiation.layout, radiation.weights
        self._radiation, self._axes = radiation, axes

    def field(self, points: FloatArray) -> ComplexArray:
        return self._radiation.field(direction_of(points) @ self._axes)

    def toward(self, directions: FloatArray) -> FloatArray:
        return self._radiation.toward(directions @ self._axes)
