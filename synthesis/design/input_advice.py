"""The sentences that say how the engineer's own layout, weights and element were taken."""

import math
from collections.abc import Iterator

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.sampled_cut import pencil_reading
from synthesis.arrays.layout import NEAR_LINE, Layout, forward, principal_sizes
from synthesis.design.schema import Design
from synthesis.hardware.steps import attenuation_db
from synthesis.quantities import FloatArray, powers_db
from synthesis.spec.worst_case import WorstCase

_ACROSS_DEG = 10.0
"""A cut this far from a near-line's length makes its beam 1.5% wider, and soon much more."""

_UNIFORM_DEG = 50.8
"""The half-power width of a uniform aperture that is one wavelength long."""

_FLAT_DEPTH = 0.03
"""An arc whose depth is this share of its length turns its end elements by 7°."""

_FACES_ONE_WAY = 0.15
"""The length of the ports' mean direction over which they have a front. A hemisphere's is 0.5."""


def input_warnings(design: Design, measured: Measurement, worst_case: WorstCase) -> Iterator[str]:
    yield from _layout_warnings(design, measured)
    yield from _facing_warnings(design, worst_case.antenna)
    if design.method.is_given:
        yield from _weights_warnings(design, measured, worst_case)
    if design.aim.theta_deg % 180 and not (
        worst_case.antenna.can_be_steered or measured.pattern.layout.is_in_space
    ):
        yield (
            "A shaped beam's angles are from broadside, so the steering of "
            f"{design.aim.theta_deg:g}° is not used. Move the sector instead."
        )
    if design.element.kind == "file":
        yield from filter(None, [narrow_element_text(measured.pattern.antenna)])
    yield from design.element.remarks(design.frequency_hz, design.require.bandwidth or 0)
    yield from design.notes


def narrow_element_text(antenna: Antenna) -> str:
    """A doubt, where an element's beam is nearly as narrow as the array's, and would need an
    aperture that overlaps its neighbours. Such a pattern is the whole array's."""
    layout, element = antenna.layout, antenna.array.shared_element
    if element is None or len(layout) < 2:
        return ""
    theta = np.linspace(-90, 90, 1801)
    for axis in np.eye(2):
        if not (span := float(np.ptp(layout.positions[:, :2] @ axis))):
            continue
        power = element.field(np.outer(np.sin(np.radians(theta)), axis)) ** 2
        if power.max() < 1e-3:
            continue
        level_db = powers_db(power, -200)
        width = pencil_reading(theta, level_db, float(theta[power.argmax()]), 0).width_deg or 180
        pitch = span / max(len(layout) ** (1 / len(layout.spanned_axes)) - 1, 1)
        if layout.lattice:
            pitch = float(np.dot((layout.lattice.dx, layout.lattice.dy), axis))
        if width < min(3 * _UNIFORM_DEG / (span + pitch), _UNIFORM_DEG / (1.5 * pitch), 45):
            return (
                f"The element's beam is {width:.1f}° wide, about as narrow as the whole array's. If the "
                "file is a pattern of the array, the array is counted twice and every figure here is "
                "wrong. Import it as a measured cut instead."
            )
    return ""


def _layout_warnings(design: Design, measured: Measurement) -> Iterator[str]:
    antenna = measured.pattern.antenna
    layout = antenna.layout
    if layout.axes is not None and not (design.array.has_own_axes or layout.is_in_space):
        heading = math.degrees(math.atan2(layout.axes[0, 1], layout.axes[0, 0]))
        yield (
            f"The elements are collinear, so they are treated as a line and laid on x, and the element's "
            f"pattern turns with them. Positive θ leans toward φ = {heading:.4g}° of the layout as given."
        )
    if layout.spanned_axes != "xy":
        return
    axes, (length, width) = principal_sizes(layout.positions)
    x, y = forward(axes[0], 1 / NEAR_LINE)
    if length > NEAR_LINE * width and abs(antenna.visible.cut_axis @ axes[0]) < math.cos(
        math.radians(_ACROSS_DEG)
    ):
        yield (
            "The layout is nearly a line, and the cut does not run along it. For the width of its "
            f"narrow beam, set the steering plane to φ = {round(math.degrees(math.atan2(y, x)), 1) + 0.0:g}°."
        )


def _facing_warnings(design: Design, antenna: Antenna) -> Iterator[str]:
    """Where the result's angles are not the design's, and where the ports face away from the beam."""
    array = antenna.array
    if antenna.layout.is_in_space and not np.allclose(array.frame, np.eye(3)):
        yield (
            "The elements are collinear, so they are treated as a line. In the charts, the nulls and "
            f"the scan range, θ is from its broadside, at {_given_text(array.frame[2])}, and is positive "
            f"toward {_given_text(array.frame[0])}. The beam is steered to {antenna.theta_deg:z.4g}° of that."
        )
    if array.is_from_behind:
        yield (
            "The beam is steered behind the array. In the charts, the nulls and the scan range, θ is "
            f"from −z, so the beam is at θ = {antenna.theta_deg:z.4g}° there."
        )
    is_all_round = antenna.visible.cut_deg > 90
    ahead = antenna.target if is_all_round else np.array([0.0, 0.0, 1.0])
    length = math.hypot(*(mean := array.mean_direction))
    least = 0.2 if is_all_round or antenna.layout.is_in_space else -0.2
    if length > _FACES_ONE_WAY and mean @ ahead < least * length:
        yield (
            f"The export radiates mostly toward {_given_text(mean @ array.frame)}, so these figures "
            "are those of a back lobe or a side. Steer that way for its main beam."
        )
    has_pattern = not (design.element.is_coupled or design.element.kind == "isotropic")
    if design.array.has_unknown_normals and has_pattern and _is_deep(antenna.layout):
        yield (
            "No normals were given, so every element faces +z. On a curved array, give each "
            "element's normal: array.normals in a design, or nx, ny and nz in a file."
        )
    if design.array.has_unknown_roll and design.element.has_roll:
        yield (
            "Each element was turned onto its normal by the smallest rotation, which can roll it. To "
            "stand them upright, give array.up."
        )


def _is_deep(layout: Layout) -> bool:
    """Whether the elements stand further off the xy plane than a flat array's surveyed heights do."""
    return layout.spanned_axes == "xyz" and layout.span[2] > _FLAT_DEPTH * layout.span.max()


def _given_text(direction: FloatArray) -> str:
    x, y, z = direction.round(9) + 0.0
    theta, phi = math.degrees(math.atan2(math.hypot(x, y), z)), math.degrees(math.atan2(y, x))
    return f"θ = {theta:.0f}°" + (f", φ = {phi:z.0f}°" if 0 < round(theta) < 180 else "")


def _weights_warnings(
    design: Design, measured: Measurement, worst_case: WorstCase
) -> Iterator[str]:
    found, steered = measured.pattern.antenna, worst_case.antenna
    # A third of a uniform aperture's beamwidth: less than that is only a pointing error.
    if math.dist(found.target, steered.target) > 0.3 / found.layout.extent:
        sentence = (
            f"These weights point at {found.direction_text(found.target)}, not at "
            f"{steered.direction_text(steered.target)}. The metrics are those of that beam."
        )
        if design.require.scan_field or design.aim.theta_deg:
            sentence += " Any steering, and the scan range, is added to their own phases."
        yield sentence
    if found.phi_deg != steered.phi_deg:
        yield (
            f"The cut follows the weights' beam to φ = {found.phi_deg:.1f}°, so the half-power width is "
            f"in that plane, and not at φ = {steered.phi_deg:g}°."
        )
    if worst_case.ideal and design.hardware:
        steps, depths = (
            design.hardware.steps,
            attenuation_db(worst_case.ideal.weights(worst_case.own)),
        )
        beyond = np.isfinite(depths) & (depths > steps.deepest_db + (steps.step_db or 0) / 2 + 1e-6)
        if beyond.any():
            yield (
                f"The attenuators reach {steps.deepest_db:g} dB, and {beyond.sum()} of the weights lie "
                f"deeper. They were raised by up to {depths[beyond].max() - steps.deepest_db:.1f} dB."
            )
