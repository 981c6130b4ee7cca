"""Spans of angles on the cut, and their offsets from the beam in sin θ."""

import math

import numpy as np

from synthesis.analysis.antenna import Antenna


def span_within(antenna: Antenna, offset: float) -> tuple[float, float]:
    """The angles of a flat array's cut that lie within an offset in sin θ of its target."""
    sines = math.sin(math.radians(antenna.theta_deg)) + np.array([-offset, offset])
    low, high = np.degrees(np.arcsin(sines.clip(-1, 1))).tolist()
    return low, high


def offset_of(antenna: Antenna, half_width_deg: float) -> float:
    """The offset in sin θ of a half-width that is taken from the target toward broadside."""
    theta = math.radians(abs(antenna.theta_deg))
    return math.sin(theta) - math.sin(max(theta - math.radians(half_width_deg), -math.pi / 2))


def spans_without(
    spans: list[tuple[float, float]], removed: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    """What is left of closed ``spans`` once the insides of the ``removed`` ones are taken out."""
    for low, high in removed:
        parts = [part for a, b in spans for part in ((a, min(b, low)), (max(a, high), b))]
        spans = [(a, b) for a, b in parts if a < b]
    return spans
