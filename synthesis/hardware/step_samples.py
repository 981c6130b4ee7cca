"""The directions on which a search of the hardware's steps judges a pattern."""

import math
from dataclasses import replace

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.main_lobe import is_on_flank
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.regions import cut_arc
from synthesis.arrays.base import Array
from synthesis.arrays.work import CALL_WORK, PRODUCT_WORK
from synthesis.progress import spend
from synthesis.quantities import ComplexArray, FloatArray, IntArray

_INSIDE_ALLOWANCE = 0.002
"""The width's guards stand this far inside the allowance, since the peak moves a little too."""

_ROUNDED_AWAY = 1e-7
"""Any rounding fills a flank that is under this share of the peak's power, so that counts as sidelobes."""

_MOST_HELD = 1 << 23


def close_samples(
    antenna: Antenna, from_deg: float, to_deg: float, per_lobe: int = 10
) -> FloatArray:
    arc = cut_arc(antenna, from_deg, to_deg)
    return arc.directions(np.linspace(arc.start, arc.stop, 1 + math.ceil(per_lobe * arc.lobes)))


def width_guards(wanted: Measurement, broadening: float) -> list[tuple[FloatArray, float]]:
    """Directions at the widest allowed half-power points, where the field must be down by 3 dB."""
    if (span := wanted.edges.half_power) is None:
        return []
    centre, half = np.radians([sum(span) / 2, (span[1] - span[0]) / 2])
    theta = centre + (broadening - _INSIDE_ALLOWANCE) * np.array([-half, half])
    antenna = wanted.pattern.antenna
    theta = theta[np.abs(theta) < math.radians(antenna.visible.cut_deg)]
    uv = antenna.visible.on_cut(theta)
    if antenna.visible.dimensions == 2 and not antenna.theta_deg:
        across = replace(antenna.visible, phi_deg=antenna.phi_deg - 90).on_cut(theta)
        ratio = math.sqrt(
            wanted.pattern.power(across).max(initial=0)
            / wanted.pattern.power(uv).max(initial=1e-300)
        )
        return [(uv, 0.5**0.5), (across, 0.5**0.5 * max(ratio, 1))]
    return [(uv, 0.5**0.5)]


def sidelobe_samples(wanted: Measurement, peaks: FloatArray, *, half: bool) -> FloatArray:
    """Visible directions outside the ideal main lobe; with ``half``, on one side of it only."""
    pattern = wanted.pattern
    uv = pattern.antenna.visible.fine_samples()
    if (
        pattern.antenna.visible.dimensions == 2
    ):  # a surface's samples are coarser, so its tops join them
        uv = np.vstack([uv, wanted.lobes.sidelobes[:2000]])
    uv = uv[uv @ np.array([1, 1e-3]) >= 0] if half else uv
    for top in peaks:
        uv = uv[~is_on_flank(pattern, top, uv, floor=_ROUNDED_AWAY)]
    return uv


def sizes(fields: ComplexArray) -> FloatArray:
    """The magnitudes of fields whose components lie along the last axis but one."""
    parts = np.abs(fields)
    return parts[..., 0, :] if parts.shape[-2] == 1 else np.sqrt((parts * parts).sum(axis=-2))


class SampledPorts:
    """The ports' fields at the samples, times a gain. They are kept, unless they are too many.

    A field has the shape ``(components, samples)``.
    """

    def __init__(self, array: Array, points: FloatArray, gain: FloatArray) -> None:
        self._array, self._points, self._gain = array, points, gain.astype(np.float32)
        fits = len(points) * len(array.layout) <= _MOST_HELD
        self._held = self._ports(slice(None)) if fits else None

    def _ports(self, samples: slice | IntArray) -> ComplexArray:
        ports = self._array.rough_fields(self._points[samples]) * self._gain[samples, :, None]
        return np.ascontiguousarray(ports.transpose(2, 1, 0))

    def add(self, points: FloatArray) -> None:
        if len(points):
            self._points = np.vstack([self._points, points])
            self._gain = np.vstack([self._gain, np.ones((len(points), 1), np.float32)])
            if self._held is not None:
                self._held = np.dstack([self._held, self._ports(slice(-len(points), None))])

    def scale(self, samples: slice, factor: float) -> None:
        self._gain[samples] *= factor
        if self._held is not None:
            self._held[..., samples] *= factor

    def parts(self, weights: ComplexArray, samples: IntArray) -> ComplexArray:
        """What each element adds to the field at some of the samples."""
        ports = self._ports(samples) if self._held is None else self._held.take(samples, 2)
        return ports * weights[:, None, None]

    def field(self, weights: ComplexArray) -> ComplexArray:
        if self._held is None:
            return (self._array.driven(weights).field(self._points) * self._gain).T.astype(
                np.complex64
            )
        spend(CALL_WORK + PRODUCT_WORK * self._held.size)
        return np.tensordot(weights, self._held, 1)

    def fields_near(
        self, rows: ComplexArray, weights: ComplexArray, field: ComplexArray
    ) -> ComplexArray:
        """The field of each row, which differs in a few elements from weights whose field is known."""
        changed = np.flatnonzero((rows != weights).any(axis=0))
        if self._held is not None:
            ports = self._held[changed]
        elif len(changed) * len(self._points) <= _MOST_HELD:
            ports = (self._array.rough_fields(self._points, changed) * self._gain[..., None]).T
        else:
            return np.array([self.field(row) for row in rows])
        spend(CALL_WORK + PRODUCT_WORK * len(rows) * ports.size / 2)
        changes = (rows - weights)[:, changed] @ ports.reshape(len(changed), field.size)
        return field + changes.reshape(-1, *field.shape)
