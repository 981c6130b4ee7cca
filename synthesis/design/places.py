"""Directions and operating points in words, in the coordinates that the design uses."""

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.directions import direction_of
from synthesis.arrays.site import site_angles_deg
from synthesis.design.schema import Design
from synthesis.quantities import FloatArray, frequency_text
from synthesis.spec.mask_shapes import OffAxis, Zone
from synthesis.spec.masks import MaskedPattern
from synthesis.spec.operating_range import OperatingPoint


def worst_place_text(masked: MaskedPattern) -> str:
    if not (worst := masked.worst):
        return ""
    antenna, shape = masked.antenna, masked.mask.shape
    place = antenna.direction_text(antenna.visible.points(worst.direction))
    if isinstance(shape, Zone) and masked.is_area:
        place = site_text(antenna, worst.direction)
    elif isinstance(shape, OffAxis):
        place += f", {shape.angle_deg(antenna, masked.beam, worst.direction):.1f}° off the beam"
    return f"The least margin is at {place}."


def site_text(antenna: Antenna, direction: FloatArray, form: str = ".1f") -> str:
    az_deg, el_deg = (round(float(a), 6) for a in site_angles_deg(antenna.site_axes @ direction))
    return f"az = {az_deg:z{form}}°, el = {el_deg:z{form}}°"


def steering_text(
    design: Design, antenna: Antenna, point: OperatingPoint, form: str = ".7g"
) -> str:
    """An operating point's steering, in azimuth and elevation where the design speaks in those.
    With phase steps it is in ``form``, since a setting may last for only a small part of a degree."""
    has_phase_steps = design.hardware and design.hardware.phase_bits
    if design.is_of_site and antenna.visible.dimensions == 2:
        toward = direction_of(point.steered(antenna).target)
        return site_text(antenna, toward, form if has_phase_steps else ".2f")
    is_exact = has_phase_steps or point[:2] == OperatingPoint.of(antenna)[:2]
    return antenna.angles_text(point.theta_deg, point.phi_deg, form if is_exact else ".4g")


def point_text(design: Design, antenna: Antenna, point: OperatingPoint) -> str:
    words = f"steered to {steering_text(design, antenna, point)}"
    words = words if antenna.can_be_steered else "driven"
    if not design.require.bandwidth:
        return words
    if design.frequency_hz:
        return f"{words} at {frequency_text(design.frequency_hz * point.frequency)}"
    return f"{words} at {point.frequency:.4g} f₀"
