"""What is known only where the ports are: gain, reflections and polarisation."""

import numpy as np

from synthesis.analysis.beam_peak import BeamPeak
from synthesis.analysis.pattern import Pattern
from synthesis.arrays.polarisation import axial_ratio_db, cross_pol_db, strongest_in
from synthesis.quantities import NOISE_FLOOR_DB, FloatArray, field_ratio, power_db, squared


def active_reflections(pattern: Pattern) -> FloatArray | None:
    """The size of each port's reflected wave over its incident one; NaN where it is not driven."""
    if (scattering := pattern.antenna.array.scattering) is None:
        return None
    incident = np.abs(pattern.weights)
    driven = incident > field_ratio(NOISE_FLOOR_DB) * incident.max()
    return np.abs(scattering @ pattern.weights) / np.where(driven, incident, np.nan)


def highest_reflection(pattern: Pattern) -> float | None:
    reflections = active_reflections(pattern)
    return None if reflections is None else float(np.nanmax(reflections))


def port_metrics(pattern: Pattern, top: BeamPeak) -> dict[str, float]:
    """Those that the array has, by their names."""
    antenna, found = pattern.antenna, {}
    if antenna.array.is_calibrated:
        found["realised_gain_dbi"] = power_db(top.power / float(squared(pattern.weights).sum()))
    if (reflection := highest_reflection(pattern)) is not None:
        found["active_reflection"] = reflection
    if (field := antenna.array.polarised(top.direction, pattern.weights)) is not None:
        if (
            axes := antenna.layout.axes
        ) is not None:  # x and y are those of the layout as it was given
            field = field @ axes[:2, :2]
        found["cross_pol_db"] = cross_pol_db(field, antenna.polarisation or strongest_in(field))
        found["axial_ratio_db"] = axial_ratio_db(field)
    return found
