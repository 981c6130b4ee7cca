"""The steerings along which a figure is plotted against scan."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from synthesis.arrays.directions import direction_of
from synthesis.arrays.site import site_angles_deg, site_direction
from synthesis.design.result import Result
from synthesis.notation import text
from synthesis.quantities import FloatArray
from synthesis.spec.limits import Check
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.scan_volume import ScanBox, ScanSpan

_ANGLES = {1: 61, 2: 13}


class ScanPath(NamedTuple):
    """Steerings along one angle, named by ``symbol``. The curves against frequency are at ``marked_deg``."""

    title: str
    symbol: str
    angles_deg: FloatArray
    marked_deg: list[float]
    point: Callable[[float, float], OperatingPoint]
    note: str


def scan_path(result: Result, worst: Check | None, most: int = 61) -> ScanPath:
    """Through the worst steering, which is drawn too, or the curve would step over it."""
    antenna, over = result.worst_case.antenna, result.spec.operating_range
    through, count = (
        worst.point if worst else result.worst_case.own,
        min(_ANGLES[antenna.visible.dimensions], most),
    )
    if isinstance(box := over.volume, ScanBox):
        toward = antenna.site_axes @ direction_of(through.steered(antenna).target)
        az_deg, el_deg = (round(float(angle), 6) for angle in site_angles_deg(toward))

        def point(az: float, frequency: float) -> OperatingPoint:
            uv = (site_direction(az, el_deg) @ antenna.site_axes)[:2]
            return OperatingPoint(*antenna.angles_deg(uv), frequency)

        angles = np.union1d(np.linspace(*box.az_deg, count), [az_deg])
        marked = [box.az_deg[0], sum(box.az_deg) / 2, box.az_deg[1]]
        return ScanPath(
            "Azimuth (°)", "az", angles, marked, point, f"At an elevation of {text(el_deg, 1)}°."
        )
    scan = (over.scan_deg or 60) if antenna.can_be_steered else 0
    low, high = over.volume.theta_deg if isinstance(over.volume, ScanSpan) else (-scan, scan)
    return ScanPath(
        "Steering, θ₀ (°)",
        "θ",
        np.union1d(np.linspace(low, high, count), [through.theta_deg] if worst else []),
        [antenna.theta_deg, (max(low, 0) + high) / 2 if high > 0 else low, high],
        lambda theta, frequency: OperatingPoint(theta, through.phi_deg, frequency),
        f"In the plane φ = {through.phi_deg:.0f}°." if antenna.visible.dimensions == 2 else "",
    )
