"""The metrics against scan angle and frequency."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from synthesis.arrays.directions import direction_of
from synthesis.arrays.site import site_angles_deg, site_direction
from synthesis.design.result import Result
from synthesis.quantities import FloatArray, frequency_text
from synthesis.spec.limits import Check
from synthesis.spec.measurands import Measurand, Metric
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.scan_volume import ScanBox, ScanSpan
from synthesis.studies.blocks import Block, Chart, Series

_ANGLES = {1: 61, 2: 13}


class _Path(NamedTuple):
    """Steerings along one angle, named by ``symbol``. The curves against frequency are at ``marked_deg``."""

    title: str
    symbol: str
    angles_deg: FloatArray
    marked_deg: list[float]
    point: Callable[[float, float], OperatingPoint]
    note: str


def _path(result: Result, worst: Check | None) -> _Path:
    """Through the worst steering, which is drawn too, or the curve would step over it."""
    antenna, over = result.worst_case.antenna, result.spec.operating_range
    through, count = (
        worst.point if worst else result.worst_case.own,
        _ANGLES[antenna.visible.dimensions],
    )
    if isinstance(box := over.volume, ScanBox):
        toward = antenna.site_axes @ direction_of(through.steered(antenna).target)
        az_deg, el_deg = (round(float(angle), 6) for angle in site_angles_deg(toward))

        def point(az: float, frequency: float) -> OperatingPoint:
            uv = (site_direction(az, el_deg) @ antenna.site_axes)[:2]
            return OperatingPoint(*antenna.angles_deg(uv), frequency)

        angles = np.union1d(np.linspace(*box.az_deg, count), [az_deg])
        marked = [box.az_deg[0], sum(box.az_deg) / 2, box.az_deg[1]]
        return _Path(
            "Azimuth (°)", "az", angles, marked, point, f"At an elevation of {el_deg:z.1f}°."
        )
    scan = (over.scan_deg or 60) if antenna.can_be_steered else 0
    low, high = over.volume.theta_deg if isinstance(over.volume, ScanSpan) else (-scan, scan)
    return _Path(
        "Steering, θ₀ (°)",
        "θ",
        np.union1d(np.linspace(low, high, count), [through.theta_deg] if worst else []),
        [antenna.theta_deg, (max(low, 0) + high) / 2 if high > 0 else low, high],
        lambda theta, frequency: OperatingPoint(theta, through.phi_deg, frequency),
        f"In the plane φ = {through.phi_deg:.0f}°." if antenna.visible.dimensions == 2 else "",
    )


def range_charts(result: Result) -> Iterator[Block]:
    """What is required, against scan angle and frequency. With no range set, ±60° and ±10%."""
    metrics, required = (
        result.metrics,
        {c.limit.measurand: c for c in result.checks if c.is_required},
    )
    own = ["ripple_db"] if result.antenna.beam else ["hpbw_deg"]
    names = [
        n
        for n in (*own, "directivity_dbi", "eirp_dbm", "g_over_t_db")
        if metrics.by_key[n] is not None
    ]
    for measurand in dict.fromkeys([*map(Metric, ["sll_db", *names]), *required]):
        yield from _charts(result, measurand, required.get(measurand))


def _charts(result: Result, measurand: Measurand, worst: Check | None) -> Iterator[Chart]:
    centre, over, path = (
        result.design.frequency_hz,
        result.spec.operating_range,
        _path(result, worst),
    )
    quantity = measurand.quantity

    def chart(against: str, x_title: str, series: list[Series]) -> Chart:
        if worst:
            series.append(
                Series(
                    "Limit",
                    np.asarray(series[0].x)[[0, -1]],
                    [worst.limit.bound] * 2,
                    None,
                    "limit",
                )
            )
        axis = quantity.label + (f" ({quantity.unit})" if quantity.unit else "")
        return Chart(f"{quantity.label} against {against}", x_title, axis, series, path.note)

    def value(angle: float, frequency: float) -> float | None:
        return result.worst_case.value(path.point(angle, frequency), measurand)

    if result.antenna.can_be_steered:
        by_angle = [
            Series(
                frequency_text(centre * k) if centre else f"{k:.4g} f₀",
                path.angles_deg,
                [value(angle, k) for angle in path.angles_deg],
            )
            for k in sorted(over.frequencies)
        ]
        yield chart("scan angle", path.title, by_angle)
    ratios = 1 + (over.bandwidth or 0.2) * np.linspace(-0.5, 0.5, 11)
    across = ratios * (centre / 1e9 if centre else 1)
    by_frequency = [
        Series(f"{path.symbol} = {angle:g}°", across, [value(angle, k) for k in ratios])
        for angle in dict.fromkeys(path.marked_deg)
    ]
    yield chart("frequency", "Frequency (GHz)" if centre else "Frequency, f / f₀", by_frequency)
