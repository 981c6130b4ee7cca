"""Lists for the ``beams`` key, from a range or a grid."""

import math

import numpy as np

from synthesis.arrays.site import site_angles_deg, site_axes
from synthesis.quantities import Json

Span = tuple[float, float, int]
"""The first and the last angle in degrees, and how many there are."""


def beam_range(theta: Span, phi_deg: float) -> list[Json]:
    """Evenly spaced angles in one plane."""
    return [_beam(angle, phi_deg) for angle in _angles(theta)]


def beam_grid(azimuth: Span, elevation: Span, *, is_of_site: bool = False) -> list[Json]:
    """Azimuth turns toward +x and runs fastest; elevation rises toward +y. φ stays from 0 to 180°,
    and θ takes the sign. Beams that are ``is_of_site`` keep the two angles, so that a tilt applies."""
    if is_of_site:
        return [
            {"az_deg": az, "el_deg": el} for el in _angles(elevation) for az in _angles(azimuth)
        ]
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


def azimuth_elevation_deg(
    theta_deg: float, phi_deg: float, tilt_deg: float = 0.0
) -> tuple[float, float]:
    """The site's angles of a direction of the array's."""
    theta, phi = math.radians(theta_deg), math.radians(phi_deg)
    toward = [math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta)]
    az_deg, el_deg = site_angles_deg(site_axes(tilt_deg) @ toward)
    return float(az_deg), float(el_deg)


def _angles(span: Span) -> list[float]:
    return list(dict.fromkeys(np.linspace(*span).tolist()))


def _beam(theta_deg: float, phi_deg: float) -> Json:
    return {"theta_deg": round(theta_deg, 4) + 0.0, "phi_deg": round(phi_deg, 4) + 0.0}
