"""Putting a synthesis on the hardware's steps, by the specification that it will be checked against."""

import math
from dataclasses import replace
from functools import cache, partial

import numpy as np

from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import outside_beam
from synthesis.arrays.channels import ChannelArray
from synthesis.hardware.discrete_search import optimised_weights
from synthesis.hardware.quantisation_goals import MOST_BROADENING, Constraints
from synthesis.hardware.section import Hardware
from synthesis.hardware.steps import Steps
from synthesis.methods.base.method import Method, Synthesis
from synthesis.quantities import ComplexArray, FloatArray
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import Limit, Spec
from synthesis.spec.measurands import SIDELOBE_LEVEL, Measurand, Metric
from synthesis.spec.operating_range import OperatingRange
from synthesis.spec.worst_case import WorstCase

_SPOILED_DB = 6.0
"""Where the scan envelope alone raises the sidelobe level by this much, as a grating lobe does, no
setting mends that, and trying ruins the taper."""

_SAME_MARGIN = 1e-6


def quantised(
    hardware: Hardware,
    method: Method | None,
    spec: Spec,
    problem: Problem,
    synthesis: Synthesis,
    ideal: WorstCase,
    *,
    is_draft: bool = False,
) -> WorstCase:
    """The weights that the hardware sets, for any steering of the antenna.

    The attenuators keep one setting, and the phases are rounded afresh at each angle. The discrete
    search sees one pattern only, no mask of the requirement's and no step within a subarray, so with
    those its answer is checked against the nearest steps, and is kept only if it is no worse. A draft
    skips that check, and measures the beam's widths at its own steering only. With no ``method`` to
    search for, the weights go to the nearest steps.
    """
    antenna, smooth, steps = ideal.antenna, ideal.beamformer, hardware.steps

    def with_amplitudes(
        weights: ComplexArray, tuned: tuple[FloatArray, ComplexArray] | None = None
    ) -> WorstCase:
        taper = np.abs(weights) * np.sign(smooth.taper)
        beamformer = replace(smooth, taper=taper, phase_bits=hardware.phase_bits, tuned=tuned)
        return WorstCase(antenna, beamformer, ideal.operating_range, ideal)

    wanted = ideal.weights(ideal.own) + 0j
    if hardware.calibration:
        errors = hardware.calibration.errors_at_elements(antenna)
        smooth, radiated = (
            replace(smooth, error_phase=np.angle(errors)),
            steps.nearest(wanted / errors) * errors,
        )
        return with_amplitudes(radiated / np.abs(radiated).max())
    given = smooth.tuned and (smooth.tuned[0], steps.nearest(smooth.tuned[1]))
    nearest = with_amplitudes(steps.nearest(wanted), given)
    if hardware.rounding == "nearest" or method is None:
        return nearest
    search_spec = Spec(spec.limits) if is_draft else spec
    constraints = _constraints(search_spec, ideal, synthesis, for_nulls=method.is_for_nulls)
    search = _searched_by_channel if antenna.subarrays else _searched
    weights, is_tuned = search(steps, problem, synthesis, constraints)
    searched = with_amplitudes(weights, (antenna.target, weights) if is_tuned else None)
    if is_draft or not (spec.operating_range or spec.masks or antenna.subarrays):
        return searched
    is_for_level = antenna.can_be_steered and not method.is_for_nulls
    return nearest if _is_worse(searched, nearest, spec, is_for_level=is_for_level) else searched


def _constraints(
    spec: Spec, ideal: WorstCase, synthesis: Synthesis, *, for_nulls: bool
) -> Constraints:
    """Quantisation may widen the beam only as far as the limits on its widths leave room."""

    def room(key: str) -> float:
        ratios = []
        for limit in spec.on(Metric(key)):
            width = ideal.worst(limit, spec.range_of(limit), at_a_glance=True).value
            ratios.append(limit.bound / width if width and limit.holds(width) else math.inf)
        return min(ratios, default=math.inf)

    return Constraints(
        spec.lowest_bound(SIDELOBE_LEVEL),
        (*spec.sectors("null", "mask", "transition"), *synthesis.guarded),
        min(room("hpbw_deg"), MOST_BROADENING),
        room("hpbw_cross_deg"),
        spec.lowest_bound(Metric("ripple_db")) or math.inf,
        for_nulls,
        spec.limits,
    )


def _searched(
    steps: Steps, problem: Problem, synthesis: Synthesis, constraints: Constraints
) -> tuple[ComplexArray, bool]:
    """The searched weights, and whether their phases were tuned for the design's own steering.

    Attenuators that serve many steerings are searched on the scan envelope, if that can help. Over
    a band alone the phases keep one setting too, so any that need rounding are searched with them.
    """
    antenna, envelope = problem.antenna, problem.sidelobes.antenna
    own, half_width = Pattern(antenna, synthesis.weights(antenna)), synthesis.lowest_beyond_deg
    attenuators, wanted = steps._replace(phase_bits=None), own.weights + 0j
    has_phases_to_tune = not problem.spec.operating_range.scan_deg and not np.allclose(
        steps.nearest(wanted), attenuators.nearest(wanted)
    )
    if not (problem.has_one_steering or has_phases_to_tune or constraints.nulls):
        shared = Pattern(envelope, synthesis.weights(envelope))
        if highest_lobes(shared).level_db <= highest_lobes(own).level_db + _SPOILED_DB:
            beyond = problem.outside_beam_on(envelope, half_width) if half_width else []
            constraints = constraints._replace(kept=(), beyond=beyond)
            return optimised_weights(shared, attenuators, constraints, None), False
        # A wider beam would bring more of the grating lobe's flank into view.
        constraints = constraints._replace(broadening=min(constraints.broadening, 1.0))
    if half_width:
        constraints = constraints._replace(beyond=outside_beam(antenna, half_width))
    groups = synthesis.clusters if synthesis.phase_at_clusters else np.arange(len(own.weights))
    return optimised_weights(own, steps, constraints, groups), True


def _searched_by_channel(
    steps: Steps, problem: Problem, synthesis: Synthesis, constraints: Constraints
) -> tuple[ComplexArray, bool]:
    """The search with each subarray as one port. Gives, for each element, what its channel puts out."""
    ported = problem.antenna.by_channel
    ports = ported.array
    assert isinstance(ports, ChannelArray)
    of_ports = replace(synthesis, taper=ports.port_taper(synthesis.taper))
    weights, is_tuned = _searched(steps, Problem.of(ported, problem.spec), of_ports, constraints)
    return weights[ports.subarrays.channels] * problem.antenna.layout.live, is_tuned


def _is_worse(searched: WorstCase, nearest: WorstCase, spec: Spec, *, is_for_level: bool) -> bool:
    """Whether the search has lost ground on a limit that it misses, or on the sidelobe level that it
    was to lower. A level that holds may give way to another limit that the search has mended."""
    if np.array_equal(searched.beamformer.taper, nearest.beamformer.taper) and np.allclose(
        searched.weights(searched.own), nearest.weights(nearest.own)
    ):
        return False

    has_less_margin = cache(partial(_has_less_margin, searched, nearest))

    def has_lost(limit: Limit) -> bool:
        return has_less_margin(limit.measurand, spec.range_of(limit))

    glances = searched.verify(spec, at_a_glance=True)
    if any(has_lost(check.limit) for check in glances if not check.passed):
        return True
    checks = searched.verify(spec)
    if any(has_lost(check.limit) for check in checks if not check.passed):
        return True
    levels = spec.on(SIDELOBE_LEVEL) or [Limit("", SIDELOBE_LEVEL, 0.0)]
    if not (is_for_level and has_lost(levels[-1])):
        return False
    return not any(
        own.passed and not other.passed
        for own, other in zip(checks, nearest.verify(spec), strict=True)
    )


def _has_less_margin(
    searched: WorstCase, nearest: WorstCase, measurand: Measurand, over: OperatingRange
) -> bool:
    """Whether the search's worst case is worse than that of the nearest steps.

    The two are bad at much the same steerings. So the one that looks better is swept, and the other
    only if it is not worse at those, which spares most sweeps of settings that are not kept.
    """
    limit = Limit("", measurand, 0.0)

    def margin(case: WorstCase) -> float:
        return limit.margin(case.worst(limit, over).value)

    def is_worse(case: WorstCase, other: WorstCase, by: float) -> bool:
        least = margin(other) - by
        return case.rough_margin(limit, over, like=other) < least or margin(case) < least

    if np.array_equal(searched.beamformer.taper, nearest.beamformer.taper):
        # They differ at the design's own steering alone.
        unscanned = OperatingRange(bandwidth=over.bandwidth)
        own, other = (case.worst(limit, unscanned).value for case in (searched, nearest))
        if limit.margin(own) >= limit.margin(other):
            return False
    if searched.has_swept(measurand) or (
        searched.rough_margin(limit, over) >= nearest.rough_margin(limit, over)
    ):
        return not is_worse(nearest, searched, -_SAME_MARGIN)
    return is_worse(searched, nearest, _SAME_MARGIN)
