"""A shaped beam: a sector of the cut in which the field follows a shape, within a ripple."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Beam, Span
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.peaks import maxima, scan
from synthesis.analysis.regions import cut_arc
from synthesis.analysis.spans import spans_without
from synthesis.analysis.visible.base import Lobes
from synthesis.analysis.visible.surfaces import Surface
from synthesis.quantities import NOISE_FLOOR_DB, BoolArray, FloatArray, power_db

_ON_THE_RIDGE = 0.7
"""In beam radii across the cut, where the first sidelobe lies at 1.4 or beyond."""


def _is_off_the_cut(antenna: Antenna, points: FloatArray) -> BoolArray:
    across = points - np.outer(points @ antenna.visible.cut_axis, antenna.visible.cut_axis)
    return np.asarray(antenna.layout.beam_radius(across) > _ON_THE_RIDGE)


def _tops_of_a_plane(
    pattern: Pattern, start: FloatArray, counts: Callable[[FloatArray], BoolArray], *, every: bool
) -> list[tuple[FloatArray, FloatArray]]:
    """Points and powers of the maxima that count, the one uphill of ``start`` included."""
    if not isinstance(visible := pattern.antenna.visible, Surface):
        return []
    found = visible.lobes_from(pattern.radiation, start, every=every, counts=counts)
    own = [(found.peak[None], np.array([found.peak_power]))] if counts(found.peak[None])[0] else []
    return [(found.sidelobes, found.powers), *own]


@dataclass(frozen=True)
class Shape(Beam):
    """Levels refer to the top of the ripple's band, where the shape is highest. Everything beyond
    the transitions is a sidelobe, whether or not it is a maximum."""

    from_deg: float
    to_deg: float
    transition_deg: float
    is_cosecant: bool = False

    title = "shaped beam"
    own_metrics = ("ripple_db",)
    can_be_steered = False
    convention = (
        "A shaped beam's levels are against the top of its ripple's band, where the shape is highest, "
        "and its sidelobe level is the highest beyond the transitions."
    )

    def field(self, sine: FloatArray) -> FloatArray:
        """The wanted field in the sector, the highest being 1."""
        if not self.is_cosecant:
            return np.ones_like(sine)
        return math.sin(math.radians(min(abs(self.from_deg), abs(self.to_deg)))) / np.abs(sine)

    @property
    def whole_deg(self) -> Span:
        """The sector with its transitions."""
        return max(self.from_deg - self.transition_deg, -90), min(
            self.to_deg + self.transition_deg, 90
        )

    @property
    def transitions(self) -> list[Span]:
        return spans_without([self.whole_deg], [(self.from_deg, self.to_deg)])

    @property
    def beyond(self) -> list[Span]:
        return spans_without([(-90, 90)], [self.whole_deg])

    def _extreme(self, pattern: Pattern, sign: int) -> float:
        """The highest or the lowest power over the shape's."""
        arc = cut_arc(pattern.antenna, self.from_deg, self.to_deg)

        def over_shape(theta: FloatArray) -> FloatArray:
            return sign * pattern.power(arc.directions(theta)) / self.field(np.sin(theta)) ** 2

        return sign * float(maxima(over_shape, scan(arc.start, arc.stop, arc.scanned))[1].max())

    def reference(self, pattern: Pattern) -> float:
        return self._extreme(pattern, 1)

    def lobes(self, pattern: Pattern, *, every: bool) -> Lobes:
        antenna, top = pattern.antenna, pattern.reference
        points, powers = cut_arc(antenna, *self.whole_deg).tops(pattern)
        peak = points[(powers >= powers.max() * (1 - 1e-9)).argmax()]
        found = [cut_arc(antenna, *span).tops(pattern) for span in self.beyond]
        found += _tops_of_a_plane(
            pattern,
            peak,
            lambda points: ~self._is_abreast(antenna, points) | _is_off_the_cut(antenna, points),
            every=every,
        )
        return Lobes(
            peak, top, np.vstack([tops for tops, _ in found]), np.concatenate([p for _, p in found])
        )

    def _is_abreast(self, antenna: Antenna, points: FloatArray) -> BoolArray:
        """Whether they lie, along the cut, within the sector and its transitions."""
        (low, high), along = np.sin(np.radians(self.whole_deg)), points @ antenna.visible.cut_axis
        return np.asarray((along >= low) & (along <= high))

    def across_db(self, pattern: Pattern, lobes: Lobes) -> float | None:
        """The highest lobe on either side of the beam, across the cut."""
        antenna = pattern.antenna
        found = _tops_of_a_plane(
            pattern,
            lobes.peak,
            lambda points: self._is_abreast(antenna, points) & _is_off_the_cut(antenna, points),
            every=False,
        )
        highest = max((float(powers.max(initial=0)) for _, powers in found), default=0)
        return power_db(highest / lobes.peak_power) if highest else None

    def span_deg(self, pattern: Pattern) -> Span:
        return self.whole_deg

    def metrics(self, pattern: Pattern, lobes: Lobes) -> dict[str, float]:
        return {
            "ripple_db": min(
                -power_db(self._extreme(pattern, -1) / lobes.peak_power), -NOISE_FLOOR_DB
            )
        }
