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
from synthesis.files.embedded.index import Port
from synthesis.files.patterns import pattern_format
from synthesis.files.patterns.ffd import ffd_field
from synthesis.files.patterns.ffs import ffs_field, read_ffs
from synthesis.files.patterns.sphere import FarField
from synthesis.files.source import Source
from synthesis.keys.values import checked_number
from synthesis.progress import checkpoint
from synthesis.quantities import ComplexArray, FloatArray

_TERMINAL_WATTS = 0.01
"""HFSS drives a terminal with 1 V on 50 Ω, and a modal port with 1 W."""


class PortSamples(NamedTuple):
    """``values`` has the shape ``(frequencies, ports, θ, φ, 2)``. A frequency of 0 was not named."""

    frequencies_hz: FloatArray
    values: ComplexArray
    last_theta_deg: float
    is_cst: bool
    notes: list[str]


def read_ports(bundle: Bundle, ports: Sequence[Port], answers: Mapping[str, object]) -> PortSamples:
    notes: list[str] = []
    for number, port in enumerate(ports):
        checkpoint("Reading the ports' patterns", number / len(ports))
        content = bundle.read(port.file)
        try:
            source = Source("element", content)
            known = pattern_format(source.head())
            is_cst = bool(known and known.read is read_ffs)
            far = ffs_field(source) if is_cst else ffd_field(source)
            grids = [_on_grid(source, *far.read(hertz)) for hertz in far.frequencies_hz.tolist()]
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
        if grid != first or len(grid[1]) > 1:
            raise fault(
                f"the grid or the frequencies of {port.file[:100]!r} differ from those of "
                f"{ports[0].file[:100]!r}."
            )
        for k, (own, _) in enumerate(grids):
            watts = _incident_watts(port, far, k, answers, notes)
            own = own * math.sqrt(2 * math.pi / (FREE_SPACE_OHM * watts))
            if not 1e-9 < np.abs(own).max() < 1e4:
                raise fault(f"{port.file[:100]!r} holds no field, or one that no antenna radiates.")
            values[k, number] = own
        notes += far.notes
    return PortSamples(
        frequencies, *_without_shadow(values, last_theta_deg), is_cst, list(dict.fromkeys(notes))
    )


def _incident_watts(
    port: Port, far: FarField, k: int, answers: Mapping[str, object], notes: list[str]
) -> float:
    if (given := answers.get("incident_power_w")) is not None:
        try:
            return checked_number(given, 1e-9, 1e9, " W")
        except ValueError as error:
            raise fault(str(error), "incident_power_w") from None
    stated = 0 if far.incident_watts is None else float(far.incident_watts[k])
    if port.incident:
        stated = port.incident[
            min(port.incident, key=lambda hertz: abs(hertz - far.frequencies_hz[k]))
        ]
    if stated > 1e-12:
        return stated
    watts = _TERMINAL_WATTS if re.search(r"_T\d+$", port.name) else 1.0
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
