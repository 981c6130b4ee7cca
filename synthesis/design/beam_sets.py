"""Lists for the ``beams`` key, from a range or a grid."""

import math

import numpy as np

from synthesis.quantities import Json

Span = tuple[float, float, int]
"""The first and the last angle in degrees, and how many there are."""


def beam_range(theta: Span, phi_deg: float) -> list[Json]:
    """Evenly spaced angles in one plane."""
    return [_beam(angle, phi_deg) for angle in _angles(theta)]


def beam_grid(azimuth: Span, elevation: Span) -> list[Json]:
    """Azimuth turns toward +x and runs fastest; elevation rises toward +y. φ stays from 0 to 180°,
    and θ takes the sign."""
    beams = []
    for el in map(math.radians, _angles(elevation)):
        for az in map(math.radians, _angles(azimuth)):
            u, v = round(math.sin(az) * math.cos(el), 12), round(math.sin(el), 12)
            side = math.copysign(1, v or u or 1)
            theta = side * math.asin(min(math.hypot(u, v), 1))
            beams.append(
                _beam(math.degrees(theta), math.degrees(math.atan2(side * v + 0.0, side * u + 0.0)))
            )
    return beams


def azimuth_elevation_deg(theta_deg: float, phi_deg: float) -> tuple[float, float]:
    theta, phi = math.radians(theta_deg), math.radians(phi_deg)
    azimuth = math.atan2(math.sin(theta) * math.cos(phi), math.cos(theta))
    return math.degrees(azimuth), math.degrees(math.asin(math.sin(theta) * math.sin(phi)))


def _angles(span: Span) -> list[float]:
    return list(dict.fromkeys(np.linspace(*span).tolist()))


def _beam(theta_deg: float, phi_deg: float) -> Json:
    return {"theta_deg": round(theta_deg, 4) + 0.0, "phi_deg": round(phi_deg, 4) + 0.0}
