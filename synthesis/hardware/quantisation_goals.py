"""What a search of the hardware's steps is after, for each kind of beam, and what it must keep."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synthesis.analysis.beams.difference import Difference, flanking_lobes
from synthesis.analysis.beams.shape import Shape
from synthesis.analysis.metrics import OFF_CUT_WIDTHS, Measurement, measure
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import ROUGH, Region, Sector, cut_arc, level_db, measured_level_db
from synthesis.analysis.spans import spans_without
from synthesis.arrays.work import CALL_WORK, SAMPLE_WORK
from synthesis.hardware.step_moves import Ratios
from synthesis.hardware.step_samples import close_samples, sidelobe_samples, width_guards
from synthesis.memo import cached_property
from synthesis.progress import spend
from synthesis.quantities import NOISE_FLOOR_DB, SLACK_DB, FloatArray, field_ratio
from synthesis.spec.limits import Limit
from synthesis.spec.measurands import SIDELOBE_LEVEL, Metric
from synthesis.spec.operating_state import OperatingState

MOST_BROADENING = 1.05

_GUARD_POWER = 40
"""Passing a guard by 0.1 dB costs 4 dB, so no move buys sidelobes with width or with a null."""

_ROUNDS = {1: 130, 2: 80}
"""On a curve and on a surface. With few moves, they take about half of the ``ordinary`` benchmark's unit."""

_MOST_TOPS = 500
"""Measured tops that may join the samples. A sparse lattice has thousands, which would slow each round."""

_NEARLY_IDEAL_DB = 0.2
"""Steps that come this near to the level of the unrounded weights need no more search."""

_NULL_UNDER_LEVEL_DB = 15.0
"""A difference beam's null is kept this far under its sidelobes."""
_LEAST_SLOPE = 0.9
_LEAST_GAIN = 0.9
"""The shares of its slope efficiency that a difference beam keeps, and of its gain that nulls by phase do."""

Guards = list[tuple[FloatArray, float]]
Rank = tuple[float, float]


class Constraints(NamedTuple):
    """The level at which to stop, the nulls to keep, and the factors by which the beam may widen
    on the cut and across it. ``ripple_db`` is a shaped beam's. With ``for_nulls``, the nulls are
    the goal, and the level is none. No limit in ``kept`` may be lost, or missed by more than the
    nearest steps miss it. ``beyond`` is all outside a half-width, where the ideal weights were made
    for the lowest level there."""

    level_db: float | None
    nulls: Sequence[Sector] = ()
    broadening: float = MOST_BROADENING
    cross_broadening: float = math.inf
    ripple_db: float = math.inf
    for_nulls: bool = False
    kept: Sequence[Limit] = ()
    beyond: Sequence[Region] = ()

    def measure(self, pattern: Pattern) -> Measurement:
        """The pattern's metrics, with the widths off the cut only if one of them is constrained."""
        widths = [Metric(key) for key in OFF_CUT_WIDTHS]
        is_limited = any(limit.measurand in widths for limit in self.kept)
        return measure(pattern, off_cut_widths=is_limited or self.cross_broadening < math.inf)


class Goal:
    """A search judges fields at ``points``, times ``gain``. The first ``references`` of them give the
    power that levels refer to. The guards follow, up to ``fixed``, and then the sidelobes."""

    points: FloatArray
    gain: FloatArray
    references: int
    fixed: int
    covers_the_view = False
    """Whether every sidelobe in view counts. A deeper taper is then a good start."""

    def __init__(self, ideal: Pattern, nearest: Measurement, constraints: Constraints) -> None:
        self.ideal, self.nearest, self.constraints, self.antenna = (
            ideal,
            nearest,
            constraints,
            ideal.antenna,
        )
        self.level_db = NOISE_FLOOR_DB if constraints.level_db is None else constraints.level_db

    @cached_property
    def wanted(self) -> Measurement:
        return self.constraints.measure(self.ideal)

    @property
    def rounds(self) -> int:
        """How long to search. A curve has fewer samples than a surface, so it can afford more."""
        return _ROUNDS[self.antenna.visible.dimensions]

    @property
    def guards(self) -> slice:
        return slice(self.references, self.fixed)

    def missed_tops(self, found: Measurement) -> FloatArray:
        """The highest sidelobes, where they could stand between the samples."""
        is_coarse = self.covers_the_view and self.antenna.visible.dimensions == 2
        count = _MOST_TOPS if is_coarse and found is not self.nearest else 0
        return found.lobes.sidelobes[:count]

    def sample(self) -> None:
        """Choose the points. That is left until a search proves to be needed."""
        raise NotImplementedError

    def rank(self, found: Measurement) -> Rank:
        """By how many dB it misses what must be kept, and then its level. Lower is better."""
        raise NotImplementedError

    def keeps_limits(self, found: Measurement) -> bool:
        """The sidelobe level, the sectors and the ripple are left to :meth:`rank`."""
        for limit in self.constraints.kept:
            measurand = limit.measurand
            if measurand in (SIDELOBE_LEVEL, Metric("ripple_db")) or measurand.is_fixed_in_angle:
                continue
            if not limit.holds(value := measurand.value(OperatingState.of(found))):
                before = measurand.value(OperatingState.of(self.nearest))
                if limit.margin(value) < limit.margin(before):
                    return False
        return True

    def is_met(self, rank: Rank) -> bool:
        return not rank[0] and rank[1] <= self.level_db + SLACK_DB / 2

    def _set_points(self, references: FloatArray, guards: Guards, sidelobes: FloatArray) -> None:
        self.points = np.vstack([references, *(uv for uv, _ in guards), sidelobes])
        self.references, self.fixed = len(references), len(self.points) - len(sidelobes)
        self.gain = np.ones((len(self.points), 1))
        self.gain[self.references : self.fixed, 0] /= np.array(
            [limit for uv, limit in guards for _ in uv]
        )

    def _sector_guards(self, sectors: Sequence[Sector], most: int = 24) -> Guards:
        return [(s.arc(self.antenna).samples(most), field_ratio(s.level_db)) for s in sectors]

    def _sector_excess_db(self, found: Measurement, sectors: Sequence[Sector]) -> float:
        levels = (level_db(found.pattern, [s.arc(self.antenna)]) - s.level_db for s in sectors)
        return max(levels, default=-math.inf)

    def costs(self, fields: FloatArray, squarings: int) -> tuple[FloatArray, FloatArray]:
        """For each row of magnitudes, the logarithms of a smooth norm of its sidelobes' power and of
        their peak, both raised steeply where a guard is passed. The norm's order is ``2 ** squarings``."""
        spend(3 * CALL_WORK + SAMPLE_WORK * fields.size / 2)
        beam = fields[:, : self.references].max(axis=1) + 1e-30
        penalty, sidelobes = self._penalties(fields, beam), fields[:, self.fixed :]
        peak = sidelobes.max(axis=1) + 1e-30
        shares = sidelobes * (1 / peak[:, None])
        np.maximum(shares, 1e-30**0.5**squarings, out=shares)  # lower would underflow, slowly
        for _ in range(squarings):
            shares *= shares
        highest = 2 * (penalty + np.log(peak / beam))
        return highest + np.log(shares.sum(axis=1)) * 2 * 0.5**squarings, highest

    def _penalties(self, fields: FloatArray, beam: FloatArray) -> FloatArray:
        ratios = fields[:, self.guards].max(axis=1, initial=0) / beam
        return np.asarray(_GUARD_POWER * np.log(np.maximum(ratios, 1)))

    def ratios(self, fields: FloatArray) -> Ratios:
        """The sidelobes and the constraints as ratios to the beam, for a search of moves. The first
        row of ``fields`` is the present state."""
        shares = fields * (1 / (self._beams(fields)[:, None] + 1e-30))
        sidelobes = shares[:, self.fixed :]
        return Ratios(sidelobes * (1 / (sidelobes[0].max() + 1e-30)), self._guard_ratios(shares))

    def _beams(self, fields: FloatArray) -> FloatArray:
        return fields[:, : self.references].max(axis=1)

    def _guard_ratios(self, shares: FloatArray) -> FloatArray:
        return shares[:, self.guards]


def _over(excess_db: float) -> float:
    return excess_db if excess_db > SLACK_DB / 2 else 0.0


class _Pencil(Goal):
    """The lowest level, with the beam hardly wider and no null filled."""

    covers_the_view = True

    def sample(self) -> None:
        # A null need not get deeper than rounding left it, but the search must not fill it.
        wanted, rounded = self.wanted, self.nearest.pattern
        self._nulls = [
            n._replace(level_db=max(n.level_db, level_db(rounded, [n.arc(self.antenna)])))
            for n in self.constraints.nulls
        ]
        is_real = (
            np.abs(self.ideal.weights.imag).max() < 1e-9 and self.antenna.array.mirrors_conjugates
        )
        peak = wanted.lobes.peak[None]
        guards = width_guards(wanted, self.constraints.broadening) + self._sector_guards(
            self._nulls
        )
        self._set_points(peak, guards, self._sidelobe_samples(half=is_real))

    def _sidelobe_samples(self, *, half: bool) -> FloatArray:
        return sidelobe_samples(self.wanted, self.wanted.lobes.peak[None], half=half)

    def rank(self, found: Measurement) -> Rank:
        level = found.lobes.level_db
        if found is self.nearest:
            return 0.0, level
        width, allowed = found.metrics.hpbw_deg, self.wanted.metrics.hpbw_deg
        narrow = allowed is None or (
            width is not None and width <= self.constraints.broadening * allowed
        )
        across, allowed = found.metrics.hpbw_cross_deg, self.wanted.metrics.hpbw_cross_deg
        narrow &= not (across and allowed) or across <= self.constraints.cross_broadening * allowed
        is_kept = narrow and self._sector_excess_db(found, self._nulls) <= SLACK_DB
        return 0.0 if is_kept and self.keeps_limits(found) else math.inf, level


class _BeyondHalfWidth(_Pencil):
    """The lowest level, with the flanks beyond the half-width counted as sidelobes. The ideal
    weights were made for that and are seldom beaten, so the search ends near theirs."""

    def __init__(self, ideal: Pattern, nearest: Measurement, constraints: Constraints) -> None:
        super().__init__(ideal, nearest, constraints)
        self.level_db = max(self.level_db, self._beyond_db(self.wanted) + _NEARLY_IDEAL_DB)

    def _beyond_db(self, found: Measurement) -> float:
        return measured_level_db(found.pattern, found.lobes, list(self.constraints.beyond))

    def _sidelobe_samples(self, *, half: bool) -> FloatArray:
        outlines = [region.samples(_MOST_TOPS) for region in self.constraints.beyond]
        return np.vstack([super()._sidelobe_samples(half=half), *outlines])

    def missed_tops(self, found: Measurement) -> FloatArray:
        tops = [region.tops(found.pattern, None, ROUGH)[0] for region in self.constraints.beyond]
        return np.vstack(tops)[-_MOST_TOPS:]  # those on the half-width come last

    def rank(self, found: Measurement) -> Rank:
        excess, level = super().rank(found)
        is_worse = level > self.nearest.lobes.level_db
        return math.inf if is_worse else excess, max(level, self._beyond_db(found))


class _Nulls(Goal):
    """The nulls at their depths, for little gain. Their ratios stand in for the sidelobes."""

    def __init__(self, ideal: Pattern, nearest: Measurement, constraints: Constraints) -> None:
        super().__init__(ideal, nearest, constraints._replace(level_db=0.0))

    def sample(self) -> None:
        nulls = [
            (close_samples(self.antenna, *n[:2], per_lobe=16), field_ratio(n.level_db))
            for n in self.constraints.nulls
        ]
        self._set_points(self.antenna.target[None], nulls, np.empty((0, len(self.antenna.target))))
        self.fixed = 1

    def rank(self, found: Measurement) -> Rank:
        is_weak = found.pattern.on_target < _LEAST_GAIN * self.nearest.pattern.on_target
        return float(is_weak or not self.keeps_limits(found)), self._sector_excess_db(
            found, self.constraints.nulls
        )


class _Difference(Goal):
    """The null, and then the lowest level."""

    covers_the_view = True

    @property
    def _null_db(self) -> float:
        return max(self.level_db, self.wanted.lobes.level_db) - _NULL_UNDER_LEVEL_DB

    def sample(self) -> None:
        tops = flanking_lobes(self.wanted.pattern)[0]
        null, beside = self.antenna.target[None], sidelobe_samples(self.wanted, tops, half=False)
        # The valley between the pair belongs to neither, and is no sidelobe.
        radius = self.antenna.layout.beam_radius
        beside = beside[radius(beside - null) > radius(tops - null).min()]
        self._set_points(tops, [(null, field_ratio(self._null_db))], beside)

    def rank(self, found: Measurement) -> Rank:
        slope, best = (m.metrics.slope_efficiency or 0 for m in (found, self.nearest))
        excess = _over((found.metrics.null_depth_db or 0) - self._null_db)
        return excess if slope >= _LEAST_SLOPE * best and self.keeps_limits(
            found
        ) else math.inf, found.lobes.level_db


class _Shaped(Goal):
    """The ripple, the transitions, the nulls and the mask, and then the lowest level beyond them."""

    @property
    def rounds(self) -> int:
        """The ripple bars most moves, so it takes longer to get anywhere."""
        return 4 * super().rounds

    @property
    def _shape(self) -> Shape:
        assert isinstance(self.antenna.beam, Shape)
        return self.antenna.beam

    @property
    def _general(self) -> list[tuple[float, float]]:
        shape = self._shape
        return spans_without(shape.beyond, [s[:2] for s in self.constraints.nulls]) or shape.beyond

    def sample(self) -> None:
        shape = self._shape
        sector = close_samples(self.antenna, shape.from_deg, shape.to_deg, per_lobe=12)
        guards = [
            (close_samples(self.antenna, *s[:2]), field_ratio(s.level_db))
            for s in self.constraints.nulls
        ]
        self._set_points(
            sector,
            guards,
            np.vstack([close_samples(self.antenna, *span) for span in self._general]),
        )
        self.gain[: len(sector), 0] /= shape.field(sector @ self.antenna.visible.cut_axis)

    @property
    def _ripple(self) -> float:
        """What is allowed, in nepers."""
        return (self.constraints.ripple_db - SLACK_DB) * math.log(10) / 20

    def _penalties(self, fields: FloatArray, beam: FloatArray) -> FloatArray:
        trough = fields[:, : self.references].min(axis=1) + 1e-30
        excess = np.maximum(np.log(beam / trough) - self._ripple, 0)
        return np.asarray(super()._penalties(fields, beam) / 8 + _GUARD_POWER * excess)

    def _beams(self, fields: FloatArray) -> FloatArray:
        """The highest point moves from ripple to ripple, so the mean stands in for it."""
        means = fields[:, : self.references].mean(axis=1)
        return means * (fields[0, : self.references].max() / (means[0] + 1e-30))

    def _guard_ratios(self, shares: FloatArray) -> FloatArray:
        """The ripple's band is held about its present middle."""
        depths = np.log(shares[:, : self.references] + 1e-30)
        band = 1 + 2 * np.abs(depths - depths[0].min() / 2) - self._ripple
        return np.hstack([band, 1 + (super()._guard_ratios(shares) - 1) / 8])

    def rank(self, found: Measurement) -> Rank:
        ripple = (found.metrics.ripple_db or 0) - self.constraints.ripple_db
        excess = 8 * _over(ripple) + _over(self._sector_excess_db(found, self.constraints.nulls))
        return excess if self.keeps_limits(found) else math.inf, level_db(
            found.pattern, [cut_arc(self.antenna, *span) for span in self._general]
        )


def goal_for(ideal: Pattern, nearest: Measurement, constraints: Constraints) -> Goal:
    match ideal.antenna.beam:
        case Difference():
            return _Difference(ideal, nearest, constraints)
        case Shape():
            return _Shaped(ideal, nearest, constraints)
    if constraints.for_nulls:
        return _Nulls(ideal, nearest, constraints)
    return (_BeyondHalfWidth if constraints.beyond else _Pencil)(ideal, nearest, constraints)
