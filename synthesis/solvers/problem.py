"""The problem that every method is given: an antenna, its specification, and where that is held."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Beam, Span
from synthesis.analysis.regions import (
    AllSidelobes,
    Bound,
    OutsideEllipse,
    Region,
    Sector,
    cut_arc,
    outside_beam,
)
from synthesis.analysis.spans import offset_of, span_within, spans_without
from synthesis.analysis.visible.surfaces import Disc
from synthesis.memo import cached_property
from synthesis.quantities import BoolArray, FloatArray, WeightArray, squared
from synthesis.spec.limits import Spec
from synthesis.spec.measurands import SectorLevel, SidelobesOutside
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.scan.envelope import scan_envelope


@dataclass(frozen=True, eq=False)
class Problem:
    """Power and efficiency are those of ``antenna``, at the design's own steering.

    The sidelobe level must hold over ``sidelobes``: those of the antenna, or of its scan envelope.
    It must also hold, raised by ``relief_db``, on each of the ``others``, which are the antenna at
    further operating points. The sectors of ``spec`` must hold across its band, and exactly so at
    the ``frequencies``. ``last`` is the taper of the round before, if there was one. A trial's
    refusal is never shown, so it need not search for advice.
    """

    antenna: Antenna
    spec: Spec
    sidelobes: AllSidelobes
    others: tuple[Antenna, ...] = ()
    relief_db: float = 0.0
    frequencies: tuple[float, ...] = ()
    last: WeightArray | None = None
    is_trial: bool = False
    inward: float = 0.0
    """A lattice's rows and columns are seen so many beam radii nearer to broadside than the beam."""

    @classmethod
    def of(cls, antenna: Antenna, spec: Spec | None = None) -> Self:
        """For all that the antenna has in view at its own steering."""
        return cls(antenna, spec or Spec(), AllSidelobes(antenna))

    @classmethod
    def on_envelope(cls, antenna: Antenna, spec: Spec) -> Self:
        """On the scan envelope, where there is a scan range or band and the array has one."""
        seen = scan_envelope(antenna, spec.operating_range) if spec.operating_range else None
        return cls(antenna, spec, AllSidelobes(seen or antenna))

    @property
    def has_one_steering(self) -> bool:
        """Whether the level is held at the design's own steering and frequency alone."""
        return self.sidelobes.antenna is self.antenna and not self.others

    @property
    def has_sectors(self) -> bool:
        return bool(self.spec.sectors("null", "mask"))

    @property
    def is_approximate(self) -> bool:
        """Whether it only stands in for the specification, so that its optimum bounds nothing."""
        return bool(self.others or (self.has_sectors and self.spec.operating_range.bandwidth))

    @property
    def farthest_offset(self) -> float:
        """For an evenly spaced line, the largest offset in u from the beam at which sidelobes count."""
        own, seen = self.antenna.layout.lattice, self.sidelobes.antenna.layout.lattice
        assert own and seen
        return float((1 + abs(self.sidelobes.antenna.target[0])) * seen.dx / own.dx)

    def level_db(self, taper: WeightArray) -> float:
        """A taper's highest sidelobe wherever the problem holds the level, less any relief."""
        others = (AllSidelobes(a).lobes(taper).level_db - self.relief_db for a in self.others)
        return max([self.sidelobes.lobes(taper).level_db, *others])

    def sectors(self, role: str) -> tuple[Sector, ...]:
        """The nulls or the mask's sectors, widened to all that the band sweeps through them.

        At ``k`` times the centre frequency, a flat array's factor toward sin θ is the centre's toward
        ``k sin θ``, or behind true delays toward ``sin θ₀ + k (sin θ - sin θ₀)``.
        """
        sectors, over = self.spec.sectors(role), self.spec.operating_range
        if not over.bandwidth or self.antenna.visible.cut_deg > 90:
            return sectors
        pivot = math.sin(math.radians(self.antenna.theta_deg)) * self.antenna.true_delay

        def widened(sector: Sector) -> Sector:
            sines = pivot + np.outer(over.frequencies, np.sin(np.radians(sector[:2])) - pivot)
            angles = np.degrees(np.arcsin(sines.clip(-1, 1)))
            return Sector(float(angles.min()), float(angles.max()), sector.level_db)

        return tuple(map(widened, sectors))

    def sector_bounds(
        self, role: str, main_lobe_deg: Span | None = None, *, fixed: bool = True
    ) -> list[Bound]:
        """The sectors as bounds outside a main lobe: widened, and again at each exact frequency."""
        bounds = [
            Sector(*span, sector.level_db).bound(self.antenna, fixed=fixed)
            for sector in self.sectors(role)
            for span in (
                spans_without([sector[:2]], [main_lobe_deg]) if main_lobe_deg else [sector[:2]]
            )
        ]
        for k, (seen, aimed) in self._across_band.items():
            for limit in self.spec.limits:
                if isinstance(level := limit.measurand, SectorLevel) and level.role == role:
                    level = replace(level, main_lobe_deg=main_lobe_deg)
                    spans = level.held_spans_deg(self.antenna, seen, k)
                    bounds += [Sector(*s, limit.bound).bound(aimed, fixed=fixed) for s in spans]
        return bounds

    @cached_property
    def _across_band(self) -> dict[float, tuple[Antenna, Antenna]]:
        points = (OperatingPoint.of(self.antenna)._replace(frequency=k) for k in self.frequencies)
        return {
            p.frequency: (p.seen(self.antenna), p.as_set(self.antenna, squinted=False))
            for p in points
        }

    @cached_property
    def milder_spans_deg(self) -> list[Span]:
        """The mask's sectors in which a sidelobe may stand over the general level."""
        levels = (limit.measurand for limit in self.spec.limits)
        sectors = (
            s for level in levels if isinstance(level, SidelobesOutside) for s in level.sectors
        )
        is_own = self.sidelobes.antenna is self.antenna
        return [span for sector in sectors for span in sector.spans_deg] if is_own else []

    def is_in_milder_sector(self, uv: FloatArray) -> BoolArray:
        inside = np.zeros(len(uv), bool)
        for span in self.milder_spans_deg:
            (low, high), along = np.sin(np.radians(span)), uv @ self.antenna.visible.cut_axis
            inside |= (along > low) & (along < high)
        return inside

    def outside_beam_on(self, seen: Antenna, half_width_deg: float) -> list[Region]:
        """The sidelobes' region on the scan envelope or at another operating point, for a main lobe
        that has this half-width at the design's own. A beam widens as it is steered."""
        own = self.antenna
        if len(own.layout) == 1:
            return []
        if own.visible.cut_deg > 90:
            return outside_beam(seen, min(half_width_deg * _aperture(own) / _aperture(seen), 179))
        offset = offset_of(own, half_width_deg)
        if seen.visible.dimensions == 2:  # across the cut, steering does not widen the beam
            offset = max(offset, math.sin(math.radians(min(half_width_deg, 90))))
        offset *= own.layout.span.max() / seen.layout.span.max()
        if not seen.theta_deg:  # on the horizon itself, a cut still has its two ends to hold
            return outside_beam(seen, min(math.degrees(math.asin(min(offset, 1))), 90 - 1e-9))
        if isinstance(seen.visible, Disc):
            return [OutsideEllipse(seen, seen.visible, offset * seen.layout.extent, is_round=True)]
        return [cut_arc(seen, *s) for s in spans_without([(-90, 90)], [span_within(seen, offset)])]

    def forming(self, beam: Beam | None) -> Self:
        """This problem for another kind of beam."""
        return self._changed(lambda antenna: replace(antenna, beam=beam))

    def side(self, axis: int) -> Self:
        """The problem of a lattice's row or column. A plane's sectors belong to neither."""
        line = self._changed(lambda antenna: antenna.side(axis, self.inward))
        return line if self.antenna.visible.dimensions == 1 else replace(line, spec=Spec())

    def _changed(self, change: Callable[[Antenna], Antenna]) -> Self:
        own, seen = change(self.antenna), self.sidelobes.antenna
        sidelobes = AllSidelobes(own if seen is self.antenna else change(seen))
        return replace(
            self, antenna=own, sidelobes=sidelobes, others=tuple(map(change, self.others))
        )


def _aperture(antenna: Antenna) -> float:
    """The rms size, in wavelengths, of the part of a curved array that faces its target, as it is
    seen from there. Where the beam has two widths, it is the size that sets the greater."""
    shares, places, target = squared(antenna.response[0]), antenna.layout.positions, antenna.target
    across = places - np.outer(places @ target, target)
    sizes = np.linalg.eigvalsh(np.cov(across.T, aweights=shares + 1e-12, bias=True))
    return math.sqrt(max(sizes[-antenna.visible.dimensions], 1e-6))
