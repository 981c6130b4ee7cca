"""A design against its requirement: compliance, the scan range and band, and the alternatives."""

from collections.abc import Iterator

import numpy as np

from synthesis.analysis.coverage import Condition
from synthesis.design.checks import REQUIRABLE, Check
from synthesis.design.evaluate import evaluate
from synthesis.design.result import Result
from synthesis.design.schema import parse
from synthesis.errors import DesignError
from synthesis.progress import checkpoint
from synthesis.quantities import frequency_text
from synthesis.studies.blocks import Block, Chart, Series, Table, text
from synthesis.studies.comparison import Entry, comparison_table, every_method
from synthesis.studies.summary import rounding_text
from synthesis.studies.variants import design, line

ALTERNATIVE_WORK = 4.0

EXAMPLE = design(
    line(32, 0.52),
    {"kind": "max_directivity", "sll_db": -32},
    name="X-band line, ±45°",
    frequency_hz=10e9,
    element={"kind": "cosine", "exponent": 0.5},
    require={
        "sll_db": -27,
        "hpbw_deg": 6.5,
        "directivity_dbi": 17,
        "scan_deg": 45,
        "bandwidth": 0.06,
    },
    hardware={
        "attenuator_step_db": 0.5,
        "attenuator_range_db": 31.5,
        "phase_bits": 7,
        "amplitude_error_db": 0.25,
        "phase_error_deg": 2,
    },
)


def verdict_text(result: Result) -> str:
    checks = result.deciding_checks
    missed = sum(not check.passed for check in checks)
    if not checks:
        return "no limit is set"
    if missed:
        return f"{missed} of {len(checks)} missed"
    return "the requirement holds" if checks[0].is_required else "every limit holds"


def compliance_table(result: Result) -> Table:
    """Each limit, the worst value measured, where that occurs, and the margin."""
    centre, is_line = result.design.frequency_hz, result.antenna.layout.is_line
    deciding = result.deciding_checks

    def row(check: Check) -> tuple[str, ...]:
        quantity = check.quantity
        # Every digit counts: with stepped phases, a hundredth of a degree is another setting.
        angle = f"θ = {check.theta_deg:.7g}°" + ("" if is_line else f", φ = {check.phi_deg:.7g}°")
        verdicts = ("FAIL", "pass") if check in deciding else ("missed", "held")
        return (
            quantity.label + ("" if check.is_required else " (design)"),
            f"{'≥' if quantity.at_least else '≤'} {quantity.text(check.limit)}".replace("-", "−"),
            quantity.text(check.value).replace("-", "−"),
            angle.replace("-", "−"),
            frequency_text(centre * check.frequency) if centre else f"{check.frequency:.4g} f₀",
            text(
                check.margin,
                2 if quantity.unit else 3,
                " dB" if quantity.unit.startswith("dB") else quantity.unit,
            ),
            verdicts[check.passed],
        )

    checks = sorted(result.checks, key=lambda check: not check.is_required)
    failed = frozenset((i, 6) for i, c in enumerate(checks) if c in deciding and not c.passed)
    notes = [
        "The design's own limits are not part of the verdict." * (len(deciding) < len(checks)),
        _search_text(checks),
        rounding_text(result),
    ]
    columns = ("Requirement", "Limit", "Worst", "Steered to", "Frequency", "Margin", "Verdict")
    rows, note = [row(check) for check in checks], " ".join(filter(None, notes))
    return Table(f"Compliance: {verdict_text(result)}", columns, rows, note, failed)


def _search_text(checks: list[Check]) -> str:
    searched = dict.fromkeys(check.quantity.label.lower() for check in checks if check.searched)
    if not searched:
        return ""
    return f"The worst case comes from a search of the scan range, not a proof ({', '.join(searched)})."


def coverage_charts(result: Result) -> Iterator[Block]:
    """The required metrics against scan angle and frequency. With no range set, ±60° and ±10%."""
    require, antenna, operation = result.design.require, result.operation.antenna, result.operation
    scan, band = require.scan_deg or 60, require.bandwidth or 0.2
    limits, centre = require.limits(), result.design.frequency_hz
    even = np.linspace(-scan, scan, 61 if antenna.layout.is_line else 13)
    ratios = np.linspace(1 - band / 2, 1 + band / 2, 11)
    for name in dict.fromkeys(["sll_db", "hpbw_deg", "directivity_dbi", *limits]):
        quantity = REQUIRABLE[name]
        axis = quantity.label + (f" ({quantity.unit})" if quantity.unit else "")
        worst = next((c for c in result.checks if c.field == f"require.{name}"), None)
        phi = worst.phi_deg if worst else antenna.phi_deg
        # The worst angle is drawn too, or the curve would step over it.
        angles = np.union1d(even, [worst.theta_deg] if worst else [])
        note = "" if antenna.layout.is_line else f"In the plane φ = {phi:.0f}°."

        def values(conditions: list[Condition], name: str = name) -> list[float | None]:
            return [getattr(operation.metrics(condition), name) for condition in conditions]

        by_angle = [
            Series(
                frequency_text(centre * k) if centre else f"{k:.4g} f₀",
                angles,
                values([Condition(a, phi, k) for a in angles]),
            )
            for k in sorted(require.coverage.frequencies)
        ]
        across = ratios * (centre / 1e9 if centre else 1)
        by_frequency = [
            Series(f"θ = {a:g}°", across, values([Condition(a, phi, k) for k in ratios]))
            for a in dict.fromkeys([antenna.theta_deg, scan / 2, scan])
        ]
        frequency_axis = "Frequency (GHz)" if centre else "Frequency, f / f₀"
        for title, x_title, series in (
            ("scan angle", "Steering, θ₀ (°)", by_angle),
            ("frequency", frequency_axis, by_frequency),
        ):
            ends = np.asarray(series[0].x)[[0, -1]]
            limit = (
                [Series("Limit", ends, [limits[name]] * 2, None, "limit")] if name in limits else []
            )
            yield Chart(f"{quantity.label} against {title}", x_title, axis, series + limit, note)


def alternatives(result: Result) -> Iterator[Block]:
    """Every other method on the same array, under the same requirement and hardware."""
    own = result.design.to_dict()
    if own["array"].get("n") == "auto":
        own["array"]["n"] = len(result.positions)
    if result.antenna.own_beam:  # the others are steered to where these weights point
        own["steer"] = {"theta_deg": result.antenna.theta_deg, "phi_deg": own["steer"]["phi_deg"]}
        own["steer"] |= {} if result.antenna.layout.is_line else {"phi_deg": result.antenna.phi_deg}
    level = (
        own["method"].get("sll_db")
        or result.design.asked_level_db
        or min(max(result.metrics.sll_db or -30, -80), -5)
    )
    shared = {key: own[key] for key in own.keys() - {"format", "name", "array", "method"}}
    designs = every_method(own["array"], round(level, 1), **shared)
    entries = [Entry("This design", result)]
    for done, (kind, rival) in enumerate(designs.items()):
        checkpoint(f"Trying {rival['name']}", done / len(designs))
        if "hardware" in rival and "sll_db" not in rival["method"]:
            rival["hardware"] = rival["hardware"] | {
                "rounding": "nearest"
            }  # or it would be another taper
        if kind == own["method"]["kind"]:
            continue
        try:
            entries.append(Entry(rival["name"], evaluate(parse(rival), ALTERNATIVE_WORK)))
        except DesignError as refusal:
            entries += [Entry(rival["name"], None, refusal.problem)] * (
                refusal.field != "method.kind"
            )
        yield comparison_table(entries, f"Alternatives, designed for {text(level, 1)} dB")
