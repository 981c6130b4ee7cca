"""Solving a design whose array is fully given."""

from dataclasses import replace

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.metrics import Measurement, measure
from synthesis.analysis.pattern import Pattern
from synthesis.design.advice import general_warnings, missed_limits
from synthesis.design.checks import Check, metric_check
from synthesis.design.compliance import Operation
from synthesis.design.hardware import Hardware
from synthesis.design.methods.base import Method, Synthesis
from synthesis.design.result import Result
from synthesis.design.schema import Design
from synthesis.errors import DesignError
from synthesis.limits import SOLVE_SECONDS
from synthesis.methods.step_search import Aims
from synthesis.progress import out_of_time


def evaluate(design: Design) -> Result:
    """Synthesise the weights, put them on the hardware's steps, and measure what comes out."""
    antenna, method, coverage = design.antenna(), design.method, design.require.coverage
    wide = coverage.widened(antenna) if coverage else None
    synthesis = _synthesised(method, antenna, wide)
    cut_short = out_of_time()

    operation = Operation(antenna, synthesis.weights, coverage)
    if design.hardware and design.hardware.steps:
        operation = _on_hardware(design, design.hardware, synthesis, operation, wide)
    measured = measure(Pattern(antenna, operation.weights_for(antenna)))
    synthesis = method.findings(measured, synthesis)
    checks = _checks(design, measured, synthesis, operation)

    warnings = [*missed_limits(checks, design, measured, operation), *synthesis.notes]
    warnings += [*general_warnings(measured, method), *design.notes]
    if cut_short:
        warnings.append(
            f"The search stopped at its time limit (at most {SOLVE_SECONDS:g} s). These are the "
            "best weights found by then, and better ones may exist."
        )
    return Result(
        metrics=measured.metrics,
        warnings=tuple(dict.fromkeys(warnings)),
        details=synthesis.details,
        clusters=synthesis.clusters,
        design=design,
        measured=measured,
        checks=tuple(checks),
        operation=operation,
    )


def _synthesised(method: Method, antenna: Antenna, wide: Antenna | None) -> Synthesis:
    """An optimiser works on the whole scan range and band, unless its level cannot hold there."""
    if wide is None or not method.optimises:
        return method.synthesise(antenna)
    try:
        return replace(method.synthesise(wide), wide=wide)
    except DesignError as refusal:
        synthesis = method.synthesise(antenna)
        note = (
            f"The weights are for this steering alone, since over the "
            f"scan range and band {refusal.problem}"
        )
        return replace(synthesis, notes=(*synthesis.notes, note))


def _on_hardware(
    design: Design, hardware: Hardware, synthesis: Synthesis, ideal: Operation, wide: Antenna | None
) -> Operation:
    antenna, coverage = ideal.antenna, ideal.coverage
    if not design.method.shapes_all_in_view(antenna):
        hardware = hardware.model_copy(update={"rounding": "nearest"})
    if hardware.phase_bits and antenna.layout.is_line:
        coverage = replace(coverage, steps=22)  # rounded phases differ at every angle
    return Operation(
        antenna, hardware.settings(synthesis, antenna, wide, _aims(design, ideal)), coverage, ideal
    )


def _aims(design: Design, ideal: Operation) -> Aims:
    """Rounding may widen the beam only as far as a required beamwidth leaves room."""
    aims, limit = (
        Aims(design.asked_level_db, design.method.guarded_sectors(ideal.antenna)),
        design.require.hpbw_deg,
    )
    if (
        limit
        and (width := ideal.worst("require.hpbw_deg", "hpbw_deg", limit).value)
        and width <= limit
    ):
        return aims._replace(broadening=min(aims.broadening, limit / width))
    return aims


def _checks(
    design: Design, measured: Measurement, synthesis: Synthesis, operation: Operation
) -> list[Check]:
    """The method's limits, then the requirement's. Where the requirement names no level, the
    method's own is held over the scan range and band."""
    checks, limits = design.method.checks(measured, synthesis), design.require.limits()
    if not operation.coverage:
        return checks + [
            metric_check(f"require.{key}", key, limit, measured) for key, limit in limits.items()
        ]
    if "sll_db" not in limits and design.method.shapes_all_in_view(operation.antenna):
        checks = [
            operation.worst(c.field, "sll_db", c.limit) if c.field == "method.sll_db" else c
            for c in checks
        ]
    return checks + [operation.worst(f"require.{key}", key, limit) for key, limit in limits.items()]
