"""The bounds on a shaped beam's field, against s = sin θ on the cut."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from synthesis.analysis.beams.shape import Shape
from synthesis.analysis.peaks import sampled_maxima, vertices
from synthesis.analysis.regions import Sector
from synthesis.analysis.spans import spans_without
from synthesis.memo import cached_property
from synthesis.quantities import BoolArray, ComplexArray, FloatArray, IntArray, field_ratio

TOLERANCE = 8e-4
"""How far a field may pass its bound when a solver stops: 0.007 dB."""

_FINE = 24
"""Samples to a lobe on which extremes are found."""


Role = Literal["sector", "fixed", "free"]


class Band(NamedTuple):
    """The field stays under ``upper``: times the shape in the sector, and times ``t`` where it is free."""

    start: float
    stop: float
    role: Role
    upper: float = 1.0


class Samples(NamedTuple):
    sine: FloatArray
    upper: FloatArray
    in_sector: BoolArray
    free: BoolArray

    def at(self, index: IntArray | BoolArray) -> "Samples":
        return Samples(self.sine[index], self.upper[index], self.in_sector[index], self.free[index])

    def joined(self, other: "Samples") -> "Samples":
        return Samples._make(np.append(own, more) for own, more in zip(self, other, strict=True))


class Verdict(NamedTuple):
    """A pattern against the bounds, all as ratios of fields. ``top`` is the top of the ripple's
    band, at the sine ``top_at``, and the rest refer to it. ``load`` is that of the fixed bounds."""

    top: float
    top_at: float
    trough: float
    level: float
    load: float


class Candidate(NamedTuple):
    """Weights along the shaped axis, and a level that none can get under, if one is proven."""

    weights: ComplexArray
    verdict: Verdict
    lower: float | None = None


@dataclass(frozen=True)
class Template:
    """In the sector the field also stays over ``lower`` times the shape. Where that is None, the goal
    is the least ripple instead, and every band is fixed. With ``pinned``, the field touches the top
    of its band at that sine. ``extent`` is the aperture along the cut."""

    shape: Shape
    bands: tuple[Band, ...]
    lower: float | None
    extent: float
    pinned: float | None = None

    @classmethod
    def of(
        cls,
        shape: Shape,
        ripple_db: float,
        nulls: Sequence[Sector],
        steps: Sequence[Sector],
        extent: float,
    ) -> "Template":
        """A step takes the place of the general level. Where the steps leave none, they are free."""

        def band(span: tuple[float, float], role: Role, upper: float = 1.0) -> Band:
            return Band(
                math.sin(math.radians(span[0])), math.sin(math.radians(span[1])), role, upper
            )

        general = spans_without(shape.beyond, [step[:2] for step in steps])
        bands = [band((shape.from_deg, shape.to_deg), "sector")]
        bands += [band(span, "fixed") for span in shape.transitions]
        bands += [band(span, "free") for span in general]
        bands += [band(null[:2], "fixed", field_ratio(null.level_db)) for null in nulls]
        bands += [
            band(span, "fixed" if general else "free", field_ratio(step.level_db))
            for step in steps
            for span in spans_without([step[:2]], [shape.whole_deg])
        ]
        return cls(shape, tuple(bands), field_ratio(ripple_db), extent)

    @property
    def is_all_mask(self) -> bool:
        """Whether the free bands have levels of their own, so that ``t`` must not pass 1."""
        return any(band.role == "free" and band.upper < 1 for band in self.bands)

    @property
    def for_least_ripple(self) -> "Template":
        """The general level may then be anything, and is bounded only to keep the weights sane."""
        bands = (
            band._replace(role="fixed", upper=band.upper if self.is_all_mask else 10.0)
            if band.role == "free"
            else band
            for band in self.bands
        )
        return replace(self, bands=tuple(bands), lower=None, pinned=None)

    @cached_property
    def is_mirrored(self) -> bool:
        images = {band._replace(start=-band.stop, stop=-band.start) for band in self.bands}
        return images == set(self.bands)

    @property
    def positive_half(self) -> "Template":
        bands = (band._replace(start=max(band.start, 0)) for band in self.bands if band.stop >= 0)
        return replace(self, bands=tuple(bands))

    def holds(self, verdict: Verdict, slack: float = 2 * TOLERANCE) -> bool:
        load = max(
            verdict.load, verdict.level * self.is_all_mask, (self.lower or 0) / verdict.trough
        )
        return load <= 1 + slack

    def rank(self, candidate: Candidate) -> tuple[bool, float]:
        """Lower is better."""
        verdict = candidate.verdict
        return not self.holds(verdict), -verdict.trough if self.lower is None else verdict.level

    def _places(self, per_lobe: float) -> list[FloatArray]:
        """Samples of sin θ for each band. They crowd toward its ends, as the lobes do."""
        places = []
        for start, stop, *_ in self.bands:
            count = int(per_lobe * ((stop - start) * self.extent + 1.5)) if stop > start else 1
            even = np.linspace(0, 1, count)
            places.append(
                start + (stop - start) * (0.3 * even + 0.7 * np.sin(np.pi / 2 * even) ** 2)
            )
        return places

    def _samples(self, places: list[FloatArray]) -> Samples:
        sine, counts = np.concatenate(places), [len(part) for part in places]
        roles, upper = (np.repeat([band[k] for band in self.bands], counts) for k in (2, 3))
        in_sector = roles == "sector"
        upper[in_sector] = self.shape.field(sine[in_sector])
        return Samples(sine, upper, in_sector, roles == "free")

    def outline(self, per_lobe: float) -> Samples:
        """The first sample is the pinned one, if there is one."""
        places = self._places(per_lobe)
        if self.pinned is not None:
            places[0] = np.append(self.pinned, places[0])
        return self._samples(places)

    @cached_property
    def _fine_places(self) -> list[FloatArray]:
        return self._places(_FINE)

    @cached_property
    def fine(self) -> Samples:
        return self._samples(self._fine_places)

    def extremes(self, power: FloatArray, *, every_dip: bool = False) -> tuple[Samples, FloatArray]:
        """From the power at the :attr:`fine` samples, each top and each of the sector's dips, with
        its power over that of its upper bound."""
        ratios, places, heights, first = power / self.fine.upper**2, [], [], 0
        for band, sine in zip(self.bands, self._fine_places, strict=True):
            own, found = ratios[first : first + len(sine)], list[tuple[FloatArray, FloatArray]]()
            first += len(sine)
            for sign in (1, -1) if every_dip or band.role == "sector" else (1,):
                if len(sine) == 1:
                    found.append((sine, own))
                else:
                    place, height = vertices(sine, sign * own, sampled_maxima(sign * own))
                    found.append((place, sign * height))
            places.append(np.concatenate([place for place, _ in found]))
            heights += [height for _, height in found]
        return self._samples(places), np.concatenate(heights)


def judged(extremes: Samples, ratios: FloatArray) -> Verdict:
    field, sector = np.sqrt(np.maximum(ratios, 1e-30)), extremes.in_sector
    top = float(field[sector].max())
    return Verdict(
        top,
        float(extremes.sine[sector][field[sector].argmax()]),
        float(field[sector].min()) / top,
        float(field[extremes.free].max(initial=0)) / top,
        float(field[~sector & ~extremes.free].max(initial=0)) / top,
    )
