"""Sets of directions over which a level is held: where to sample them, and where a pattern peaks
in them."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import distinct, samples_per_lobe
from synthesis.analysis.pattern import Pattern, steered
from synthesis.analysis.peaks import maxima
from synthesis.analysis.plane_lobes import climb, sampled_tops
from synthesis.geometry import sunflower, unit_circle
from synthesis.quantities import TAU, BoolArray, FloatArray, power_db

RegionName = Literal["cut", "hemisphere", "azimuth"]
Tops = tuple[FloatArray, FloatArray]

NO_SYMMETRY = np.eye(2)[None]


class Region(Protocol):
    @property
    def antenna(self) -> Antenna: ...

    def samples(self, most: int) -> FloatArray:
        """Directions that outline the region, thinned to about ``most``."""
        ...

    def tops(self, pattern: Pattern, symmetries: FloatArray = NO_SYMMETRY) -> Tops:
        """Directions and powers of the local maxima, the region's edges included.

        Of the directions that ``symmetries`` map on one another, one may stand for all.
        """
        ...


def level_db(pattern: Pattern, regions: list[Region]) -> float:
    """The highest level in the regions, against the response in the steering direction.

    A region of another antenna, such as a widened one, is measured with the same taper.
    """
    taper, highest = pattern.weights * pattern.antenna.steering.conj(), 0.0
    for region in regions:
        seen = steered(region.antenna, taper)
        on_target = max(float(seen.power(region.antenna.target)), 1e-300)
        highest = max(highest, float(region.tops(seen)[1].max(initial=0)) / on_target)
    return power_db(highest)


def folded(uv: FloatArray, symmetries: FloatArray) -> FloatArray:
    """Each direction replaced by the same one among all of its images."""
    images = uv @ symmetries.transpose(0, 2, 1)
    return images[(images @ np.array([1.0, 0.3])).argmax(axis=0), np.arange(len(uv))]


@dataclass(frozen=True)
class _Arc:
    """A curve of directions, traced by an angle in radians."""

    antenna: Antenna
    start: float
    stop: float

    def directions(self, angle: FloatArray) -> FloatArray:
        raise NotImplementedError

    @property
    def lobes(self) -> float:
        return (self.stop - self.start) * self.antenna.layout.extent

    @property
    def scanned(self) -> int:
        """Samples that find every top. A small array's can be squeezed far under a lobe's width."""
        return 200 + int(min(16 + 400 / self.antenna.layout.extent, 80) * self.lobes)

    def samples(self, most: int) -> FloatArray:
        count = 1 if self.start == self.stop else 6 + min(int(2.5 * self.lobes), most)
        return self.directions(np.linspace(self.start, self.stop, count))

    def tops(self, pattern: Pattern, symmetries: FloatArray = NO_SYMMETRY) -> Tops:
        angle, power = maxima(
            lambda t: pattern.power(self.directions(t)), self.start, self.stop, self.scanned
        )
        return self.directions(angle), power


class CutArc(_Arc):
    """Signed θ on the cut."""

    def directions(self, angle: FloatArray) -> FloatArray:
        return self.antenna.on_cut(angle)


class HorizonArc(_Arc):
    """φ in the array's own plane, counted from the cut."""

    def directions(self, angle: FloatArray) -> FloatArray:
        return unit_circle(angle + math.radians(self.antenna.phi_deg))


@dataclass(frozen=True)
class _ConeArc(_Arc):
    """The edge of a cone about the steering direction. The angle is 0 on its upper side."""

    half_width: float

    @property
    def lobes(self) -> float:
        return super().lobes * math.sin(self.half_width)

    @property
    def scanned(self) -> int:
        return 100 + int(16 * self.lobes)

    def directions(self, angle: FloatArray) -> FloatArray:
        theta, (c, s) = math.radians(self.antenna.theta_deg), self.antenna.cut_axis
        cos, sin = math.cos(self.half_width), math.sin(self.half_width)
        along = cos * math.sin(theta) - sin * math.cos(theta) * np.cos(angle) * math.copysign(
            1, theta
        )
        across = sin * np.sin(angle)
        return np.stack([c * along - s * across, s * along + c * across], axis=-1)


@dataclass(frozen=True)
class Hemisphere:
    """The front hemisphere outside a cone about the steering direction, in radians."""

    antenna: Antenna
    half_width: float

    def holds(self, uv: FloatArray) -> BoolArray:
        height = np.sqrt(np.maximum(1 - (uv**2).sum(axis=-1), 0))
        toward = uv @ self.antenna.target + height * math.cos(math.radians(self.antenna.theta_deg))
        return toward <= math.cos(self.half_width)

    @property
    def _edge(self) -> _ConeArc:
        """The part of the cone's edge that is above the horizon."""
        theta = math.radians(abs(self.antenna.theta_deg))
        lift, swing = (
            math.cos(self.half_width) * math.cos(theta),
            math.sin(self.half_width) * math.sin(theta),
        )
        reach = math.pi if lift >= swing else math.acos(min(-lift / max(swing, 1e-300), 1))
        return _ConeArc(self.antenna, -reach, reach, self.half_width)

    def samples(self, most: int) -> FloatArray:
        uv = np.vstack(
            [disc_samples(self.antenna, most), HorizonArc(self.antenna, 0, TAU).samples(most // 4)]
        )
        return np.vstack([uv[self.holds(uv)], self._edge.samples(most // 4)])

    def tops(self, pattern: Pattern, symmetries: FloatArray = NO_SYMMETRY) -> Tops:
        starts, sampled = sampled_tops(pattern, samples_per_lobe(pattern))
        on_edge = self._edge.tops(pattern)
        highest = max(sampled[self.holds(starts)].max(initial=0), on_edge[1].max())
        starts = folded(starts[sampled > 0.2 * highest], symmetries)
        uv, power = climb(pattern, starts[distinct(starts, pattern.layout.extent)], tolerance=1e-5)
        outside = self.holds(uv)
        return np.vstack([uv[outside], on_edge[0]]), np.concatenate([power[outside], on_edge[1]])


def disc_samples(antenna: Antenna, most: int) -> FloatArray:
    """A grid over the visible disc, two points to a lobe, or a spiral where that is too many."""
    nu, nv = (int(2 * max(span + 0.5, 3)) for span in antenna.layout.span)
    if math.pi * nu * nv > most:
        return sunflower(most)
    uv = np.mgrid[-nu : nu + 1, -nv : nv + 1].reshape(2, -1).T / np.array([nu, nv])
    return uv[np.hypot(*uv.T) < 1]


def cut_arc(antenna: Antenna, from_deg: float, to_deg: float) -> CutArc:
    return CutArc(antenna, math.radians(from_deg), math.radians(to_deg))


def spans_without(
    spans: list[tuple[float, float]], removed: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    """What is left of closed ``spans`` once the insides of the ``removed`` ones are taken out."""
    for low, high in removed:
        parts = [part for a, b in spans for part in ((a, min(b, low)), (max(a, high), b))]
        spans = [(a, b) for a, b in parts if a < b]
    return spans


class Sector(NamedTuple):
    """Signed angles on the cut, held at or under a level against the steering direction."""

    from_deg: float
    to_deg: float
    level_db: float

    def arc(self, antenna: Antenna) -> CutArc:
        return cut_arc(antenna, self.from_deg, self.to_deg)
