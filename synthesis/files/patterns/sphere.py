"""Samples of a pattern, in any convention of angles, as one grid that covers each direction once."""

from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.files.imported import Imported, with_notes
from synthesis.files.text import Source
from synthesis.quantities import FloatArray, frequency_text, power_db
from synthesis.tabulated import Tabulated

_EDGE_DEG = 0.001


class Samples(NamedTuple):
    theta_deg: FloatArray
    phi_deg: FloatArray
    power: FloatArray
    frequency_hz: float | None = None
    notes: tuple[str, ...] = ()


def nearest_frequency(source: Source, frequencies: FloatArray) -> tuple[float, tuple[str, ...]]:
    """Of a file's frequencies, the one nearest to the design's, with a note if there was a choice."""
    found = np.unique(frequencies)
    if len(found) == 1:
        return float(found[0]), ()
    wanted = source.answers.get("frequency_hz")
    if not isinstance(wanted, int | float):
        choices = {f"{hertz:.10g}": frequency_text(hertz) for hertz in found[:50].tolist()}
        wanted = float(source.ask("frequency", "The file holds several frequencies.", choices))
    chosen = float(found[np.abs(found - wanted).argmin()])
    return chosen, (f"Of the file's {len(found)} frequencies, {frequency_text(chosen)} was used.",)


def gridded(source: Source, format_name: str, samples: Samples) -> Imported:
    notes = list(samples.notes)
    if not (
        np.isfinite(samples.power).all() and samples.power.max() > 0 and samples.power.min() >= 0
    ):
        raise source.fault("the pattern must be finite, not negative, and not zero everywhere.")
    if max(np.abs(samples.theta_deg).max(), np.abs(samples.phi_deg).max()) > 720:
        raise source.fault("an angle lies beyond 720°.")
    theta, phi, power = _grid(source, samples)
    peak = np.unravel_index(power.argmax(), power.shape)
    facts = {
        "Format": format_name,
        "Grid": f"{len(theta)} θ by {len(phi)} φ",
        "Peak": f"θ = {theta[peak[0]]:g}°, φ = {phi[peak[1]]:g}°",
    }

    gaps = np.diff(np.append(phi, phi[0] + 360))
    open_sector = len(phi) > 4 and gaps.max() > 2.5 * np.median(gaps) and gaps.max() > 45
    if len(phi) <= 4:
        notes.append("The file holds only cuts, so the pattern between them is an estimate.")
    elif open_sector:
        last = int(gaps.argmax())
        ends = np.array([phi[last] + _EDGE_DEG, phi[last] + gaps[last] - _EDGE_DEG])
        phi, power = np.insert(phi, last + 1, ends), np.insert(power, [last + 1] * 2, 0, axis=1)
    if open_sector or theta[0] > 0 or theta[-1] < 180:
        span = f"θ from {theta[0]:g}° to {theta[-1]:g}°" + ", over part of φ" * bool(open_sector)
        notes.append(f"The pattern file covers {span}. Other directions radiate nothing.")

    power = np.array(
        [[float(f"{value:.6g}") for value in row] for row in (power / power.max()).tolist()]
    )
    facts["Directivity"] = f"{power_db(Tabulated(theta, phi, power).peak_directivity()):.2f} dBi"
    frequency_hz = samples.frequency_hz
    facts |= {"Frequency": frequency_text(frequency_hz)} if frequency_hz else {}
    section = {
        "kind": "file",
        "theta_deg": theta.tolist(),
        "phi_deg": phi.tolist(),
        "power": power.tolist(),
    }
    return Imported(with_notes(section, notes), facts, frequency_hz)


def _grid(source: Source, samples: Samples) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A negative θ is the opposite half-plane. Directions that occur twice are averaged."""
    signed = (samples.theta_deg + 180) % 360 - 180
    signed = np.where(samples.theta_deg == 180, 180, signed)
    theta, row = np.unique(np.abs(signed).round(4), return_inverse=True)
    phi, column = np.unique(
        (samples.phi_deg + 180 * (signed < 0)).round(4) % 360, return_inverse=True
    )
    if len(theta) < 2:
        raise source.fault("the pattern has only one θ. Export a sweep over θ.")
    if len(theta) * (len(phi) + 2) > limits.PATTERN_SAMPLES:
        raise source.fault(
            f"the grid has over {limits.PATTERN_SAMPLES} directions. Export it in steps of 1° or so."
        )
    cell, shape = row * len(phi) + column, (len(theta), len(phi))
    sums = np.bincount(cell, samples.power, minlength=shape[0] * shape[1]).reshape(shape)
    counts = np.bincount(cell, minlength=sums.size).reshape(shape)
    poles = (theta == 0) | (theta == 180)
    sums[poles], counts[poles] = (
        sums[poles].sum(axis=1, keepdims=True),
        counts[poles].sum(axis=1, keepdims=True),
    )
    if not counts.all():
        i, j = np.argwhere(counts == 0)[0]
        raise source.fault(
            f"the grid is not complete: there is no value at θ = {theta[i]:g}°, φ = {phi[j]:g}°."
        )
    return theta, phi, sums / counts
