"""The sentences that say how the engineer's own layout, weights and element were taken."""

import math
from collections.abc import Iterator

import numpy as np

from synthesis.analysis.metrics import Measurement
from synthesis.arrays.layout import NEAR_LINE, forward, principal_sizes
from synthesis.design.schema import Design
from synthesis.hardware.steps import attenuation_db
from synthesis.spec.worst_case import WorstCase

_ACROSS_DEG = 10.0
"""A cut this far from a near-line's length makes its beam 1.5% wider, and soon much more."""


def input_warnings(design: Design, measured: Measurement, worst_case: WorstCase) -> Iterator[str]:
    yield from _layout_warnings(design, measured)
    if design.method.is_given:
        yield from _weights_warnings(design, measured, worst_case)
    if design.steer.theta_deg and not worst_case.antenna.can_be_steered:
        yield (
            "A shaped beam's angles are from broadside, so the steering of "
            f"{design.steer.theta_deg:g}° is not used. Move the sector instead."
        )
    yield from design.element.remarks(design.frequency_hz, design.require.bandwidth or 0)
    yield from design.notes


def _layout_warnings(design: Design, measured: Measurement) -> Iterator[str]:
    antenna = measured.pattern.antenna
    layout = antenna.layout
    if layout.axes is not None and not design.array.has_own_axes:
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
        if design.require.scan_deg or design.steer.theta_deg:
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
