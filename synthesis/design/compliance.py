"""Holding a design's weights to its requirement, over its whole scan range and band."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.coverage import Condition, Coverage
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.metrics import Measurement, Metrics, efficiencies, measure
from synthesis.analysis.pattern import Pattern, steered
from synthesis.design.checks import REQUIRABLE, Check
from synthesis.errors import DesignError
from synthesis.limits import SOLVE_SECONDS
from synthesis.progress import checkpoint, fresh_time_limit, out_of_time
from synthesis.quantities import ComplexArray

_NO_BEAM = Metrics(0.0, None, None, 0.0, -300.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Operation:
    """A taper in service: ``weights_for`` gives what the hardware sets for any steering."""

    antenna: Antenna
    weights_for: Callable[[Antenna], ComplexArray]
    coverage: Coverage
    ideal: "Operation | None" = None
    """The same before any rounding, if there was some."""
    _seen: dict[Condition, Metrics] = field(default_factory=dict)

    def measured(self, condition: Condition) -> Measurement:
        weights = self.weights_for(condition.steered(self.antenna))
        return measure(condition.pattern(self.antenna, weights))

    def metrics(self, condition: Condition) -> Metrics:
        """The metrics of the beam, wherever it has squinted to. Taper efficiency stays toward the
        steering direction, so that it shows what the squint costs."""
        if condition not in self._seen:
            checkpoint("Checking the scan range and band")
            try:
                pattern, _, _, metrics = self.measured(condition)
            except DesignError:
                return self._seen.setdefault(condition, _NO_BEAM)
            aimed = replace(pattern.antenna, theta_deg=condition.theta_deg)
            taper = efficiencies(Pattern(aimed, pattern.weights))[0]
            self._seen[condition] = replace(
                metrics,
                taper_efficiency=taper,
                aperture_efficiency=taper * metrics.power_loss_efficiency,
            )
        return self._seen[condition]

    def worst(self, path: str, metric: str, limit: float) -> Check:
        """The condition with the least margin: over the grid, and then closer in around it."""

        def checked(condition: Condition) -> Check:
            if out_of_time():
                raise DesignError(
                    "require.scan_deg",
                    f"this array is too large to check over its scan range and band in "
                    f"{SOLVE_SECONDS:g} s. Check single angles with steer instead.",
                )
            return Check(
                path,
                REQUIRABLE[metric],
                limit,
                getattr(self.metrics(condition), metric),
                *condition,
            )

        def margin(condition: Condition) -> float:
            found = checked(condition).margin
            return -math.inf if found is None else round(found, 4)

        with fresh_time_limit(SOLVE_SECONDS):
            worst = min(
                [*self.coverage.conditions(self.antenna), *self._toward_highest_lobe()], key=margin
            )
            for fineness in (2, 4, 8):
                worst = min(
                    [worst, *self.coverage.around(worst, self.antenna, fineness)], key=margin
                )
            return checked(worst)

    def _toward_highest_lobe(self) -> list[Condition]:
        """On a plane, the scan that brings the highest hidden lobe into view. The grid may miss it."""
        if self.antenna.layout.is_line or not self.coverage.scan_deg:
            return []
        taper = self.weights_for(Condition(0, 0).steered(self.antenna))
        lobes = highest_lobes(steered(self.coverage.widened(self.antenna), taper))
        if lobes.sll_db is None:
            return []
        u, v = lobes.highest
        return [
            Condition(
                self.coverage.scan_deg,
                math.degrees(math.atan2(-v, -u)) % 360,
                self.coverage.frequencies[0],
            )
        ]
