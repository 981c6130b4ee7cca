"""The specification: limits, and the scan range and band over which they must hold."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from synthesis.analysis.regions import Sector
from synthesis.analysis.spans import spans_without
from synthesis.quantities import NOISE_FLOOR_DB, SLACK_DB, power_db
from synthesis.spec.masks import MaskExcess
from synthesis.spec.measurands import Measurand, Quantity, SectorLevel
from synthesis.spec.operating_range import OperatingPoint, OperatingRange


class HeldOver(Enum):
    """The operating points at which a limit must hold."""

    SCAN_AND_BAND = auto()
    BAND = auto()
    """The whole band, at the design's own steering."""
    DESIGN_POINT = auto()
    """The design's own steering, at the band's centre."""


@dataclass(frozen=True)
class Limit:
    """A bound on a measurand. ``field`` is its path in the design file, and ``origin`` explains a
    bound that the user did not give."""

    field: str
    measurand: Measurand
    bound: float
    held_over: HeldOver = HeldOver.SCAN_AND_BAND
    origin: str = ""

    @property
    def quantity(self) -> Quantity:
        return self.measurand.quantity

    @property
    def mask(self) -> MaskExcess | None:
        """The limit's measurand, if that is the excess over a mask."""
        return self.measurand if isinstance(self.measurand, MaskExcess) else None

    @property
    def key(self) -> str:
        """The limit's path within its section of the design, such as ``sll_db``."""
        return self.field.partition(".")[2]

    @property
    def is_required(self) -> bool:
        """Whether the limit is the requirement's, and not one that the method was given."""
        return self.field.startswith("require.")

    @property
    def bound_text(self) -> str:
        return self.quantity.text(self.bound) + (self.origin and f" ({self.origin})")

    def margin(self, value: float | None) -> float:
        """How far a value lies on the good side of the bound, in its own unit. No sidelobe at all
        counts as the noise floor, and any other missing value as an endless miss."""
        if value is None and self.quantity.unit != "dB":
            return -math.inf
        value = NOISE_FLOOR_DB if value is None else value
        return value - self.bound if self.quantity.at_least else self.bound - value

    def holds(self, value: float | None) -> bool:
        """Levels and ratios may miss by :data:`SLACK_DB`, and widths by rounding alone."""
        margin = self.margin(value)
        if self.quantity.unit == "°":
            return margin >= -1e-6 * self.bound
        if self.quantity.unit == "" and margin < 0:
            return self.bound > 0 and power_db(1 + margin / self.bound) >= -SLACK_DB
        return margin >= -SLACK_DB


@dataclass(frozen=True)
class Spec:
    """All that a design must hold. The optimisers, the discrete search, the checker, the yield and
    the charts read this one value."""

    limits: tuple[Limit, ...] = ()
    operating_range: OperatingRange = OperatingRange()  # noqa: RUF009

    def range_of(self, limit: Limit) -> OperatingRange:
        """The part of the scan range and band over which a limit is held."""
        if limit.held_over is HeldOver.SCAN_AND_BAND:
            return self.operating_range
        if limit.held_over is HeldOver.BAND:
            return OperatingRange(bandwidth=self.operating_range.bandwidth)
        return OperatingRange()

    def on(self, measurand: Measurand) -> list[Limit]:
        return [limit for limit in self.limits if limit.measurand == measurand]

    @property
    def masks(self) -> list[Limit]:
        """The limits whose measurand is a :class:`MaskExcess`."""
        return [limit for limit in self.limits if limit.mask]

    def lowest_bound(self, measurand: Measurand) -> float | None:
        return min((limit.bound for limit in self.on(measurand)), default=None)

    def sectors(self, *roles: str) -> tuple[Sector, ...]:
        """The sectors with these roles at the band's centre, less the main lobe, with their levels."""
        return tuple(
            Sector(*span, limit.bound)
            for role in roles
            for limit in self.limits
            if isinstance(level := limit.measurand, SectorLevel) and level.role == role
            for span in spans_without(
                list(level.spans_deg), [level.main_lobe_deg] if level.main_lobe_deg else []
            )
        )


@dataclass(frozen=True)
class Check:
    """A limit, the worst value that was measured for it, and the operating point of that value.

    With ``searched``, not every steering was tried, so a worse one may exist. ``beam`` is the index
    of the stored beam at which the value occurs, if it does at one.
    """

    limit: Limit
    value: float | None
    point: OperatingPoint
    searched: bool = False
    beam: int | None = None

    @property
    def field(self) -> str:
        return self.limit.field

    @property
    def quantity(self) -> Quantity:
        return self.limit.quantity

    @property
    def is_required(self) -> bool:
        return self.limit.is_required

    @property
    def margin(self) -> float | None:
        """Positive passes. None where the value does not exist, as with a width that has no edges."""
        margin = self.limit.margin(self.value)
        return margin if math.isfinite(margin) else None

    @property
    def passed(self) -> bool:
        return self.limit.holds(self.value)

    @property
    def margin_db(self) -> float:
        """The margin on one scale for all limits. A width or a ratio counts by its share of the bound."""
        margin, unit = self.limit.margin(self.value), self.quantity.unit
        if unit.startswith("dB") or not math.isfinite(margin):
            return margin
        return math.copysign(power_db(1 + abs(margin) / max(self.limit.bound, 1e-9)), margin)

    @property
    def _more_digits(self) -> int:
        """As many as it takes for a value that misses not to read as its bound."""
        text = self.quantity.text
        differs = (n for n in range(7) if text(self.value, n) != text(self.limit.bound, n))
        return 0 if self.passed else next(differs, 0)

    @property
    def value_text(self) -> str:
        return self.quantity.text(self.value, self._more_digits)

    @property
    def bound_text(self) -> str:
        return self.quantity.text(self.limit.bound, self._more_digits)

    @property
    def margin_text(self) -> str:
        """A miss never reads as zero."""
        quantity = (
            self.quantity._replace(unit="dB") if "dB" in self.quantity.unit else self.quantity
        )
        if self.margin is None:
            return "–"
        if quantity.unit == "°" and abs(self.margin) >= 0.005:
            return f"{self.margin:.2f}°"
        shows = (n for n in range(7) if quantity.text(self.margin, n).strip("-0.%° dB"))
        return quantity.text(self.margin, 0 if self.passed else next(shows, 0))
