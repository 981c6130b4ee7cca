"""Scattered positions: drawing them at random, and finding those that coincide."""

import math
import random
from collections import defaultdict
from functools import lru_cache

import numpy as np

from synthesis.errors import DesignError
from synthesis.progress import checkpoint
from synthesis.quantities import FloatArray

COINCIDENT = 1e-6
"""Elements nearer than this, in wavelengths, are in one place."""


def random_positions(
    n: int, width: float, height: float, min_spacing: float, seed: int
) -> FloatArray:
    """``n`` points in a rectangle, no two nearer than ``min_spacing``.

    Stored designs name only the seed, so the draws and their order must never change. Python
    promises that of ``random.random`` and NumPy does not of its generators.
    """
    if points := _thrown(n, width, height, min_spacing, seed):
        return np.array(points)
    roomy = max(0.8 * math.sqrt(width * height / n), 0.7 * max(width, height) / n)
    spacing = min(min_spacing, 1.2 * roomy)
    while (spacing := float(f"{0.92 * spacing:.2g}")) > COINCIDENT:
        if _thrown(n, width, height, spacing, seed):
            break
    cure = f"A spacing of {spacing:g} works, as" if spacing > COINCIDENT else "None works, but one"
    raise DesignError(
        "array.min_spacing",
        f"{n} elements cannot be scattered {min_spacing:g} apart in {width:g} by {height:g} "
        f"wavelengths. {cure} would a larger area.",
    )


@lru_cache(maxsize=8)
def _thrown(
    n: int, width: float, height: float, spacing: float, seed: int
) -> tuple[tuple[float, float], ...] | None:
    """Throw darts, keeping each that lands clear of the others; None if too few do."""
    checkpoint("Scattering the elements")
    draw, spacing = random.Random(seed).random, max(spacing, 2 * COINCIDENT)
    near: defaultdict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    points: list[tuple[float, float]] = []
    for _ in range(20_000 + 100 * n):
        point = (width * draw(), height * draw())
        i, j = int(point[0] // spacing), int(point[1] // spacing)
        if all(math.dist(point, other) >= spacing for other in near[i, j]):
            points.append(point)
            if len(points) == n:
                return tuple(points)
            for cell in ((i + di, j + dj) for di in (-1, 0, 1) for dj in (-1, 0, 1)):
                near[cell].append(point)
    return None


def coincident_groups(positions: FloatArray, tolerance: float = COINCIDENT) -> list[list[int]]:
    """The indices of each set of elements that share a place."""
    from scipy.spatial import KDTree

    tree = KDTree(positions)
    crowded = set(np.flatnonzero(np.asarray(tree.query(positions, k=[2])[0]) < tolerance).tolist())
    groups = []
    while crowded:
        group = sorted(tree.query_ball_point(positions[min(crowded)], tolerance))
        groups.append([int(index) for index in group])
        crowded.difference_update(group)
    return groups
