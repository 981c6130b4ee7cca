"""The screen for arrays that see the whole sphere."""

from functools import partial

import numpy as np

from synthesis.arrays.base import Array
from synthesis.arrays.directions import direction_of, uv_grid
from synthesis.arrays.layout import Layout
from synthesis.arrays.reuse import prepared
from synthesis.arrays.samplers import Sampler
from synthesis.memo import cached_property
from synthesis.quantities import ComplexArray, FloatArray
from synthesis.spec.scan.plane_screen import PER_LOBE, PlaneScreen, Tops
from synthesis.spec.scan.screen import Screen

_LIT_CELLS = 64
"""Across the sphere's map, to find where the ports radiate at all."""

_CLEAR_OF_RIM = 0.8
"""Beyond this radius the map draws a lobe out into an arc, which a coarse axis would break up."""

_LEAST_SIZE = 3.0
"""In wavelengths. A smaller aperture's sidelobes can be far narrower than its size suggests."""


class SphereScreen(PlaneScreen):
    """The grid lies on a map of the sphere whose radius is θ / π, so it has no horizon and no pole
    in front. Near its rim a lobe is drawn out into an arc, and may be found more than once."""

    @cached_property
    def _axes(self) -> list[FloatArray]:
        """The map's axes stop short of its rim where no port radiates, as behind a shallow arc."""
        lit = prepared((_lit_places, self.array), _LIT_CELLS**2, partial(_lit_places, self.array))
        reaches = np.minimum(np.abs(lit).max(axis=0, initial=0) + 4 / _LIT_CELLS, 1)
        counts = (self.fineness * PER_LOBE * np.pi * self._sizes(lit)).astype(int)
        ends = (counts * reaches).astype(int) + 1
        return [np.arange(-end, end + 1) / count for end, count in zip(ends, counts, strict=True)]

    def _sizes(self, lit: FloatArray) -> FloatArray:
        """For each axis, the size in wavelengths of an aperture whose lobes are as fine as this one's.

        Where the elements fade gently, and none radiates near the map's rim, that is the array's
        own size along the axis. Along a cylinder's few rows it is small. Elements that end abruptly
        at their horizons cut lobes into slivers, which so coarse an axis would step over.
        """
        extent = self.layout.extent
        if not self.array.fades_gently or np.hypot(*lit.T).max(initial=0) > _CLEAR_OF_RIM:
            return np.full(2, extent)
        return np.clip(_widest_along_map(self.layout, lit) + 0.5, _LEAST_SIZE, extent)

    @cached_property
    def _inside(self) -> np.ndarray:
        u, v = self._axes
        inside = np.zeros((len(u), len(v)), bool)
        inside[1:-1, 1:-1] = np.hypot(u[1:-1, None], v[1:-1]) < 0.999 * (
            1 + max(u[1] - u[0], v[1] - v[0])
        )
        return inside

    @cached_property
    def samplers(self) -> list[Sampler]:
        if self.metric != "sll_db":
            return []
        return [self.array.sampler(_off_the_map(uv_grid(*self._axes).reshape(-1, 2)), self.complex)]

    def measured(self, weights: ComplexArray, targets: FloatArray) -> FloatArray:
        return Screen.measured(self, weights, targets)

    def _places(self, points: FloatArray) -> FloatArray:
        theta = np.arccos(direction_of(points)[..., 2:].clip(-1, 1)) / np.pi
        return np.asarray(points[..., :2] / (np.pi * np.sinc(theta.clip(0, 0.99))))

    def _sampled_tops(self, weights: ComplexArray, on_grid: FloatArray, least: FloatArray) -> Tops:
        row, places, height = self._grid_tops(on_grid, least)
        return row, _off_the_map(places), height


def _lit_places(array: Array) -> FloatArray:
    """The cells of a coarse grid on the sphere's map in which any port has a field."""
    axis = np.linspace(-1, 1, _LIT_CELLS + 1)
    places = uv_grid(axis, axis).reshape(-1, 2)
    places = places[np.hypot(*places.T) <= 1]
    return np.asarray(places[array.rough_fields(_off_the_map(places)).any(axis=(1, 2))])


def _widest_along_map(layout: Layout, places: FloatArray) -> FloatArray:
    """For each axis of the sphere's map, the layout's greatest size in wavelengths along the way that
    a direction moves with it. A unit of the map is π radians at its centre."""
    step = 1e-4
    moves = (_off_the_map(places + along) - _off_the_map(places) for along in step * np.eye(2))
    leads = [np.ptp(layout.positions @ move.T, axis=0).max(initial=0) for move in moves]
    return np.array(leads) / (np.pi * step)


def _off_the_map(places: FloatArray) -> FloatArray:
    """The unit vectors of places on the sphere's map."""
    radius = np.hypot(*places.T)[:, None]
    return np.hstack([np.pi * np.sinc(radius) * places, np.cos(np.pi * radius)])
