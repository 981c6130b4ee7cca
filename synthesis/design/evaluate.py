"""Solving a design whose array is fully given."""

from synthesis.analysis.metrics import measure
from synthesis.analysis.pattern import Pattern
from synthesis.design.advice import general_warnings, missed_limits
from synthesis.design.checks import metric_check
from synthesis.design.result import Result
from synthesis.design.schema import Design
from synthesis.limits import SOLVE_SECONDS
from synthesis.progress import out_of_time


def evaluate(design: Design) -> Result:
    """Synthesise the weights, then measure them and hold them to every limit."""
    antenna, method = design.antenna(), design.method
    synthesis = method.synthesise(antenna)
    measured = measure(Pattern(antenna, synthesis.weights(antenna)))
    synthesis = method.findings(measured, synthesis)

    checks = method.checks(measured, synthesis)
    for metric, limit in design.require.limits().items():
        checks.append(metric_check(f"require.{metric}", metric, limit, measured))
    warnings = [*missed_limits(checks, measured, method), *synthesis.notes]
    warnings += general_warnings(measured, method)
    if out_of_time():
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
    )
