"""The ``steer`` and ``require`` sections."""

from typing import Annotated

from synthesis.keys.section import Section
from synthesis.keys.values import Fraction, Level, number
from synthesis.spec.limits import Limit
from synthesis.spec.measurands import REQUIRABLE, Metric
from synthesis.spec.operating_range import OperatingRange


class Steer(Section):
    theta_deg: Annotated[float, number(-180, 180, "°")] = 0.0
    phi_deg: Annotated[float, number(-360, 360, "°")] = 0.0


class Require(Section):
    sll_db: Level | None = None
    hpbw_deg: Annotated[float, number(1e-3, 360, "°")] | None = None
    hpbw_cross_deg: Annotated[float, number(1e-3, 360, "°")] | None = None
    directivity_dbi: Annotated[float, number(-10, 100, " dBi")] | None = None
    taper_efficiency: Fraction | None = None
    ripple_db: Annotated[float, number(0.01, 20, " dB")] | None = None
    realised_gain_dbi: Annotated[float, number(-50, 100, " dBi")] | None = None
    active_reflection: Annotated[float, number(1e-3, 10)] | None = None
    cross_pol_db: Level | None = None
    scan_deg: Annotated[float, number(0, 90, "°")] | None = None
    bandwidth: Fraction | None = None

    @property
    def operating_range(self) -> OperatingRange:
        return OperatingRange(self.scan_deg or 0.0, self.bandwidth or 0.0)

    def bounds(self) -> dict[str, float]:
        """The bounds that are set, by the key of their metric."""
        given = dict(self)
        return {key: given[key] for key in REQUIRABLE if given[key] is not None}

    def limits(self) -> list[Limit]:
        return [Limit(f"require.{key}", Metric(key), bound) for key, bound in self.bounds().items()]
