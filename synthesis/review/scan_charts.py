"""The metrics against scan angle and frequency."""

from collections.abc import Iterator

import numpy as np

from synthesis.design.result import Result
from synthesis.quantities import frequency_text
from synthesis.spec.measurands import REQUIRABLE, Metric
from synthesis.spec.operating_range import OperatingPoint
from synthesis.studies.blocks import Block, Chart, Series


def range_charts(result: Result) -> Iterator[Block]:
    """The required metrics against scan angle and frequency. With no range set, ±60° and ±10%."""
    require, antenna, worst_case = (
        result.design.require,
        result.worst_case.antenna,
        result.worst_case,
    )
    scan, band = require.scan_deg or 60, require.bandwidth or 0.2
    limits, centre = require.bounds(), result.design.frequency_hz
    even = np.linspace(-scan, scan, {1: 61, 2: 13}[antenna.visible.dimensions])
    ratios = np.linspace(1 - band / 2, 1 + band / 2, 11)
    own = ["ripple_db"] * (result.metrics.ripple_db is not None) if antenna.beam else ["hpbw_deg"]
    if not antenna.can_be_steered:
        scan, even = 0, even[:0]
    for name in dict.fromkeys(["sll_db", *own, "directivity_dbi", *limits]):
        quantity = REQUIRABLE[name]
        axis = quantity.label + (f" ({quantity.unit})" if quantity.unit else "")
        worst = next((c for c in result.checks if c.field == f"require.{name}"), None)
        phi = worst.point.phi_deg if worst else antenna.phi_deg
        # The worst angle is drawn too, or the curve would step over it.
        angles = np.union1d(even, [worst.point.theta_deg] if worst else [])
        note = f"In the plane φ = {phi:.0f}°." * (antenna.visible.dimensions == 2)

        def values(points: list[OperatingPoint], name: str = name) -> list[float | None]:
            return [worst_case.value(point, Metric(name)) for point in points]

        by_angle = [
            Series(
                frequency_text(centre * k) if centre else f"{k:.4g} f₀",
                angles,
                values([OperatingPoint(a, phi, k) for a in angles]),
            )
            for k in sorted(require.operating_range.frequencies)
        ]
        across = ratios * (centre / 1e9 if centre else 1)
        by_frequency = [
            Series(f"θ = {a:g}°", across, values([OperatingPoint(a, phi, k) for k in ratios]))
            for a in dict.fromkeys([antenna.theta_deg, scan / 2, scan])
        ]
        frequency_axis = "Frequency (GHz)" if centre else "Frequency, f / f₀"
        for title, x_title, series in (
            ("scan angle", "Steering, θ₀ (°)", by_angle),
            ("frequency", frequency_axis, by_frequency),
        ):
            if title == "scan angle" and not scan:
                continue
            ends = np.asarray(series[0].x)[[0, -1]]
            limit = (
                [Series("Limit", ends, [limits[name]] * 2, None, "limit")] if name in limits else []
            )
            yield Chart(f"{quantity.label} against {title}", x_title, axis, series + limit, note)
