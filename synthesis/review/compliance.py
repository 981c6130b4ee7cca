"""A design against its requirement, limit by limit."""

from itertools import compress

from synthesis.design.places import steering_text
from synthesis.design.result import Result
from synthesis.notation import typeset
from synthesis.quantities import SLACK_DB, Json, frequency_text
from synthesis.review.masks import standard_text
from synthesis.spec.limits import Check
from synthesis.studies.blocks import Table
from synthesis.studies.summary import held_text, rounding_text
from synthesis.studies.wording import in_lower_case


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
    centre = result.design.frequency_hz
    deciding = result.deciding_checks

    def row(check: Check) -> tuple[str, ...]:
        quantity = check.quantity
        # Every digit counts: with stepped phases, a hundredth of a degree is another setting.
        form = ".7g" if check.beam is None else ".4g"
        angle = steering_text(
            result.design,
            (result if check.beam is None else result.beams[check.beam]).worst_case.antenna,
            check.point,
            form,
        )
        verdicts = ("FAIL", "pass") if check in deciding else ("missed", "held")
        return (
            quantity.label
            + ("" if check.is_required else f", as designed{held_text(result, check)}"),
            typeset(f"{'≥' if quantity.at_least else '≤'} {check.bound_text}"),
            typeset(check.value_text),
            typeset(angle if check.beam is None else f"Beam {check.beam + 1}: {angle}"),
            frequency_text(centre * check.point.frequency)
            if centre
            else f"{check.point.frequency:.4g} f₀",
            typeset(check.margin_text),
            verdicts[check.passed],
        )

    checks = _required_first(result)
    notes = [
        (
            "The design's own limits are not part of the verdict."
            if len(deciding) < len(checks)
            else ""
        ),
        _tolerance_text(checks),
        _search_text(checks),
        *(standard_text(result, check) for check in checks),
        rounding_text(result),
    ]
    titles = ("Requirement", "Limit", "Worst", "Steered to", "Frequency", "Margin", "Verdict")
    is_idle = {
        "Steered to": not result.antenna.can_be_steered,
        "Frequency": not (centre or result.design.require.bandwidth),
    }
    kept = [not is_idle.get(title) for title in titles]
    columns, *rows = (tuple(compress(cells, kept)) for cells in (titles, *map(row, checks)))
    failed = frozenset((i, len(columns) - 1) for i, cells in enumerate(rows) if cells[-1] == "FAIL")
    note = " ".join(filter(None, notes))
    title = f"Compliance: {verdict_text(result)}"
    if rows and result.design.hardware and result.design.hardware.errors:
        title += ", without random errors"
    return Table(title, columns if rows else (), rows, note, failed)


def compliance_records(result: Result) -> list[Json]:
    """The rows of the compliance table, as plain numbers."""

    def record(check: Check) -> Json:
        owner = result if check.beam is None else result.beams[check.beam]
        theta_deg, phi_deg = check.point.steered(owner.worst_case.antenna).given_angles_deg
        return {
            "requirement": check.quantity.label,
            "field": check.field,
            "limit": check.limit.bound,
            "at_least": check.quantity.at_least,
            "worst": None if check.value is None else float(check.value),
            "unit": check.quantity.unit,
            "margin": None if check.margin is None else float(check.margin),
            "passed": bool(check.passed),
            "decides": check in result.deciding_checks,
            "theta_deg": float(theta_deg),
            "phi_deg": float(phi_deg),
            "frequency_ratio": float(check.point.frequency),
            "beam": check.beam,
        }

    return [record(check) for check in _required_first(result)]


def _required_first(result: Result) -> list[Check]:
    return sorted(result.checks, key=lambda check: not check.is_required)


def _tolerance_text(checks: list[Check]) -> str:
    if any(check.passed and check.margin_db <= -0.005 for check in checks):
        return f"A level passes if it misses by no more than {SLACK_DB:g} dB."
    return ""


def _search_text(checks: list[Check]) -> str:
    searched = dict.fromkeys(
        in_lower_case(check.quantity.label) for check in checks if check.searched
    )
    if not searched:
        return ""
    return f"The worst case comes from a search of the scan range, not a proof ({', '.join(searched)})."
