"""A scan range and a band: the conditions to check, and one antenna that stands for them all."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.own_beam import driven
from synthesis.analysis.pattern import Pattern
from synthesis.elements import Element
from synthesis.geometry import unit_circle
from synthesis.quantities import TAU, ComplexArray, FloatArray

_STEPS = 6
"""How many angles of a line the coarse grid has on each side of broadside."""


class Condition(NamedTuple):
    """Where the phases point at the band's centre, and the frequency as a ratio to that centre."""

    theta_deg: float
    phi_deg: float
    frequency: float = 1.0

    def steered(self, antenna: Antenna) -> Antenna:
        return replace(antenna, theta_deg=self.theta_deg, phi_deg=self.phi_deg)

    def seen(self, antenna: Antenna) -> Antenna:
        """Off the centre, the array is another size in wavelengths and its beam squints."""
        sine = math.sin(math.radians(self.theta_deg)) / self.frequency
        squinted = math.degrees(math.asin(max(-1.0, min(1.0, sine))))
        layout = antenna.layout if self.frequency == 1 else antenna.layout.scaled(self.frequency)
        return replace(antenna, layout=layout, theta_deg=squinted, phi_deg=self.phi_deg)

    def pattern(self, antenna: Antenna, weights: ComplexArray) -> Pattern:
        return driven(self.seen(antenna), weights)


@dataclass(frozen=True)
class Coverage:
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
        return self.frequencies[0] + math.sin(math.radians(widest))

    def conditions(self, antenna: Antenna) -> list[Condition]:
        """The design's own steering and a grid over the scan range, at the band's ends and centre."""
        angles = [(antenna.theta_deg, antenna.phi_deg)]
        if self.scan_deg and antenna.layout.is_line:
            angles += [
                (self.scan_deg * k / _STEPS, antenna.phi_deg)
                for k in range(_STEPS, -_STEPS - 1, -1)
            ]
        elif self.scan_deg:
            angles += [(self.scan_deg, float(phi)) for phi in range(0, 360, 15)]
            angles += [(self.scan_deg / 2, float(phi)) for phi in range(0, 360, 45)] + [
                (0.0, 0.0),
                (0.0, 90.0),
            ]
        return [Condition(*angle, k) for angle in dict.fromkeys(angles) for k in self.frequencies]

    def around(self, worst: Condition, antenna: Antenna, fineness: int) -> list[Condition]:
        """Conditions beside one, at the grid's step over ``fineness``, to close in on an extreme."""
        theta, phi, k = worst
        moves = [
            (self.scan_deg / _STEPS, 0, 0),
            (0, 0 if antenna.layout.is_line else 15, 0),
            (0, 0, self.bandwidth / 2),
        ]
        near = [
            Condition(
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

    def widened(self, antenna: Antenna) -> Antenna:
        """A broadside antenna whose visible region is every offset that any condition shows.

        Its layout is larger by the reach, and its element is the worst of the real one over the
        conditions. A taper that holds a level on it holds that level everywhere.
        """
        element = antenna.element if antenna.element.is_flat else _Envelope(antenna, self)
        return Antenna(antenna.layout.scaled(self.reach(antenna)), element, serves=antenna)


@dataclass(frozen=True, eq=False)
class _Envelope(Element):
    """The most that the element raises each offset from the beam, against the beam itself."""

    antenna: Antenna
    coverage: Coverage

    @cached_property
    def _beams(self) -> list[tuple[FloatArray, float, float]]:
        """Each condition's target, frequency and element field in the beam, where it has any."""
        beams = []
        for condition in self.coverage.conditions(self.antenna):
            target, k = condition.steered(self.antenna).target, condition.frequency
            if (in_beam := float(self.antenna.element.field(target / k))) > 1e-3:
                beams.append((target, k, in_beam))
        return beams

    def _exact(self, uv: FloatArray) -> FloatArray:
        offsets = self.coverage.reach(self.antenna) * uv
        worst = np.zeros(uv.shape[:-1])
        for target, k, in_beam in self._beams:
            direction = (offsets + target) / k
            direction /= np.maximum(np.hypot(direction[..., 0], direction[..., 1]), 1)[..., None]
            seen = np.hypot(*np.moveaxis(offsets + target, -1, 0)) <= 1.05 * k
            worst = np.maximum(worst, seen * self.antenna.element.field(direction) / in_beam)
        return worst

    @cached_property
    def _table(self) -> FloatArray:
        """The envelope against radius and heading. It is costly, so it is computed once."""
        headings = 2 if self.antenna.layout.is_line else 72
        rays = unit_circle(TAU * np.arange(headings + 1) / headings)
        return self._exact(np.linspace(0, 1, 201)[:, None, None] * rays)

    def field(self, uv: FloatArray) -> FloatArray:
        from scipy.ndimage import map_coordinates

        u, v = uv.reshape(-1, 2).T
        rows, columns = self._table.shape
        where = [
            np.minimum(np.hypot(u, v), 1) * (rows - 1),
            np.arctan2(v, u) / TAU % 1 * (columns - 1),
        ]
        worst = map_coordinates(self._table, where, order=1, mode="nearest")
        # The envelope rises on every side of the beam, and would split its peak. So it fades in.
        width, height = self.coverage.reach(self.antenna) * self.antenna.layout.span
        fade = np.clip((np.hypot(u * width, v * height) - 0.5) / 0.4, 0, 1)
        return (1 + (worst - 1) * fade).reshape(uv.shape[:-1])
