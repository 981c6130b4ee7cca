"""The checker: every limit of a specification, measured where it is worst."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.metrics import Measurement, measure
from synthesis.analysis.pattern import steered
from synthesis.analysis.ports import reflections
from synthesis.errors import DesignError
from synthesis.memo import cached_property
from synthesis.progress import budget, checkpoint
from synthesis.quantities import SLACK_DB, ComplexArray, FloatArray
from synthesis.spec.beamformer import Beamformer
from synthesis.spec.limits import Check, Limit, Spec
from synthesis.spec.measurands import ACTIVE_REFLECTION, SIDELOBE_LEVEL, Measurand
from synthesis.spec.operating_range import OperatingPoint, OperatingRange
from synthesis.spec.operating_state import OperatingState
from synthesis.spec.scan.envelope import scan_envelope
from synthesis.spec.scan.screen import Estimator, ExactEstimator
from synthesis.spec.scan.sweep import Sweep, screens_for, short_sweep, sweep

_CONTENDERS, _SMOOTH_CONTENDERS = 12, 4
"""How many of a sweep's worst are measured exactly, since its estimates can misplace them a little.
Without phase steps they are mostly one angle's neighbours."""

_CONTENDING = 0.2
"""A steering whose estimate is further than this from the worst, in dB or degrees, is no contender."""

_OVERESTIMATE_DB = 0.1
"""A sidelobe level that is estimated this far over every measured one may hide a worse steering."""

_LOWEST_ESTIMATE_DB = -80.0
"""An estimate under this may be single precision's noise."""

_MOST_BEHIND, _APART = 60, 0.05
"""So many such steerings are measured too, each at least this share of a lobe's width from the others."""

_PLATEAU, _SAMPLING_ERROR_DB = 3, 0.3
"""Where so many of those only equal the worst, and were overestimated by no more than sampling
explains, the level does not change with the steering."""

_SECTOR_FREQUENCIES, _PORT_FREQUENCIES = 41, 9
"""How many frequencies of the band are tried for a sector, and for ports, which can resonate."""


@dataclass(frozen=True, eq=False)
class WorstCase:
    """A beamformer on its antenna, measured at any point of a scan range and band."""

    antenna: Antenna
    beamformer: Beamformer
    operating_range: OperatingRange
    ideal: "WorstCase | None" = None
    """The worst-case analysis of the weights before they were quantised, if they were."""
    _values: dict[tuple[OperatingPoint, Measurand], float | None] = field(default_factory=dict)
    _sweeps: dict[Measurand, Sweep] = field(default_factory=dict)

    @property
    def own(self) -> OperatingPoint:
        """The design's own steering, at the band's centre."""
        return OperatingPoint.of(self.antenna)

    def weights(self, point: OperatingPoint) -> ComplexArray:
        return self.beamformer.weights(point.steered(self.antenna).target)

    def measured(self, point: OperatingPoint) -> Measurement:
        return self._at_own if point == self.own else measure(self.state(point).pattern)

    @cached_property
    def _at_own(self) -> Measurement:
        return measure(self.own.pattern(self.antenna, self.weights(self.own)))

    def state(self, point: OperatingPoint) -> OperatingState:
        if point == self.own:
            return OperatingState(self.antenna, point, self._at_own.pattern, self._at_own)
        return OperatingState(self.antenna, point, point.pattern(self.antenna, self.weights(point)))

    def value(self, point: OperatingPoint, measurand: Measurand) -> float | None:
        if (key := (point, measurand)) not in self._values:
            if point != self.own:
                checkpoint("Checking the scan range and band")
            try:
                self._values[key] = measurand.value(self.state(point))
            except DesignError:
                self._values[key] = measurand.without_a_beam
        return self._values[key]

    def values_of(self, measurand: Measurand) -> dict[OperatingPoint, float | None]:
        """All that have been measured so far."""
        return {point: value for (point, own), value in self._values.items() if own == measurand}

    def backed_off(self, backoff_db: float) -> "WorstCase":
        """This analysis with every channel driven so much lower, which only shifts the powers that
        have been measured."""
        antenna = replace(self.antenna, power=self.antenna.power._replace(backoff_db=backoff_db))
        values = {
            key: value - backoff_db if value is not None and key[1].is_of_power else value
            for key, value in self._values.items()
        }
        ideal = self.ideal and self.ideal.backed_off(backoff_db)
        return replace(self, antenna=antenna, ideal=ideal, _values=values)

    def verify(self, spec: Spec, *, at_a_glance: bool = False) -> list[Check]:
        """Each limit at its worst. A glance tries only the design's steering and the end of the
        scan range, so it can show a miss but never a pass."""
        return [
            self.worst(limit, spec.range_of(limit), at_a_glance=at_a_glance)
            for limit in spec.limits
        ]

    def worst(self, limit: Limit, over: OperatingRange, *, at_a_glance: bool = False) -> Check:
        """The operating point with the least margin: first among the steerings, and then across
        the band at the worst of those. Of equally bad points the plainest is named."""

        def margin(point: OperatingPoint) -> float:
            return round(limit.margin(self.value(point, limit.measurand)), 4)

        def checked(point: OperatingPoint, *, searched: bool) -> Check:
            return Check(limit, self.value(point, limit.measurand), point, searched)

        if not over:
            return checked(self.own, searched=False)
        points = over.plain_points(self.antenna)
        if at_a_glance:
            return checked(min(points, key=margin), searched=bool(over.scan_deg))
        with budget():  # a check is never cut short, whatever its search has left
            swept = self.sweep(limit.measurand) if over.scan_deg else None
            points += self._contenders(swept, limit.measurand) if swept else []
            if limit.measurand == ACTIVE_REFLECTION and over.bandwidth:
                points.append(self._most_reflecting(over, swept))
            worst, count = min(points, key=margin), self._frequency_count(limit.measurand)
            sampled = over.within_band(self.antenna.array.sampled_frequencies[0])
            across = [worst._replace(frequency=k) for k in (*over.across_band(count), *sampled)]
            worst = min([worst, *across], key=margin)
            for halvings in (1, 2, 3):
                step = over.bandwidth / (count - 1) / 2**halvings
                near = (worst.frequency - step, worst.frequency + step)
                across = [
                    worst._replace(frequency=k) for k in near if abs(k - 1) < over.bandwidth / 2
                ]
                worst = min([worst, *across], key=margin)
            worst = next(p for p in self._rounded(worst) if margin(p) <= margin(worst))
        return checked(worst, searched=bool(swept and not swept.complete))

    def rough_margin(
        self, limit: Limit, over: OperatingRange, like: "WorstCase | None" = None
    ) -> float:
        """The least margin at a glance and in a short sweep, so it can show a miss but never a pass.
        It also looks where settings ``like`` these are worst, for which those are checked in full."""
        measurand, points = limit.measurand, [self.worst(limit, over, at_a_glance=True).point]
        points += [like.worst(limit, over).point] if like else []
        is_costly = over.scan_deg and self.antenna.visible.dimensions == 2
        if is_costly and (screens := self._screens(measurand)):
            parts = (self.antenna, self.beamformer, self.operating_range)
            with budget():
                swept = short_sweep(*parts, screens, like.sweep(measurand) if like else None)
            points += [self.point(swept.targets[0], swept.frequencies[0])] if swept else []
        return min(limit.margin(self.value(point, measurand)) for point in points)

    def has_swept(self, measurand: Measurand) -> bool:
        return measurand in self._sweeps

    def _most_reflecting(self, over: OperatingRange, swept: Sweep | None) -> OperatingPoint:
        """Ports can resonate sharply, so every frequency of S is tried at every steering of the sweep."""
        antenna, points = self.antenna, [self.own]
        if swept:
            points += [self.point(uv, 1) for uv in np.unique(swept.targets, axis=0)]
        weights = np.array([self.weights(point) for point in points])
        delayed = np.array([p.steered(antenna).channel_phase * antenna.true_delay for p in points])
        sampled = over.within_band(antenna.array.sampled_frequencies[1])
        found = []
        for k in (*over.across_band(_PORT_FREQUENCIES), *sampled):
            checkpoint("Checking the reflections across the band")
            scattering = self.own._replace(frequency=k).seen(antenna).array.scattering
            assert scattering is not None
            worst = np.nanmax(
                reflections(scattering, weights * np.exp(1j * (k - 1) * delayed)), axis=1
            )
            found.append((worst.max(), points[worst.argmax()]._replace(frequency=k)))
        return max(found, key=lambda pair: pair[0])[1]

    def _frequency_count(self, measurand: Measurand) -> int:
        if self.antenna.array.is_calibrated:
            return 2 * _PORT_FREQUENCIES - 1 if measurand.is_fixed_in_angle else _PORT_FREQUENCIES
        if not measurand.is_fixed_in_angle:
            return 3
        lobes = self.antenna.layout.extent * self.operating_range.bandwidth
        return max(_SECTOR_FREQUENCIES, 8 * int(lobes) + 1)

    def sweep(self, measurand: Measurand) -> Sweep:
        """The scan range's steerings, worst first: by quick estimates where there are any for this
        measurand, beam and array, and otherwise by measuring each."""
        if measurand not in self._sweeps:
            parts = (self.antenna, self.beamformer, self.operating_range)
            (probe,) = self.operating_range.nearest(self.antenna, np.array([[1e-3, 0.0]]))
            estimators = self._screens(measurand) or [
                ExactEstimator(measurand, k, partial(self._badness, measurand, k), probe)
                for k in self.operating_range.frequencies
            ]
            self._sweeps[measurand] = sweep(*parts, estimators)
        return self._sweeps[measurand]

    def _screens(self, measurand: Measurand) -> list[Estimator]:
        return [
            *screens_for(self.antenna, self.beamformer, self.operating_range, measurand.ranked_by)
        ]

    def _badness(self, measurand: Measurand, frequency: float, uv: FloatArray) -> float:
        value = self.value(self.point(uv, frequency), measurand)
        return min(-Limit("", measurand, 0).margin(value), 1e6)

    def point(self, uv: FloatArray, frequency: float) -> OperatingPoint:
        return self.operating_range.point(self.antenna, uv, frequency)

    def _contenders(self, swept: Sweep, measurand: Measurand) -> list[OperatingPoint]:
        count = _CONTENDERS if self.beamformer.phase_bits else _SMOOTH_CONTENDERS
        first = np.unique(-swept.estimates.round(4), return_index=True)[1][:count]
        first = first[swept.estimates[first] >= swept.estimates[0] - _CONTENDING]
        points = [self.point(swept.targets[i], swept.frequencies[i]) for i in first]
        if swept.is_measured and measurand == SIDELOBE_LEVEL:
            points += self._toward_highest_lobe()
        elif measurand == SIDELOBE_LEVEL:
            points += self._behind_overestimates(swept, points)
            if self.antenna.array.ends_abruptly and self.antenna.visible.dimensions == 2:
                # Its elements' horizons cut slivers from a lobe, which no screen is sure to see.
                grid = self.operating_range.points(self.antenna)
                points += [point for point in grid if point.frequency == swept.frequencies[0]]
        return points

    def _behind_overestimates(
        self, swept: Sweep, contenders: list[OperatingPoint]
    ) -> list[OperatingPoint]:
        """An estimate is too high where a lobe ends abruptly, or is only just part of the beam's ripple.
        Such steerings hide the true worst behind them. So more are measured, well apart, until none
        is left whose estimate is over the worst so far."""

        def level_db(point: OperatingPoint) -> float:
            return -Limit("", SIDELOBE_LEVEL, 0).margin(self.value(point, SIDELOBE_LEVEL))

        worst_db = max(_LOWEST_ESTIMATE_DB, *map(level_db, contenders))
        points: list[OperatingPoint] = []
        as_bad, distance = 0, _APART / self.antenna.layout.extent
        for i in islice(swept.well_apart(distance, at_each_frequency=True), _MOST_BEHIND):
            if swept.estimates[i] <= worst_db + _OVERESTIMATE_DB or as_bad == _PLATEAU:
                break
            points.append(self.point(swept.targets[i], swept.frequencies[i]))
            over_db = level_db(points[-1]) - worst_db
            is_slight = swept.estimates[i] < worst_db + _SAMPLING_ERROR_DB
            as_bad += bool(is_slight and abs(over_db) < SLACK_DB / 4)
            worst_db += max(over_db, 0)
        return points

    def _rounded(self, point: OperatingPoint) -> list[OperatingPoint]:
        """Angles that are easier to type and give the same weights, shortest first."""
        if point[:2] == self.own[:2]:
            return [point]
        over, weights = self.operating_range, self.weights(point)
        near = (over.rounded(self.antenna, point, decimals) for decimals in range(7))
        farthest = max(over.scan_deg, abs(point.theta_deg))
        same = [
            other
            for other in near
            if abs(other.theta_deg) <= farthest
            and np.allclose(self.weights(other), weights, 0, 1e-4)
        ]
        return [*same, point]

    def _toward_highest_lobe(self) -> list[OperatingPoint]:
        """On a plane, the steering that brings the highest hidden lobe into view. A large array's
        lobes are so narrow that a search by measurement could step over it."""
        seen = scan_envelope(self.antenna, self.operating_range)
        if not (seen and seen.visible.dimensions == 2):
            return []
        lobes = highest_lobes(steered(seen, self.weights(OperatingPoint(0, 0))))
        if lobes.sll_db is None:
            return []
        u, v = lobes.highest
        phi_deg, scan = math.degrees(math.atan2(-v, -u)) % 360, self.operating_range
        point = OperatingPoint(scan.scan_deg, phi_deg, scan.frequencies[0])
        if scan.volume:
            (uv,) = scan.nearest(self.antenna, point.steered(self.antenna).target[None, :2])
            point = self.point(uv, point.frequency)
        return [point]
