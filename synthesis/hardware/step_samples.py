"""The directions on which a search of the hardware's steps judges a pattern."""

import math
from dataclasses import replace

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import all_lobes
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import cut_arc
from synthesis.quantities import FloatArray

_INSIDE_ALLOWANCE = 0.002
"""The width's guards stand this far inside the allowance, since the peak moves a little too."""

_MAIN_LOBE_SAMPLES = 1500
"""No main lobe holds more of the samples than this, so only the nearest so many are tested."""


def close_samples(
    antenna: Antenna, from_deg: float, to_deg: float, per_lobe: int = 10
) -> FloatArray:
    arc = cut_arc(antenna, from_deg, to_deg)
    return arc.directions(np.linspace(arc.start, arc.stop, 1 + math.ceil(per_lobe * arc.lobes)))


def width_guards(wanted: Measurement, broadening: float) -> list[tuple[FloatArray, float]]:
    """Directions at the widest allowed half-power points, where the field must be down by 3 dB."""
    if (span := wanted.edges.half_power) is None:
        return []
    centre, half = np.radians([sum(span) / 2, (span[1] - span[0]) / 2])
    theta = centre + (broadening - _INSIDE_ALLOWANCE) * np.array([-half, half])
    antenna = wanted.pattern.antenna
    theta = theta[np.abs(theta) < math.radians(antenna.view.cut_deg)]
    uv = antenna.view.on_cut(theta)
    if antenna.view.dimensions == 2 and not antenna.theta_deg:
        across = replace(antenna.view, phi_deg=antenna.phi_deg - 90).on_cut(theta)
        ratio = math.sqrt(
            wanted.pattern.power(across).max(initial=0)
            / wanted.pattern.power(uv).max(initial=1e-300)
        )
        return [(uv, 0.5**0.5), (across, 0.5**0.5 * max(ratio, 1))]
    return [(uv, 0.5**0.5)]


def sidelobe_samples(wanted: Measurement, peaks: FloatArray, *, half: bool) -> FloatArray:
    """Visible directions outside the ideal main lobe; with ``half``, on one side of it only."""
    pattern = wanted.pattern
    uv = pattern.antenna.view.fine_samples()
    if (
        pattern.antenna.view.dimensions == 2
    ):  # a surface's samples are coarser, so its tops join them
        uv = np.vstack([uv, all_lobes(pattern).sidelobes[:2000]])
    uv = uv[uv @ np.array([1, 1e-3]) >= 0] if half else uv
    for top in peaks:
        uv = _without_lobe(pattern, uv, top)
    return uv


def _without_lobe(pattern: Pattern, uv: FloatArray, peak: FloatArray) -> FloatArray:
    """A lobe is what the power falls to without a break, on the way out from its peak."""
    near = np.argsort(np.linalg.norm((uv - peak) * pattern.layout.span, axis=1))[
        :_MAIN_LOBE_SAMPLES
    ]
    path = pattern.power(peak + np.linspace(0, 1, 32)[:, None, None] * (uv[near] - peak))
    falling = (np.diff(path, axis=0) <= 1e-12 * path[0]).all(axis=0) & (path[-1] > 1e-7 * path[0])
    return np.delete(uv, near[falling], axis=0)
