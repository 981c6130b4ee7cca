"""Where the elements are. Lengths are in wavelengths; a line lies on x and a plane on xy.

Positions have a third column only where the elements lie in no plane.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from synthesis.arrays.directions import unit_circle
from synthesis.memo import cached_property
from synthesis.quantities import TAU, BoolArray, FloatArray, IntArray, dots

POSITION_TOLERANCE = 1e-7

UPRIGHT = math.radians(10)
"""A line or a plane this near to the z axis stands on a mast, and has no broadside toward +z."""

_STRAIGHT = 1e-4
"""In wavelengths. Three coordinates that were typed to a few digits still make a line."""

NEAR_LINE = 20
"""A plane more than this many times as long as it is wide is nearly a line."""


Outline = Literal["rectangle", "ellipse", "octagon", "hexagon"]
_OUTLINES: dict[Outline, Callable[[FloatArray, FloatArray], FloatArray]] = {
    "rectangle": lambda x, _: 0 * x,
    "ellipse": np.hypot,
    "octagon": lambda x, y: (x + y) / math.sqrt(2),
    "hexagon": lambda x, y: x + y / 2,
}
"""Functions that are 1 on each outline. Their x and y are shares of the lattice's half sides."""


class Lattice(NamedTuple):
    """``ny`` rows of ``nx`` elements. Every second row is moved along x by ``shift``."""

    nx: int
    ny: int
    dx: float
    dy: float
    shift: float = 0.0

    @property
    def spacings(self) -> tuple[float, ...]:
        """Along x, and along y if there is more than one row."""
        return (self.dx, self.dy)[: 1 + (self.ny > 1)]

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
    """Element positions, centred on their mean, and the lattice that they lie on, if any.

    On a lattice, ``sites`` gives each element's place, counted with x running fastest.
    Where a line was not given along x, ``axes`` holds the present x, y and z as rows, in the
    coordinates that it was given in. ``rings`` gives each element's ring, where there are rings.
    ``failed`` holds the indices of dead elements, which keep their places.

    A line that ``is_in_space`` was given with three coordinates, and is steered in those.
    With ``is_curve_in_xz``, only the circle of the cut is in view, and not the sphere.
    """

    positions: FloatArray
    sites: IntArray
    lattice: Lattice | None = None
    axes: FloatArray | None = None
    rings: IntArray | None = None
    failed: tuple[int, ...] = ()
    is_in_space: bool = False
    is_curve_in_xz: bool = False

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def live(self) -> BoolArray:
        """Marks the elements that can be driven."""
        live = np.ones(len(self), bool)
        if self.failed:
            live[list(self.failed)] = False
        return live

    @cached_property
    def span(self) -> FloatArray:
        """The aperture along each axis."""
        return np.asarray(self.positions.max(axis=0) - self.positions.min(axis=0))

    @cached_property
    def is_line(self) -> bool:
        return self.spanned_axes == "x"

    @cached_property
    def spanned_axes(self) -> str:
        """The coordinates that it takes to say where an element is."""
        return "xyz" if len(self.span) == 3 else "xy" if self.span[1] else "x"

    @property
    def in_space(self) -> FloatArray:
        """The positions with all three coordinates."""
        return np.pad(self.positions, ((0, 0), (0, 3 - len(self.span))))

    @property
    def as_given(self) -> FloatArray:
        """The positions as a result reports them. Three coordinates stay in their own axes."""
        if self.is_in_space and self.axes is not None:
            return (self.in_space @ self.axes).round(14) + 0.0
        return self.positions

    @property
    def heights(self) -> FloatArray:
        """The z of each of those positions."""
        return np.asarray(self.as_given[:, 2:].sum(axis=1))

    @cached_property
    def spread(self) -> FloatArray:
        """The matrix that scales offsets from the beam so that a uniform first null lies near 1."""
        return 12 * self.positions.T @ self.positions / len(self)

    def beam_radius(self, offsets: FloatArray) -> FloatArray:
        """The length of offsets from the beam on that scale."""
        return np.asarray(np.sqrt(dots(offsets @ self.spread, offsets)))

    @cached_property
    def sequence(self) -> IntArray | None:
        """Each element's ring, or its place along a line. None where they have no such order."""
        if self.rings is None and self.is_line:
            return self.positions[:, 0].argsort().argsort()
        return self.rings

    @property
    def size_text(self) -> str:
        return f"{' by '.join(f'{span:.4g}' for span in self.span if span) or '0'} wavelengths"

    @property
    def size_fields(self) -> tuple[str, str]:
        """The design's fields to blame for too many elements, and for too large an aperture."""
        return ("array.n", "array.spacing") if self.is_line else ("array", "array")

    @cached_property
    def extent(self) -> float:
        """The size that sets the width of a lobe in u-v, about ``1 / extent``."""
        return max(math.hypot(*self.span), 2.0)

    @property
    def grid(self) -> Lattice | None:
        """The lattice, where it is an evenly spaced line or a rectangular one, with every site filled."""
        lattice = self.lattice
        is_whole = lattice and len(self) == lattice.nx * lattice.ny
        return lattice if lattice and is_whole and not lattice.shift else None

    @cached_property
    def folded(self) -> tuple[FloatArray, FloatArray]:
        """A lattice as a matrix: each column's distance along x, and where each row starts. An evenly
        spaced line is folded into one that is about square."""
        lattice = self.lattice
        assert lattice
        width = math.isqrt(len(self)) if self.is_line else lattice.nx
        along_x = np.arange(-(-len(self) // width))[:, None] * np.array([width * lattice.dx, 0.0])
        starts = along_x if self.is_line else lattice.row_starts()
        first = self.sites.argmin()
        row, column = divmod(int(self.sites[first]), width)
        corner = self.positions[first] - starts[row] - (lattice.dx * column, 0)
        return lattice.dx * np.arange(width), corner + starts

    def scaled(self, factor: float) -> "Layout":
        """This layout in the wavelengths of ``factor`` times the frequency."""
        lattice = self.lattice
        if lattice:
            nx, ny, dx, dy, shift = lattice
            lattice = Lattice(nx, ny, dx * factor, dy * factor, shift * factor)
        return replace(self, positions=self.positions * factor, lattice=lattice)

    def image(self, transform: FloatArray) -> IntArray | None:
        """The element onto which a matrix ``transform`` moves each one, if it is a symmetry."""
        if (
            (grid := self.grid)
            and not transform[0, 1]
            and (np.abs(signs := transform.diagonal()) == 1).all()
        ):
            by_site = np.argsort(self.sites).reshape(grid.ny, grid.nx)
            return np.asarray(by_site[:: int(signs[1]), :: int(signs[0])].ravel()[self.sites])
        if np.abs(transform @ self.spread @ transform.T - self.spread).max() > 1e-4 * self.extent:
            return None
        distances, nearest = self._tree.query(self.positions @ transform.T)
        return np.asarray(nearest) if np.max(distances) < POSITION_TOLERANCE else None

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.positions)

    @cached_property
    def opposite(self) -> IntArray | None:
        """The element across the centre from each one, if the layout has that symmetry."""
        if self.grid:
            return np.argsort(self.sites)[len(self) - 1 - self.sites]
        return self.image(-np.eye(len(self.span)))


def centred_indices(n: int) -> FloatArray:
    """``n`` unit steps, centred on zero."""
    return np.arange(n) - (n - 1) / 2


def forward(heading: FloatArray, tolerance: float = 1e-6) -> FloatArray:
    """A unit vector or its opposite: the one that leans toward +x, else +y, else +z."""
    return heading * math.copysign(1, heading[np.argmax(np.abs(heading) > tolerance)])


def line_axes(heading: FloatArray) -> FloatArray:
    """Axes, as rows, that put a line on x. Broadside stays as near to +z as it can, or for an
    upright line to +x."""
    x = forward(heading)
    y = np.cross(np.eye(3)[0 if abs(x[2]) > math.cos(UPRIGHT) else 2], x)
    y /= np.linalg.norm(y)
    return np.array([x, y, np.cross(x, y)])


def principal_sizes(points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The main axes of centred points as rows, longest first, and the size along each."""
    axes = np.linalg.eigh(points.T @ points)[1].T[::-1]
    return axes, np.ptp(points @ axes.T, axis=0)


def linear_layout(n: int, *, spacing: float = 0.5) -> Layout:
    """``n`` evenly spaced elements on x."""
    positions = np.zeros((n, 2))
    positions[:, 0] = spacing * centred_indices(n)
    return Layout(positions, np.arange(n), Lattice(n, 1, spacing, spacing))


def lattice_layout(lattice: Lattice, outline: Outline = "rectangle") -> Layout:
    """The sites of a rectangular or triangular lattice within an outline, with x running fastest."""
    positions = lattice.positions()
    middle = (positions.max(axis=0) + positions.min(axis=0)) / 2
    x, y = (2 * np.abs(positions - middle) / (lattice.nx * lattice.dx, lattice.ny * lattice.dy)).T
    sites = np.flatnonzero(_OUTLINES[outline](x, y) <= 1 + 1e-9)
    positions = positions[sites]
    if min(lattice.nx, lattice.ny) == 1 or not np.ptp(positions, axis=0).all():
        return custom_layout(positions)
    return Layout(positions - positions.mean(axis=0), sites, lattice)


def ring_positions(counts: list[int], radii: list[float]) -> FloatArray:
    """Concentric rings. Each starts on +x and runs anticlockwise."""
    rings = zip(counts, radii, strict=True)
    return np.vstack([radius * unit_circle(TAU * np.arange(n) / n) for n, radius in rings])


def custom_layout(positions: FloatArray) -> Layout:
    """Any positions. Collinear ones are laid on x, and a rectangular lattice is recognised."""
    positions = positions - positions.mean(axis=0)
    if positions.shape[1] == 3:
        positions[:, np.ptp(positions, axis=0) < POSITION_TOLERANCE] = 0
        is_curve = not positions[:, 1].any() and _is_curve(positions)
        return Layout(positions, np.arange(len(positions)), is_curve_in_xz=is_curve)
    axes = None
    if np.abs(positions[:, 1]).max() < POSITION_TOLERANCE:
        positions[:, 1] = 0
    elif (heading := _common_line(positions)) is not None:
        axes = line_axes(np.append(heading, 0))
        positions = np.column_stack([positions @ axes[0, :2], np.zeros(len(positions))])
    (column, dx), (row, dy) = (_even_steps(values) for values in positions.T)
    nx, ny = int(column.max()) + 1, int(row.max()) + 1
    sites = row * nx + column
    if dx and dy and nx * ny == len(positions) == len(np.unique(sites)):
        return Layout(positions, sites, Lattice(nx, ny, dx, dy), axes)
    return Layout(positions, np.arange(len(positions)), None, axes)


def line_in_space(positions: FloatArray) -> Layout | None:
    """Positions with three coordinates, laid on x, if they are collinear."""
    positions = positions - positions.mean(axis=0)
    (heading, *_), (length, width, _) = principal_sizes(positions)
    if width > _STRAIGHT or length < 1000 * width or len(positions) < 2:
        return None
    axes = line_axes(heading)
    line = custom_layout(np.column_stack([positions @ axes[0], np.zeros(len(positions))]))
    return replace(line, axes=axes, is_in_space=True)


def _is_curve(positions: FloatArray) -> bool:
    """Whether no element has more than two neighbours, as on an arc or a ring, and unlike a panel.
    Two elements are neighbours if no third is nearer to both than they are to each other."""
    from scipy.spatial import KDTree

    if len(positions) < 4:
        return True
    distances, nearest = KDTree(positions).query(
        positions, list(range(2, min(len(positions), 9) + 1))
    )
    around, away = positions[nearest], np.asarray(distances)
    between = np.linalg.norm(around[:, :, None] - around[:, None], axis=-1)
    is_screened = np.maximum(away[:, None], between) < 0.99 * away[:, :, None]
    return bool((~is_screened.any(axis=2)).sum(axis=1).max() <= 2)


def _common_line(positions: FloatArray) -> FloatArray | None:
    """The direction of the line that holds every centred position, if there is one."""
    direction, normal = np.linalg.svd(positions, full_matrices=False)[2]
    return None if np.abs(positions @ normal).max() > 10 * POSITION_TOLERANCE else direction


def _even_steps(values: FloatArray) -> tuple[IntArray, float | None]:
    """Each value's index among evenly spaced levels, and their step if they are so spaced."""
    levels = 1 + np.count_nonzero(np.diff(np.sort(values)) > 2 * POSITION_TOLERANCE)
    step = float(np.ptp(values) / (levels - 1)) if levels > 1 else 0.5
    index = np.rint((values - values.min()) / step).astype(int)
    even = np.abs(values.min() + step * index - values).max() < POSITION_TOLERANCE
    return index, step if even else None
