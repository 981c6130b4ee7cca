"""Surveyed or modelled positions, centred and turned into the xy plane."""

import math
from typing import NamedTuple

import numpy as np

from synthesis.arrays.layout import NEAR_LINE, UPRIGHT, forward, line_axes, principal_sizes
from synthesis.quantities import FloatArray

_Z = np.array([0.0, 0.0, 1.0])


class Flat(NamedTuple):
    """``axes`` is set where the layout was laid on x as a line, so that its element turns too."""

    positions: FloatArray
    axes: FloatArray | None
    facts: dict[str, str]
    notes: list[str]
    has_heights: bool


def flattened(points: FloatArray, unit: str) -> Flat:
    """Positions in the best-fitting plane, facts about the layout, and notes on what was changed."""
    centre = points.mean(axis=0)
    centred, notes = points - centre, []
    nearest, farthest = _distances(centred)
    axes, as_line = _plane_axes(centred, farthest)
    tilt = math.degrees(math.acos(min(abs(axes[2, 2]), 1)))
    x, y, heights = axes @ centred.T
    if as_line and np.abs(y).max() <= 1e-7 * farthest:
        y = np.zeros(len(y))
    if np.linalg.norm(centre) > 2 * farthest > 0:
        notes.append(
            f"The layout's centre lay {np.linalg.norm(centre):.6g} {unit} from the origin, "
            f"and was moved there."
        )
    if as_line:
        notes.append(
            f"The layout is a line, or nearly one, and was laid on x. {_axes_text(axes)} A dipole or an "
            "imported pattern turns with it, but an element that faces +z on an upright line is set to "
            "face broadside, with its +y up the line."
        )
    elif tilt > 1e-4:
        notes.append(
            f"The layout's plane was tilted by {tilt:.3g}°, and was turned into xy. {_axes_text(axes)} "
            "The steering and the element are taken in the new axes."
        )
    rms, highest = math.sqrt(np.mean(heights**2)), float(np.abs(heights).max())
    if highest > 1e-7 * farthest:
        notes.append(
            f"The elements stand off their plane by {rms:.4g} {unit} rms, and by {highest:.4g} {unit} "
            "at most. These heights are ignored."
        )
    scale, unit = (1000, "mm") if unit == "m" and farthest < 1 else (1, unit)
    facts = {
        "Largest distance": f"{scale * farthest:.7g} {unit}",
        "Smallest distance": f"{scale * nearest:.5g} {unit}",
        "Tilt of the plane": f"{tilt:.1f}°",
        "Heights off it": f"{scale * rms if highest > 1e-7 * farthest else 0:.4g} {unit} rms",
    }
    return Flat(
        np.column_stack([x, y]), axes if as_line else None, facts, notes, highest > 1e-7 * farthest
    )


def _plane_axes(centred: FloatArray, size: float) -> tuple[FloatArray, bool]:
    """The new x, y and z as rows, and whether x was put along the layout's length."""
    if np.abs(centred[:, 2]).max() <= 1e-9 * size:
        return np.eye(3), False
    (along, across, normal), (length, width, _) = principal_sizes(centred)
    if width <= 2e-7 * size:
        return line_axes(along), True
    near_line = length > NEAR_LINE * width
    # A mast's stagger may not even be flat, and then says nothing of its plane.
    on_mast = near_line and abs(along[2]) > math.cos(UPRIGHT)
    if abs(normal[2]) > math.sin(UPRIGHT) and not on_mast:
        return _smallest_turn(normal * math.copysign(1, normal[2])), False
    if near_line:
        x = forward(along, 1 / NEAR_LINE)
        y = forward(across[::-1], 0.5)[::-1]  # up, if the width stands; else toward +y or +x
        return np.array([x, y, np.cross(x, y)]), True
    # An upright plane keeps x level and y up, as MATLAB's yz arrays need.
    x = np.cross(_Z, normal)
    x = forward(x / np.linalg.norm(x), 0.5)
    y = np.cross(normal, x)
    y *= math.copysign(1, y[2])
    return np.array([x, y, np.cross(x, y)]), False


def _smallest_turn(normal: FloatArray) -> FloatArray:
    """The rotation that takes ``normal`` to +z about the level line of its plane."""
    between = normal + _Z
    return np.eye(3) - np.outer(between, between) / between[2] + 2 * np.outer(_Z, normal)


def _axes_text(axes: FloatArray) -> str:
    """Where each of the file's axes went."""

    def named(direction: FloatArray) -> str:
        nearest = int(np.abs(direction).argmax())
        off = math.degrees(math.acos(min(abs(direction[nearest]), 1)))
        name = f"{'+' if direction[nearest] > 0 else '−'}{'xyz'[nearest]}"
        return name if off < 0.05 else f"{off:.1f}° from {name}"

    x, y, z = map(named, axes.T)
    return f"The file's +x is now {x}, its +y {y} and its +z {z}."


def _distances(points: FloatArray) -> tuple[float, float]:
    from scipy.spatial import KDTree
    from scipy.spatial.distance import cdist

    if len(points) < 2:
        return 0.0, 0.0
    blocks = np.array_split(points, 1 + len(points) // 256)
    nearest = np.min(KDTree(points).query(points, k=[2])[0])
    return float(nearest), max(float(cdist(block, points).max()) for block in blocks)
