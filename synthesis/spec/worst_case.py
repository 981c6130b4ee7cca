"""Holding a design's weights to its requirement, over its whole scan range and band."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.metrics import (
    Measurement,
    Metrics,
    directivity_dbi,
    efficiencies,
    half_power_width_deg,
    measure,
    sidelobe_level_db,
)
from synthesis.analysis.own_beam import driven
from synthesis.analysis.pattern import Pattern, steered
from synthesis.errors import DesignError
from synthesis.progress import budget, checkpoint
from synthesis.quantities import ComplexArray, FloatArray
from synthesis.spec.beamformer import Beamformer
from synthesis.spec.limits import REQUIRABLE, Check
from synthesis.spec.operating_range import OperatingPoint, OperatingRange
from synthesis.spec.scan.envelope import scan_envelope
from synthesis.spec.scan.sweep import Sweep, screens_for, sweep

_NO_BEAM = Metrics(0.0, None, None, 0.0, -300.0, 0.0, 0.0, 0.0, ripple_db=120.0)

_ALONE: dict[str, Callable[[Pattern], float | None]] = {
    "sll_db": sidelobe_level_db,
    "hpbw_deg": half_power_width_deg,
    "directivity_dbi": directivity_dbi,
}

_CONTENDERS, _SMOOTH_CONTENDERS = 12, 4
"""How many of a sweep's worst are measured exactly, since its estimates can misplace them a little.
Without phase steps they are mostly one angle's neighbours."""

_IN_REACH = 0.2
"""One whose estimate is further than this from the worst, in dB or degrees, is no contender."""


@dataclass(frozen=True, eq=False)
class WorstCase:
    """A taper in service, over a scan range and band."""

    antenna: Antenna
    beamformer: Beamformer
    operating_range: OperatingRange
    ideal: "WorstCase | None" = None
    """The same before any rounding, if there was some."""
    at_a_glance: bool = False
    """Whether to look at the plainest conditions only, which can show a miss but never a pass."""
    _seen: dict[OperatingPoint, Metrics] = field(default_factory=dict)
    _alone: dict[tuple[OperatingPoint, str], float | None] = field(default_factory=dict)
    _sweeps: dict[str, Sweep | None] = field(default_factory=dict)

    @property
    def own(self) -> OperatingPoint:
        """The design's own steering, at the band's centre."""
        return OperatingPoint(self.antenna.theta_deg, self.antenna.phi_deg)

    def weights(self, point: OperatingPoint) -> ComplexArray:
        return self.beamformer.weights(point.steered(self.antenna).target)

    def measured(self, point: OperatingPoint) -> Measurement:
        return measure(point.pattern(self.antenna, self.weights(point)))

    def metrics(self, point: OperatingPoint) -> Metrics:
        """The metrics of the beam, wherever it has squinted to. Taper efficiency stays toward its
        direction at the band's centre, so that it shows what the squint costs."""
        if point not in self._seen:
            checkpoint("Checking the scan range and band")
            try:
                measured = self.measured(point)
            except DesignError:
                return self._seen.setdefault(point, _NO_BEAM)
            pattern, metrics = measured.pattern, measured.metrics
            if point.frequency != 1 and not self.antenna.beam:
                centre = driven(point.steered(self.antenna), pattern.weights).antenna
                aimed = Pattern(replace(centre, array=pattern.antenna.array), pattern.weights)
                taper = efficiencies(aimed)[0]
                aperture = taper * metrics.power_loss_efficiency
                metrics = replace(metrics, taper_efficiency=taper, aperture_efficiency=aperture)
            self._seen[point] = metrics
        return self._seen[point]

    def value(self, point: OperatingPoint, metric: str) -> float | None:
        """One of those metrics. Those most asked for cost far less by themselves."""
        if metric not in _ALONE or point in self._seen:
            return getattr(self.metrics(point), metric)
        if (key := (point, metric)) not in self._alone:
            checkpoint("Checking the scan range and band")
            try:
                self._alone[key] = _ALONE[metric](point.pattern(self.antenna, self.weights(point)))
            except DesignError:
                self._alone[key] = getattr(_NO_BEAM, metric)
        return self._alone[key]

    def sweep(self, metric: str) -> Sweep | None:
        """The scan range ranked by a metric, where there is a range and a screen for it."""
        if metric not in self._sweeps:
            parts = (self.antenna, self.beamformer, self.operating_range)
            screens = self.operating_range.scan_deg and screens_for(*parts, metric)
            self._sweeps[metric] = sweep(*parts, screens) if screens else None
        return self._sweeps[metric]

    def point(self, target: FloatArray, frequency: float) -> OperatingPoint:
        theta, phi = self.antenna.angles_deg(target)
        scan = self.operating_range.scan_deg
        theta = math.copysign(scan, theta) if abs(theta) > scan - 1e-9 else theta
        return OperatingPoint(theta, phi, float(frequency))

    def contenders(self, metric: str) -> list[OperatingPoint]:
        """The conditions among which a metric is worst. Of equally bad ones the first is named, so
        the plainest come first."""
        if not (swept := self.sweep(metric)):
            return [*self.operating_range.points(self.antenna), *self._toward_highest_lobe()]
        is_smooth = not self.beamformer.phase_bits
        first = np.unique(-swept.estimates.round(4), return_index=True)[1][
            : _SMOOTH_CONTENDERS if is_smooth else _CONTENDERS
        ]
        first = first[swept.estimates[first] >= swept.estimates[0] - _IN_REACH]
        return [*self._plain, *(self.point(swept.targets[i], swept.frequencies[i]) for i in first)]

    @property
    def _plain(self) -> list[OperatingPoint]:
        """The design's own steering and one end of the scan range, over the band."""
        angles = dict.fromkeys(
            [self.own.theta_deg, self.operating_range.scan_deg or self.own.theta_deg]
        )
        return [
            OperatingPoint(a, self.own.phi_deg, k)
            for a in angles
            for k in self.operating_range.frequencies
        ]

    def worst(self, path: str, metric: str, limit: float) -> Check:
        """The condition with the least margin: among the contenders, and then around it."""

        def checked(point: OperatingPoint) -> Check:
            return Check(
                path, REQUIRABLE[metric], limit, self.value(point, metric), *point, searched
            )

        def margin(point: OperatingPoint) -> float:
            found = checked(point).margin
            return -math.inf if found is None else round(found, 4)

        swept = None if self.at_a_glance else self.sweep(metric)
        searched = bool(self.operating_range.scan_deg) and not (swept and swept.complete)
        if self.at_a_glance:
            return checked(min(self._plain, key=margin))
        with budget():  # a check is never cut short, whatever its search has left
            worst = min(self.contenders(metric), key=margin)
            for fineness in (2, 4, 8):
                near = self.operating_range.around(worst, self.antenna, fineness)
                worst = min(
                    [worst, *(c for c in near if not swept or c[:2] == worst[:2])], key=margin
                )
            return checked(next(c for c in self._rounded(worst) if margin(c) <= margin(worst)))

    def widest(self, metric: str) -> float | None:
        """A width where it is greatest for smooth phases: on the scan's edge, at the band's foot."""
        lowest, scan = min(self.operating_range.frequencies), self.operating_range.scan_deg
        widths = [
            self.value(c, metric)
            for c in self.operating_range.points(self.antenna)
            if c.frequency == lowest and (abs(c.theta_deg) > scan - 1e-9 or c[:2] == self.own[:2])
        ]
        return None if None in widths else max(filter(None, widths), default=None)

    def _rounded(self, point: OperatingPoint) -> list[OperatingPoint]:
        """Angles that are easier to type and give the same weights, shortest first."""
        theta, phi, frequency = point
        near = (
            OperatingPoint(round(theta, n) + 0.0, round(phi, n) + 0.0, frequency) for n in range(7)
        )
        weights = self.weights(point)
        return [
            *(
                c
                for c in near
                if abs(c.theta_deg) <= max(self.operating_range.scan_deg, abs(theta))
                and np.allclose(self.weights(c), weights, 0, 1e-4)
            ),
            point,
        ]

    def _toward_highest_lobe(self) -> list[OperatingPoint]:
        """On a plane, the scan that brings the highest hidden lobe into view. The grid may miss it."""
        seen = scan_envelope(self.antenna, self.operating_range)
        if not (seen and seen.visible.dimensions == 2 and self.operating_range.scan_deg):
            return []
        lobes = highest_lobes(steered(seen, self.weights(OperatingPoint(0, 0))))
        if lobes.sll_db is None:
            return []
        u, v = lobes.highest
        phi_deg = math.degrees(math.atan2(-v, -u)) % 360
        return [
            OperatingPoint(
                self.operating_range.scan_deg, phi_deg, self.operating_range.frequencies[0]
            )
        ]
