"""The radiated power of an antenna with weights, against direction."""

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.factor import ArrayFactor
from synthesis.quantities import ComplexArray, FloatArray, WeightArray, squared


class Pattern:
    """The squared field of ``antenna`` driven by ``weights``, which include the steering phase."""

    def __init__(self, antenna: Antenna, weights: WeightArray) -> None:
        self.antenna = antenna
        self.layout = antenna.layout
        self.weights = weights
        self.factor = ArrayFactor(antenna.layout, weights)

    def with_element(self, factor: ComplexArray, uv: FloatArray) -> FloatArray:
        """The power in the directions ``uv``, where the array factor is ``factor``."""
        element = self.antenna.element
        return squared(factor) if element.is_flat else squared(factor) * element.field(uv) ** 2

    def power(self, uv: FloatArray) -> FloatArray:
        """The power in front directions, given as ``(u, v)`` along the last axis."""
        return self.with_element(self.factor.at(uv), uv)

    def toward(self, directions: FloatArray) -> FloatArray:
        """The power for unit vectors ``(x, y, z)``, anywhere on the sphere."""
        factor = self.factor.at(directions[..., :2])
        return squared(factor) * self.antenna.element.toward(directions) ** 2

    def on_cut(self, theta: FloatArray) -> FloatArray:
        """The power at signed angles on the cut, in radians. It continues past the horizon."""
        uv, height = self.antenna.on_cut(theta), np.cos(theta)
        if height.min(initial=0) >= -1e-12:
            return self.power(uv)
        return self.toward(np.concatenate([uv, height[..., None]], axis=-1))

    def on_grid(self, u: FloatArray, v: FloatArray) -> FloatArray:
        """The power on evenly spaced axes, with shape ``(len(u), len(v))``."""
        power = squared(self.factor.on_grid(u, v))
        if not self.antenna.element.is_flat:
            uv = np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)
            power *= self.antenna.element.field(uv) ** 2
        return power


def steered(antenna: Antenna, taper: WeightArray) -> Pattern:
    """The pattern of a taper with the antenna's steering phase added."""
    return Pattern(antenna, taper * antenna.steering)
