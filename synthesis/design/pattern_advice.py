"""The sentences that a result carries for the engineer."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.grating import nearest_grating_lobe, subarray_lobes
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.ports import active_reflections
from synthesis.analysis.widths import beam_edges, shoulder_deg, span_deg
from synthesis.arrays.mounting import rolled_axes
from synthesis.arrays.radiation import Rotated
from synthesis.design.places import point_text, worst_place_text
from synthesis.design.schema import Design
from synthesis.errors import DesignError
from synthesis.methods.base.method import AtLevel, Method, Synthesis
from synthesis.notation import percent
from synthesis.notices import SpacingAdvice
from synthesis.quantities import field_db, round_down, squared
from synthesis.spec.limits import Check, HeldOver
from synthesis.spec.masks import MaskedPattern
from synthesis.spec.measurands import REQUIRABLE
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.worst_case import WorstCase

_STEPS = "Rounding to the hardware's steps causes this miss. Finer steps would help."
_STEPS_NOT_SEARCHED = f"{_STEPS} So might optimised rounding."
_DEEPEST_SHOULDER_DB = -20.0
"""Lower down, a beam's skirts may be wide and do no harm."""
_HARDLY_RADIATES = 0.05
_OFF_CUT_DB = 0.1
"""A peak that stands less than this over the cut is not worth a warning."""


class _Cause(NamedTuple):
    """Why a limit is missed, and for a grating lobe what removes it."""

    what: str
    cure: str = ""
    is_grating_lobe: bool = False


def pattern_advice(
    checks: list[Check],
    design: Design,
    measured: Measurement,
    worst_case: WorstCase,
    synthesis: Synthesis,
) -> list[str]:
    """Each missed limit with its cause, and then the rest. A cause is given once."""
    sentences: list[str] = []
    names_grating_lobe = False
    notes = list(synthesis.notes)
    missed = sorted((c for c in checks if not c.passed), key=lambda check: not check.is_required)
    for check in missed:
        point, ideal = check.point, worst_case.ideal
        where = ""
        if point != worst_case.own:
            where = f" when {point_text(design, worst_case.antenna, point)}"
        sentence, cause = shortfall_text(check, where), _Cause("")
        unrounded = ideal and _worst_across_band(ideal, check, design)
        if ideal and unrounded and check.limit.holds(ideal.value(unrounded, check.limit.measurand)):
            is_nearest = design.hardware and design.hardware.rounding == "nearest"
            may_search = is_nearest and design.method.may_search_steps(worst_case.antenna)
            cause = _Cause(_STEPS_NOT_SEARCHED if may_search else _STEPS)
        elif mask := check.limit.mask:
            with suppress(DesignError):
                cause = _Cause(worst_place_text(MaskedPattern(mask, worst_case.state(point))))
        elif check.limit.key == "sll_db":
            with suppress(DesignError):  # an operating point with no beam has no more to tell
                cause = _sidelobe_cause(design, worst_case.measured(point), point.frequency)
                if ideal and unrounded and unrounded != point and not cause.cure:
                    cause = _sidelobe_cause(design, ideal.measured(unrounded), unrounded.frequency)
        if check.field == "method.sll_db" and design.require.sll_db is not None:
            if any(other.field == "require.sll_db" for other in missed):
                continue
            sentence = (
                f"The design level is missed, but the verdict does not rest on it. {sentence}"
            )
        cure = cause.cure
        if cause.is_grating_lobe and (same := [n for n in notes if isinstance(n, SpacingAdvice)]):
            # The optimiser has met the same lobe, and knows the spacing that its level needs.
            cure = same[0]
            notes.remove(cure)
        sentences.append(" ".join(filter(None, [sentence, cause.what, cure])))
        names_grating_lobe |= cause.is_grating_lobe
    if not names_grating_lobe:
        sentences += filter(None, [grating_text(measured)])
    sentences += filter(None, [_shoulder_text(checks, measured)])
    return [*sentences, *notes, *_pattern_warnings(measured, design.method)]


def _worst_across_band(ideal: WorstCase, check: Check, design: Design) -> OperatingPoint:
    """Where the unrounded weights are worst at a check's steering. Rounding can move a miss from one
    end of the band to the other, without being its cause."""
    is_over_band = check.limit.held_over is not HeldOver.DESIGN_POINT
    frequencies = design.operating_range.frequencies if is_over_band else []
    points = [check.point, *(check.point._replace(frequency=k) for k in frequencies)]
    return min(points, key=lambda p: check.limit.margin(ideal.value(p, check.limit.measurand)))


def _shoulder_text(checks: list[Check], measured: Measurement) -> str:
    """A shoulder is no sidelobe, so it can stand far over a sidelobe level that is met."""
    held = [c for c in checks if c.limit.key == "sll_db" and c.passed]
    if measured.pattern.antenna.beam or not held:
        return ""
    level_db = max(_DEEPEST_SHOULDER_DB, *(check.limit.bound for check in held))
    if level_db > -6:
        return ""
    angle = shoulder_deg(measured.pattern, measured.edges, measured.lobes.peak_power, level_db)
    if angle is None:
        return ""
    return (
        f"The main lobe has a shoulder that stays over {level_db:g} dB out to θ = {angle:.1f}°. It is no "
        "separate lobe, so the sidelobe level does not count it. Require a mask to limit it."
    )


def shortfall_text(check: Check, where: str = "") -> str:
    quantity, margin = check.quantity, check.margin
    if mask := check.limit.mask:
        return f"The pattern stands {quantity.text(check.value)} over {mask.name}{where}."
    if check.value is None and quantity.unit == "°":
        return (
            f"{quantity.label} cannot be measured{where}, since the beam does not fall to half power "
            f"on both sides. {check.bound_text} or less was asked."
        )
    short = (
        f": {-margin:.2f} dB short" if margin is not None and quantity.unit.startswith("dB") else ""
    )
    return (
        f"{quantity.label} is {check.value_text}{where}, where "
        f"{check.bound_text}{check.limit.origin and f' ({check.limit.origin})'} or "
        f"{'more' if quantity.at_least else 'less'} was asked{short}."
    )


def _sidelobe_cause(design: Design, measured: Measurement, frequency: float) -> _Cause:
    antenna = measured.pattern.antenna
    if measured.lobes.sll_db is None:
        return _Cause("")
    highest, grating = measured.lobes.highest, nearest_grating_lobe(antenna)
    if grating and grating.is_visible:
        return _grating_lobe(measured, frequency)
    if any(
        np.allclose(top, highest, 0, 0.2 / antenna.layout.extent)
        for top, _ in subarray_lobes(measured.pattern)
    ):
        return _Cause(
            f"A quantisation lobe of the subarrays is at {antenna.direction_text(highest)}.",
            "Use smaller subarrays or irregular ones, or a narrower scan range or band.",
        )
    if grating:
        # A lobe is the grating lobe's flank if the main lobe is as wide as the gap between them. An
        # element that fades toward the horizon puts its top some way inside.
        gap = highest - grating.direction
        flank = measured.pattern.without_element.power(
            antenna.target + np.linspace(0, 1, 24)[:, None] * gap
        )
        if (np.diff(flank) < 0).all():
            axis = "xy"[int(np.abs(grating.direction - antenna.target).argmax())]
            along = f" along {axis}" if antenna.visible.dimensions == 2 else ""
            return _Cause(
                f"The flank of a grating lobe is in view at {antenna.direction_text(highest)}.",
                f"Use a smaller spacing{along}, or steer less. A deeper taper widens that lobe.",
                is_grating_lobe=True,
            )
    return _Cause(
        _method_cause(design, antenna) or f"The highest is at {antenna.direction_text(highest)}."
    )


def _method_cause(design: Design, antenna: Antenna) -> str:
    if design.method.designed_by is not design.method:
        return "These weights are frozen, so they do not follow the design."
    if design.subarrays and not design.method.is_given:
        return ""
    if (
        antenna.array.ideal is not antenna.array
        and not design.method.sees_true_array
        and not design.method.adapts
    ):
        ignored = "failed elements" if antenna.layout.failed else "coupling"
        cure = "repair it, or use an optimiser" if design.method.level_db else "use an optimiser"
        return f"This taper ignores the {ignored}; {cure}."
    takes_level = isinstance(design.method, AtLevel)
    if (
        takes_level
        and not (antenna.array.is_array_factor or design.method.optimises)
        and antenna.theta_deg
    ):
        return "The element's pattern lowers the steered beam more than its sidelobes."
    return design.method.why_missed(antenna)


def grating_text(measured: Measurement, frequency: float = 1.0) -> str:
    """Where a grating lobe is in view and which spacing removes it, if one is. The spacing is at
    the band's centre, of which the pattern's ``frequency`` is a multiple."""
    return " ".join(_grating_lobe(measured, frequency)[:2]).strip()


def _grating_lobe(measured: Measurement, frequency: float) -> _Cause:
    antenna, lattice = measured.pattern.antenna, measured.pattern.layout.lattice
    grating = nearest_grating_lobe(antenna)
    if not (grating and grating.is_visible and lattice):
        return _Cause("")
    # The lobe is as wide as the main one, so its flank leaves the view later than its peak.
    minima = np.sin(np.radians(np.clip(measured.edges.first_minima or (-90, 90), -90, 90)))
    flank = (
        float(np.abs(minima - measured.lobes.peak @ antenna.visible.cut_axis).max()) * lattice.dx
    )
    peak, whole = (
        " by ".join(
            dict.fromkeys(
                f"{round_down(share * grating.shrink * d / frequency, 3):g}"
                for d in lattice.spacings
            )
        )
        for share in (0.999, 1 - min(flank, 0.5))
    )
    return _Cause(
        f"A grating lobe is in view at {antenna.direction_text(grating.direction)}.",
        f"A spacing of {whole} wavelengths or less removes all of it; {peak} removes only its peak.",
        is_grating_lobe=True,
    )


def _pattern_warnings(measured: Measurement, method: Method) -> Iterator[str]:
    """What is worth knowing of any pattern, whatever was asked of it."""
    pattern, lobes, _, metrics, _ = measured
    antenna, layout = pattern.antenna, pattern.layout
    if (metrics.active_reflection or 0) > 1:
        yield _reflection_text(pattern)
    if measured.off_cut_db > _OFF_CUT_DB:
        yield _off_cut_text(measured)
    if (efficiency := metrics.taper_efficiency) is None:
        if _radiated_share(measured) < _HARDLY_RADIATES:
            yield (
                "These weights are superdirective: they radiate "
                f"{percent(_radiated_share(measured))} of what "
                "the same currents would if they were far apart. A wider spacing or an efficiency "
                "floor gives weights that can be built."
            )
        return
    if (method.has_no_floor and efficiency < 0.05) or is_superdirective(measured):
        tolerance = math.sqrt(efficiency * len(layout)) / 30
        yield (
            "These weights are superdirective: they nearly cancel in the beam, with a taper "
            f"efficiency of {efficiency:.2g}. Errors of {float(f'{100 * tolerance:.1g}'):g}% in the "
            "currents would fill the pattern to -30 dB. A wider spacing or an efficiency floor "
            "gives weights that can be built."
        )
    if math.dist(lobes.peak, antenna.target) < 0.01 / layout.extent:
        return
    drop = lobes.peak_power / max(float(pattern.power(antenna.target)), 1e-300)
    if drop > 1.26:
        gap = f"{field_db(drop) / 2:.1f} dB over" if drop < 1e20 else "and there is a null in"
        yield (
            f"The main lobe peaks at {antenna.direction_text(lobes.peak)}, "
            f"{gap} the steering direction."
        )


def _reflection_text(pattern: Pattern) -> str:
    reflections = active_reflections(pattern)
    assert reflections is not None
    port, count = int(np.nanargmax(reflections)), int((reflections > 1).sum())
    depth_db = -field_db(abs(pattern.weights[port]) / np.abs(pattern.weights).max())
    ports = (
        f"{count} ports reflect more than they are"
        if count > 1
        else "One port reflects more than it is"
    )
    return (
        f"{ports} fed: the active reflection is {reflections[port]:.3g} at port {port + 1}, which is "
        f"driven {depth_db:z.1f} dB under the strongest. Its source must absorb power from its neighbours."
    )


def _off_cut_text(measured: Measurement) -> str:
    antenna, (_, y, z) = measured.pattern.antenna, measured.beam_peak.direction
    theta, phi = antenna.angles_deg(measured.beam_peak.direction)
    where = (
        f"The beam peaks off the cut, at θ = {theta:.1f}°, φ = {phi:.1f}°, and "
        f"{measured.off_cut_db:.1f} dB over it. The directivity is that peak's;"
    )
    if antenna.beam:
        return f"{where} the levels are the cut's."
    rolled = Rotated(measured.pattern.radiation, rolled_axes(math.atan2(y, z)))
    there = Pattern(antenna, measured.pattern.weights, rolled)
    lobes = highest_lobes(there)
    level = REQUIRABLE["sll_db"].text(lobes.sll_db)
    width = REQUIRABLE["hpbw_deg"].text(span_deg(beam_edges(there, lobes.peak).half_power))
    return (
        f"{where} the sidelobe level and "
        f"the widths are the cut's. In the plane through the line and the peak, the level is {level} "
        f"and the half-power width {width}."
    )


def is_superdirective(measured: Measurement) -> bool:
    """Whether the currents largely cancel in the beam, and radiate less than they would apart."""
    pattern, lobes, _, metrics, _ = measured
    if (metrics.taper_efficiency or 0) > 0.5:
        return False
    terms = pattern.antenna.array.response(lobes.peak[None])[0][0] * pattern.weights
    coherence = abs(terms.sum()) / np.abs(terms).sum()
    return bool(coherence < 0.6 and _radiated_share(measured) < 0.6)


def _radiated_share(measured: Measurement) -> float:
    """The radiated power, against that of the same currents far apart."""
    apart = squared(measured.pattern.weights).sum() * measured.pattern.antenna.array.lone_power
    return float(measured.beam_peak.power / measured.metrics.directivity / apart)
