"""Solving a design whose array is fully given."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

from synthesis.analysis.antenna import BLIND
from synthesis.analysis.metrics import Measurement, measure
from synthesis.analysis.own_beam import driven
from synthesis.arrays.reuse import reusing
from synthesis.design.beams import with_beams
from synthesis.design.check_size import refuse_uncheckable
from synthesis.design.input_advice import input_warnings
from synthesis.design.pattern_advice import pattern_advice
from synthesis.design.range_problem import problem_for
from synthesis.design.result import Result
from synthesis.design.schema import Design
from synthesis.errors import DesignError
from synthesis.hardware.quantisation_goals import Constraints
from synthesis.hardware.section import Hardware
from synthesis.hardware.steps import largest_moves
from synthesis.limits import SOLVE_WORK
from synthesis.methods.base.method import Method, Synthesis
from synthesis.progress import STOPPED, budget, flagged, out_of_work
from synthesis.quantities import SLACK_DB, Json
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import Check, metric_check
from synthesis.spec.operating_range import OperatingRange
from synthesis.spec.worst_case import WorstCase

Checked = Literal["everywhere", "at a glance", "at its own steering"]
"""Where the limits are checked. The weights are the same, but only the first can show a pass."""


def evaluate(
    design: Design, work: float = SOLVE_WORK, *, checked: Checked = "everywhere"
) -> Result:
    """Synthesise the weights, put them on the hardware's steps, and measure what comes out."""
    with budget(work) as used, reusing():
        try:
            result = _evaluated(design, checked)
        except DesignError as refusal:
            raise flagged(refusal, used) from None
    result = result.cut_short() if used.timed_out else result
    return with_beams(result, evaluate) if design.beams and checked == "everywhere" else result


def _evaluated(design: Design, checked: Checked) -> Result:
    antenna, method, operating_range = (
        design.antenna(),
        design.method,
        design.require.operating_range,
    )
    if checked == "everywhere":
        refuse_uncheckable(design, antenna)
    is_aimed = antenna.can_be_steered and not antenna.own_beam
    if antenna.array.shared_element is None and is_aimed and antenna.is_blind:
        raise DesignError("steer.theta_deg", BLIND)
    problem = problem_for(antenna, operating_range)
    try:
        synthesis, worked_to = _synthesised(method, problem, operating_range)
    except DesignError as refusal:
        if refusal.field == "method.sll_db" and antenna.is_blind:
            raise DesignError("steer.theta_deg", BLIND) from None
        raise
    unfinished = (method.adapts or method.sees_true_array) and out_of_work()

    worst_case = WorstCase(antenna, synthesis.beamformer(antenna), operating_range)
    if design.hardware and design.hardware.steps:
        worst_case = _on_hardware(design, design.hardware, synthesis, worst_case, problem)
    worst_case = worst_case if checked == "everywhere" else replace(worst_case, at_a_glance=True)
    measured = measure(driven(antenna, worst_case.weights(worst_case.own)))
    synthesis = method.findings(worked_to, measured, synthesis)
    held = (
        replace(worst_case, operating_range=OperatingRange())
        if checked == "at its own steering"
        else worst_case
    )
    checks = _checks(design, measured, synthesis, held)

    warnings = pattern_advice(checks, design, measured, worst_case, synthesis)
    warnings += input_warnings(design, measured, worst_case)
    warnings += [STOPPED] * unfinished
    return Result(
        metrics=measured.metrics,
        warnings=tuple(dict.fromkeys(warnings)),
        details={**synthesis.details, **_details(measured, worst_case)},
        clusters=synthesis.clusters,
        design=design,
        measured=measured,
        checks=tuple(checks),
        worst_case=worst_case,
    )


def _details(measured: Measurement, worst_case: WorstCase) -> Json:
    """Where the peak is, if the design does not say, and how far rounding moved the weights."""
    details: Json = {}
    antenna = measured.pattern.antenna
    if antenna.own_beam or measured.off_cut_db > SLACK_DB / 2:
        theta, phi = antenna.angles_deg(measured.beam_peak.direction)
        details |= {"peak_theta_deg": round(theta, 4) + 0.0, "peak_phi_deg": round(phi, 4) + 0.0}
    if worst_case.ideal:
        moves = largest_moves(
            worst_case.ideal.weights(worst_case.own), worst_case.weights(worst_case.own)
        )
        details |= dict(zip(("rounding_moved_db", "rounding_moved_deg"), moves, strict=True))
    return details


def _synthesised(
    method: Method, problem: Problem, operating_range: OperatingRange
) -> tuple[Synthesis, Problem]:
    """An optimiser works to the whole brief, unless its level cannot hold there."""

    def made(true: Problem) -> Synthesis:
        if method.sees_true_array:
            return method.synthesise(true)
        ideal = replace(true.antenna, array=true.antenna.array.ideal)
        covered = method.optimises and not true.has_one_steering
        if ideal.array is true.antenna.array and covered != true.has_one_steering:
            return method.repaired(method.synthesise(true), true)
        return method.repaired(
            method.synthesise(
                problem_for(ideal, operating_range) if covered else Problem.of(ideal)
            ),
            true,
        )

    own = problem if problem.has_one_steering else Problem.of(problem.antenna)
    if not (method.adapts and operating_range):
        return made(own), own
    reason = "the optimisers need elements that share one pattern."
    if problem is not own:
        try:
            return made(problem), problem
        except DesignError as refusal:
            reason = refusal.problem
    synthesis = made(own)
    note = f"The weights are for this steering alone, since over the scan range and band {reason}"
    return replace(synthesis, notes=(*synthesis.notes, note)), own


def _on_hardware(
    design: Design, hardware: Hardware, synthesis: Synthesis, ideal: WorstCase, problem: Problem
) -> WorstCase:
    antenna = ideal.antenna
    if not design.method.may_search_steps(antenna):
        hardware = hardware.model_copy(update={"rounding": "nearest"})
    is_searched = hardware.rounding == "optimised"
    constraints = _aims(design, ideal, problem, synthesis) if is_searched else Constraints(None)
    return WorstCase(
        antenna, hardware.beamformer(synthesis, problem, constraints), ideal.operating_range, ideal
    )


def _aims(design: Design, ideal: WorstCase, problem: Problem, synthesis: Synthesis) -> Constraints:
    """Rounding may widen the beam only as far as a required beamwidth leaves room."""
    method = design.method
    ripples = filter(None, [getattr(method, "ripple_db", None), design.require.ripple_db])
    constraints = Constraints(
        design.asked_level_db,
        method.guarded_sectors(ideal.antenna),
        ripple_db=min(ripples, default=math.inf),
        for_nulls=method.is_for_nulls,
        excess_of=method.excess_db,
    )
    if design.require.sll_db is None:
        constraints = constraints._replace(
            level_of=partial(method.level_to_lower, problem, synthesis)
        )

    def room(metric: str) -> float | None:
        limit = min(
            filter(None, [getattr(part, metric, None) for part in (design.require, method)]),
            default=None,
        )
        width = limit and ideal.widest(metric)
        return limit / width if limit and width and width <= limit else None

    if along := room("hpbw_deg"):
        constraints = constraints._replace(broadening=min(constraints.broadening, along))
    if across := room("hpbw_cross_deg"):
        constraints = constraints._replace(cross_broadening=across)
    return constraints


def _checks(
    design: Design, measured: Measurement, synthesis: Synthesis, worst_case: WorstCase
) -> list[Check]:
    """The method's limits, then the requirement's. Where the requirement names no level or ripple,
    the method's own is held over the scan range and band."""
    checks, limits = design.method.checks(measured, synthesis), design.require.limits()
    if not worst_case.operating_range:
        return checks + [
            metric_check(f"require.{key}", key, limit, measured) for key, limit in limits.items()
        ]
    held = {"method.ripple_db": "ripple_db"}
    if design.method.shapes_all_in_view(worst_case.antenna):
        held["method.sll_db"] = "sll_db"
    checks = [
        worst_case.worst(c.field, held[c.field], c.limit)
        if c.field in held and held[c.field] not in limits
        else c
        for c in checks
    ]
    return checks + [
        worst_case.worst(f"require.{key}", key, limit) for key, limit in limits.items()
    ]
