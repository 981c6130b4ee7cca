"""Directions, as unit vectors and as points.

A *point* is a direction's cosines along the axes that an array's positions have. For elements in a
plane that is ``(u, v)``, and the front is understood. For any others it is the unit vector itself.
So ``positions @ point`` is always each element's lead in wavelengths.
"""

import math

import numpy as np

from synthesis.quantities import FloatArray, dots


def unit_circle(angles: FloatArray) -> FloatArray:
    """Points ``(cos, sin)`` at angles in radians, along a new last axis."""
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def sunflower(count: int) -> FloatArray:
    """Points spread evenly over the unit disc, with no rows among them."""
    turn = np.arange(count) + 0.5
    return np.sqrt(turn / count)[:, None] * unit_circle(turn * math.pi * (3 - 5**0.5))


def direction_of(points: FloatArray) -> FloatArray:
    """The unit vectors of points. One that lies off the disc or the sphere is moved onto it."""
    if points.shape[-1] == 2:
        height = np.sqrt(np.maximum(1 - points[..., :1] ** 2 - points[..., 1:] ** 2, 0))
        points = np.concatenate([points, height], axis=-1)
    return points / np.sqrt(dots(points, points) + 1e-300)[..., None]


def square_to(directions: FloatArray) -> FloatArray:
    """For each unit vector, two more that are square to it and to each other, as rows. They are x and
    y in the mirror that takes it to +z or -z."""
    mirror = directions.copy()
    mirror[:, 2] += np.copysign(1, directions[:, 2])
    return np.asarray(
        np.eye(3)[:2] - mirror[:, :2, None] * (mirror / np.abs(mirror[:, 2:]))[:, None]
    )


def on_cone(u: FloatArray, roll: FloatArray) -> FloatArray:
    """Unit vectors with a given u, rolled about the x axis from +z toward +y."""
    radius = np.sqrt(np.maximum(1 - u**2, 0))
    return np.stack(np.broadcast_arrays(u, radius * np.sin(roll), radius * np.cos(roll)), axis=-1)


def on_u_axis(u: FloatArray) -> FloatArray:
    return u[..., None] * np.array([1.0, 0.0])


def uv_grid(u: FloatArray, v: FloatArray) -> FloatArray:
    """The points of a grid, with shape ``(len(u), len(v), 2)``."""
    return np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)


TOWARD_EDGE = np.array([1 / 2, 1 / 4, 1 / 16, 1 / 256, 0])
"""Ever closer samples toward the horizon, as shares of the last gap. They catch a lobe that the
edge cuts to a sliver."""


def line_samples(step: float) -> FloatArray:
    """Even samples of u about zero, and then ever closer ones toward each horizon."""
    last = math.ceil(1 / step - 0.5) - 1
    edge = 1 - (1 - last * step) * TOWARD_EDGE
    return np.concatenate([-edge[::-1], step * np.arange(-last, last + 1), edge])


def grid_of_directions(rows: int, columns: int, last_theta_deg: float) -> FloatArray:
    """Unit vectors with a row for each θ from 0, and a column for each φ of a turn without its end."""
    theta = np.radians(np.linspace(0, last_theta_deg, rows))[:, None, None]
    level = np.sin(theta) * unit_circle(2 * math.pi * np.arange(columns) / columns)
    return np.concatenate([level, np.cos(theta) + 0 * level[..., :1]], axis=-1)


def on_the_way(start: FloatArray, ends: FloatArray, shares: FloatArray) -> FloatArray:
    """Points at shares of the way to each end, with shape ``(shares, ends, ...)``: on a straight
    line in u-v, or on a great circle. The way to the very opposite runs round the y axis."""
    shares = shares[:, None, None]
    if len(start) == 2:
        return np.asarray(start + shares * (ends - start))
    cosines = (ends @ start)[:, None].clip(-1, 1)
    across, angles = ends - cosines * start, shares * np.arccos(cosines)
    across[np.linalg.norm(across, axis=1) < 1e-9] = np.cross(
        np.eye(3)[int(abs(start[1]) < 0.9)], start
    )
    return np.asarray(np.cos(angles) * start + np.sin(angles) * direction_of(across))
