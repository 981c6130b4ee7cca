"""The radiated power of an antenna with weights, against direction."""

from collections.abc import Hashable

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.radiation import Radiation
from synthesis.memo import cached_property
from synthesis.quantities import FloatArray, WeightArray


class Pattern:
    """``antenna`` driven by ``weights``, which include the steering phase."""

    def __init__(
        self, antenna: Antenna, weights: WeightArray, radiation: Radiation | None = None
    ) -> None:
        self.antenna, self.layout, self.weights = antenna, antenna.layout, weights
        self.radiation = radiation or antenna.array.driven(weights)
        self.power, self._given_radiation = self.radiation.power, radiation

    @property
    def key(self) -> Hashable:
        """Equal for patterns that are the same."""
        return self.antenna, self.weights.tobytes(), self._given_radiation

    @property
    def without_element(self) -> "Pattern":
        """The array factor: the pattern of these weights on isotropic elements."""
        return Pattern(self.antenna.without_element, self.weights)

    @property
    def on_target(self) -> float:
        """The power in the steering direction, in the wanted polarisation."""
        row, strength = self.antenna.response
        return abs(complex(self.weights @ row) * strength) ** 2

    @cached_property
    def reference(self) -> float:
        """The power that a region's level refers to: for a pencil, that in the steering direction."""
        return self.antenna.beam.reference(self) if self.antenna.beam else self.on_target

    def on_cut(self, theta: FloatArray) -> FloatArray:
        """The power at signed angles on the cut, in radians. It continues past the horizon."""
        points, height = self.antenna.visible.on_cut(theta), np.cos(theta)
        if height.min(initial=0) >= -1e-12:
            return self.power(points)
        return self.radiation.toward(np.concatenate([points[..., :2], height[..., None]], axis=-1))


def steered(antenna: Antenna, taper: WeightArray) -> Pattern:
    """The pattern of a taper with the antenna's steering phase added."""
    return Pattern(antenna, taper * antenna.steering)
