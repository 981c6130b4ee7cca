"""Each port's pattern file, put on one grid and scaled to its realised gain."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.arrays.moments import FREE_SPACE_OHM
from synthesis.errors import DesignError
from synthesis.files.embedded.bundle import Bundle, fault
from synthesis.files.embedded.index import Port, Watts
from synthesis.files.marks import refuse_unread_format
from synthesis.files.parts import Parts
from synthesis.files.patterns import pattern_format
from synthesis.files.patterns.ffd import ffd_field
from synthesis.files.patterns.sphere import FarField
from synthesis.files.source import Question, Source
from synthesis.keys.values import checked_number
from synthesis.progress import checkpoint
from synthesis.quantities import ComplexArray, FloatArray, squared

_TERMINAL_WATTS = 0.01
"""HFSS drives a terminal with 1 V on 50 Ω, and a modal port with 1 W."""
_RESCALED = (
    "The files give efficiencies in place of powers, so each port's pattern was scaled to radiate "
    "that share of what it is fed. An efficiency of -1 stands for a lossless, matched port."
)


class PortSamples(NamedTuple):
    """``values`` has the shape ``(frequencies, ports, θ, φ, 2)``. A frequency of 0 was not named.

    ``origins_m`` are the places to which the files say that their phases refer, if they say.
    ``accepted`` is the share of its incident power that each port is stated to accept, by
    frequency, or NaN. Without ``has_true_scale``, the fields were scaled to a stated efficiency.
    """

    frequencies_hz: FloatArray
    values: ComplexArray
    last_theta_deg: float
    origins_m: FloatArray | None
    accepted: FloatArray
    has_true_scale: bool
    notes: list[str]


def read_ports(
    bundle: Bundle, ports: Sequence[Port], answers: Mapping[str, object], parts: Parts
) -> PortSamples:
    notes: list[str] = []
    origins, has_true_scale = [], True
    for number, port in enumerate(ports):
        checkpoint("Reading the ports' patterns", number / len(ports))
        content = bundle.read(port.file)
        try:
            source = Source("element", content, answers, parts=parts)
            far = _field_of(source)
            grids = [_on_grid(source, *far.read(hertz)) for hertz in far.frequencies_hz.tolist()]
        except Question:
            raise
        except DesignError as refusal:
            raise fault(f"{port.file[:100]!r}: {refusal.problem}") from None
        grid = (far.frequencies_hz.round().tolist(), {(own.shape, last) for own, last in grids})
        if number == 0:
            first, (own, last_theta_deg), frequencies = grid, grids[0], far.frequencies_hz
            if (count := len(ports) * len(grids) * own.size // 2) > limits.PORT_SAMPLES:
                raise fault(
                    f"{len(ports)} ports at {len(grids)} frequencies make {count} samples, past the limit of "
                    f"{limits.PORT_SAMPLES}. Export fewer frequencies, or a coarser grid."
                )
            values = np.empty((len(grids), len(ports), *own.shape), np.complex64)
            accepted, axes = np.full(values.shape[:2], np.nan), far.axes
        if grid != first or len(grid[1]) > 1:
            raise fault(
                f"the grid or the frequencies of {port.file[:100]!r} differ from those of "
                f"{ports[0].file[:100]!r}."
            )
        if far.axes != axes:
            raise fault(
                f"the axes of {port.file[:100]!r} are turned from those of {ports[0].file[:100]!r}. "
                "Export every port in the same axes."
            )
        for k, (own, _) in enumerate(grids):
            watts, accepted[k, number] = _stated_powers(port, far, k)
            if watts < 0:
                watts, has_true_scale = _radiated_watts(own, last_theta_deg) / -watts, False
                notes.append(_RESCALED)
            elif not far.is_gain:
                watts = _incident_watts(watts, port, far, answers, notes)
            own = own * math.sqrt(2 * math.pi / (FREE_SPACE_OHM * max(watts, 1e-200)))
            if not 1e-9 < np.abs(own).max() < 1e4:
                raise fault(f"{port.file[:100]!r} holds no field, or one that no antenna radiates.")
            values[k, number] = own
        notes += far.notes
        origins.append(far.origin_m)
    origins_m = None if None in origins else np.array(origins)
    if origins_m is not None and not np.abs(origins_m).max() < 1e6:
        raise fault(
            f"a pattern's origin lies {np.abs(origins_m).max():.3g} m away, which cannot be right."
        )
    return PortSamples(
        frequencies,
        *_without_shadow(values, last_theta_deg),
        origins_m,
        accepted,
        has_true_scale,
        list(dict.fromkeys(notes)),
    )


def _field_of(source: Source) -> FarField:
    refuse_unread_format(source)
    if (known := pattern_format(source.head())) is None:
        return ffd_field(source)  # which says what is amiss with a damaged one
    if known.read_field is None:
        raise source.fault(f"this is {known.name}, from which embedded patterns are not read.")
    return known.read_field(source)


def _stated_powers(port: Port, far: FarField, k: int) -> tuple[float, float]:
    """The incident power at a frequency, or 0, and the share of it that is accepted, or NaN."""

    def nearest(by_frequency: Watts | None, own: FloatArray | None) -> float:
        if by_frequency:
            return by_frequency[min(by_frequency, key=lambda f: abs(f - far.frequencies_hz[k]))]
        return 0.0 if own is None else float(own[k])

    incident = nearest(port.incident, far.incident_watts)
    accepted = nearest(port.accepted, far.accepted_watts)
    return incident, accepted / incident if min(incident, accepted) > 1e-12 else math.nan


def _radiated_watts(fields: ComplexArray, last_theta_deg: float) -> float:
    """By Simpson's rule in θ, since the grid is coarse."""
    from scipy.integrate import simpson

    theta = np.radians(np.linspace(0, last_theta_deg, len(fields)))
    rings = squared(fields).sum(axis=2).mean(axis=1) * np.sin(theta)
    return float(math.pi / FREE_SPACE_OHM * simpson(rings, x=theta))


def _incident_watts(
    stated: float, port: Port, far: FarField, answers: Mapping[str, object], notes: list[str]
) -> float:
    if (given := answers.get("incident_power_w")) is not None:
        try:
            return checked_number(given, 1e-9, 1e9, " W")
        except ValueError as error:
            raise fault(str(error), "incident_power_w") from None
    if stated > 1e-12:
        return stated
    watts = far.usual_watts or (_TERMINAL_WATTS if re.search(r"_T\d+$", port.name) else 1.0)
    notes.append(
        f"The export does not state its incident power, so realised gain assumes {watts:g} W a port."
    )
    return watts


def _on_grid(
    source: Source, theta: FloatArray, phi: FloatArray, fields: ComplexArray
) -> tuple[ComplexArray, float]:
    """Rows of θ from 0 and columns of φ from 0, and the last θ. A negative θ, and a pole, stand for
    the opposite half-plane too, where both unit vectors are reversed."""
    theta = np.where(theta > 180, theta - 360, theta)
    mirrored, own = (theta <= 0) | (theta == 180), theta >= 0
    theta = np.concatenate([np.abs(theta[mirrored]), theta[own]]).round(4)
    phi = (np.concatenate([phi[mirrored] + 180, phi[own]]) % 360).round(4) % 360
    fields = np.concatenate([-fields[mirrored], fields[own]])
    is_pole = theta % 180 == 0
    rows, columns = np.unique(theta), np.unique(phi[~is_pole])
    steps = [np.linspace(0, rows[-1], len(rows)), np.linspace(0, 360, len(columns), endpoint=False)]
    is_even = all(
        np.allclose(found, even, 0, 0.01)
        for found, even in zip((rows, columns), steps, strict=True)
    )
    grid = np.full(
        (len(rows), len(columns), 2) if len(rows) * len(columns) <= len(theta) else (1, 1, 2),
        np.nan,
        complex,
    )
    if is_even and min(grid.shape[:2]) >= 4 and 90 <= rows[-1] <= 180:
        kept = np.isin(phi, columns)
        grid[rows.searchsorted(theta[kept]), columns.searchsorted(phi[kept])] = fields[kept]
    if np.isnan(grid).any():
        raise source.fault(
            "an embedded pattern needs even steps of θ from 0 to 90° or more, and of φ all round from 0."
        )
    return grid, float(rows[-1])


def _without_shadow(values: ComplexArray, last_theta_deg: float) -> tuple[ComplexArray, float]:
    """Over an infinite ground the field stops dead at the horizon, and a spline would ring there."""
    horizon = 90 / last_theta_deg * (values.shape[2] - 1)
    if horizon.is_integer() and not values[:, :, int(horizon) + 1 :].any():
        return values[:, :, : int(horizon) + 1], 90.0
    return values, last_theta_deg
