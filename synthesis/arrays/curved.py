"""Identical elements that lie in no plane, each facing its own way. Their fields add as scalars."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from synthesis.arrays.base import Array
from synthesis.arrays.elements import Cosine, Element, Isotropic
from synthesis.arrays.factor import phasors
from synthesis.quantities import ComplexArray, FloatArray


@dataclass(frozen=True, eq=False)
class Curved(Array):
    """Each element's +z is turned onto its normal by the smallest rotation; onto −z, about y."""

    element: Element
    normals: FloatArray

    def fields(self, directions: FloatArray) -> ComplexArray:
        waves = phasors(directions @ self.layout.positions.T)
        if isinstance(self.element, Cosine):
            waves *= np.maximum(directions @ self.normals.T, 0) ** self.element.exponent
        elif not isinstance(self.element, Isotropic):
            waves *= self.element.toward(np.einsum("eij,dj->dei", self._axes, directions))
        return waves[:, None]

    @cached_property
    def _axes(self) -> FloatArray:
        """Each element's own axes, as rows."""
        z = np.array([0.0, 0.0, 1.0])
        between = self.normals + z
        is_reversed = between[:, 2] < 1e-9
        between[is_reversed] = 2 * z
        axes = np.eye(3) - between[:, :, None] * between[:, None] / between[:, 2, None, None]
        axes += 2 * z[:, None] * self.normals[:, None]
        axes[is_reversed] = np.diag([-1.0, 1.0, -1.0])
        return axes

    def at_frequency(self, ratio: float) -> "Curved":
        return replace(self, layout=self.layout.scaled(ratio))
