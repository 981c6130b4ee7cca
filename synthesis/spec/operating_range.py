"""A scan range and a band: the conditions under which a requirement must hold."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.own_beam import driven
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.visible.curves import SCAN_STEPS
from synthesis.analysis.visible.surfaces import SCAN_HEADING_DEG
from synthesis.arrays.reuse import prepared
from synthesis.quantities import ComplexArray


class OperatingPoint(NamedTuple):
    """Where the phases point at the band's centre, and the frequency as a ratio to that centre."""

    theta_deg: float
    phi_deg: float
    frequency: float = 1.0

    def steered(self, antenna: Antenna) -> Antenna:
        if self[:2] == (antenna.theta_deg, antenna.phi_deg):
            return antenna
        return replace(antenna, theta_deg=self.theta_deg, phi_deg=self.phi_deg)

    def seen(self, antenna: Antenna) -> Antenna:
        """Off the centre, the array is another size in wavelengths and without delays its beam squints."""
        sine = math.sin(math.radians(self.theta_deg)) / self.frequency
        squinted = math.degrees(math.asin(max(-1.0, min(1.0, sine))))
        squinted = self.theta_deg if antenna.true_delay or self.frequency == 1 else squinted
        squinted = (
            math.copysign(180, squinted) - squinted
            if abs(self.theta_deg) > 90 >= abs(squinted)
            else squinted
        )
        array, k = antenna.array, self.frequency
        if k != 1:  # one copy for all the conditions, so that they share what is prepared for it
            array = prepared((array, k), len(array.layout) ** 2, partial(array.at_frequency, k))
        return replace(antenna, array=array, theta_deg=squinted, phi_deg=self.phi_deg)

    def pattern(self, antenna: Antenna, weights: ComplexArray) -> Pattern:
        """The weights are those at the band's centre."""
        if antenna.true_delay:
            weights = weights * np.exp(
                1j * (self.frequency - 1) * self.steered(antenna).steering_phase
            )
        return driven(self.seen(antenna), weights)


@dataclass(frozen=True)
class OperatingRange:
    """Steering up to ``scan_deg`` from broadside in any plane, over a fractional ``bandwidth``."""

    scan_deg: float = 0.0
    bandwidth: float = 0.0

    def __bool__(self) -> bool:
        return bool(self.scan_deg or self.bandwidth)

    @property
    def frequencies(self) -> list[float]:
        return list(dict.fromkeys([1 + self.bandwidth / 2, 1 - self.bandwidth / 2, 1.0]))

    def reach(self, antenna: Antenna) -> float:
        """The largest offset from the beam, in the centre's u-v, that ever comes into view."""
        widest = max(self.scan_deg, abs(antenna.theta_deg))
        sine = math.sin(math.radians(widest))
        return self.frequencies[0] + sine * (self.frequencies[0] if antenna.true_delay else 1)

    def points(self, antenna: Antenna) -> list[OperatingPoint]:
        """The design's own steering and a grid over the scan range, at the band's ends and centre."""
        angles = [(antenna.theta_deg, antenna.phi_deg)]
        angles += antenna.visible.scan_grid(self.scan_deg) if self.scan_deg else []
        return [
            OperatingPoint(*angle, k) for angle in dict.fromkeys(angles) for k in self.frequencies
        ]

    def around(
        self, worst: OperatingPoint, antenna: Antenna, fineness: int
    ) -> list[OperatingPoint]:
        """Conditions beside one, at the grid's step over ``fineness``, to close in on an extreme."""
        theta, phi, k = worst
        moves = [
            (self.scan_deg / SCAN_STEPS, 0, 0),
            (0, SCAN_HEADING_DEG * (antenna.visible.dimensions - 1), 0),
            (0, 0, self.bandwidth / 2),
        ]
        near = [
            OperatingPoint(
                theta + sign * a / fineness, phi + sign * b / fineness, k + sign * c / fineness
            )
            for a, b, c in moves[0 if self.scan_deg else 2 :]
            for sign in (1, -1)
        ]
        return [
            c
            for c in near
            if (abs(c.theta_deg) <= self.scan_deg or c[:2] == worst[:2])
            and abs(c.frequency - 1) <= self.bandwidth / 2
        ]
