"""A limit that a design asks for, beside the value that was measured."""

from dataclasses import dataclass
from typing import NamedTuple

from synthesis.analysis.metrics import Measurement
from synthesis.notation import degrees, percent
from synthesis.quantities import NOISE_FLOOR_DB, SLACK_DB, power_db


class Quantity(NamedTuple):
    label: str
    unit: str
    at_least: bool = False

    def text(self, value: float | None) -> str:
        if value is None:
            return "none"
        if not (self.unit or self.at_least):
            return f"{value:z.3f}"
        if self.unit in ("", "°"):
            return degrees(value) if self.unit else percent(value)
        return f"{value:z.2f} {self.unit}"


REQUIRABLE = {
    "sll_db": Quantity("Sidelobe level", "dB"),
    "hpbw_deg": Quantity("Half-power width", "°"),
    "hpbw_cross_deg": Quantity("Width across the cut", "°"),
    "directivity_dbi": Quantity("Directivity", "dBi", at_least=True),
    "taper_efficiency": Quantity("Taper efficiency", "", at_least=True),
    "ripple_db": Quantity("Ripple", "dB"),
    "realised_gain_dbi": Quantity("Realised gain", "dBi", at_least=True),
    "active_reflection": Quantity("Active reflection", ""),
    "cross_pol_db": Quantity("Cross-polar level", "dB"),
}


@dataclass(frozen=True)
class Check:
    """One limit, the worst value measured, and the steering and frequency at which it occurs.

    ``field`` is the limit's path in the design. ``frequency`` is a ratio to the band's centre.
    With ``searched``, not every steering was tried, so a worse one may exist. ``beam`` is the
    index of the stored beam at which it occurs, if it does at one. ``origin`` explains a limit that
    the user did not give.
    """

    field: str
    quantity: Quantity
    limit: float
    value: float | None
    theta_deg: float = 0.0
    phi_deg: float = 0.0
    frequency: float = 1.0
    searched: bool = False
    beam: int | None = None
    origin: str = ""

    @property
    def origin_text(self) -> str:
        return self.origin and f" ({self.origin})"

    @property
    def is_required(self) -> bool:
        """Whether the limit is the requirement's, and not one that the method was given."""
        return self.field.startswith("require.")

    @property
    def margin(self) -> float | None:
        """How far the value lies on the good side of the limit, in its own unit."""
        value = self.value
        if value is None and self.quantity.unit == "dB":
            value = NOISE_FLOOR_DB
        if value is None:
            return None
        return value - self.limit if self.quantity.at_least else self.limit - value

    @property
    def passed(self) -> bool:
        margin = self.margin
        if margin is None:
            return False
        if self.quantity.unit == "°":
            return margin >= -1e-6 * self.limit
        if self.quantity.unit == "":
            return margin >= 0 or (
                self.limit > 0 and power_db(1 + margin / self.limit) >= -SLACK_DB
            )
        return margin >= -SLACK_DB


def check(
    field: str, quantity: Quantity, limit: float, value: float | None, measured: Measurement
) -> Check:
    antenna = measured.pattern.antenna
    return Check(field, quantity, limit, value, antenna.theta_deg, antenna.phi_deg)


def metric_check(field: str, metric: str, limit: float, measured: Measurement) -> Check:
    return check(field, REQUIRABLE[metric], limit, getattr(measured.metrics, metric), measured)
