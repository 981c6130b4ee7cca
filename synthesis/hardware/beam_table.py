"""The settings that a beamformer stores: for each beam, a row for each channel and phase shifter."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from synthesis.hardware.section import Hardware
from synthesis.hardware.steps import Steps, attenuation_db
from synthesis.quantities import TAU, ComplexArray, FloatArray, round_up
from synthesis.spec.beamformer import phase_codes
from synthesis.spec.worst_case import WorstCase

Cells = list[float | None]
Row = tuple[float | str | None, ...]


def beam_table(
    beams: Sequence[tuple[tuple[float, float], WorstCase]], hardware: Hardware
) -> list[Row]:
    """For each beam's θ, φ and weights, under the titles. None stands for what does not exist: a code
    without steps, a row off a lattice, and the settings of an element that is off."""
    has_backoff = any(beam.antenna.power.backoff_db for _, beam in beams)
    table: list[Row] = []
    for number, ((theta_deg, phi_deg), beam) in enumerate(beams, 1):
        for columns in _parts(beam, hardware):
            count = len(columns["on"])
            if has_backoff:
                columns["back-off (dB)"] = [round_up(beam.antenna.power.backoff_db, 4)] * count
            table += [] if table else [("beam", "theta (deg)", "phi (deg)", *columns)]
            table += [
                (number, theta_deg, phi_deg, *row) for row in zip(*columns.values(), strict=True)
            ]
    return table


def _parts(beam: WorstCase, hardware: Hardware) -> Iterator[dict[str, Cells]]:
    """The columns of the channels, and then those of the elements' own phase shifters, if any."""
    antenna, beamformer, subarrays = beam.antenna, beam.beamformer, beam.antenna.subarrays
    errors = hardware.calibration.errors_at_elements(antenna) if hardware.calibration else 1.0
    settings = beamformer.channel_weights(antenna.target) / errors
    delays = None
    if antenna.true_delay:
        own_phase = np.angle(beamformer.taper / errors)
        settings, delays = _parted_for_delays(
            settings, antenna.channel_phase, own_phase, hardware.steps
        )
    places = _places(beam)
    if not subarrays:
        yield places | _settings(settings, hardware.steps) | _delays(delays)
        return
    # A channel is read at its strongest element, since another may have failed.
    order = np.lexsort((-np.abs(settings), subarrays.channels))
    first, absent = order[subarrays.sizes.cumsum() - subarrays.sizes], list[float | None]([None])
    columns = {"channel": list[float | None](range(len(subarrays)))} | dict.fromkeys(
        places, absent * len(first)
    )
    yield (
        columns
        | _settings(settings[first], hardware.steps)
        | _delays(None if delays is None else delays[first])
    )
    if subarrays.has_element_shifters:
        shifters = _settings(
            beamformer.element_phasors(antenna.target) * (settings != 0), hardware.steps
        )
        unused = ["attenuation (dB)", "attenuator code", *_delays(delays)]
        columns = {"channel": subarrays.channels.tolist()} | places | shifters
        yield columns | dict.fromkeys(unused, absent * len(settings))


def _places(beam: WorstCase) -> dict[str, Cells]:
    layout = beam.antenna.layout
    rows = columns = list[float | None]([None] * len(layout))
    if layout.lattice:
        rows, columns = (
            (index + 1).tolist() for index in np.divmod(layout.sites, layout.lattice.nx)
        )
    return {"element": list(range(1, len(layout) + 1)), "row": rows, "column": columns}


def _settings(weights: ComplexArray, steps: Steps) -> dict[str, Cells]:
    depths = (attenuation_db(weights) + 0.0).tolist()
    is_on, bits, step = [math.isfinite(depth) for depth in depths], steps.phase_bits, steps.step_db

    def where_on(values: Sequence[float] | None) -> Cells:
        return [values[i] if on and values else None for i, on in enumerate(is_on)]

    codes = (
        [round(depth / step) if math.isfinite(depth) else 0 for depth in depths] if step else None
    )
    return {
        "attenuation (dB)": where_on(depths),
        "phase (deg)": where_on(
            (np.angle(weights, deg=True).round(7) % 360 + 0.0).round(7).tolist()
        ),
        "attenuator code": where_on(codes),
        "phase code": where_on(
            (phase_codes(np.angle(weights), bits) % 2**bits).tolist() if bits else None
        ),
        "on": list(map(int, is_on)),
    }


def _delays(delays: FloatArray | None) -> dict[str, Cells]:
    return {} if delays is None else {"delay (periods)": delays.round(9).tolist()}


def _parted_for_delays(
    settings: ComplexArray, steering_phase: FloatArray, own_phase: FloatArray, steps: Steps
) -> tuple[ComplexArray, FloatArray]:
    """What attenuators and phase shifters set, and each delay in periods after the earliest. The
    shifters hold only the taper's own phase, and the delays all the rest."""
    own = steps.nearest_phase(own_phase)
    lead = steering_phase + np.angle(settings * np.exp(-1j * (own + steering_phase)))
    lead = np.where(settings == 0, steering_phase, lead)
    return np.abs(settings) * np.exp(1j * own), (lead.max() - lead) / TAU
