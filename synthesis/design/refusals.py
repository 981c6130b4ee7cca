"""Refusing a requirement that could never be checked on a design's antenna."""

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.widths import SITE_WIDTHS
from synthesis.design.requirement import Require
from synthesis.errors import DesignError
from synthesis.spec.masks import MaskedPattern, MaskExcess
from synthesis.spec.operating_range import OperatingPoint, OperatingRange
from synthesis.spec.operating_state import OperatingState
from synthesis.spec.scan_volume import ScanBox


def refuse_unmeasurable(require: Require, antenna: Antenna, over: OperatingRange) -> None:
    is_plane, budget = antenna.visible.dimensions == 2, antenna.power
    for key in require.bounds().keys() & set(() if is_plane else SITE_WIDTHS):
        raise DesignError(
            f"require.{key}", "is a width of a plane. On a line or an arc, use hpbw_deg."
        )
    if require.eirp_dbm is not None and budget.channel_dbm is None:
        raise DesignError("power.channel_dbm", "is needed, because an EIRP is required.")
    if require.g_over_t_db is not None and budget.noise_figure_db is None:
        raise DesignError("power.noise_figure_db", "is needed, because a G/T is required.")
    if isinstance(over.volume, ScanBox):
        if not is_plane:
            raise DesignError(
                "require.scan", "a line or an arc is scanned on its cut. Give a span of θ."
            )
        if over.scan_deg > 90 + 1e-9 or antenna.array.is_from_behind:
            raise DesignError(
                "require.scan", "the box reaches past the array's horizon. Make it smaller."
            )
    for limit in require.limits(antenna.layout):
        if limit.mask:
            _refuse_mask(limit.field, limit.mask, antenna, over)


def _refuse_mask(field: str, mask: MaskExcess, antenna: Antenna, over: OperatingRange) -> None:
    if mask.is_of_power and antenna.power.channel_dbm is None:
        raise DesignError("power.channel_dbm", f"is needed, because {mask.name} limits the EIRP.")
    if mask.per_hz and antenna.power.carrier_hz is None:
        raise DesignError(
            "power.carrier_hz", f"is needed, because {mask.name} limits a density of power."
        )
    points = over.points(antenna) if mask.shape.follows_beam else [OperatingPoint.of(antenna)]
    states = (OperatingState(antenna, p, Pattern(p.seen(antenna), antenna.uniform)) for p in points)
    if not any(MaskedPattern(mask, state).is_in_view for state in states):
        where = "in front of the array" if antenna.visible.dimensions == 2 else "on the cut"
        raise DesignError(field, f"it covers no direction {where}, so it would limit nothing.")
