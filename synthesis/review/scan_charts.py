"""The metrics against scan angle and frequency."""

from collections.abc import Iterator

import numpy as np

from synthesis.design.result import Result
from synthesis.notation import short
from synthesis.quantities import frequency_text
from synthesis.review.margin_maps import margin_maps
from synthesis.review.scan_path import scan_path
from synthesis.spec.limits import Check
from synthesis.spec.measurands import Measurand, Metric
from synthesis.studies.blocks import Block, Chart, Series


def range_charts(result: Result) -> Iterator[Block]:
    """What is required, against scan angle and frequency. With no range set, ±60° and ±10%."""
    metrics, required = (
        result.metrics,
        {c.limit.measurand: c for c in result.checks if c.is_required},
    )
    yield from margin_maps(result)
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
        scan_path(result, worst),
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
        Series(f"{path.symbol} = {short(angle)}°", across, [value(angle, k) for k in ratios])
        for angle in dict.fromkeys(path.marked_deg)
    ]
    yield chart("frequency", "Frequency (GHz)" if centre else "Frequency, f / f₀", by_frequency)
