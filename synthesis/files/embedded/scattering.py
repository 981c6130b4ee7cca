"""Making an S file fit its export: the order of its ports, and the impedance that it refers to.

Reflections are right only if S refers to the generators that drove the patterns. No file says
whether it does, so S is held against the power that each port accepts, 1 - Σᵢ |Sᵢₙ|².
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from synthesis import limits
from synthesis.design.embedded_kind import packed
from synthesis.files.embedded.bundle import fault
from synthesis.files.embedded.index import Port
from synthesis.files.embedded.touchstone import Network
from synthesis.keys.values import checked_number
from synthesis.notation import percent
from synthesis.quantities import ComplexArray, FloatArray, Json, frequency_text, squared

TOO_MUCH = 1.2
"""Sound exports radiate up to 15% more than they accept."""

_USUAL_OHM = 50.0
_ACCEPTED_WITHIN = 0.1
"""S and the export agree if the shares of power that they say a port accepts differ by no more."""
_LOSSLESS_WITHIN = 0.03
"""Patterns whose power is this near to what S leaves them are those of a lossless array with that S."""
_SAME_FREQUENCY = 0.005
_MOST_ENTRIES = 1_500_000
_SWEEP = 0.3
"""Every S matrix is kept this far to each side of the patterns' frequencies, within the limits."""
_SET_IMPEDANCE = "Give the generators' impedance, z0_ohm, to have it used."


class Evidence(NamedTuple):
    """What the patterns say of the driven ports at one frequency. Incident waves ``a`` radiate
    ``aᴴ radiated a``, which is None where the fields' scale is not known. ``accepted`` is the share
    of its power that each port is stated to accept, or NaN."""

    frequency_hz: float
    radiated: ComplexArray | None
    accepted: FloatArray


class UnusableError(Exception):
    """The file can be read, but would give wrong reflections. The message says why."""


def port_order(network: Network, ports: list[Port], notes: list[str]) -> list[int]:
    """For each of the export's ports, its number in the S file, from 0."""
    count = network.matrices.shape[1]
    by_name = {name: number for number, name in network.names.items() if 0 <= number < count}
    order = [by_name.get(port.name, -1) for port in ports]
    if min(order) < 0 or len(set(order)) < len(order):
        order = list(range(count)) if count == len(ports) else _by_number(ports, count, notes)
        if by_name and ports[0].place:
            notes.append(
                "The S file's port names are not the patterns', so they were paired in order."
            )
    if count > len(ports):
        notes.append(
            f"The S file has {count} ports and the patterns {len(ports)}. The others stay terminated."
        )
    return order


def _by_number(ports: list[Port], count: int, notes: list[str]) -> list[int]:
    """By the number in each file's name: CST's in brackets, or else the last."""
    found = (re.search(r"\[(\d{1,5})|(\d{1,5})\D*$", port.file[-200:]) for port in ports)
    order = [int(number[1] or number[2]) - 1 if number else -1 for number in found]
    if ports[0].place or len(set(order)) < len(order) or not 0 <= min(order) <= max(order) < count:
        raise fault(
            f"the S file has {count} ports and the patterns {len(ports)}, and no names say which they "
            "are. Export S with its port names, or for those ports alone.",
            "touchstone",
        )
    notes.append("The patterns were paired with the S file's ports by the numbers in their names.")
    return order


def renormalised(matrices: ComplexArray, old_ohm: FloatArray, new_ohm: float) -> ComplexArray:
    """S for another real reference: ``K (S - Γ) (I - Γ S)⁻¹ K⁻¹``, where for each port
    ``Γ = (Z' - Z) / (Z' + Z)`` and ``K = (Z' + Z) / √(Z Z')``."""
    gamma, scale = (new_ohm - old_ohm) / (new_ohm + old_ohm), (new_ohm + old_ohm) / np.sqrt(old_ohm)
    if not gamma.any():
        return matrices
    inverse = np.linalg.pinv(np.eye(len(gamma)) - gamma[:, None] * matrices)
    return np.asarray(scale[:, None] * ((matrices - np.diag(gamma)) @ inverse) / scale)


def scattering_keys(
    network: Network,
    driven: list[int],
    evidence: Evidence,
    span_hz: tuple[float, float],
    answers: Mapping[str, object],
    notes: list[str],
) -> Json:
    """The element's keys for the S matrices among the driven ports, or the reason that it has none.
    ``span_hz`` holds the patterns' frequencies and the design's."""
    try:
        _refuse_one_path(network)
        ohm = _generators_ohm(network, driven, evidence, answers, notes)
    except UnusableError as reason:
        notes.append(f"No active reflection is given. {reason}")
        return {"why_no_scattering": str(reason)}
    known = network.frequencies_hz
    is_kept = (known >= (1 - _SWEEP) * span_hz[0]) & (known <= (1 + _SWEEP) * span_hz[1])
    is_kept[np.abs(known - np.array(span_hz)[:, None]).argmin(axis=1)] = True
    kept = np.flatnonzero(is_kept)
    most = max(min(limits.S_FREQUENCIES, _MOST_ENTRIES // len(driven) ** 2), 1)
    kept = np.sort(kept[np.argsort(np.abs(known[kept] - evidence.frequency_hz))[:most]])
    if len(kept) < len(known):
        notes.append(
            f"Of the S file's {len(known)} frequencies, the {len(kept)} from "
            f"{frequency_text(known[kept[0]])} to {frequency_text(known[kept[-1]])} were kept."
        )
    matrices = network.matrices[kept]
    if ohm and network.references_ohm is not None and (network.references_ohm != ohm).any():
        matrices = renormalised(matrices, network.references_ohm, ohm)
        notes.append(f"S was renormalised from {_reference_text(network)} to {ohm:g} Ω.")
    return {
        "scattering_hz": known[kept].tolist(),
        "scattering": packed(matrices[:, driven][:, :, driven]),
    }


def _refuse_one_path(network: Network) -> None:
    """A small analyser writes zeros for what it has not measured."""
    is_set = np.asarray(network.matrices.any(axis=0))
    if len(undriven := np.flatnonzero(is_set.any(axis=1) & ~is_set.any(axis=0))):
        port = undriven[0] + 1
        raise UnusableError(
            f"The S file is a one-path measurement: port {port} was never driven, so S1{port} and "
            f"S{port}{port} are zero. Measure every path."
        )


def _reference_text(network: Network) -> str:
    if network.references_ohm is None:
        return "its ports' own impedances"
    return " and ".join(f"{ohm:g}" for ohm in np.unique(network.references_ohm)[:4]) + " Ω"


def _generators_ohm(
    network: Network,
    driven: list[int],
    evidence: Evidence,
    answers: Mapping[str, object],
    notes: list[str],
) -> float | None:
    """The impedance that the patterns were driven from, or None where it is the S file's own."""
    references = network.references_ohm
    if (given := answers.get("z0_ohm")) is not None:
        try:
            ohm = checked_number(given, 0.1, 10_000, " ohm")
        except ValueError as error:
            raise fault(str(error), "z0_ohm") from None
        if references is None:
            notes.append("S refers to its ports' own impedances, and was used as it stands.")
        return ohm
    at = int(np.abs(network.frequencies_hz - evidence.frequency_hz).argmin())
    readings: dict[float | None, ComplexArray] = {None: network.matrices[at]}
    if references is not None and (references != _USUAL_OHM).any():
        readings[_USUAL_OHM] = renormalised(readings[None], references, _USUAL_OHM)
    if abs(network.frequencies_hz[at] / evidence.frequency_hz - 1) <= _SAME_FREQUENCY:
        columns = {ohm: matrix[:, driven] for ohm, matrix in readings.items()}
        faults = {ohm: _contradiction(own, evidence) for ohm, own in columns.items()}
        if all(faults.values()):
            raise UnusableError(
                f"{faults[None]} The S file refers to {_reference_text(network)}, which may not be "
                f"the impedance of the patterns' generators. {_SET_IMPEDANCE}"
            )
        ranked = sorted(
            ((_misfit(own, evidence), ohm) for ohm, own in columns.items() if not faults[ohm]),
            key=lambda pair: pair[0],
        )
        if len(ranked) == 1 or ranked[0][0] < min(_LOSSLESS_WITHIN, ranked[1][0] / 2):
            return ranked[0][1]
    if len(readings) > 1:
        raise UnusableError(
            f"The S file refers to {_reference_text(network)}, and the patterns do not show whether "
            f"their generators had that impedance or {_USUAL_OHM:g} Ω. {_SET_IMPEDANCE}"
        )
    return None


def _contradiction(columns: ComplexArray, evidence: Evidence) -> str:
    """A sentence, if by these columns of S a port accepts what the export says that it does not."""
    accepted = 1 - squared(columns).sum(axis=0)
    if (gaps := np.nan_to_num(np.abs(evidence.accepted - accepted))).max() > _ACCEPTED_WITHIN:
        port = int(gaps.argmax())
        return (
            f"By the S file, port {port + 1} accepts {percent(accepted[port])} of its power, and by "
            f"the export {percent(evidence.accepted[port])}."
        )
    if evidence.radiated is None:
        return ""
    # A port that radiates more than it is fed is at fault itself, and has a note of its own.
    radiated = evidence.radiated.diagonal().real
    excess = np.where(radiated < TOO_MUCH, radiated - TOO_MUCH * accepted, 0)
    if excess[port := int(excess.argmax())] > _LOSSLESS_WITHIN:
        return (
            f"By the S file, port {port + 1} accepts {percent(accepted[port])} of its power, but its "
            f"pattern radiates {percent(radiated[port])}."
        )
    return ""


def _misfit(columns: ComplexArray, evidence: Evidence) -> float:
    """How far these columns of S are from the stated accepted powers, or else from a lossless array's."""
    accepted = np.eye(columns.shape[1]) - columns.conj().T @ columns
    if not np.isnan(evidence.accepted).any():
        return float(np.abs(accepted.diagonal() - evidence.accepted).max())
    return 1.0 if evidence.radiated is None else float(np.abs(accepted - evidence.radiated).max())
