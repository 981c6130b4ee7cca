"""Solving a design whose array is fully given."""

from dataclasses import replace
from functools import partial
from typing import Literal

from synthesis.analysis.antenna import BLIND, Antenna
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.ports import with_polarisation_chosen
from synthesis.arrays.reuse import reusing
from synthesis.design.beams import with_beams
from synthesis.design.check_size import refuse_uncheckable
from synthesis.design.input_advice import input_warnings
from synthesis.design.pattern_advice import pattern_advice
from synthesis.design.result import Result
from synthesis.design.schema import Design
from synthesis.design.through_feed import (
    beam_offset,
    findings_through_feed,
    synthesised_through_feed,
)
from synthesis.design.tiling import with_tiles_laid
from synthesis.design.to_requirement import Built, backed_off, with_room_for_steps
from synthesis.errors import DesignError
from synthesis.hardware.quantiser import quantised
from synthesis.hardware.steps import largest_moves
from synthesis.limits import SOLVE_WORK
from synthesis.notices import STOPPED
from synthesis.progress import budget, flagged, out_of_work
from synthesis.quantities import SLACK_DB, Json
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import Spec
from synthesis.spec.worst_case import WorstCase

Checked = Literal["everywhere", "at a glance", "at its own steering", "for a picture"]
"""Where the limits are checked. Only the first can show a pass. The last is for a picture during a
drag: its optimised rounding is not yet checked over the scan range."""


def evaluate(
    design: Design,
    work: float = SOLVE_WORK,
    *,
    checked: Checked = "everywhere",
    following: Antenna | None = None,
) -> Result:
    """Synthesise the weights, put them on the hardware's steps, and measure what comes out.

    The user's own weights have their beam found, and a polarisation is chosen where none was given,
    unless both are ``following`` those of an antenna.
    """
    with budget(work) as used, reusing():
        try:
            result = _evaluated(design, checked, following)
        except DesignError as refusal:
            raise flagged(refusal, used) from None
    result = result.cut_short() if used.timed_out else result
    if design.beams and checked == "everywhere":
        return with_beams(result, partial(evaluate, following=result.worst_case.antenna))
    return result


def _evaluated(design: Design, checked: Checked, following: Antenna | None) -> Result:
    antenna, method = design.antenna(), design.method
    if checked == "everywhere":
        refuse_uncheckable(design, antenna)
    antenna = with_tiles_laid(design, antenna)
    if design.hardware and design.hardware.calibration:
        design.hardware.calibration.refuse_count(len(antenna.subarrays or antenna.layout))
    is_aimed = antenna.can_be_steered and not antenna.own_beam
    if antenna.array.shared_element is None and is_aimed and antenna.is_blind:
        raise DesignError("steer.theta_deg", BLIND)
    problem = Problem.on_envelope(antenna, design.spec(antenna))
    built = _built(design, problem, checked, following)
    if method.takes_requirement and checked != "for a picture":
        built = with_room_for_steps(
            built,
            lambda relief_db: _built(
                design, replace(problem, relief_db=relief_db), checked, following
            ),
        )
    synthesis, worked_to, spec, worst_case, unfinished = built
    is_everywhere = checked in ("everywhere", "at a glance")
    if method.takes_requirement:
        worst_case = backed_off(worst_case, spec if is_everywhere else Spec(spec.limits))
    measured, chosen = worst_case.measured(worst_case.own), synthesis
    synthesis = findings_through_feed(method, worked_to, measured, chosen)
    if synthesis.main_lobe_deg != chosen.main_lobe_deg:
        spec = design.spec(antenna, synthesis.main_lobe_deg)
    held = spec if is_everywhere else Spec(spec.limits)
    checks = worst_case.verify(held, at_a_glance=checked != "everywhere")

    warnings = pattern_advice(checks, design, measured, worst_case, synthesis)
    warnings += input_warnings(design, measured, worst_case)
    if unfinished:
        warnings.append(STOPPED)
    return Result(
        metrics=measured.metrics,
        warnings=tuple(dict.fromkeys(warnings)),
        details={**synthesis.details, **_details(design, measured, worst_case)},
        clusters=synthesis.clusters,
        design=design,
        measured=measured,
        spec=spec,
        checks=tuple(checks),
        worst_case=worst_case,
        main_lobe_deg=synthesis.main_lobe_deg,
        is_draft=checked == "for a picture" and _is_rounding_checked(design, antenna),
    )


def _is_rounding_checked(design: Design, antenna: Antenna) -> bool:
    """Whether the checker has a say in which steps the weights go to."""
    hardware, method = design.hardware, design.method
    if not (hardware and hardware.steps):
        return False
    return method.takes_requirement or (
        hardware.rounding != "nearest" and design.searches_steps(antenna)
    )


def _built(design: Design, problem: Problem, checked: Checked, following: Antenna | None) -> Built:
    antenna, method = problem.antenna, design.method
    try:
        synthesis, worked_to = synthesised_through_feed(method, problem)
    except DesignError as refusal:
        if refusal.field == "method.sll_db" and antenna.is_blind:
            raise DesignError("steer.theta_deg", BLIND) from None
        raise
    unfinished = (method.adapts or method.sees_true_array) and out_of_work()

    spec = (
        design.spec(antenna, synthesis.main_lobe_deg) if synthesis.main_lobe_deg else problem.spec
    )
    if synthesis.clusters is not None and design.hardware and design.hardware.calibration:
        raise DesignError(
            "hardware.calibration", "is for channels, and `clustered` has none. Use subarrays."
        )
    if antenna.true_delay:  # which then stands at each cluster, if its phase does
        antenna = synthesis.on(antenna)
    beamformer, aim = synthesis.beamformer(antenna), design.aim
    if tuned := method.tuned_for(aim.theta_deg, aim.phi_deg):
        own = synthesised_through_feed(tuned, problem)[0].beamformer(antenna)
        beamformer = replace(
            beamformer, tuned=(antenna.target, own.channel_weights(antenna.target))
        )
    worst_case = WorstCase(antenna, beamformer, spec.operating_range)
    if design.hardware and design.hardware.steps:
        is_draft = checked == "for a picture"
        searched = method if design.searches_steps(antenna) else None
        if searched and not (antenna.own_beam or following):
            # Chosen later, the polarisation would void the sweeps by which the roundings are compared.
            worst_case = _with_beam_settled(worst_case, None)
        worst_case = quantised(
            design.hardware, searched, spec, problem, synthesis, worst_case, is_draft=is_draft
        )
    return Built(synthesis, worked_to, spec, _with_beam_settled(worst_case, following), unfinished)


def _with_beam_settled(worst_case: WorstCase, following: Antenna | None) -> WorstCase:
    """The beam of the user's own weights and the wanted polarisation are found once, at the design's
    own steering, and then hold at every other."""
    antenna, ideal, own = worst_case.antenna, worst_case.ideal, worst_case.own
    if antenna.own_beam:
        offset = (
            following.beam_offset if following else beam_offset(antenna, worst_case.weights(own))
        )
        antenna = replace(antenna, beam_offset=offset)
    if following:
        antenna = replace(antenna, polarisation=following.polarisation)
    elif antenna.array.is_calibrated:
        antenna = with_polarisation_chosen(antenna, own.pattern(antenna, worst_case.weights(own)))
    if antenna is worst_case.antenna:
        return worst_case
    over = worst_case.operating_range
    return WorstCase(
        antenna, worst_case.beamformer, over, ideal and WorstCase(antenna, ideal.beamformer, over)
    )


def _details(design: Design, measured: Measurement, worst_case: WorstCase) -> Json:
    """Where the peak is, if the design does not say; the polarisation; and what rounding moved."""
    details: Json = {}
    antenna = measured.pattern.antenna
    if antenna.own_beam or measured.off_cut_db > SLACK_DB / 2:
        theta, phi = antenna.angles_deg(measured.beam_peak.direction)
        details |= {"peak_theta_deg": round(theta, 4) + 0.0, "peak_phi_deg": round(phi, 4) + 0.0}
    if design.method.designed_by.takes_requirement and antenna.power.channel_dbm is not None:
        details["backoff_db"] = antenna.power.backoff_db
    if antenna.polarisation:
        details["polarisation"] = antenna.polarisation
    if worst_case.ideal:
        moves = largest_moves(
            worst_case.ideal.weights(worst_case.own), worst_case.weights(worst_case.own)
        )
        details |= dict(zip(("rounding_moved_db", "rounding_moved_deg"), moves, strict=True))
    return details
