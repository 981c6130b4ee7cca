"""Identical elements that lie in no plane, each facing its own way. Their fields add as scalars."""

from dataclasses import dataclass, replace

import numpy as np

from synthesis.arrays.base import Array
from synthesis.arrays.directions import direction_of
from synthesis.arrays.elements import Cosine, Element, Isotropic
from synthesis.arrays.factor import phasors, rough_phasors
from synthesis.arrays.layout import forward
from synthesis.memo import cached_property
from synthesis.quantities import ComplexArray, FloatArray

_SQUARE = 1e-3
"""Unit vectors whose product is under this are at right angles, to the digits of a file."""


@dataclass(frozen=True, eq=False)
class Curved(Array):
    """``element_axes`` holds each element's own x, y and z as rows."""

    element: Element
    element_axes: FloatArray

    def fields(self, directions: FloatArray) -> ComplexArray:
        return self._with_elements(phasors(directions @ self.layout.positions.T), directions)

    def _rough_part(self, points: FloatArray) -> ComplexArray:
        directions = direction_of(points)
        return self._with_elements(rough_phasors(directions @ self.layout.positions.T), directions)

    def _with_elements(self, waves: ComplexArray, directions: FloatArray) -> ComplexArray:
        if isinstance(self.element, Cosine):
            cosines = (directions @ self._normals).astype(waves.real.dtype, copy=False)
            waves *= np.maximum(cosines, 0, out=cosines) ** self.element.exponent
        elif not isinstance(self.element, Isotropic):
            waves *= self.element.toward(np.einsum("eij,dj->dei", self.element_axes, directions))
        return waves[:, None]

    @cached_property
    def _normals(self) -> FloatArray:
        """As columns."""
        return np.ascontiguousarray(self.element_axes[:, 2].T)

    @property
    def fades_gently(self) -> bool:
        return isinstance(self.element, Cosine) and self.element.exponent >= 1

    @property
    def ends_abruptly(self) -> bool:
        return not (self.fades_gently or self.element.radiates_behind)

    def at_frequency(self, ratio: float) -> "Curved":
        return replace(self, layout=self.layout.scaled(ratio))


def common_axis(normals: FloatArray) -> FloatArray | None:
    """The axis that all the normals are square to, as on a ring, leaning toward +z, else +y.
    Normals that are all parallel have many, and get +z if they are level."""
    if np.abs(normals[:, 2]).max() < _SQUARE:
        return np.array([0.0, 0.0, 1.0])
    least, middle, _ = np.linalg.eigh(normals.T @ normals)[1].T
    is_single = np.abs(normals @ least).max() < _SQUARE < np.abs(normals @ middle).max()
    return forward(least[::-1], _SQUARE)[::-1] if is_single else None


def element_axes(normals: FloatArray, up: FloatArray | None) -> FloatArray:
    """Each element's own axes as rows. Its +z is its normal, and its +y leans toward ``up``.

    With no ``up``, or one along the normal, +z goes there by the smallest rotation; to -z, about y.
    """
    z = np.array([0.0, 0.0, 1.0])
    between = normals + z
    is_reversed = between[:, 2] < 1e-9
    between[is_reversed] = 2 * z
    axes = np.eye(3) - between[:, :, None] * between[:, None] / between[:, 2, None, None]
    axes += 2 * z[:, None] * normals[:, None]
    axes[is_reversed] = np.diag([-1.0, 1.0, -1.0])
    if up is not None:
        x = np.cross(up / np.linalg.norm(up), normals)
        leans = (sines := np.linalg.norm(x, axis=1)) > _SQUARE
        x, own = x[leans] / sines[leans, None], normals[leans]
        axes[leans] = np.stack([x, np.cross(own, x), own], axis=1)
    return axes
