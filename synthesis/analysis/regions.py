"""Sets of directions over which a level is held: where to sample them, and where a pattern peaks
in them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.pattern import Pattern, steered
from synthesis.analysis.peaks import maxima, sampled_maxima, scan, vertices
from synthesis.analysis.spans import spans_without
from synthesis.analysis.visible.base import Lobes, distinct
from synthesis.analysis.visible.curves import top_over
from synthesis.analysis.visible.surfaces import Surface, outline_count
from synthesis.arrays.directions import direction_of, unit_circle
from synthesis.memo import cached_property
from synthesis.quantities import (
    TAU,
    BoolArray,
    FloatArray,
    WeightArray,
    dots,
    field_ratio,
    power_db,
)

RegionName = Literal["cut", "hemisphere", "azimuth"]
Tops = tuple[FloatArray, FloatArray]

EXACT, ROUGH = 1e-5, 1e-3
"""Tolerances for a figure that is reported, and for a search."""

_BY_PARABOLA = 1e-4
"""A parabola through an arc's own samples of the field is about this near to a top."""

_NEAR_EDGE = 0.1
"""In widths of a sidelobe, which is about λ / D in u-v."""

_NARROWINGS = 3
"""An ellipse's crossing of the horizon is found by dividing its bracket so many times."""


class Region(Protocol):
    @property
    def antenna(self) -> Antenna: ...

    def samples(self, most: int) -> FloatArray:
        """Directions that outline the region, thinned to about ``most``."""
        ...

    def tops(
        self, pattern: Pattern, turns: FloatArray | None = None, tolerance: float = EXACT
    ) -> Tops:
        """Directions and powers of the local maxima, the region's edges included.

        Of the directions that ``turns`` map on one another, one may stand for all. ``tolerance`` is
        the share of a power by which it may be wrong.
        """
        ...


def level_db(pattern: Pattern, regions: list[Region], tolerance: float = EXACT) -> float:
    """The highest level in the regions, against the pattern's reference.

    Each is measured on its own antenna, with the same taper.
    """
    taper, highest = pattern.weights * pattern.antenna.steering.conj(), 0.0
    for region in regions:
        seen = steered(region.antenna, taper)
        reference = max(seen.reference, 1e-300)
        highest = max(
            highest, float(region.tops(seen, None, tolerance)[1].max(initial=0)) / reference
        )
    return power_db(highest)


def measured_level_db(pattern: Pattern, lobes: Lobes, regions: list[Region]) -> float:
    """The highest level in some regions, for a pattern whose highest lobes are known. If the highest
    sidelobe lies outside a cone, only the cone's edge is left to search."""
    antenna, level, rest = pattern.antenna, -math.inf, list[Region]()
    for region in regions:
        is_known = (
            region.antenna is antenna
            and not (antenna.has_ripple or antenna.beam)
            and len(lobes.powers)
        )
        if (
            is_known
            and isinstance(region, OutsideCone)
            and region.holds(np.array([lobes.peak, lobes.highest])).tolist() == [False, True]
        ):
            level = power_db(float(lobes.powers.max()) / max(pattern.reference, 1e-300))
            rest.append(region.edge)
        else:
            rest.append(region)
    return max(level, level_db(pattern, rest))


def folded(points: FloatArray, turns: FloatArray | None) -> FloatArray:
    """Directions mapped into one sector of the symmetry ``turns``, so that mirror images coincide."""
    if turns is None or len(turns) == 1:
        return points
    images = points @ turns.transpose(0, 2, 1)
    order = images @ np.array([1.0, 0.3, 0.1])[: points.shape[-1]]
    return images[order.argmax(axis=0), np.arange(len(points))]


class Bound(NamedTuple):
    """Over ``region``, the field stays under ``ratio`` of the beam's if ``fixed``. Otherwise it
    stays under ``ratio * t``, for a solver to make ``t`` small."""

    region: Region
    ratio: float = 1.0
    fixed: bool = False


@dataclass(frozen=True)
class AllSidelobes:
    """All that an antenna has in view outside its main lobe, however wide that turns out."""

    antenna: Antenna

    def lobes(self, taper: WeightArray) -> Lobes:
        return highest_lobes(steered(self.antenna, taper))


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
        count = 1 if self.start == self.stop else outline_count(self.lobes, most)
        return self.directions(np.linspace(self.start, self.stop, count))

    def tops(
        self, pattern: Pattern, turns: FloatArray | None = None, tolerance: float = EXACT
    ) -> Tops:
        t, points = self._scan
        power = pattern.radiation.at_fixed(points)
        if tolerance < _BY_PARABOLA or self.start == self.stop:
            angle, power = maxima(lambda t: pattern.power(self.directions(t)), t, power)
            return self.directions(angle), power
        angle, field = vertices(t, np.sqrt(power), sampled_maxima(power))
        return self.directions(angle), field**2

    def lobes_about(self, pattern: Pattern, angle: float) -> Lobes:
        """The maxima along the curve, with the one uphill of an angle as the main lobe. Levels refer
        to the steering direction where that is stronger, as it is if the curve misses the beam."""
        t, power = self._scan[0], pattern.radiation.at_fixed(self._scan[1])
        main = top_over(t, power, sampled_maxima(power), angle)
        points, powers = self.tops(pattern)
        peak = max(float(powers[main]), pattern.on_target, 1e-300)
        return Lobes(points[main], peak, np.delete(points, main, 0), np.delete(powers, main))

    @cached_property
    def _scan(self) -> tuple[FloatArray, FloatArray]:
        t = scan(self.start, self.stop, self.scanned)
        return t, self.directions(t)

    @property
    def in_view(self) -> FloatArray:
        """Closely spaced directions along the curve, but for those that lie past the horizon."""
        points = self._scan[1]
        return np.asarray(points[dots(points, points) < 1 + 1e-12])


class CutArc(_Arc):
    """Signed θ on the cut."""

    def directions(self, angle: FloatArray) -> FloatArray:
        return self.antenna.visible.on_cut(angle)


class HorizonArc(_Arc):
    """φ in the array's own plane, counted from the cut."""

    def directions(self, angle: FloatArray) -> FloatArray:
        level = unit_circle(angle + math.radians(self.antenna.phi_deg))
        return self.antenna.visible.points(np.concatenate([level, 0 * level[..., :1]], axis=-1))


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
        theta, (c, s) = math.radians(self.antenna.theta_deg), self.antenna.visible.cut_axis
        cos, sin = math.cos(self.half_width), math.sin(self.half_width)
        along = cos * math.sin(theta) - sin * math.cos(theta) * np.cos(angle) * math.copysign(
            1, theta
        )
        across = sin * np.sin(angle)
        up = cos * math.cos(theta) + sin * abs(math.sin(theta)) * np.cos(angle)
        directions = np.stack([c * along - s * across, s * along + c * across, up], axis=-1)
        return self.antenna.visible.points(directions)


@dataclass(frozen=True)
class OutsideCone:
    """A view that is a surface, outside a cone about the steering direction, in radians."""

    antenna: Antenna
    visible: Surface
    half_width: float

    def holds(self, points: FloatArray) -> BoolArray:
        return direction_of(points) @ direction_of(self.antenna.target) <= math.cos(self.half_width)

    @cached_property
    def edge(self) -> _Arc:
        reach = self.visible.edge_reach(math.radians(self.antenna.theta_deg), self.half_width)
        return _ConeArc(self.antenna, -reach, reach, self.half_width)

    def samples(self, most: int) -> FloatArray:
        points = self.visible.outline(most)
        return np.vstack([points[self.holds(points)], self.edge.samples(most // 4)])

    def carried_over(self, points: FloatArray) -> FloatArray:
        """Directions that were constrained for a slightly different half-width, made to lie in this
        region. Those near its edge are put on the edge, and those inside the main lobe are left out."""
        from scipy.spatial.distance import cdist

        if not len(edge := self.edge.in_view):
            return points[self.holds(points)]
        distances = cdist(points, edge) * self.antenna.layout.extent
        is_near = distances.min(axis=1) < _NEAR_EDGE
        on_edge = edge[distances.argmin(axis=1)[is_near]]
        return np.vstack([points[self.holds(points) & ~is_near], on_edge])

    def tops(
        self, pattern: Pattern, turns: FloatArray | None = None, tolerance: float = EXACT
    ) -> Tops:
        starts, sampled = self.visible.sampled_tops(pattern.radiation)
        on_edge = self.edge.tops(pattern, None, tolerance)
        highest = max(sampled[self.holds(starts)].max(initial=0), on_edge[1].max(initial=0))
        starts = starts[sampled > 0.4 * highest]
        if turns is not None and len(turns) > 1:
            starts = folded(starts, turns)
            starts = starts[distinct(starts, pattern.layout.extent)]
        points, power = self.visible.refine_peaks(pattern.radiation, starts, tolerance)
        outside = self.holds(points)
        return np.vstack([points[outside], on_edge[0]]), np.append(power[outside], on_edge[1])


@dataclass(frozen=True)
class _EllipseArc(_Arc):
    """The edge of an :class:`OutsideEllipse`, some of which may be out of view."""

    radius: float
    is_round: bool

    @property
    def lobes(self) -> float:
        return (self.stop - self.start) * self.radius

    @property
    def scanned(self) -> int:
        return 100 + int(16 * self.lobes)

    def directions(self, angle: FloatArray) -> FloatArray:
        sizes, axes = np.linalg.eigh(_spread(self.antenna, is_round=self.is_round))
        return np.asarray(
            self.antenna.target
            + (self.radius / np.sqrt(np.maximum(sizes, 1e-12)) * unit_circle(angle)) @ axes.T
        )

    def samples(self, most: int) -> FloatArray:
        points = super().samples(most)
        return np.vstack([points[np.hypot(*points.T) <= 1], self._on_horizon])

    @cached_property
    def _on_horizon(self) -> FloatArray:
        """Where the edge goes out of view. Those are corners of the region, and often its highest points."""
        t, points = self._scan
        is_seen = dots(points, points) <= 1
        before = np.flatnonzero(is_seen[:-1] != is_seen[1:])
        seen, unseen = t[before + is_seen[before + 1]], t[before + is_seen[before]]
        rows, shares = np.arange(len(before)), np.linspace(0, 1, 65)
        for _ in range(_NARROWINGS if len(before) else 0):
            angles = seen[:, None] + shares * (unseen - seen)[:, None]
            points = self.directions(angles)
            first = (dots(points, points) > 1).argmax(axis=1)
            seen, unseen = angles[rows, first - 1], angles[rows, first]
        return self.directions(seen)

    def tops(
        self, pattern: Pattern, turns: FloatArray | None = None, tolerance: float = EXACT
    ) -> Tops:
        if (dots(self._scan[1], self._scan[1]) < 1).all():
            return super().tops(pattern, turns, tolerance)

        def seen(angle: FloatArray) -> FloatArray:
            points = self.directions(angle)
            return pattern.power(points) * (dots(points, points) <= 1)

        points = self.directions(maxima(seen, self._scan[0])[0])
        points = np.vstack([points[np.hypot(*points.T) <= 1], self._on_horizon])
        return points, pattern.power(points)


@dataclass(frozen=True)
class OutsideEllipse(OutsideCone):
    """The front of a plane beyond a beam radius, which ``half_width`` then is. That has the shape
    of the array's own beam, whatever its outline and steering. With ``is_round``, it is a circle in
    u-v instead, and the radius is in units of the reciprocal of the array's extent."""

    is_round: bool = False

    def holds(self, points: FloatArray) -> BoolArray:
        offsets, spread = (
            points - self.antenna.target,
            _spread(self.antenna, is_round=self.is_round),
        )
        return dots(offsets @ spread, offsets) >= self.half_width**2

    @cached_property
    def edge(self) -> _Arc:
        return _EllipseArc(self.antenna, 0, TAU, self.half_width, self.is_round)


def _spread(antenna: Antenna, *, is_round: bool) -> FloatArray:
    return antenna.layout.extent**2 * np.eye(2) if is_round else antenna.layout.spread


Spans = Sequence[tuple[float, float]]


def outside_beam(antenna: Antenna, half_width_deg: float, skipped: Spans = ()) -> list[Region]:
    """All in view at a half-width or more from the steering direction. Where that is only the
    cut, spans of it can be ``skipped``."""
    if isinstance(antenna.visible, Surface):
        return [OutsideCone(antenna, antenna.visible, math.radians(half_width_deg))]
    return cut_outside_beam(antenna, half_width_deg, skipped)


def cut_outside_beam(antenna: Antenna, half_width_deg: float, skipped: Spans = ()) -> list[Region]:
    """The cut without the beam and the ``skipped`` spans."""
    theta = antenna.theta_deg
    removed = [*skipped, (theta - half_width_deg, theta + half_width_deg)]
    left = spans_without([antenna.visible.cut_span_deg(theta)], removed)
    return [cut_arc(antenna, *part) for part in left]


def cut_arc(antenna: Antenna, from_deg: float, to_deg: float) -> CutArc:
    return CutArc(antenna, math.radians(from_deg), math.radians(to_deg))


class Sector(NamedTuple):
    """Signed angles on the cut, held at or under a level against the steering direction."""

    from_deg: float
    to_deg: float
    level_db: float

    def arc(self, antenna: Antenna) -> CutArc:
        return cut_arc(antenna, self.from_deg, self.to_deg)

    def bound(self, antenna: Antenna, *, fixed: bool = True) -> Bound:
        return Bound(self.arc(antenna), field_ratio(self.level_db), fixed)
