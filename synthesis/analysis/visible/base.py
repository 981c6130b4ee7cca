"""What every view provides."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from synthesis.arrays.directions import unit_circle
from synthesis.arrays.layout import Layout
from synthesis.arrays.radiation import Radiation
from synthesis.memo import cached_property
from synthesis.quantities import NOISE_FLOOR_DB, TAU, BoolArray, FloatArray, power_db

NOISE = 10 ** (NOISE_FLOOR_DB / 10)


class Lobes(NamedTuple):
    """The main peak and some or all of the other local maxima, as points and powers."""

    peak: FloatArray
    peak_power: float
    sidelobes: FloatArray
    powers: FloatArray

    @property
    def sll_db(self) -> float | None:
        """The highest sidelobe against the peak, if there is one over the noise floor."""
        highest = self.powers.max(initial=0)
        return power_db(highest / self.peak_power) if highest > NOISE * self.peak_power else None

    @property
    def level_db(self) -> float:
        """The sidelobe level as a number to compare: no sidelobe at all counts as the noise floor."""
        sll_db = self.sll_db
        return NOISE_FLOOR_DB if sll_db is None else sll_db

    @property
    def highest(self) -> FloatArray:
        """The direction of the highest sidelobe."""
        return np.asarray(self.sidelobes[self.powers.argmax()])


WAYPOINTS = (np.arange(1, 13) * (5**0.5 - 1) / 2) % 1
"""Fractions of a path with no common period, so that they cannot all land on grating lobes."""

_CELL_NUMBERING = np.array([1.0, 1j, 2.0**24])


def distinct(points: FloatArray, extent: float) -> BoolArray:
    """Marks one of each group of directions that lie on the same spot of a lobe."""
    cells = np.rint(points * (50 * extent)) @ _CELL_NUMBERING[: points.shape[-1]]
    order = cells.argsort(kind="stable")
    in_order, is_first = cells[order], np.ones(len(points), bool)
    is_first[order[1:]] = in_order[1:] != in_order[:-1]
    return is_first


@dataclass(frozen=True, eq=False)
class VisibleRegion:
    """The directions in view of a layout, whose cut is the plane ``phi_deg``."""

    layout: Layout
    phi_deg: float

    dimensions: ClassVar[Literal[1, 2]]
    """1 where only the cut is in view, so that a direction needs no φ."""
    cut_deg: ClassVar[float] = 90.0
    """How far the cut runs on each side of broadside."""
    beam_is_cone: ClassVar[bool] = False
    """Whether the weights cannot tell apart the directions of a cone about the x axis."""

    @cached_property
    def cut_axis(self) -> FloatArray:
        """The unit vector in u-v along which the cut runs."""
        phi = math.radians(self.phi_deg)
        return np.array([math.cos(phi), math.sin(phi)])

    def points(self, directions: FloatArray) -> FloatArray:
        """Unit vectors in view, as points."""
        return directions[..., : len(self.layout.span)]

    def on_cut(self, theta: FloatArray) -> FloatArray:
        """The points of signed angles on the cut, in radians."""
        return np.sin(theta)[..., None] * self.cut_axis

    def theta_on_cut(self, point: FloatArray) -> float:
        """The signed angle in radians that is nearest to a point."""
        return math.asin(max(-1.0, min(1.0, float(point @ self.cut_axis))))

    def cut_span_deg(self, theta_deg: float) -> tuple[float, float]:
        """The whole cut, as one span that holds an angle."""
        return -self.cut_deg, self.cut_deg

    def lobes(self, radiation: Radiation, target: FloatArray, *, every: bool) -> Lobes:
        """The lobe that holds the target, and all the others or those that could be the highest."""
        raise NotImplementedError

    def highest_off_cut(
        self, radiation: Radiation, target: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Points and powers that include the highest maxima which the cut could miss."""
        raise NotImplementedError

    def outline(self, most: int) -> FloatArray:
        """A few points to a lobe, and about ``most`` at most, to constrain from the start."""
        raise NotImplementedError

    def fine_samples(self) -> FloatArray:
        """Points so close that the highest of them stands for the sidelobe level."""
        raise NotImplementedError

    def headings(self, count: int) -> FloatArray:
        """Unit vectors in u-v that lead away from the beam: ``count`` where there is a choice."""
        count = count if self.dimensions == 2 else 2
        return unit_circle(TAU * np.arange(count) / count)

    def scan_grid(self, scan_deg: float) -> list[tuple[float, float]]:
        """A coarse grid of θ and φ over a scan range."""
        raise NotImplementedError


class AllRound(VisibleRegion):
    """Points are unit vectors, and the cut is a whole circle."""

    cut_deg = 180.0

    def on_cut(self, theta: FloatArray) -> FloatArray:
        return np.concatenate([super().on_cut(theta), np.cos(theta)[..., None]], axis=-1)

    def theta_on_cut(self, point: FloatArray) -> float:
        return math.atan2(float(point[:2] @ self.cut_axis), point[2])

    def cut_span_deg(self, theta_deg: float) -> tuple[float, float]:
        return theta_deg - 180, theta_deg + 180
