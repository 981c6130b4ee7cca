"""A whole NEC-2 deck of coupled wires, which runs as it stands."""

import math

import numpy as np

from synthesis.arrays.wires import Wires
from synthesis.design.result import Result
from synthesis.errors import DesignError

_SEGMENTS_A_WAVELENGTH = 31
_NEC_LIGHT = 299.8e6
"""NEC-2 takes this for the speed of light, so lengths are scaled by it to be right in wavelengths."""


def nec_deck(result: Result) -> str:
    """Wire k is element k, behind its generator's impedance. The strongest port is offered 1 W."""
    array = result.antenna.array
    if not isinstance(array, Wires):
        raise DesignError(
            "element.kind",
            "a NEC deck needs the wire element. For sources alone, use the format nec.",
        )
    wire, hertz = array.wire, result.design.frequency_hz or _NEC_LIGHT
    metres, segments = _NEC_LIGHT / hertz, max(round(_SEGMENTS_A_WAVELENGTH * wire.length) | 1, 9)
    feed, half = segments // 2 + 1, np.array([*wire.axis, 0]) * wire.length / 2
    centres = array.layout.in_space + np.array([0, 0, wire.height or 0])
    cards = ["CM Mainlobe: theta = 0 is broadside, +z", "CE"]
    for k, centre in enumerate(centres, 1):
        sizes = metres * np.concatenate([centre - half, centre + half, [wire.radius]])
        cards.append(f"GW {k} {segments} {' '.join(f'{size:z.8g}' for size in sizes)}")
    cards += ["GE 0", *["GN 1"] * bool(wire.height), f"FR 0 1 0 0 {hertz / 1e6:.10g} 0"]
    cards += [f"LD 4 {k} {feed} {feed} {wire.z0_ohm:g} 0" for k in range(1, len(centres) + 1)]
    # An idle port gets no source, since NEC-2 takes one of zero volts for 1 V.
    volts = 2 * math.sqrt(2 * wire.z0_ohm) * result.weights
    cards += [
        f"EX 0 {k} {feed} 0 {v.real:.8E} {v.imag:.8E}"
        for k, v in enumerate(volts, 1)
        if abs(v) > 1e-9
    ]
    if result.antenna.visible.dimensions == 1:
        cards.append(f"RP 0 1801 1 1000 -90 {result.antenna.phi_deg:g} 0.1 0")
    else:
        cards.append("RP 0 91 180 1000 0 0 1 2")
    return "\n".join([*cards, "EN", ""])
