"""The settings that a beamformer stores: a row for each beam and element."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from synthesis.arrays.layout import Layout
from synthesis.hardware.steps import Steps, attenuation_db
from synthesis.quantities import TAU, ComplexArray, FloatArray
from synthesis.spec.beamformer import Beamformer, phase_codes

TITLES = (
    *("beam", "theta (deg)", "phi (deg)", "element", "row", "column"),
    *("attenuation (dB)", "phase (deg)", "attenuator code", "phase code", "on"),
)
DELAY = "delay (periods)"
"""A further column, with true time delay."""
BACKOFF = "back-off (dB)"
"""A last column, where a mask of power has all of a beam's channels driven lower."""
Row = tuple[float | None, ...]


def beam_rows(
    beams: Iterable[tuple[tuple[float, float], ComplexArray]], layout: Layout, steps: Steps
) -> Iterator[Row]:
    """For each beam's θ, φ and weights. None stands for what does not exist: a code without
    steps, a row off a lattice, and the settings of an element that is off."""
    absent = [None] * len(layout)
    rows, columns = absent, absent
    if layout.lattice:
        rows, columns = (
            (index + 1).tolist() for index in np.divmod(layout.sites, layout.lattice.nx)
        )
    for beam, ((theta_deg, phi_deg), weights) in enumerate(beams, 1):
        phases = (np.angle(weights, deg=True).round(7) % 360 + 0.0).round(7).tolist()
        codes = absent
        if bits := steps.phase_bits:
            codes = (phase_codes(np.angle(weights), bits) % 2**bits).tolist()
        for i, depth in enumerate((attenuation_db(weights) + 0.0).tolist()):
            settings: Row = (None, None, None, None, 0)
            if math.isfinite(depth):
                code = round(depth / steps.step_db) if steps.step_db else None
                settings = (depth, phases[i], code, codes[i], 1)
            yield beam, theta_deg, phi_deg, i + 1, rows[i], columns[i], *settings


def parted_for_delays(
    weights: ComplexArray, steering_phase: FloatArray, beamformer: Beamformer
) -> tuple[ComplexArray, FloatArray]:
    """The weights that attenuators and phase shifters set, and each delay in periods after the
    earliest. The shifters hold only the taper's own phase, and the delays all the rest."""
    own = np.angle(beamformer.taper)
    if bits := beamformer.phase_bits:
        own = phase_codes(own, bits) * (TAU / 2**bits)
    lead = steering_phase + np.angle(weights * np.exp(-1j * (own + steering_phase)))
    lead = np.where(weights == 0, steering_phase, lead)
    return np.abs(weights) * np.exp(1j * own), (lead.max() - lead) / TAU
