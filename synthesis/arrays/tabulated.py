"""An element whose pattern is a table, as imported from a file."""

from dataclasses import dataclass

import numpy as np

from synthesis.arrays.elements import Element, Turned
from synthesis.quantities import BoolArray, FloatArray


@dataclass(frozen=True, eq=False)
class Tabulated(Element):
    """Power on a grid of rising θ and φ in degrees, interpolated linearly.

    The φ axis closes on itself. Nothing radiates outside the span of θ.
    """

    theta_deg: FloatArray
    phi_deg: FloatArray
    power: FloatArray
    peaks_on_cut = is_smooth = False

    @property
    def radiates_behind(self) -> bool:
        return bool(self.power[self.theta_deg > 90].any())

    def field(self, uv: FloatArray) -> FloatArray:
        return self._field(uv, behind=False)

    def field_behind(self, uv: FloatArray) -> FloatArray:
        return self._field(uv, behind=True)

    def toward(self, directions: FloatArray) -> FloatArray:
        return self._field(directions[..., :2], behind=directions[..., 2] < -1e-12)

    def _field(self, uv: FloatArray, *, behind: bool | BoolArray) -> FloatArray:
        u, v = uv[..., 0], uv[..., 1]
        theta = np.degrees(np.arcsin(np.minimum(np.hypot(u, v), 1)))
        theta = np.where(behind, 180 - theta, theta)
        start = self.phi_deg[0]
        i, down = _cell(self.theta_deg, theta)
        j, across = _cell(
            np.append(self.phi_deg, start + 360),
            start + (np.degrees(np.arctan2(v, u)) - start) % 360,
        )
        after = (j + 1) % len(self.phi_deg)
        upper, lower = (
            (1 - across) * self.power[row, j] + across * self.power[row, after]
            for row in (i, i + 1)
        )
        covered = (theta >= self.theta_deg[0] - 1e-9) & (theta <= self.theta_deg[-1] + 1e-9)
        return np.sqrt(covered * ((1 - down) * upper + down * lower))

    def turned(self, axes: FloatArray) -> Turned:
        return Turned(self, axes)

    def smoothed(self) -> "Tabulated":
        """A coarse table filled in to every degree of θ by a curve that keeps its shape. Straight
        lines between steps of 10° would cost a patch 0.03 dB of its directivity."""
        from scipy.interpolate import PchipInterpolator

        steps = np.diff(self.theta_deg)
        if steps.max() < 2.5 or len(self.phi_deg) > 1000:
            return self
        theta = np.union1d(
            self.theta_deg, np.arange(np.ceil(self.theta_deg[0]), self.theta_deg[-1])
        )
        with np.errstate(all="ignore"):
            power = PchipInterpolator(self.theta_deg, self.power)(theta)
        return Tabulated(theta, self.phi_deg, np.maximum(power, 0) * (power > 1e-15))

    def peak_directivity(self) -> float:
        """The element's own directivity, by the trapezoid rule on its grid."""
        theta, phi = (
            np.radians(self.theta_deg),
            np.radians(np.append(self.phi_deg, self.phi_deg[0] + 360)),
        )
        rings = np.trapezoid(np.column_stack([self.power, self.power[:, 0]]), phi, axis=1)
        return float(
            4 * np.pi * self.power.max() / max(np.trapezoid(rings * np.sin(theta), theta), 1e-300)
        )


def _cell(axis: FloatArray, values: FloatArray) -> tuple[np.ndarray, FloatArray]:
    """The interval of the axis that holds each value, and how far along it the value lies."""
    place = np.interp(values, axis, np.arange(len(axis)))
    index = np.minimum(place.astype(int), len(axis) - 2)
    return index, place - index
