"""The coordinates in which a dense cone program of a pattern is solved."""

import math
from dataclasses import dataclass

import numpy as np

from synthesis.quantities import BoolArray, FloatArray

_FIXED_WEIGHT = 0.03
"""In the first fit, a null's rows count this much. At full weight they would swamp the sidelobes'."""


@dataclass(frozen=True)
class Frame:
    """Coordinates in which the cone program is well scaled, however deep the level or close the
    elements: ``unknowns = origin + axes @ x``, with the floor as ``‖centre + squeeze x‖ <= 1``.

    The origin is the least-squares taper, and the axes are the singular vectors of the first cuts.
    """

    origin: FloatArray
    axes: FloatArray
    centre: FloatArray
    squeeze: FloatArray
    unit: float
    enough: float
    least_efficiency: float

    @classmethod
    def fitted(
        cls,
        rows: FloatArray,
        fixed: BoolArray,
        target: FloatArray,
        efficiency: float,
        enough: float,
    ) -> "Frame":
        """For cuts with these ``rows``, and a ``target`` row whose field is held at 1."""
        uniform = target / (target @ target)
        radius = math.sqrt(max(1 / efficiency - 1, 1e-12) / (target @ target))
        free = np.linalg.qr(target[:, None], mode="complete")[0][:, 1:]
        rows = rows * np.where(fixed, _FIXED_WEIGHT, 1)[:, None, None]
        flat = rows.reshape(-1, len(target)) / math.sqrt(len(rows))
        missing = np.zeros((max(len(target) - len(flat), 0), len(target)))
        padded = np.vstack([flat @ np.column_stack([free, uniform]), missing])
        triangle = np.asarray(np.linalg.qr(padded, mode="r"))
        left, gains, right = np.linalg.svd(triangle[:-1, :-1])
        unit = float(np.linalg.norm(triangle[:, -1])) + enough
        # Ridge regression, whose ridge follows the level that it reaches, well inside the floor.
        for _ in range(8):
            lengths = np.hypot(gains, unit / radius)
            shift = -gains * (triangle[:-1, -1] @ left) / lengths**2
            shift *= min(1, 0.7 * radius / (float(np.linalg.norm(shift)) + 1e-300))
            origin = uniform + free @ (shift @ right)
            unit = max(1.5 * float(np.linalg.norm(flat @ origin)), enough)
        steps = unit / np.hypot(gains, unit / radius)
        return cls(
            origin, free @ right.T * steps, shift / radius, steps / radius, unit, enough, efficiency
        )

    def efficiency(self, x: FloatArray) -> float:
        """The taper efficiency at ``x``, against the highest there is."""
        offset = self.centre + self.squeeze * x
        return 1 / (1 + float(offset @ offset) * (1 / self.least_efficiency - 1))

    def coordinates(self, unknowns: FloatArray) -> FloatArray:
        return (unknowns - self.origin) @ self.axes / (self.axes * self.axes).sum(axis=0)

    def unknowns(self, x: FloatArray) -> FloatArray:
        """The unknowns at ``x``, pulled inside the floor if a solver left them outside."""
        offset = self.centre + self.squeeze * x
        if (length := float(np.linalg.norm(offset))) > 1:
            x = (offset / length - self.centre) / self.squeeze
        return self.origin + self.axes @ x

    def seen(self, rows: FloatArray, fixed: BoolArray) -> tuple[FloatArray, FloatArray]:
        """Cuts in these coordinates, with the parts first, and their fields at the origin."""
        scaled = rows.swapaxes(0, 1) / np.where(fixed, 1, self.unit)[:, None]
        return scaled @ self.axes, scaled @ self.origin
