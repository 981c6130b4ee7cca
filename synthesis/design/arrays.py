"""The ``array`` section: each kind's keys, its limits and its layout."""

import math
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from synthesis import limits
from synthesis.design.fields import (
    Notes,
    Section,
    Seed,
    checked_count,
    count,
    entries,
    number,
    one_of,
    shown,
)
from synthesis.errors import DesignError
from synthesis.geometry import (
    Lattice,
    Layout,
    custom_layout,
    lattice_layout,
    linear_layout,
    ring_positions,
)
from synthesis.quantities import METRES, WAVELENGTHS, FloatArray, round_down
from synthesis.scatter import coincident_groups, random_positions

_WAVELENGTHS = " wavelengths"
Spacing = Annotated[float, number(limits.SMALLEST_SPACING, limits.LINE_APERTURE, _WAVELENGTHS)]
Side = Annotated[float, number(0, limits.PLANE_APERTURE, _WAVELENGTHS)]
Point = Annotated[list[Annotated[float, number(-1e12, 1e12)]], entries(2, 2)]


def _count_or_auto(value: object) -> int | str:
    if not isinstance(value, str) or value.isdecimal():
        return checked_count(value, 1, limits.LINE_ELEMENTS)
    if value != "auto":
        raise ValueError(f'must be a whole number or "auto", not {shown(value)}.')
    return value


def _rotation(rows: list[list[float]]) -> list[list[float]]:
    matrix = np.array(rows)
    if np.abs(matrix @ matrix.T - np.eye(3)).max() > 1e-4 or np.linalg.det(matrix) < 0:
        raise ValueError("must be three unit vectors at right angles, in right-handed order.")
    return rows


Vector = Annotated[list[Annotated[float, number(-1.001, 1.001)]], entries(3, 3)]
Axes = Annotated[list[Vector], entries(3, 3), AfterValidator(_rotation)]


def _refuse_aperture(field: str, size: float, is_line: bool, spacing: float | None = None) -> None:
    limit = limits.LINE_APERTURE if is_line else limits.PLANE_APERTURE
    if size > limit * (1 + 1e-12):
        cure = f" Use {round_down(spacing * limit / size, 3):g} or less." if spacing else ""
        raise DesignError(
            field,
            f"the aperture would be {size:.6g} wavelengths across, and the limit for a "
            f"{'line' if is_line else 'plane'} is {limit:g}.{cure}",
        )


def _checked_layout(field: str, positions: FloatArray) -> Layout:
    _refuse_aperture(field, float(np.ptp(positions, axis=0).max()), is_line=True)
    if groups := coincident_groups(positions):
        first = ", ".join(str(index + 1) for index in groups[0][:8])
        raise DesignError(field, f"elements {first} (counted from 1) are in one place. Keep one.")
    layout = custom_layout(positions)
    _refuse_aperture(field, float(layout.span.max()), layout.is_line)
    if not layout.lattice and len(layout) > limits.SCATTERED_ELEMENTS:
        raise DesignError(
            field,
            f"{len(layout)} elements are past the limit of {limits.SCATTERED_ELEMENTS} for a "
            "layout that is not a rectangular lattice.",
        )
    return layout


class Linear(Section):
    kind: Literal["linear"]
    n: Annotated[int | Literal["auto"], BeforeValidator(_count_or_auto)]
    spacing: Spacing = 0.5

    def layout(self) -> Layout:
        if self.n == "auto":
            raise DesignError("array.n", '"auto" has no layout until the design is solved.')
        _refuse_aperture("array.spacing", (self.n - 1) * self.spacing, True, self.spacing)
        return linear_layout(self.n, spacing=self.spacing)


class Grid(Section):
    kind: Literal["rectangular", "triangular"]
    nx: Annotated[int, count(1, limits.LATTICE_SIDE)]
    ny: Annotated[int, count(1, limits.LATTICE_SIDE)]
    dx: Spacing = 0.5
    dy: Spacing = 0.5

    def layout(self) -> Layout:
        if self.nx * self.ny > limits.LATTICE_ELEMENTS:
            raise DesignError(
                "array.nx",
                f"{self.nx} by {self.ny} elements are past the limit of {limits.LATTICE_ELEMENTS}. "
                f"Use {limits.LATTICE_ELEMENTS // self.ny} or fewer.",
            )
        shift = self.dx / 2 if self.kind == "triangular" and self.ny > 1 else 0.0
        is_line = self.ny == 1 or (self.nx == 1 and not shift)
        _refuse_aperture("array.dx", (self.nx - 1) * self.dx + shift, is_line, self.dx)
        _refuse_aperture("array.dy", (self.ny - 1) * self.dy, is_line, self.dy)
        return lattice_layout(Lattice(self.nx, self.ny, self.dx, self.dy, shift))


class Rings(Section):
    kind: Literal["rings"]
    counts: Annotated[list[Annotated[int, count(1, limits.SCATTERED_ELEMENTS)]], entries(1, 256)]
    radii: Annotated[list[Side], entries(1, 256)]

    def layout(self) -> Layout:
        if len(self.counts) != len(self.radii):
            raise DesignError(
                "array.radii", f"needs one entry a ring: {len(self.counts)}, not {len(self.radii)}."
            )
        if sum(self.counts) > limits.SCATTERED_ELEMENTS:
            raise DesignError(
                "array.counts",
                f"{sum(self.counts)} elements are past the limit of {limits.SCATTERED_ELEMENTS}.",
            )
        layout = _checked_layout("array.radii", ring_positions(self.counts, self.radii))
        return replace(layout, rings=np.repeat(np.arange(len(self.counts)), self.counts))


class Random(Section):
    kind: Literal["random"]
    n: Annotated[int, count(1, limits.SCATTERED_ELEMENTS)]
    width: Side
    height: Side
    min_spacing: Annotated[float, number(0, math.inf, _WAVELENGTHS)] = 0.5
    seed: Seed = 0

    def layout(self) -> Layout:
        positions = random_positions(self.n, self.width, self.height, self.min_spacing, self.seed)
        return _checked_layout("array.min_spacing", positions)


class Custom(Section):
    """``axes`` records that an import laid a line on x from outside the xy plane. Its rows are
    the positions' x, y and z in the file's coordinates, and the element is turned likewise."""

    kind: Literal["custom"]
    positions: Annotated[list[Point], entries(1, limits.LATTICE_ELEMENTS)]
    unit: Annotated[str, one_of([WAVELENGTHS, *METRES])] = WAVELENGTHS
    axes: Axes | None = None
    notes: Notes = None

    def layout(self, wavelength_m: float | None = None) -> Layout:
        positions = np.array(self.positions) * wavelengths_per(self.unit, wavelength_m)
        layout = _checked_layout("array.positions", positions)
        if self.axes is None:
            return layout
        further = np.eye(3) if layout.axes is None else layout.axes
        return replace(layout, axes=further @ np.array(self.axes))


def wavelengths_per(unit: str, wavelength_m: float | None) -> float:
    if unit == WAVELENGTHS:
        return 1.0
    if wavelength_m is None:
        raise DesignError("frequency_hz", "is needed, because the positions are in physical units.")
    return METRES[unit] / wavelength_m


Array = Linear | Grid | Rings | Random | Custom
