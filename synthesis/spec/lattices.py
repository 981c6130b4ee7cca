"""The widest lattices that keep every grating lobe out of view, over a scan volume and band.

A lobe at the offset ``g`` from a steering ``s`` is in view at ``k`` times the centre frequency if
``|s + g| < k``. So no offset of the lattice may lie within ``k`` of the mirrored scan volume.
"""

from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.directions import unit_circle
from synthesis.arrays.site import site_direction
from synthesis.quantities import TAU, FloatArray
from synthesis.spec.operating_range import OperatingRange
from synthesis.spec.scan_volume import ScanBox


class Spacings(NamedTuple):
    """In wavelengths at the band's centre. A triangular lattice has every second row moved by ``dx / 2``."""

    dx: float
    dy: float


def scan_outline(antenna: Antenna, over: OperatingRange) -> FloatArray:
    """Steerings in u-v along the edge of the scan volume, as a closed curve."""
    if isinstance(box := over.volume, ScanBox):
        along = np.linspace(0, 4, 161)
        az, el = (
            np.interp(along, range(5), np.take(span, ends))
            for span, ends in ((box.az_deg, [0, 1, 1, 0, 0]), (box.el_deg, [0, 0, 1, 1, 0]))
        )
        return np.asarray((site_direction(az, el) @ antenna.site_axes)[:, :2])
    if over.volume:
        return over.volume.grid(antenna, 41)
    if not over.scan_deg:
        return antenna.target[None, :2]
    return np.asarray(np.sin(np.radians(over.scan_deg)) * unit_circle(np.linspace(0, TAU, 361)))


def widest_lattices(antenna: Antenna, over: OperatingRange) -> tuple[Spacings, Spacings]:
    """The rectangular one and the triangular one. Their lobes' peaks just reach the horizon."""
    top = over.frequencies[0]
    steerings = np.vstack([scan_outline(antenna, over), antenna.target[:2]]) * (
        top if antenna.true_delay else 1
    )
    u, v = np.vstack([steerings, -steerings]).T

    def height(offsets: FloatArray) -> FloatArray:
        """How far the forbidden region reaches along v, at offsets along u."""
        room = top**2 - (offsets[:, None] - u) ** 2
        return np.asarray(np.where(room > 0, np.abs(v) + np.sqrt(room.clip(0)), 0).max(axis=1))

    width, tallest = top + float(u.max()), float(height(np.zeros(1))[0])
    # Along v, the odd columns of a triangular lattice's lobes lie half a period off the even ones.
    periods = np.linspace(width / 2, width, 2001)
    rows = np.maximum(tallest, 2 * height(periods))
    best = int((periods * rows).argmin())
    return Spacings(1 / width, 1 / tallest), Spacings(
        1 / float(periods[best]), 1 / float(rows[best])
    )
