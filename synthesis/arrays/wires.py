"""Thin dipoles with all of their coupling. The weights are the waves that enter their ports."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import numpy as np

from synthesis.arrays.base import Array
from synthesis.arrays.directions import direction_of, on_u_axis, uv_grid
from synthesis.arrays.elements import Element
from synthesis.arrays.factor import ArrayFactor, phasors
from synthesis.arrays.identical import Identical
from synthesis.arrays.layout import Layout, centred_indices, linear_layout
from synthesis.arrays.moments import FREE_SPACE_OHM, Solution, Wire, solution
from synthesis.arrays.polarisation import ludwig_axes
from synthesis.arrays.radiation import Radiation
from synthesis.arrays.reuse import prepared
from synthesis.arrays.work import PRODUCT_WORK, SAMPLE_WORK, blocks
from synthesis.memo import cached_property
from synthesis.progress import spend
from synthesis.quantities import TAU, ComplexArray, FloatArray, IntArray, WeightArray, squared


@dataclass(frozen=True, eq=False)
class Wires(Array):
    """Parallel wires share one polarisation in each direction, so their field has one component."""

    wire: Wire

    is_calibrated = True

    @cached_property
    def solved(self) -> Solution:
        return solution(self.layout.positions, self.wire)

    def fields(self, directions: FloatArray) -> ComplexArray:
        places, modes = self.waves(directions)
        currents = self.solved.currents
        modes = (modes * self.mode_field(directions)[:, None])[:, None]
        total = np.empty((len(directions), 1, len(currents)), complex)
        for part in blocks(len(directions), currents[0].size, "Measuring the pattern"):
            total[part] = modes[part] @ np.tensordot(places[part], currents, 1)
        spend(PRODUCT_WORK * len(directions) * currents.size)
        return total

    def waves(self, directions: FloatArray) -> tuple[ComplexArray, ComplexArray]:
        """The phase of each wire's centre, and of each mode against that."""
        uv = directions[:, :2]
        return phasors(uv @ self.layout.positions.T), phasors(uv @ self.mode_offsets.T)

    @cached_property
    def mode_offsets(self) -> FloatArray:
        return np.outer(self.wire.segment * centred_indices(self.wire.modes), self.wire.axis)

    @cached_property
    def mode_layout(self) -> Layout:
        """The place of every mode of every wire."""
        places = (self.layout.positions[:, None] + self.mode_offsets).reshape(-1, 2)
        return Layout(places, np.arange(len(places)))

    @cached_property
    def mode_mesh(self) -> list[tuple[FloatArray, IntArray]]:
        """The few values of x and of y that the modes share, as on a lattice, with each mode's index
        into them. Empty where they share too few."""
        mesh: list[tuple[FloatArray, IntArray]] = [
            np.unique(axis.round(11), return_inverse=True) for axis in self.mode_layout.positions.T
        ]
        return mesh if len(mesh[0][0]) * len(mesh[1][0]) <= 3 * len(self.mode_layout) else []

    def mode_field(self, directions: FloatArray) -> FloatArray:
        """The field of one current mode of 1 A with its image, scaled so that its square is a gain
        for 1 W."""
        segment, along = self.wire.segment, directions[..., :2] @ self.wire.axis
        scale = math.sqrt(2 * FREE_SPACE_OHM / math.pi) / math.sin(TAU * segment)
        ahead, behind = np.maximum(1 + along, 0), np.maximum(1 - along, 0)
        field = np.sin((math.pi * segment) * ahead) * np.sin((math.pi * segment) * behind)
        field *= scale / np.sqrt(ahead * behind + 1e-300)
        if height := self.wire.height:
            field *= 2 * np.sin(TAU * height * np.maximum(directions[..., 2], 0))
        return np.asarray(field)

    def at_frequency(self, ratio: float) -> "Wires":
        return replace(self, layout=self.layout.scaled(ratio), wire=self.wire.scaled(ratio))

    def driven(self, weights: WeightArray) -> Radiation:
        return _Currents(self, weights)

    @cached_property
    def radiates_behind(self) -> bool:
        return not self.wire.height

    @property
    def peaks_on_cut(self) -> bool:
        """Beyond these sizes, a ground or the wire itself splits the element's lobe."""
        is_plain = (self.wire.height or 0) <= 0.25 and self.wire.length <= 1
        return is_plain and max(map(abs, self.wire.axis)) > 1 - 1e-12

    @cached_property
    def coupling(self) -> ComplexArray:
        return self.solved.power

    @property
    def scattering(self) -> ComplexArray:
        return self.solved.scattering

    def polarised(self, direction: FloatArray, weights: WeightArray) -> ComplexArray:
        return ludwig_axes(direction @ self.frame) @ (self.wire.axis @ self.frame[:2]) + 0j

    @property
    def ideal(self) -> Identical:
        return Identical(
            replace(self.layout, failed=()), _Alone(Wires(linear_layout(1), self.wire))
        )


class _Currents(Radiation):
    """The wires' currents are found once, and then radiate as elements of their own."""

    def __init__(self, array: Wires, weights: WeightArray) -> None:
        self.layout, self.weights, self._array = array.layout, weights, array
        self._currents = array.solved.currents @ weights

    def field(self, points: FloatArray) -> ComplexArray:
        directions, sums = direction_of(points), []
        for part in blocks(len(points), len(self.weights), "Measuring the pattern"):
            places, modes = self._array.waves(directions[part])
            sums.append((places @ self._currents * modes).sum(axis=1))
        return (np.concatenate(sums) * self._array.mode_field(directions))[:, None]

    @cached_property
    def _factor(self) -> ArrayFactor:
        """The array factor of every mode of every wire."""
        return ArrayFactor(self._array.mode_layout, self._currents.ravel())

    def around(
        self, offsets: FloatArray, *, rough: bool = False
    ) -> Callable[[FloatArray], FloatArray]:
        """An offset only turns the currents, so it costs no phasors of its own. That leaves so few
        that ``rough`` ones would save nothing."""
        array = self._array
        key, size = (array, offsets.tobytes()), len(offsets) * len(self.weights)
        wire_turns, mode_turns = prepared(key, size, lambda: array.waves(offsets))
        moved = wire_turns.T[:, :, None] * mode_turns * self._currents[:, None]

        def evaluate(points: FloatArray) -> FloatArray:
            places, modes = array.waves(points)
            spend(PRODUCT_WORK * len(points) * moved.size)
            sums = (places @ moved.reshape(len(moved), -1)).reshape(len(points), *moved.shape[1:])
            return self._power((sums @ modes[:, :, None])[..., 0], points[:, None] + offsets)

        return evaluate

    def at_fixed(self, points: FloatArray) -> FloatArray:
        if points.shape[1] == 3 or not self._array.mode_mesh:
            return super().at_fixed(points)
        along_u, matrix, along_v = self._separated(*points.T)
        spend(len(points) * (SAMPLE_WORK + PRODUCT_WORK * matrix.size))
        factor = np.einsum("py,py->p", along_u @ matrix, along_v)
        return squared(factor) * self._mode_power(points.tobytes(), len(points), lambda: points)

    def _separated(self, u: FloatArray, v: FloatArray) -> list[ComplexArray]:
        """On a mesh, the factor at ``(u[i], v[j])`` is ``along_u[i] @ currents @ along_v[j]``."""
        (x, _), (y, _) = self._array.mode_mesh

        def along(cosines: FloatArray, places: FloatArray) -> ComplexArray:
            key, size = (cosines.tobytes(), places.tobytes()), cosines.size * places.size
            return prepared(key, size, lambda: phasors(np.outer(cosines, places)))

        return [along(u, x), self._on_mesh, along(v, y)]

    @cached_property
    def _on_mesh(self) -> ComplexArray:
        (x, column), (y, row) = self._array.mode_mesh
        currents = np.zeros((len(x), len(y)), complex)
        np.add.at(currents, (column, row), self._currents.ravel())
        return currents

    def _mode_power(
        self, name: Hashable, count: int, points: Callable[[], FloatArray]
    ) -> FloatArray:
        array = self._array
        return prepared(
            (array.wire, name), count, lambda: array.mode_field(direction_of(points())) ** 2
        )

    def _power(self, factor: ComplexArray, uv: FloatArray) -> FloatArray:
        return squared(factor) * self._array.mode_field(direction_of(uv)) ** 2

    def along_u(self, at_least: int) -> tuple[FloatArray, FloatArray]:
        u, factor = self._factor.along_u(at_least)
        return u, self._power(factor, on_u_axis(u))

    def on_grid(self, u: FloatArray, v: FloatArray) -> FloatArray:
        shape = self._mode_power((u.tobytes(), v.tobytes()), len(u) * len(v), lambda: uv_grid(u, v))
        if not self._array.mode_mesh:
            return squared(self._factor.on_grid(u, v)) * shape
        along_u, matrix, along_v = self._separated(u, v)
        spend(len(u) * len(v) * (SAMPLE_WORK + PRODUCT_WORK * min(matrix.shape)))
        return squared(np.linalg.multi_dot([along_u, matrix, along_v.T])) * shape

    def mean_power(self) -> float:
        return self._array.radiated_power(self.weights)


@dataclass(frozen=True, eq=False)
class _Alone(Element):
    """The pattern of one wire with no neighbour."""

    one: Wires

    @property
    def radiates_behind(self) -> bool:
        return self.one.radiates_behind

    @property
    def peaks_on_cut(self) -> bool:
        return self.one.peaks_on_cut

    def field(self, uv: FloatArray) -> FloatArray:
        return np.sqrt(self.one.driven(np.ones(1)).power(uv))
