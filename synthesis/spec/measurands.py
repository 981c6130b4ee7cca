"""What a limit can be set on: a metric of the beam, or the level over a region of the pattern."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.beams.shape import Shape
from synthesis.analysis.lobes import all_lobes, highest_lobes
from synthesis.analysis.metrics import efficiencies, one_metric
from synthesis.analysis.regions import HorizonArc, RegionName, cut_arc, level_db
from synthesis.analysis.spans import spans_without
from synthesis.analysis.widths import SITE_WIDTHS
from synthesis.notation import degrees, percent
from synthesis.spec.operating_state import OperatingState


class Quantity(NamedTuple):
    """How a measured value is named and written, and whether more of it is better."""

    label: str
    unit: str
    at_least: bool = False

    def text(self, value: float | None, more_digits: int = 0) -> str:
        if value is None:
            return "none"
        if not (self.unit or self.at_least):
            return f"{value:z.{3 + more_digits}f}"
        if not self.unit:
            return f"{100 * value:z.{1 + more_digits}f}%" if more_digits else percent(value)
        if self.unit == "°":
            return f"{value:z.{2 + more_digits}f}°" if more_digits else degrees(value)
        return f"{value:z.{2 + more_digits}f} {self.unit}"


REQUIRABLE = {
    "sll_db": Quantity("Sidelobe level", "dB"),
    "hpbw_deg": Quantity("Half-power width", "°"),
    "hpbw_cross_deg": Quantity("Width across the cut", "°"),
    "hpbw_az_deg": Quantity("Width in azimuth", "°"),
    "hpbw_el_deg": Quantity("Width in elevation", "°"),
    "directivity_dbi": Quantity("Directivity", "dBi", at_least=True),
    "taper_efficiency": Quantity("Taper efficiency", "", at_least=True),
    "ripple_db": Quantity("Ripple", "dB"),
    "realised_gain_dbi": Quantity("Realised gain", "dBi", at_least=True),
    "active_reflection": Quantity("Active reflection", ""),
    "cross_pol_db": Quantity("Cross-polar level", "dB"),
    "eirp_dbm": Quantity("EIRP", "dBm", at_least=True),
    "g_over_t_db": Quantity("G/T", "dB/K", at_least=True),
}

_WITHOUT_A_BEAM = {
    "sll_db": 0.0,
    "directivity_dbi": -300.0,
    "realised_gain_dbi": -300.0,
    "taper_efficiency": 0.0,
    "ripple_db": 120.0,
    "cross_pol_db": 0.0,
}


class Measurand:
    """A number that can be measured at any operating point. Equal measurands share their values."""

    is_fixed_in_angle: ClassVar[bool] = False
    """Whether lobes sweep through it as the frequency changes, so that the band's ends say little."""

    @property
    def quantity(self) -> Quantity:
        raise NotImplementedError

    def value(self, state: OperatingState) -> float | None:
        """None where there is nothing to measure, such as a level with no sidelobe."""
        raise NotImplementedError

    @property
    def ranked_by(self) -> str:
        """The metric whose quick estimates rank the steerings of a scan range for it, if any does."""
        return ""

    @property
    def is_of_power(self) -> bool:
        """Whether it falls, dB for dB, with the channels' drive."""
        return False

    @property
    def turns_with_array(self) -> bool:
        """Whether steerings that a symmetry of the array maps on one another give it one value."""
        return True

    @property
    def without_a_beam(self) -> float | None:
        """The value where the array radiates nothing toward its target. It meets no limit."""
        return 0.0


@dataclass(frozen=True)
class Metric(Measurand):
    """One of the result's metrics, by its key. It follows the beam wherever that has squinted to,
    except for the taper efficiency."""

    name: str

    @property
    def quantity(self) -> Quantity:
        return REQUIRABLE[self.name]

    def value(self, state: OperatingState) -> float | None:
        if state.measured:
            return state.measured.metrics.by_key[self.name]
        if self.name == "taper_efficiency":
            return efficiencies(state.unsquinted)[0]
        return one_metric(state.pattern, self.name)

    @property
    def ranked_by(self) -> str:
        return self.name

    @property
    def without_a_beam(self) -> float | None:
        return _WITHOUT_A_BEAM.get(self.name)

    @property
    def turns_with_array(self) -> bool:
        return self.name not in SITE_WIDTHS

    @property
    def is_of_power(self) -> bool:
        return self.name == "eirp_dbm"


SIDELOBE_LEVEL = Metric("sll_db")
ACTIVE_REFLECTION = Metric("active_reflection")


@dataclass(frozen=True)
class RaisedSidelobe(Metric):
    """The sidelobe level, for a design that wants a sidelobe to reach it."""

    name: str = "sll_db"

    @property
    def quantity(self) -> Quantity:
        return Quantity("Raised sidelobe", "dB", at_least=True)


@dataclass(frozen=True)
class SidelobesAlong(Measurand):
    """The sidelobe level on one curve through the beam: the cut, or the array's own plane."""

    region: RegionName

    @property
    def quantity(self) -> Quantity:
        where = "in the array's plane" if self.region == "azimuth" else "on the cut"
        return Quantity(f"Sidelobe level {where}", "dB")

    def value(self, state: OperatingState) -> float | None:
        pattern, antenna = state.pattern, state.pattern.antenna
        if self.region == "azimuth":
            return HorizonArc(antenna, -math.pi, math.pi).lobes_about(pattern, 0).sll_db
        cut = cut_arc(antenna, *antenna.visible.cut_span_deg(antenna.theta_deg))
        return cut.lobes_about(pattern, math.radians(antenna.theta_deg)).sll_db


@dataclass(frozen=True)
class SectorLevel(Measurand):
    """The highest level between signed angles of the cut, against the steering direction.

    The sector stays in space. A mask's ends at ``main_lobe_deg``, which squints with the beam.
    """

    role: Literal["null", "mask", "transition"]
    label: str
    spans_deg: tuple[Span, ...]
    main_lobe_deg: Span | None = None

    is_fixed_in_angle = True

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.label, "dB")

    def held_spans_deg(self, own: Antenna, seen: Antenna, frequency: float) -> list[Span]:
        """The spans outside the main lobe, where ``seen`` is ``own`` at that frequency."""
        if not self.main_lobe_deg:
            return list(self.spans_deg)
        edges = np.array(self.main_lobe_deg)
        if frequency != 1 and own.can_be_steered and own.visible.cut_deg > 90:
            edges = seen.theta_deg + (edges - own.theta_deg) / frequency
        elif frequency != 1 and own.can_be_steered:
            *sines, at_centre, here = np.sin(
                np.radians([*edges.clip(-90, 90), own.theta_deg, seen.theta_deg])
            )
            moved = (here + (np.array(sines) - at_centre) / frequency).clip(-1, 1)
            edges = np.where(np.abs(edges) < 90, np.degrees(np.arcsin(moved)), edges)
        return spans_without(list(self.spans_deg), [(float(edges[0]), float(edges[1]))])

    def spans_at(self, state: OperatingState) -> list[Span]:
        return self.held_spans_deg(state.antenna, state.pattern.antenna, state.point.frequency)

    def value(self, state: OperatingState) -> float | None:
        pattern, spans = state.unsquinted, self.spans_at(state)
        return level_db(pattern, [cut_arc(pattern.antenna, *s) for s in spans]) if spans else None


@dataclass(frozen=True)
class SidelobesOutside(Measurand):
    """A line's sidelobe level outside mask sectors that allow more. The sectors belong to the
    design's own steering, so at any other every sidelobe counts."""

    sectors: tuple[SectorLevel, ...]

    @property
    def quantity(self) -> Quantity:
        return Quantity("Sidelobe level outside the mask", "dB")

    def value(self, state: OperatingState) -> float | None:
        if not state.is_at_own_steering:
            return SIDELOBE_LEVEL.value(state)
        lobes, visible = all_lobes(state.pattern), state.antenna.visible
        angles = np.degrees([visible.theta_on_cut(point) for point in lobes.sidelobes])
        counts = np.ones(len(angles), bool)
        for sector in self.sectors:
            for start, stop in sector.spans_at(state):
                counts &= (angles < start - 1e-9) | (angles > stop + 1e-9)
        return lobes._replace(sidelobes=lobes.sidelobes[counts], powers=lobes.powers[counts]).sll_db

    @property
    def ranked_by(self) -> str:
        return "sll_db"


@dataclass(frozen=True)
class LevelAcross(Measurand):
    """The highest lobe beside a shaped beam, across its cut."""

    shape: Shape

    @property
    def quantity(self) -> Quantity:
        return Quantity("The level across the cut", "dB")

    def value(self, state: OperatingState) -> float | None:
        lobes = state.measured.lobes if state.measured else highest_lobes(state.pattern)
        return self.shape.across_db(state.pattern, lobes)
