"""Where the elements are. Lengths are in wavelengths; a line lies on x and a plane on xy."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synthesis.quantities import TAU, FloatArray, IntArray

POSITION_TOLERANCE = 1e-7


class Lattice(NamedTuple):
    """``ny`` rows of ``nx`` elements. Every second row is moved along x by ``shift``."""

    nx: int
    ny: int
    dx: float
    dy: float
    shift: float = 0.0

    def row_starts(self) -> FloatArray:
        row = np.arange(self.ny)
        return np.column_stack([self.shift * (row % 2), self.dy * row])

    def positions(self) -> FloatArray:
        row, column = np.divmod(np.arange(self.nx * self.ny), self.nx)
        positions = self.row_starts()[row]
        positions[:, 0] += self.dx * column
        return positions


@dataclass(frozen=True, eq=False)
class Layout:
    """Element positions, centred on their mean, and the lattice that they fill, if any.

    On a lattice, ``sites`` gives each element's place, counted with x running fastest.
    ``turned`` records that collinear elements were not given along x. ``rings`` gives each
    element's ring, where the layout was made of them.
    """

    positions: FloatArray
    sites: IntArray
    lattice: Lattice | None = None
    turned: bool = False
    rings: IntArray | None = None

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def span(self) -> FloatArray:
        """The aperture along x and y."""
        return np.asarray(self.positions.max(axis=0) - self.positions.min(axis=0))

    @cached_property
    def is_line(self) -> bool:
        return bool(self.span[1] == 0)

    @cached_property
    def extent(self) -> float:
        """The size that sets the width of a lobe in u-v, about ``1 / extent``."""
        return max(math.hypot(*self.span), 2.0)

    @property
    def grid(self) -> Lattice | None:
        """The lattice, where it is an evenly spaced line or a rectangular one."""
        return self.lattice if self.lattice and not self.lattice.shift else None

    def scaled(self, factor: float) -> "Layout":
        """The same hardware at ``factor`` times the frequency."""
        lattice = self.lattice
        if lattice:
            nx, ny, dx, dy, shift = lattice
            lattice = Lattice(nx, ny, dx * factor, dy * factor, shift * factor)
        return replace(self, positions=self.positions * factor, lattice=lattice)

    def image(self, transform: FloatArray) -> IntArray | None:
        """The element onto which a 2 x 2 ``transform`` moves each one, if it is a symmetry."""
        from scipy.spatial import KDTree

        distances, nearest = KDTree(self.positions).query(self.positions @ transform.T)
        return np.asarray(nearest) if np.max(distances) < POSITION_TOLERANCE else None

    @cached_property
    def opposite(self) -> IntArray | None:
        """The element across the centre from each one, if the layout has that symmetry."""
        if self.grid:
            return np.argsort(self.sites)[len(self) - 1 - self.sites]
        return self.image(-np.eye(2))


def centred_indices(n: int) -> FloatArray:
    """``n`` unit steps, centred on zero."""
    return np.arange(n) - (n - 1) / 2


def unit_circle(angles: FloatArray) -> FloatArray:
    """Points ``(cos, sin)`` at angles in radians, along a new last axis."""
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def linear_layout(n: int, *, spacing: float = 0.5) -> Layout:
    """``n`` evenly spaced elements on x."""
    positions = np.zeros((n, 2))
    positions[:, 0] = spacing * centred_indices(n)
    return Layout(positions, np.arange(n), Lattice(n, 1, spacing, spacing))


def lattice_layout(lattice: Lattice) -> Layout:
    """A rectangular or triangular lattice, listed with x running fastest."""
    positions = lattice.positions()
    if min(lattice.nx, lattice.ny) == 1:
        return custom_layout(positions)
    return Layout(positions - positions.mean(axis=0), np.arange(len(positions)), lattice)


def ring_positions(counts: list[int], radii: list[float]) -> FloatArray:
    """Concentric rings. Each starts on +x and runs anticlockwise."""
    rings = zip(counts, radii, strict=True)
    return np.vstack([radius * unit_circle(TAU * np.arange(n) / n) for n, radius in rings])


def custom_layout(positions: FloatArray) -> Layout:
    """Any positions. Collinear ones are laid on x, and a rectangular lattice is recognised."""
    positions = positions - positions.mean(axis=0)
    turned = False
    if np.abs(positions[:, 1]).max() < POSITION_TOLERANCE:
        positions[:, 1] = 0
    elif (along := _along_common_line(positions)) is not None:
        positions, turned = np.column_stack([along, np.zeros_like(along)]), True
    (column, dx), (row, dy) = (_even_steps(values) for values in positions.T)
    nx, ny = int(column.max()) + 1, int(row.max()) + 1
    sites = row * nx + column
    if dx and dy and nx * ny == len(positions) == len(np.unique(sites)):
        return Layout(positions, sites, Lattice(nx, ny, dx, dy), turned)
    return Layout(positions, np.arange(len(positions)), None, turned)


def _along_common_line(positions: FloatArray) -> FloatArray | None:
    """Distances along the line that holds every centred position, if there is one."""
    direction, normal = np.linalg.svd(positions, full_matrices=False)[2]
    if np.abs(positions @ normal).max() > 10 * POSITION_TOLERANCE:
        return None
    along = np.asarray(positions @ direction)
    return along if along[-1] > along[0] else -along


def _even_steps(values: FloatArray) -> tuple[IntArray, float | None]:
    """Each value's index among evenly spaced levels, and their step if they are so spaced."""
    levels = 1 + np.count_nonzero(np.diff(np.sort(values)) > 2 * POSITION_TOLERANCE)
    step = float(np.ptp(values) / (levels - 1)) if levels > 1 else 0.5
    index = np.rint((values - values.min()) / step).astype(int)
    even = np.abs(values.min() + step * index - values).max() < POSITION_TOLERANCE
    return index, step if even else None
