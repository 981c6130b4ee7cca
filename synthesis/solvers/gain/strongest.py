"""The strongest beam that holds a specification, or the one that misses it by least."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.base import Symmetry
from synthesis.progress import must_stop
from synthesis.quantities import SLACK_DB, ComplexArray, FloatArray, field_db
from synthesis.solvers.exchange import exchange
from synthesis.solvers.gain.ceilings import Ceiling, SidelobeCeiling, ceiling_kind
from synthesis.solvers.gain.program import Goal
from synthesis.solvers.gain.search import Round, Search
from synthesis.solvers.problem import Problem
from synthesis.solvers.symmetry import symmetries
from synthesis.spec.beamformer import Beamformer
from synthesis.spec.limits import Limit
from synthesis.spec.measurands import SIDELOBE_LEVEL
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.worst_case import WorstCase

_NEW_POINTS = 10
"""The operating points that a survey adds for one limit."""

_FIRST_FREQUENCIES = 9

_WIDENINGS = (1.0, 1.5, 2.2, 3.2)
"""Where a sidelobe level is missed, the search starts again from a main lobe this much wider."""

_WORTH_A_WIDER_BEAM_DB = 1.0
"""For a level that is missed either way, a wider beam must gain this much more than it costs."""


def strongest_beam(
    problem: Problem, limits: list[Limit], goal: Goal, least_efficiency: float
) -> Round:
    """``least_efficiency`` is a share of the matched taper's. The problem's relief moves the levels."""
    best: Round | None = None
    for widening in _WIDENINGS:
        required = _Required(problem, limits, widening)
        survey = required.survey if problem.spec.operating_range and limits else None
        ceilings = required.first_ceilings()
        search = Search(
            problem.antenna, required.group, ceilings, goal, least_efficiency, survey=survey
        )
        found = exchange(search) or Round(search.taper, 1, 1, 120, 0, False, search.conflict)
        if best is None or _is_better(found, best):
            best = found
        is_for_sidelobes = any(
            limit.measurand == SIDELOBE_LEVEL and limit.field in best.conflict.fields
            for limit in limits
        )
        is_held_narrow = any(c.is_width and c.field in best.conflict.fields for c in ceilings)
        is_hopeless = found.miss_db > best.miss_db + _WORTH_A_WIDER_BEAM_DB
        if not is_for_sidelobes or is_held_narrow or is_hopeless or must_stop():
            break
    assert best
    return best


def _is_better(found: Round, other: Round) -> bool:
    if other.is_surveyed and not found.is_surveyed:
        return False
    cost_db = max(field_db(found.level / other.level), 0)
    return (
        found.miss_db < SLACK_DB or found.miss_db + cost_db < other.miss_db - _WORTH_A_WIDER_BEAM_DB
    )


@dataclass(frozen=True, eq=False)
class _Required:
    """Limits that are ceilings on the field, and the operating points at which they are watched."""

    problem: Problem
    limits: list[Limit]
    widening: float

    @property
    def antenna(self) -> Antenna:
        return self.problem.antenna

    @cached_property
    def group(self) -> list[Symmetry]:
        """Only limits that are the same all round the beam share the array's turns. A cone does too."""
        over = self.problem.spec.operating_range
        is_round = not over.volume and all(
            limit.measurand == SIDELOBE_LEVEL or (limit.mask and limit.mask.turns_with_array)
            for limit in self.limits
        )

        def keeps(turn: FloatArray) -> bool:
            return is_round or bool((turn == np.eye(len(turn))).all())

        return symmetries([self.antenna], keeps)

    @cached_property
    def _watched(self) -> dict[tuple[str, OperatingPoint], Ceiling]:
        return {}

    def _ceiling(self, limit: Limit, point: OperatingPoint) -> Ceiling:
        kind = ceiling_kind(limit, self.antenna)
        assert kind
        self._watched[limit.field, point] = ceiling = kind(
            limit, self.antenna, point, -self.problem.relief_db
        )
        if isinstance(ceiling, SidelobeCeiling):
            ceiling.widening = self.widening
        return ceiling

    def _is_new(self, limit: Limit, point: OperatingPoint) -> bool:
        return (limit.field, point) not in self._watched and not point.seen(self.antenna).is_blind

    def first_ceilings(self) -> list[Ceiling]:
        """At the design's own steering and the ends of the scan range, over the band. Lobes sweep
        through a mask that stays in space, so that gets frequencies inside the band too."""
        own, ceilings = OperatingPoint.of(self.antenna), []
        for limit in self.limits:
            over = self.problem.spec.range_of(limit)
            points = over.plain_points(self.antenna) if over else [own]
            if limit.mask and not limit.mask.shape.follows_beam:
                points += [own._replace(frequency=k) for k in over.across_band(_FIRST_FREQUENCIES)]
            for point in dict.fromkeys([own, *points]):
                if point == own or self._is_new(limit, point):
                    ceilings.append(self._ceiling(limit, point))
        return ceilings

    def survey(
        self, taper: ComplexArray, allowed: Callable[[Ceiling], float]
    ) -> list[tuple[Ceiling, float]]:
        """The checker searches the range, and the worst of all the points that it tried are taken."""
        antenna, spec = self.antenna, self.problem.spec
        beamformer = Beamformer(taper / np.abs(taper).max(), antenna.layout.positions)
        worst_case = WorstCase(antenna, beamformer, spec.operating_range)
        found = []
        for limit in self.limits:
            own = self._watched[limit.field, worst_case.own]
            if (allowed_db := field_db(allowed(own))) > 100:
                continue
            worst_case.worst(limit, spec.range_of(limit))
            over_db = {
                point: _excess_db(limit, value) + own.deeper_db - allowed_db
                for point, value in worst_case.values_of(limit.measurand).items()
                if self._is_new(limit, point)
            }
            missed = sorted((p for p in over_db if over_db[p] > 0), key=lambda p: -over_db[p])
            found += [(self._ceiling(limit, p), over_db[p]) for p in self._spread(missed)]
        return found

    def _spread(self, points: list[OperatingPoint]) -> list[OperatingPoint]:
        """The first, and then each time the one that is farthest from those, since neighbours fail alike."""
        if len(points) <= _NEW_POINTS:
            return points
        places = np.array([[*p.steered(self.antenna).target[:2], p.frequency] for p in points])
        chosen, distances = [0], np.full(len(points), np.inf)
        preference = np.linspace(1, 0.3, len(points))
        while len(chosen) < _NEW_POINTS:
            distances = np.minimum(distances, np.linalg.norm(places - places[chosen[-1]], axis=1))
            chosen.append(int((distances * preference).argmax()))
        return [points[index] for index in dict.fromkeys(chosen)]


def _excess_db(limit: Limit, value: float | None) -> float:
    """How far a value is over its limit. For a width, it is how far the field at the half-power
    points of a Gaussian beam would be."""
    if limit.quantity.unit != "°":
        return -limit.margin(value)
    return 3.01 * (1 - (limit.bound / (value or 360)) ** 2)
