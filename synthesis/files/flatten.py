"""Surveyed or modelled positions, centred and turned into the xy plane."""

import math

import numpy as np

from synthesis.quantities import FloatArray

_Z = np.array([0.0, 0.0, 1.0])


def flattened(points: FloatArray, unit: str) -> tuple[FloatArray, dict[str, str], list[str]]:
    """Positions in the best-fitting plane, facts about the layout, and notes on what was changed."""
    centre = points.mean(axis=0)
    centred, notes = points - centre, []
    nearest, farthest = _distances(centred)
    axes = _plane_axes(centred, farthest)
    tilt = math.degrees(math.acos(min(axes[2, 2], 1)))
    x, y, heights = axes @ centred.T
    if np.linalg.norm(centre) > 2 * farthest > 0:
        notes.append(
            f"The layout's centre lay {np.linalg.norm(centre):.6g} {unit} from the origin, "
            f"and was moved there."
        )
    if tilt > 1e-4:
        notes.append(f"The layout's plane was tilted by {tilt:.3g}°, and was turned into xy.")
    rms, highest = math.sqrt(np.mean(heights**2)), float(np.abs(heights).max())
    if highest > 1e-7 * farthest:
        notes.append(
            f"The elements stand off their plane by {rms:.4g} {unit} rms, and by {highest:.4g} {unit} "
            "at most. These heights are ignored."
        )
    facts = {
        "Largest distance": f"{farthest:.7g} {unit}",
        "Smallest distance": f"{nearest:.5g} {unit}",
    }
    facts |= {
        "Tilt of the plane": f"{tilt:.1f}°",
        "Heights off it": f"{rms if highest > 1e-7 * farthest else 0:.4g} {unit} rms",
    }
    return np.column_stack([x, y]), facts, notes


def _plane_axes(centred: FloatArray, size: float) -> FloatArray:
    """The new x, y and z as rows. A slight tilt is undone without spinning the layout. On a steep
    plane x stays level, so that MATLAB's yz arrays keep their rows along x."""
    if np.abs(centred[:, 2]).max() <= 1e-9 * size:
        return np.eye(3)
    directions = np.linalg.eigh(centred.T @ centred)[1].T
    normal, along = directions[0], directions[2]
    if np.abs(centred @ directions[1]).max() <= 1e-7 * size:
        along = along * math.copysign(1, (centred[-1] - centred[0]) @ along)
        across = np.cross(_Z if abs(along[2]) < 0.99 else np.array([1.0, 0, 0]), along)
        across /= np.linalg.norm(across)
        return np.array([along, across, np.cross(along, across)])
    normal = normal * math.copysign(1, normal @ np.array([1e-6, 1e-9, 1]))
    x = np.cross(
        np.array([0.0, 1.0, 0.0]) if normal[2] > math.cos(math.radians(10)) else _Z, normal
    )
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(normal, x), normal])


def _distances(points: FloatArray) -> tuple[float, float]:
    from scipy.spatial import KDTree
    from scipy.spatial.distance import cdist

    if len(points) < 2:
        return 0.0, 0.0
    blocks = np.array_split(points, 1 + len(points) // 256)
    nearest = np.min(KDTree(points).query(points, k=[2])[0])
    return float(nearest), max(float(cdist(block, points).max()) for block in blocks)
