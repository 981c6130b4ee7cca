"""The one model of an array: the field of each port in each direction.

A kind of array supplies :meth:`Array.fields`. Everything else here is derived from that by plain
evaluation, and a kind overrides whatever it has a closed form or a faster way for.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from synthesis.arrays.directions import direction_of, line_samples, on_u_axis, sunflower, uv_grid
from synthesis.arrays.elements import Element
from synthesis.arrays.factor import phasors
from synthesis.arrays.layout import Layout, linear_layout
from synthesis.arrays.polarisation import Polarisation, state_of
from synthesis.arrays.quadrature import whole_sphere
from synthesis.arrays.radiation import Radiation
from synthesis.arrays.samplers import PortSampler, Precision, Sampler
from synthesis.arrays.work import CALL_WORK, PHASOR_WORK, PRODUCT_WORK, blocks
from synthesis.memo import cached_property
from synthesis.progress import spend
from synthesis.quantities import ComplexArray, FloatArray, IntArray, WeightArray

InView = Literal["cut", "hemisphere", "circle", "sphere"]

_PROBES_BEHIND = 200


class Symmetry(NamedTuple):
    """Elements trade places by ``image``, with or without conjugate currents, and the pattern's
    magnitude turns by the matrix ``turn``."""

    image: IntArray
    conjugate: bool
    turn: FloatArray


@dataclass(frozen=True, eq=False)
class Array:
    layout: Layout

    is_calibrated: ClassVar[bool] = False
    """Whether the square of a port's field is its realised gain, and a weight the wave that enters it."""

    def fields(self, directions: FloatArray) -> ComplexArray:
        """Each port's field toward unit vectors, with shape ``(directions, components, ports)``.

        There are one or two components, at right angles. Phases refer to the layout's origin.
        """
        raise NotImplementedError

    def at_frequency(self, ratio: float) -> "Array":
        """This array at ``ratio`` times the frequency, where it is that much larger in wavelengths."""
        raise NotImplementedError

    @cached_property
    def in_view(self) -> InView:
        """Where sidelobes count: for elements in a plane, the cut of a line or else the front.
        Others see all round, on the cut if they are a curve in its plane."""
        if self.layout.spanned_axes == "xyz":
            return "circle" if self.layout.is_curve_in_xz else "sphere"
        return "cut" if self.layout.is_line else "hemisphere"

    @property
    def frame(self) -> FloatArray:
        """The array's present x, y and z as rows, in the coordinates that it was given in."""
        return np.eye(3) if self.layout.axes is None else self.layout.axes

    @property
    def follows_steering(self) -> bool:
        """Whether the ports' own patterns are steered with the beam, by :meth:`steered_to`."""
        return False

    def steered_to(self, target: FloatArray) -> "Array":
        return self

    def from_behind(self) -> "Array | None":
        """The array with -z as its broadside, if its back is worth steering to."""
        return None

    @property
    def is_from_behind(self) -> bool:
        return self.layout.axes is not None and bool(np.linalg.det(self.frame) < 0)

    @property
    def mean_direction(self) -> FloatArray:
        """The mean of the directions in which the ports radiate, by power, where that is in doubt.
        It is short, or zero, for ports that face no way."""
        return np.zeros(3)

    @cached_property
    def radiates_behind(self) -> bool:
        """Whether the cut goes on past the horizon, as it always does for an array that sees all round."""
        behind = direction_of(sunflower(_PROBES_BEHIND)) * np.array([1, 1, -1])
        return self.layout.spanned_axes == "xyz" or bool(self.fields(behind).any())

    @property
    def peaks_on_cut(self) -> bool:
        """Whether every cone about the x axis is known to be strongest in the front of xz."""
        return False

    @property
    def fades_gently(self) -> bool:
        """Whether each port's field is known to fade to a horizon of its own, no more abruptly than cos θ."""
        return False

    @property
    def ends_abruptly(self) -> bool:
        """Whether each port's field has a horizon of its own, and is not known to fade gently to it."""
        return False

    @property
    def shared_element(self) -> Element | None:
        """The pattern that all ports have, if they differ only by their places."""
        return None

    @property
    def is_array_factor(self) -> bool:
        """Whether the pattern in view is the array factor itself."""
        return False

    @property
    def without_element(self) -> "Array":
        """The array without what a shared element adds: its pattern is what the weights point."""
        return self

    @property
    def ideal(self) -> "Array":
        """What a taper is made for: the array with no failures and no coupling."""
        return replace(self, layout=replace(self.layout, failed=())) if self.layout.failed else self

    @property
    def scattering(self) -> ComplexArray | None:
        """The matrix that gives the reflected waves from the weights, where it is known."""
        return None

    @property
    def sampled_frequencies(self) -> tuple[FloatArray, FloatArray]:
        """As ratios to the present frequency: those at which the patterns were sampled, and S."""
        return np.empty(0), np.empty(0)

    def wanting(self, polarisation: Polarisation | None) -> "Array":
        """This array with a wanted polarisation, where that matters to :meth:`response`."""
        return self

    def polarised(self, direction: FloatArray, weights: WeightArray) -> ComplexArray | None:
        """The field toward a unit vector, to any scale, where its polarisation is known. Its
        components are Ludwig's x and y of the coordinates that the array was given in."""
        return None

    def polarisation_state(self, wanted: Polarisation, directions: FloatArray) -> ComplexArray:
        """The unit field of a polarisation toward unit vectors, in those components."""
        return state_of(wanted, directions @ self.frame, is_behind=self.is_from_behind)

    def driven(self, weights: WeightArray) -> Radiation:
        return Radiation(self, weights)

    def port_fields(self, points: FloatArray) -> ComplexArray:
        """:meth:`fields` for a list of points."""
        spend(CALL_WORK + 2 * PHASOR_WORK * len(points) * len(self.layout))
        return self.fields(direction_of(points))

    def rough_fields(self, points: FloatArray, ports: IntArray | None = None) -> ComplexArray:
        """The ports' fields in single precision, for all of the ports or some."""
        parts = blocks(len(points), 2 * len(self.layout), "Measuring the pattern")
        chosen = slice(None) if ports is None else ports
        return np.concatenate(
            [self._rough_part(points[part])[..., chosen].astype(np.complex64) for part in parts]
        )

    def _rough_part(self, points: FloatArray) -> ComplexArray:
        return self.port_fields(points)

    def response(self, points: FloatArray) -> tuple[ComplexArray, FloatArray]:
        """Each port's field in the wanted polarisation, as a row whose rms is 1, and that rms.

        The wanted polarisation is the one in which the ports can put the most.
        """
        fields, root = self.port_fields(points), len(self.layout) ** 0.5
        if fields.shape[1] == 1 and (size := np.linalg.norm(fields, axis=2)).all():
            return fields[:, 0] * (root / size), size[:, 0] / root
        _, sizes, rows = np.linalg.svd(fields, full_matrices=False)
        return rows[:, 0] * root, sizes[:, 0] / root

    def term_fields(
        self, points: FloatArray, ports: IntArray, phase: FloatArray, *, real: bool
    ) -> FloatArray:
        """The fields of some ports driven at a phase, with shape ``(points, parts, terms)``.

        The parts are each component's real and imaginary one. ``real`` asks for the first alone,
        and is only for an array that has :attr:`conjugate_pairs`.
        """
        fields = self.port_fields(points)[..., ports] * np.exp(1j * phase)
        return np.concatenate([fields.real, fields.imag], axis=1)

    @cached_property
    def coupling(self) -> FloatArray | ComplexArray:
        """The matrix ``C`` for which the mean radiated power is ``w @ C @ w.conj()``."""
        return self.integrated_coupling()

    def radiated_power(self, weights: WeightArray) -> float:
        return float((weights @ self.coupling @ weights.conj()).real)

    def integrated_coupling(self) -> ComplexArray:
        total = np.zeros((len(self.layout),) * 2, complex)
        directions, shares = whole_sphere(self.layout)
        for part in blocks(len(directions), len(self.layout), "Integrating the ports' patterns"):
            fields = self.port_fields(directions[part]) * np.sqrt(shares[part])[:, None, None]
            fields = fields.reshape(-1, len(self.layout))
            spend(PRODUCT_WORK * len(fields) * total.size)
            total += fields.T @ fields.conj()
        return total

    @property
    def lone_power(self) -> float:
        """About the mean power that one port radiates by itself."""
        return float(self.coupling.diagonal().real.mean())

    @property
    def conjugate_pairs(self) -> IntArray | None:
        """For each port, the one whose field is its conjugate everywhere, if all have one."""
        return None

    @property
    def mirrors_conjugates(self) -> bool:
        """Whether conjugate weights give the same pattern with u and v reversed."""
        return False

    def symmetries(self, allowed: Callable[[FloatArray], bool]) -> list[Symmetry]:
        """The array's known symmetries whose rotation or reflection is ``allowed``, the identity first."""
        return [Symmetry(np.arange(len(self.layout)), False, np.eye(len(self.layout.span)))]

    def is_alike_under(self, turn: FloatArray) -> bool:
        """Whether a turn of the directions is known to change nothing but the ports' phases."""
        return bool((turn == np.eye(len(turn))).all())

    def side(self, axis: int, offset: float) -> "Array":
        """A lattice's row or column as a line in order, seen with the other cosine at ``offset``.

        Ports that differ have no typical row, so for them it is a line of isotropic elements.
        """
        return Ported(self._side_layout(axis), isotropic_fields)

    def _side_layout(self, axis: int) -> Layout:
        assert self.layout.lattice
        return linear_layout(int(self.layout.lattice[axis]), spacing=self.layout.lattice[2 + axis])

    def sampler(self, points: FloatArray, dtype: Precision) -> Sampler:
        """The power at fixed points, for many weights at once."""
        return PortSampler(self.layout, points, dtype, self.port_fields)

    def grid_sampler(self, u: FloatArray, v: FloatArray, dtype: Precision) -> Sampler:
        """A sampler of the power on a u-v grid, with v running fastest."""
        return self.sampler(uv_grid(u, v).reshape(-1, 2), dtype)

    def line_sampler(self, step: float, dtype: Precision, *, whole: bool) -> Sampler:
        """A sampler of the power along u, at about a step. Without ``whole``, only parts of the line
        will be asked for."""
        return self.sampler(on_u_axis(line_samples(step)), dtype)


PortFields = Callable[[Layout, FloatArray, float], ComplexArray]
"""From the layout in wavelengths, unit vectors and a ratio of frequency, to :meth:`Array.fields`."""


@dataclass(frozen=True, eq=False)
class Ported(Array):
    """An array that is given by nothing but a function for its ports' fields."""

    port_function: PortFields
    frequency: float = 1.0

    def fields(self, directions: FloatArray) -> ComplexArray:
        return self.port_function(self.layout, directions, self.frequency)

    def at_frequency(self, ratio: float) -> "Ported":
        return replace(self, layout=self.layout.scaled(ratio), frequency=self.frequency * ratio)


def isotropic_fields(layout: Layout, directions: FloatArray, frequency: float) -> ComplexArray:
    return phasors(directions @ layout.in_space.T)[:, None]
