"""The view of a curved array: the whole sphere."""

from collections.abc import Iterator

import numpy as np

from synthesis.analysis.visible.base import AllRound
from synthesis.analysis.visible.peak_refinement import Tolerance, refine_in_axes
from synthesis.analysis.visible.surfaces import LOBE_TOLERANCE, Surface, grid_maxima
from synthesis.arrays.directions import direction_of, square_to, sunflower, uv_grid
from synthesis.arrays.radiation import Radiation
from synthesis.arrays.reuse import prepared
from synthesis.memo import cached_property
from synthesis.quantities import FloatArray

_FACES = np.array([sign * np.roll(np.eye(3), k, axis=0) for k in range(3) for sign in (1, -1)])
"""For each face of a cube, axes as rows whose z looks through it."""

_AROUND = 0.16 * sunflower(32)
"""Offsets from a top, in lobes."""

_FACE_REACH = 0.76
"""How far in u and v a face's grid runs: past its edges, which lie at 0.71 at most."""


class Sphere(AllRound, Surface):
    """Each face of a cube is searched as the middle of a disc."""

    def sampled_tops(
        self, radiation: Radiation, *, shoulders: bool = False
    ) -> tuple[FloatArray, FloatArray]:
        axis, found = self._face_axis, list[tuple[FloatArray, FloatArray]]()
        for face, (directions, power) in enumerate(self.grids(radiation)):
            if found and not power.any():  # a dark face has no tops
                continue
            i, j = grid_maxima(power)
            tops = directions[i, j]
            # A little past the face's edge, or a top on that edge could belong to neither face.
            heights = tops @ _FACES[:, 2].T
            own = heights[:, face] > heights.max(axis=1) - 3 * (axis[1] - axis[0])
            found.append((tops[own], power[i, j][own]))
        return np.vstack([tops for tops, _ in found]), np.concatenate([power for _, power in found])

    @cached_property
    def _face_axis(self) -> FloatArray:
        return np.linspace(-_FACE_REACH, _FACE_REACH, int(16 * max(self.layout.extent, 4)))

    def grids(self, radiation: Radiation) -> Iterator[tuple[FloatArray, FloatArray]]:
        axis = self._face_axis
        name = (Sphere, len(axis))
        faces = prepared(
            name, 9 * len(axis) ** 2, lambda: direction_of(uv_grid(axis, axis)) @ _FACES[:, None]
        )
        for face, directions in enumerate(faces):
            power = radiation.at_named((name, face), directions.reshape(-1, 3))
            yield directions, power.reshape(len(axis), len(axis))

    def refine_peaks(
        self, radiation: Radiation, starts: FloatArray, tolerance: Tolerance
    ) -> tuple[FloatArray, FloatArray]:
        """An element that sinks under its own horizon creases the pattern, which can part one lobe
        into several tops. So each top looks around itself for a higher slope."""
        tolerance = float(np.min(tolerance, initial=1))
        tops, power = self._uphill(radiation, starts, tolerance)
        looking = np.arange(len(tops))
        for _ in range(3):
            frames = square_to(tops[looking])
            near = direction_of(tops[looking, None] + _AROUND @ frames / self.layout.extent)
            heights = radiation.toward(near)
            higher = heights.max(axis=1) > power[looking] * (1 + max(tolerance, LOBE_TOLERANCE))
            if not len(looking := looking[higher]):
                break
            best = near[higher, heights[higher].argmax(axis=1)]
            tops[looking], power[looking] = self._uphill(radiation, best, tolerance)
        return tops, power

    def _uphill(
        self, radiation: Radiation, starts: FloatArray, tolerance: Tolerance
    ) -> tuple[FloatArray, FloatArray]:
        tops, power = direction_of(starts), np.zeros(len(starts))
        walking = np.full(len(starts), True)
        for _ in range(len(_FACES)):
            if not len(own := np.flatnonzero(walking)):
                break
            axes = _FACES[(tops[own] @ _FACES[:, 2].T).argmax(axis=1)]
            uv, power[own] = refine_in_axes(radiation, axes, tops[own], tolerance)
            tops[own] = (direction_of(uv)[:, None] @ axes)[:, 0]
            walking[own] = np.hypot(*uv.T) > 0.9  # near the disc's rim, which is no real edge
        return tops, power

    def outline(self, most: int) -> FloatArray:
        return self._spiral(min(most, int(25 * self.layout.extent**2)))

    def fine_samples(self) -> FloatArray:
        return self._spiral(int(min(300 * self.layout.extent**2, 80_000)))

    def _spiral(self, count: int) -> FloatArray:
        """The sunflower under Lambert's projection, which keeps areas."""
        disc = sunflower(count)
        squares = (disc**2).sum(axis=1, keepdims=True)
        return np.hstack([2 * np.sqrt(1 - squares) * disc, 1 - 2 * squares])
